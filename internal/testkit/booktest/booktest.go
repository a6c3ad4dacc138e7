// Package booktest helps tests to make workbooks, price them and read the result.
// It reads and writes with excelize, so that it shares no code with the product's
// own reader and writer.
package booktest

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/pace"
	"deskpricer/internal/testkit/reference"
)

// Today is the day on which tests run, unless they say otherwise.
var Today = time.Date(2026, time.December, 17, 9, 30, 0, 0, time.UTC)

// A Tab is a name and rows of values.
type Tab struct {
	Name string
	Rows [][]any
}

// Styled is a value with a number format.
type Styled struct {
	Value  any
	Format string
}

// Formula is a formula with no stored value.
type Formula string

// Check fails the test on an error.
func Check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Table makes a tab from lines of cells separated by "|". A cell that is a plain
// number is stored as one; a leading apostrophe keeps it text.
func Table(name string, lines ...string) Tab {
	var records [][]string
	for _, line := range lines {
		record := strings.Split(line, "|")
		for i := range record {
			record[i] = strings.Trim(record[i], " ")
		}
		records = append(records, record)
	}
	return FromRecords(name, records)
}

// FromRecords is Table for lines that are already split.
func FromRecords(name string, records [][]string) Tab {
	tab := Tab{Name: name}
	for _, record := range records {
		row := make([]any, len(record))
		for i, text := range record {
			if x, err := strconv.ParseFloat(text, 64); err == nil && x-x == 0 {
				row[i] = x
			} else if text != "" {
				row[i] = strings.TrimPrefix(text, "'")
			}
		}
		tab.Rows = append(tab.Rows, row)
	}
	return tab
}

// Workbook returns an .xlsx file with those tabs.
func Workbook(tb testing.TB, tabs ...Tab) []byte {
	tb.Helper()
	f := excelize.NewFile()
	Check(tb, f.SetSheetName("Sheet1", tabs[0].Name))
	for _, tab := range tabs {
		_, err := f.NewSheet(tab.Name)
		Check(tb, err)
		for r, row := range tab.Rows {
			for c, value := range row {
				cell, err := excelize.CoordinatesToCellName(c+1, r+1)
				Check(tb, err)
				set(tb, f, tab.Name, cell, value)
			}
		}
	}
	return save(tb, f)
}

func set(tb testing.TB, f *excelize.File, tab, cell string, value any) {
	tb.Helper()
	switch v := value.(type) {
	case nil:
	case Formula:
		Check(tb, f.SetCellFormula(tab, cell, string(v)))
	case Styled:
		set(tb, f, tab, cell, v.Value)
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &v.Format})
		Check(tb, err)
		Check(tb, f.SetCellStyle(tab, cell, cell, style))
	default:
		Check(tb, f.SetCellValue(tab, cell, v))
	}
}

func save(tb testing.TB, f *excelize.File) []byte {
	tb.Helper()
	buffer, err := f.WriteToBuffer()
	Check(tb, err)
	Check(tb, f.Close())
	return buffer.Bytes()
}

// Open opens a workbook in excelize.
func Open(tb testing.TB, data []byte) *excelize.File {
	tb.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(data))
	Check(tb, err)
	return f
}

// Edit returns the workbook after excelize has changed and saved it.
func Edit(tb testing.TB, data []byte, change func(*excelize.File) error) []byte {
	tb.Helper()
	f := Open(tb, data)
	Check(tb, change(f))
	return save(tb, f)
}

// Request returns a request to price a file on Today.
func Request(name string, data []byte) run.Request {
	return run.Request{Book: run.File{Name: name, Data: data}, Time: Today}
}

// Run returns the priced workbook for a request.
func Run(tb testing.TB, req run.Request) []byte {
	tb.Helper()
	r, err := run.Read(req)
	Check(tb, err)
	Check(tb, r.Price(tb.Context()))
	var out bytes.Buffer
	Check(tb, r.Report().WriteWorkbook(&out))
	return out.Bytes()
}

// Price returns the priced workbook.
func Price(tb testing.TB, data []byte) []byte {
	tb.Helper()
	return Run(tb, Request("book.xlsx", data))
}

// Cells returns the raw values of a tab.
func Cells(tb testing.TB, data []byte, tab string) [][]string {
	tb.Helper()
	rows, err := Open(tb, data).GetRows(tab, excelize.Options{RawCellValue: true})
	Check(tb, err)
	return rows
}

// Rows returns the rows of a tab whose header is in row 1.
func Rows(tb testing.TB, data []byte, tab string) []reference.Row {
	tb.Helper()
	return reference.FromTable(Cells(tb, data, tab))
}

// Text returns all of a tab, with "|" between cells.
func Text(tb testing.TB, data []byte, tab string) string {
	tb.Helper()
	var text strings.Builder
	for _, row := range Cells(tb, data, tab) {
		text.WriteString(strings.Join(row, "|") + "\n")
	}
	return text.String()
}

// Results prices a workbook made of those tabs, and returns its Results.
func Results(tb testing.TB, tabs ...Tab) []reference.Row {
	tb.Helper()
	return Rows(tb, Price(tb, Workbook(tb, tabs...)), "Results")
}

// Parts unzips a workbook.
func Parts(tb testing.TB, data []byte) map[string]string {
	tb.Helper()
	r, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	Check(tb, err)
	parts := map[string]string{}
	for _, f := range r.File {
		if _, twice := parts[f.Name]; twice {
			tb.Fatalf("part %s is stored twice", f.Name)
		}
		part, err := f.Open()
		Check(tb, err)
		content, err := io.ReadAll(part)
		Check(tb, err)
		if !strings.HasSuffix(f.Name, "/") {
			parts[f.Name] = string(content)
		}
	}
	return parts
}

// Zip is the inverse of Parts.
func Zip(tb testing.TB, parts map[string]string) []byte {
	tb.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, content := range parts {
		part, err := w.Create(name)
		Check(tb, err)
		_, err = io.WriteString(part, content)
		Check(tb, err)
	}
	Check(tb, w.Close())
	return out.Bytes()
}

// Need skips the test for want of something, except in CI, which has it all.
func Need(tb testing.TB, have bool, what string) {
	tb.Helper()
	pace.Long(tb)
	if !have && os.Getenv("DESKPRICER_TEST_ALL") != "" {
		tb.Fatal("needs " + what)
	} else if !have {
		tb.Skip("needs " + what)
	}
}

// LibreOffice opens workbooks, named with their extensions, and saves each as
// .xlsx. It returns them under the same names.
func LibreOffice(tb testing.TB, books map[string][]byte) map[string][]byte {
	tb.Helper()
	soffice, err := exec.LookPath("soffice")
	Need(tb, err == nil, "LibreOffice")
	dir := tb.TempDir()
	args := []string{"-env:UserInstallation=file://" + filepath.ToSlash(dir) + "/profile", "--headless", "--convert-to", "xlsx", "--outdir", filepath.Join(dir, "out")}
	for name, data := range books {
		Check(tb, os.WriteFile(filepath.Join(dir, name), data, 0o600))
		args = append(args, filepath.Join(dir, name))
	}
	log, err := exec.CommandContext(tb.Context(), soffice, args...).CombinedOutput()
	Check(tb, err)
	saved := map[string][]byte{}
	for name := range books {
		if saved[name], err = os.ReadFile(filepath.Join(dir, "out", strings.TrimSuffix(name, filepath.Ext(name))+".xlsx")); err != nil {
			tb.Fatalf("LibreOffice did not open %s: %s", name, log)
		}
	}
	return saved
}

// OneTrade returns a small book whose only trade has that id.
func OneTrade(tb testing.TB, id string) []byte {
	tb.Helper()
	return Workbook(tb, Table("Trades", "trade_id|option_type|strike|maturity|spot|rate|vol", id+"|call|100|1|100|0.03|0.2"))
}

// Await waits until something is so. Its limit is only there to end a test that hangs.
func Await(tb testing.TB, what string, isSo func() bool) {
	tb.Helper()
	for start := time.Now(); !isSo(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			tb.Fatalf("gave up waiting for %s", what)
		}
	}
}

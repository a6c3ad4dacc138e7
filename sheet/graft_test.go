package sheet_test

import (
	"bytes"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func smallBook(t *testing.T, more ...booktest.Tab) []byte {
	t.Helper()
	return booktest.Workbook(t, append([]booktest.Tab{table("Trades", header, rowA, rowB)}, more...)...)
}

func tabsOf(t *testing.T, book []byte) string {
	t.Helper()
	return strings.Join(booktest.Open(t, book).GetSheetList(), ",")
}

// wantUntouched checks that all but the four parts that list tabs and styles are the
// same to the byte, and that a second run adds nothing.
func wantUntouched(t *testing.T, book, priced []byte) {
	t.Helper()
	booktest.CheckStructure(t, book, priced)
	after, edited := booktest.Parts(t, priced), regexp.MustCompile(`(?i)(Content_Types\]|workbook|styles)\.xml(\.rels)?$`)
	for name, part := range booktest.Parts(t, book) {
		if after[name] != part && !edited.MatchString(name) {
			t.Errorf("%s changed", name)
		}
	}
	again := booktest.Price(t, priced)
	booktest.CheckStructure(t, book, again)
	second := booktest.Parts(t, again)
	if !slices.Equal(slices.Sorted(maps.Keys(second)), slices.Sorted(maps.Keys(after))) {
		t.Errorf("a second run has the parts %v", slices.Sorted(maps.Keys(second)))
	}
	for name, part := range second {
		if edited.MatchString(name) && len(part) != len(after[name]) {
			t.Errorf("%s grew on a second run", name)
		}
	}
}

func TestOurTabsGoAfterTheOwnersAndTakeNoNameOfTheirs(t *testing.T) {
	book := booktest.Edit(t, smallBook(t, table("results", "mine"), table("Settings", "convergence | A1")), func(f *excelize.File) error { f.SetActiveSheet(1); return nil })
	priced := booktest.Price(t, book)
	wantUntouched(t, book, priced)
	if got := tabsOf(t, booktest.Price(t, priced)); got != "Trades,results,Settings,Summary,Results (priced),Errors,Convergence,Audit,Legend,Chart Data" {
		t.Errorf("tabs %s", got)
	}
	if booktest.Open(t, priced).GetActiveSheetIndex() != 1 || strings.Contains(booktest.Parts(t, priced)["xl/workbook.xml"], "fullCalcOnLoad") {
		t.Error("the active tab or the calculation changed")
	}
}

func TestFormulasOnOurTabsKeepWorking(t *testing.T) {
	edited := booktest.Edit(t, booktest.Price(t, smallBook(t, table("Mine"))), func(f *excelize.File) error {
		booktest.Check(t, f.SetCellFormula("Mine", "A1", "Results!H2*2"))
		return f.SetCellValue("Trades", "C2", 120)
	})
	resaved := booktest.LibreOffice(t, map[string][]byte{"book.xlsx": edited})["book.xlsx"]
	for _, book := range [][]byte{edited, resaved} {
		priced := booktest.Price(t, book)
		booktest.CheckStructure(t, book, priced)
		value, err := booktest.Open(t, priced).CalcCellValue("Mine", "A1")
		if got := tabsOf(t, priced); got != "Trades,Mine,Summary,Results,Errors,Audit,Legend,Chart Data" || value != "240" || err != nil {
			t.Errorf("tabs %s; the formula gives %q, %v", got, value, err)
		}
		wantText(t, booktest.Parts(t, priced)["xl/workbook.xml"], `fullCalcOnLoad="1"`)
	}
}

func TestATabThatTheOwnerHasTakenOverIsTheirs(t *testing.T) {
	priced := booktest.Price(t, smallBook(t))
	renamed := booktest.Edit(t, priced, func(f *excelize.File) error { return f.SetSheetName("Results", "Monday") })
	if got := tabsOf(t, booktest.Price(t, renamed)); got != "Trades,Summary,Monday,Errors,Audit,Legend,Chart Data,Results" {
		t.Errorf("after a rename: %s", got)
	}
	// Excel breaks the mark when the tab is deleted; a new one of that name has none.
	recreated := editPart(t, priced, "xl/workbook.xml", "'Results'!$A$1<", "#REF!$A$1<")
	if got := tabsOf(t, booktest.Price(t, recreated)); got != "Trades,Summary,Results,Errors,Audit,Legend,Chart Data,Results (priced)" {
		t.Errorf("after a deletion: %s", got)
	}
}

func TestATabOfAnEarlierRunKeepsNoStaleNumbers(t *testing.T) {
	first := booktest.Price(t, smallBook(t, table("Settings", "convergence | A1")))
	edited := booktest.Edit(t, first, func(f *excelize.File) error { return f.SetCellValue("Settings", "B1", nil) })
	second := booktest.Price(t, edited)
	booktest.CheckStructure(t, edited, second)
	if text := booktest.Text(t, second, "Convergence"); strings.Count(text, "\n") != 1 || strings.Contains(booktest.Parts(t, second)["xl/charts/chart1.xml"], "Convergence") {
		t.Errorf("Convergence has %s", text)
	}
}

func TestTheLongestTextFits(t *testing.T) {
	long := strings.Repeat("😀", 16383)
	book := booktest.Workbook(t, table("Trades", header, long+" | "+long+" | 1 | 1 | 1 | 1 | 1 | 1"))
	booktest.CheckStructure(t, book, booktest.Price(t, book))
}

func TestAnEncryptedBookComesBackEncrypted(t *testing.T) {
	locked, err := excelize.Encrypt(smallBook(t), &excelize.Options{Password: "open sesame"})
	booktest.Check(t, err)
	req := booktest.Request("book.xlsx", locked)
	for password, phrase := range map[string]string{"": "set DESKPRICER_PASSWORD", "wrong": "does not open it"} {
		req.Password = password
		if _, err := run.Read(req); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("password %q: %v", password, err)
		}
	}
	req.Password = "open sesame"
	priced := booktest.Run(t, req)
	plain, err := excelize.Decrypt(priced, &excelize.Options{Password: req.Password})
	if booktest.Check(t, err); bytes.HasPrefix(priced, []byte("PK")) {
		t.Error("the output is not encrypted")
	}
	wantBothTrades(t, plain)
}

func TestEachKindOfUnreadableFileHasItsMessage(t *testing.T) {
	book := smallBook(t)
	sheet := func(old, replacement string) []byte { return editPart(t, book, firstSheet, old, replacement) }
	cell := func(xml string) []byte { return sheet("</sheetData>", xml+"</sheetData>") }
	for phrase, data := range map[string][]byte{
		"is empty":              nil,
		"old-style .xls":        append([]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), make([]byte, 600)...),
		".xlsb":                 editPart(t, book, "_rels/.rels", "workbook.xml", "workbook.bin"),
		".ods":                  booktest.Zip(t, map[string]string{"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>"}),
		"cut short":             book[:len(book)/2],
		"not an Excel workbook": []byte("<html><table></table></html>"),
		"save the trades as":    booktest.Zip(t, map[string]string{"notes.txt": "hello"}),
		"no table of trades":    booktest.Workbook(t, table("Sheet1", "hello")),
		"but no trades":         booktest.Workbook(t, table("Trades", header)),
		"matches no open":       sheet("</row>", "</rov>"),
		"DOCTYPE":               sheet("<worksheet", "<!DOCTYPE a><worksheet"),
		"shared string":         sheet(`t="s"><v>0<`, `t="s"><v>99<`),
		"stored twice":          cell(`<row r="2"><c r="C2"><v>1</v></c></row>`),
		"limit of 1048576 rows": cell(`<row r="1048577"/>`),
		"limit of 16384":        cell(`<row><c r="XFE4"><v>1</v></c></row>`),
		"limit of 32767":        cell(`<row><c t="str"><v>` + strings.Repeat("x", 40_000) + `</v></c></row>`),
		"limit of 100":          cell(strings.Repeat("<a>", 200)),
		"limit of 16 MB":        cell(strings.Repeat(" ", 40<<20)),
		"200 times its size":    cell(strings.Repeat("<row/>", 12<<20)),
	} {
		if _, err := run.Read(booktest.Request("book.xlsx", data)); err == nil || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "\n") {
			t.Errorf("want %q, got %v", phrase, err)
		}
	}
}

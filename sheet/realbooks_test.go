package sheet_test

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/testkit/booktest"
)

// realBooks are workbooks saved by many programs, from DESKPRICER_TEST_WORKBOOKS.
func realBooks(t *testing.T) map[string][]byte {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(os.Getenv("DESKPRICER_TEST_WORKBOOKS"), "*.xls[xm]"))
	booktest.Need(t, err == nil && len(paths) > 0, "a folder of workbooks in DESKPRICER_TEST_WORKBOOKS")
	books := map[string][]byte{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if booktest.Check(t, err); !xlsx.IsEncrypted(data) {
			books[filepath.Base(path)] = data
		}
	}
	return books
}

// withTrades adds a Trades tab by editing the text, so that nothing else is rewritten.
func withTrades(t *testing.T, book []byte) []byte {
	t.Helper()
	parts := booktest.Parts(t, book)
	main, links := "http://schemas.openxmlformats.org/spreadsheetml/2006/main", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	if strings.Contains(parts["xl/workbook.xml"], "purl.oclc.org") {
		main, links = "http://purl.oclc.org/ooxml/spreadsheetml/main", "http://purl.oclc.org/ooxml/officeDocument/relationships"
	}
	cells := ""
	for _, line := range []string{header, rowA, rowB} {
		cells += `<row><c t="inlineStr"><is><t>` + strings.ReplaceAll(line, "|", `</t></is></c><c t="inlineStr"><is><t>`) + "</t></is></c></row>"
	}
	parts["xl/worksheets/added.xml"] = `<worksheet xmlns="` + main + `"><sheetData>` + cells + "</sheetData></worksheet>"
	insert := func(part, parent, child string) {
		parts[part] = regexp.MustCompile(`</(\w+:)?`+parent+`>`).ReplaceAllString(parts[part], "<${1}"+child+"/>$0")
	}
	insert("xl/workbook.xml", "sheets", `sheet name="Trades" sheetId="9000" xmlns:q="`+links+`" q:id="added"`)
	insert("xl/_rels/workbook.xml.rels", "Relationships", `Relationship Id="added" Type="`+links+`/worksheet" Target="worksheets/added.xml"`)
	insert("[Content_Types].xml", "Types", `Override PartName="/xl/worksheets/added.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"`)
	return booktest.Zip(t, parts)
}

func TestRealWorkbooksSurvive(t *testing.T) {
	t.Parallel()
	priced := map[string][]byte{}
	for name, original := range realBooks(t) {
		t.Run(name, func(t *testing.T) {
			book := withTrades(t, original)
			priced[name] = booktest.Price(t, book)
			wantUntouched(t, book, priced[name])
		})
	}
	for name, saved := range booktest.LibreOffice(t, priced) {
		t.Run(name+" in LibreOffice", func(t *testing.T) {
			again := booktest.Price(t, saved)
			if wantBothTrades(t, saved); tabsOf(t, again) != tabsOf(t, saved) {
				t.Errorf("tabs %s, then %s", tabsOf(t, saved), tabsOf(t, again))
			}
		})
	}
}

func TestTheReaderAgreesWithExcelize(t *testing.T) {
	t.Parallel()
	compared := 0
	for name, book := range realBooks(t) {
		ours, err := xlsx.Open(book)
		booktest.Check(t, err)
		theirs := booktest.Open(t, book)
		for _, sheet := range ours.Sheets {
			g, err := sheet.Cells()
			booktest.Check(t, err)
			rows, err := theirs.GetRows(sheet.Name, excelize.Options{RawCellValue: true})
			if err != nil { // a chart sheet, or a link that excelize cannot follow
				t.Logf("%s: %v", name, err)
				continue
			}
			want := map[string]string{}
			for r, row := range rows {
				for c, text := range row {
					want[grid.CellName(r+1, c)] = grid.Trim(text)
				}
			}
			for _, row := range g.Rows {
				for i := range row.Entries {
					at := grid.CellName(row.Number, int(row.Entries[i].Column))
					if cell := g.Cell(&row.Entries[i]); !sameValue(cell, want[at]) {
						t.Errorf("%s %s!%s: %+v, want %q", name, sheet.Name, at, cell, want[at])
					}
					compared++
					delete(want, at)
				}
			}
			for at, text := range want {
				if text != "" {
					t.Errorf("%s %s!%s: nothing, want %q", name, sheet.Name, at, text)
				}
			}
		}
	}
	t.Log(compared, "cells compared")
}

func sameValue(cell grid.Cell, text string) bool {
	if cell.Kind == grid.Number || cell.Kind == grid.Bool {
		x, err := strconv.ParseFloat(text, 64)
		return err == nil && x == cell.Number
	}
	return cell.String() == text
}

// asOurs makes the fullest tab of a workbook pass for the Summary of an earlier run, on which the owner has put all that it holds.
func asOurs(t *testing.T, book []byte) (marked []byte, cells *grid.Grid) {
	t.Helper()
	opened, err := xlsx.Open(book)
	booktest.Check(t, err)
	var name string
	for _, s := range opened.Sheets {
		g, err := s.Cells()
		booktest.Check(t, err)
		if cells == nil || len(g.Rows) > len(cells.Rows) || s.Name == "Summary" {
			name, cells = s.Name, g
		}
	}
	parts := booktest.Parts(t, withTrades(t, book))
	xml := strings.Replace(parts["xl/workbook.xml"], `name="`+strings.ReplaceAll(name, "&", "&amp;")+`"`, `name="Summary"`, 1)
	xml = regexp.MustCompile(`<(\w+:)?definedNames ?/>`).ReplaceAllString(xml, "")
	const mark = `<${1}definedName name="_deskpricer.Summary">Summary!$$A$$1</${1}definedName>`
	if strings.Contains(xml, "definedNames>") {
		xml = regexp.MustCompile(`</(\w+:)?definedNames>`).ReplaceAllString(xml, mark+"$0")
	} else {
		last := cmp.Or(regexp.MustCompile(`externalReferences>`).FindString(xml), "sheets>")
		xml = regexp.MustCompile(`</(\w+:)?`+last).ReplaceAllString(xml, "$0<${1}definedNames>"+mark+"</${1}definedNames>")
	}
	parts["xl/workbook.xml"] = xml
	return booktest.Zip(t, parts), cells
}

func TestNothingOnARealTabIsLostWhenWeReplaceIt(t *testing.T) {
	needValidator(t)
	for name, original := range realBooks(t) {
		t.Run(name, func(t *testing.T) {
			book, cells := asOurs(t, original)
			priced := booktest.Price(t, book)
			opened, err := xlsx.Open(priced)
			booktest.Check(t, err)
			kept := map[string]bool{}
			for _, s := range opened.Sheets {
				g, err := s.Cells()
				booktest.Check(t, err)
				for _, text := range textsOf(g) {
					kept[text] = kept[text] || s.Name == "Summary" || s.Name == "Set Aside"
				}
			}
			lost := slices.DeleteFunc(textsOf(cells), func(text string) bool { return kept[text] })
			if len(lost) > cells.Formulas && !strings.Contains(name, "DataTable") { // formulas keep no value
				t.Errorf("%d values are lost, such as %q", len(lost), lost[0])
			}
			booktest.Validate(t, book, priced)
		})
	}
}

func textsOf(g *grid.Grid) (texts []string) {
	for _, row := range g.Rows {
		for i := range row.Entries {
			if text := g.Cell(&row.Entries[i]).String(); text != "" {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

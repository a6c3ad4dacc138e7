package sheet_test

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/pace"
	"deskpricer/templates"
)

func sampleFile(t *testing.T, name string) *run.File {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "samples", name))
	booktest.Check(t, err)
	return &run.File{Name: filepath.Base(name), Data: data}
}

// needValidator skips a test before it does the work.
func needValidator(t *testing.T) {
	t.Helper()
	booktest.NeedValidator(t)
	t.Parallel()
}

func TestTheValidatorRefusesAScatterAxisWithTheSettingsOfACategoryAxis(t *testing.T) {
	needValidator(t)
	parts := booktest.Parts(t, booktest.Price(t, smallBook(t, table("Settings", "convergence | A1"))))
	for name, xml := range parts {
		parts[name] = strings.Replace(xml, `<c:crossBetween val="midCat"/>`, `<c:auto val="1"/><c:lblAlgn val="ctr"/>`, 1)
	}
	faults := booktest.Invalidities(t, booktest.Zip(t, parts))
	if len(faults) != 2 || !strings.Contains(faults[0], "chart:auto") {
		t.Errorf("want a fault in each of two charts, got %q", faults)
	}
}

func TestEveryPricedSampleIsValid(t *testing.T) {
	needValidator(t)
	paths, err := filepath.Glob("../samples/*.xlsx")
	booktest.Check(t, err)
	if len(paths) == 0 {
		t.Fatal("no samples")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			booktest.Validate(t, nil, booktest.Price(t, sampleFile(t, filepath.Base(path)).Data))
		})
	}
	t.Run("daily", func(t *testing.T) {
		var previous *run.File
		for _, day := range []string{"day1", "day2"} {
			req := booktest.Request("book.xlsx", sampleFile(t, "daily/book-"+day+".xlsx").Data)
			req.Market, req.Previous = sampleFile(t, "daily/market-"+day+".xlsx"), previous
			previous = &run.File{Name: "previous.xlsx", Data: booktest.Run(t, req)}
			booktest.Validate(t, nil, previous.Data)
			booktest.Validate(t, nil, req.Market.Data)
		}
		booktest.Validate(t, nil, booktest.Price(t, previous.Data))
	})
	t.Run("text", func(t *testing.T) {
		text := strings.ReplaceAll(header+"\n"+rowA+"\n"+rowB+"\n=bad\x01|put|x\n", "|", ",")
		booktest.Validate(t, nil, booktest.Run(t, booktest.Request("book.csv", []byte(text))))
	})
}

func TestEveryTemplateIsValidAndStaysSoWhenPriced(t *testing.T) {
	needValidator(t)
	for _, template := range templates.All() {
		t.Run(template.Name, func(t *testing.T) {
			var book bytes.Buffer
			booktest.Check(t, template.Write(&book))
			booktest.Validate(t, nil, book.Bytes())
			if slices.Contains(booktest.Open(t, book.Bytes()).GetSheetList(), "Trades") {
				booktest.Validate(t, nil, booktest.Price(t, book.Bytes()))
			}
		})
	}
}

func TestAGraftAddsNoInvalidityToARealWorkbook(t *testing.T) {
	needValidator(t)
	for name, original := range realBooks(t) {
		t.Run(name, func(t *testing.T) {
			book := withTrades(t, original)
			booktest.Validate(t, book, booktest.Price(t, booktest.Price(t, book)))
		})
	}
}

func chartsOf(t *testing.T, book []byte) string {
	t.Helper()
	parts := booktest.Parts(t, book)
	maps.DeleteFunc(parts, func(name, _ string) bool { return !strings.Contains(name, "charts/chart") })
	return strings.Join(slices.Sorted(maps.Values(parts)), "\n")
}

func TestAScatterChartHasNumbersAlongBothAxes(t *testing.T) {
	charts := chartsOf(t, booktest.Price(t, smallBook(t, table("Settings", "convergence | A1"))))
	wantText(t, charts, "<c:xVal><c:numRef>", `<c:crossBetween val="midCat"/>`)
	if strings.Contains(charts, "<c:xVal><c:strRef>") {
		t.Error("X values are given as text")
	}
}

func TestOurLinksHaveAContentTypeWhereTheWorkbookHasNoDefault(t *testing.T) {
	const kind = `ContentType="application/vnd.openxmlformats-package.relationships+xml"`
	parts := booktest.Parts(t, smallBook(t, table("Settings", "convergence | A1")))
	byDefault := regexp.MustCompile(`<Default Extension="rels"[^>]*>(</Default>)?`)
	parts["[Content_Types].xml"] = byDefault.ReplaceAllString(parts["[Content_Types].xml"],
		`<Override PartName="/_rels/.rels" `+kind+`/><Override PartName="/xl/_rels/workbook.xml.rels" `+kind+`/>`)
	book := booktest.Zip(t, parts)
	priced := booktest.Price(t, book)
	wantUntouched(t, book, priced)
	wantText(t, booktest.Parts(t, priced)["[Content_Types].xml"], `<Default Extension="rels" `+kind)
	booktest.Validate(t, nil, priced)
}

// The validator reads a strict workbook as a transitional one, so it cannot see this.
func TestChartsInAStrictWorkbookWritePercentagesWithTheirSign(t *testing.T) {
	pace.Long(t)
	strict := strings.NewReplacer("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml",
		"schemas.openxmlformats.org/officeDocument/2006/relationships", "purl.oclc.org/ooxml/officeDocument/relationships")
	parts := booktest.Parts(t, sampleFile(t, "daily/book-day2.xlsx").Data)
	for name, xml := range parts {
		parts[name] = strict.Replace(xml)
	}
	first := booktest.Request("book.xlsx", sampleFile(t, "daily/book-day1.xlsx").Data)
	first.Market = sampleFile(t, "daily/market-day1.xlsx")
	req := booktest.Request("book.xlsx", booktest.Zip(t, parts))
	req.Market, req.Previous = sampleFile(t, "daily/market-day2.xlsx"), &run.File{Name: "previous.xlsx", Data: booktest.Run(t, first)}
	charts := chartsOf(t, booktest.Run(t, req))
	wantText(t, charts, `gapWidth val="60%"`, `overlap val="100%"`, "purl.oclc.org/ooxml/drawingml/chart")
	bare := regexp.MustCompile(`(gapWidth|overlap|lblOffset|lumMod|lumOff|alpha|tint|shade) val="-?\d+"|baseline="\d+"|openxmlformats`)
	if found := bare.FindString(charts); found != "" {
		t.Errorf("a strict chart has %s", found)
	}
}

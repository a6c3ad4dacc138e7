package watch_test

// This file imports nothing internal, as a program outside the module could not.

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"deskpricer/pricing"
	"deskpricer/sheet"
	"deskpricer/templates"
	"deskpricer/watch"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func template(t *testing.T, name string) []byte {
	t.Helper()
	var out bytes.Buffer
	for _, each := range templates.All() {
		if each.Name == name {
			must(t, each.Write(&out))
		}
	}
	return out.Bytes()
}

// priceInMemory prices a book through package sheet.
func priceInMemory(t *testing.T, data []byte, o sheet.Overrides) []byte {
	t.Helper()
	workbook, err := sheet.Open("book.xlsx", data, "")
	must(t, err)
	book, err := workbook.Read(o)
	must(t, err)
	valuation, err := book.Portfolio.Value(t.Context(), sheet.Machine{Workers: 1})
	must(t, err)
	stamp := sheet.Stamp{RunID: "by hand", Inputs: []sheet.StampedFile{{Role: "input", Name: "book.xlsx"}}}
	var out bytes.Buffer
	must(t, book.Report(valuation, stamp, 1).WriteWorkbook(&out))
	return out.Bytes()
}

func resultsOf(t *testing.T, priced []byte) (rows []sheet.PricedRow, digest string) {
	t.Helper()
	workbook, err := sheet.Open("book.priced.xlsx", priced, "")
	must(t, err)
	rows, err = workbook.Prices()
	must(t, err)
	items, err := workbook.Audit()
	must(t, err)
	return rows, items["results_digest"]
}

func TestAnOutsideProgramPricesATemplateBothWays(t *testing.T) {
	desk, book := t.TempDir(), template(t, "flat")
	day := time.Date(2027, time.January, 4, 0, 0, 0, 0, time.UTC)
	must(t, os.Mkdir(filepath.Join(desk, "inbox"), 0o777))
	must(t, os.WriteFile(filepath.Join(desk, "inbox", "book.xlsx"), book, 0o666))

	var outcome watch.Outcome
	must(t, watch.Run(t.Context(), watch.Config{ // with no Log
		Desk: desk, Once: true,
		Request: watch.Request{Flags: watch.Flags{Date: day, Method: pricing.COS}, Machine: watch.Machine{Workers: 1}},
		Done:    func(o watch.Outcome) { outcome = o },
	}))
	priced, err := os.ReadFile(outcome.Output)
	must(t, err)

	rows, digest := resultsOf(t, priced)
	if len(rows) == 0 || outcome.Counts != (watch.Counts{Rows: len(rows), OK: len(rows)}) || outcome.Seconds == (watch.Seconds{}) {
		t.Errorf("%d rows, and %+v", len(rows), outcome)
	}
	if _, want := resultsOf(t, priceInMemory(t, book, sheet.Overrides{Date: day, Method: pricing.COS})); digest != want {
		t.Errorf("the watcher's results have the digest %s, and those of sheet %s", digest, want)
	}
}

func TestBadFlagsStopTheWatcherFromStarting(t *testing.T) {
	err := watch.Run(t.Context(), watch.Config{Desk: t.TempDir(), Once: true, Request: watch.Request{Flags: watch.Flags{Tolerance: -1}}})
	if err == nil || !strings.Contains(err.Error(), "tolerance") {
		t.Errorf("got %v", err)
	}
}

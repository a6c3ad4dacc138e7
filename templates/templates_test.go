package templates_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/templates"
)

func TestTemplatesPriceCleanlyOnAnyDate(t *testing.T) {
	var first []byte
	for _, template := range templates.All() {
		var book bytes.Buffer
		booktest.Check(t, template.Write(&book))
		if first == nil {
			first = book.Bytes()
		}
		f := booktest.Open(t, book.Bytes())
		lists, err := f.GetDataValidations(f.GetSheetName(0))
		if err != nil || len(lists) == 0 || !slices.Contains(f.GetSheetList(), "Help") {
			t.Errorf("%s: tabs %v, %d drop-downs, %v", template.Name, f.GetSheetList(), len(lists), err)
		}
		for _, day := range []string{"2001-01-31", "2028-02-29", "2070-12-31"} {
			req := booktest.Request("book.xlsx", book.Bytes())
			if template.Name == "market" {
				req.Book.Data, req.Market = first, &run.File{Name: "market.xlsx", Data: book.Bytes()}
			}
			req.Time, _ = time.Parse(time.DateOnly, day)
			priced := booktest.Run(t, req)
			if problems := booktest.Rows(t, priced, "Errors"); len(problems) > 0 || len(booktest.Rows(t, priced, "Results")) == 0 {
				t.Errorf("%s on %s: %v", template.Name, day, problems)
			}
		}
	}
}

package sheet_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/sheet"
)

// An analyst works on a priced book, and has it priced again. A trade is named by its strike: K90.
type analyst struct {
	*testing.T
	book       []byte
	crossCheck bool
}

func tradeRow(id string) string { return id + "|ABC|call|" + id[1:] + "|1|100|0.03|0.2|10" }

func valueOf(id string) float64 {
	var strike float64
	if _, err := fmt.Sscanf(id, "K%g", &strike); err != nil {
		panic(err)
	}
	return 10 * blackScholes(100, strike, 1, 0.03, 0, 0.2)
}

func newAnalyst(t *testing.T, ids ...string) *analyst {
	t.Helper()
	trades := table("Trades", "trade_id|underlying|option_type|strike|maturity|spot|rate|vol|quantity")
	a := &analyst{T: t, book: booktest.Workbook(t, trades, table("Mine"))}
	a.reprice(ids...)
	return a
}

func (a *analyst) edit(change func(f *excelize.File)) {
	a.Helper()
	a.book = booktest.Edit(a, a.book, func(f *excelize.File) error {
		change(f)
		return nil
	})
}

func (a *analyst) ok(err error) {
	a.Helper()
	booktest.Check(a, err)
}

// set types into cells of a tab: each pair is a cell, and a value or a formula.
func (a *analyst) set(tab string, pairs ...any) {
	a.Helper()
	a.edit(func(f *excelize.File) {
		for pair := range slices.Chunk(pairs, 2) {
			cell := fmt.Sprint(pair[0])
			if code, isFormula := strings.CutPrefix(fmt.Sprint(pair[1]), "="); isFormula {
				a.ok(f.SetCellValue(tab, cell, 12345)) // what the formula gave last
				a.ok(f.SetCellFormula(tab, cell, code))
			} else {
				a.ok(f.SetCellValue(tab, cell, pair[1]))
			}
		}
	})
}

// reprice replaces the trades, if any are given, and prices the book.
func (a *analyst) reprice(ids ...string) {
	a.Helper()
	if ids != nil {
		var rows []string
		for _, id := range ids {
			rows = append(rows, tradeRow(id))
		}
		a.setTrades(rows...)
	}
	req := booktest.Request("book.xlsx", a.book)
	req.Flags.CrossCheck = &a.crossCheck
	a.book = booktest.Run(a, req)
	booktest.CheckStructure(a, req.Book.Data, a.book)
	for _, tab := range booktest.Open(a, a.book).GetSheetList() {
		booktest.CheckTables(a, a.book, tab)
	}
}

func (a *analyst) setTrades(lines ...string) {
	a.Helper()
	const most = 12
	rows := table("", lines...).Rows
	a.edit(func(f *excelize.File) {
		for i := range most {
			values := make([]any, 9)
			if i < len(rows) {
				values = rows[i]
			}
			a.ok(f.SetSheetRow("Trades", fmt.Sprint("A", i+2), &values))
		}
	})
}

// column returns the letters of a column of Results; "+1" is the first after the last.
func (a *analyst) column(name string) string {
	a.Helper()
	header := booktest.Cells(a, a.book, "Results")[0]
	number := slices.Index(header, name) + 1
	if _, err := fmt.Sscanf(name, "+%d", &number); err == nil {
		number += len(header)
	}
	letters, err := excelize.ColumnNumberToName(number)
	a.ok(err)
	return letters
}

func (a *analyst) addTable(tab, cells string) {
	a.Helper()
	a.edit(func(f *excelize.File) { a.ok(f.AddTable(tab, &excelize.Table{Name: "Priced", Range: cells})) })
}

// editPart changes every part whose name has that in it.
func (a *analyst) editPart(name, old, replacement string) {
	a.Helper()
	parts, found := booktest.Parts(a, a.book), false
	for part, xml := range parts {
		if strings.Contains(part, name) && strings.Contains(xml, old) {
			parts[part], found = strings.Replace(xml, old, replacement, 1), true
		}
	}
	if !found {
		a.Fatalf("no %s in %s", old, name)
	}
	a.book = booktest.Zip(a, parts)
}

// parts returns the parts whose name has that in it.
func (a *analyst) parts(name string) (all string) {
	a.Helper()
	for part, xml := range booktest.Parts(a, a.book) {
		if strings.Contains(part, name) {
			all += xml
		}
	}
	return all
}

func (a *analyst) want(what string, got, want any) {
	a.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		a.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// wantColumn checks the filled cells of a column of Results, as "K90=text".
func (a *analyst) wantColumn(name string, want ...string) {
	a.Helper()
	var got []string
	for _, r := range booktest.Rows(a, a.book, "Results") {
		if r[name] != "" {
			got = append(got, r["trade_id"]+"="+r[name])
		}
	}
	a.want(name, got, want)
}

// wantFormula also checks that no value is stored for it.
func (a *analyst) wantFormula(tab, cell, want string) {
	a.Helper()
	f := booktest.Open(a, a.book)
	code, err := f.GetCellFormula(tab, cell)
	a.ok(err)
	value, err := f.GetCellValue(tab, cell)
	a.ok(err)
	a.want(cell, code+value, want)
}

func (a *analyst) wantWarnings(codes ...string) {
	a.Helper()
	var got []string
	for _, r := range booktest.Rows(a, a.book, "Errors") {
		if r["code"] != "" {
			got = append(got, r["code"])
		}
	}
	if !slices.Equal(got, codes) {
		a.Errorf("want the warnings %v, got\n%s", codes, booktest.Text(a, a.book, "Errors"))
	}
}

func (a *analyst) wantTable(tab, cells string) {
	a.Helper()
	tables, err := booktest.Open(a, a.book).GetTables(tab)
	a.ok(err)
	if len(tables) > 1 {
		tables = slices.DeleteFunc(tables, func(t excelize.Table) bool { return t.Name == "deskpricer_results" && !strings.HasPrefix(cells, "A1:") })
	}
	if len(tables) != 1 {
		a.Fatalf("%s has %d tables", tab, len(tables))
	}
	a.want("the table", tables[0].Range, cells)
}

// wantUsable checks that the book serves as --previous, and shows no edits once saved.
func (a *analyst) wantUsable(saved []byte) {
	a.Helper()
	original, err := sheet.Open("book.xlsx", a.book, "")
	a.ok(err)
	again, err := sheet.Open("book.xlsx", saved, "")
	a.ok(err)
	edits, err := again.Edits(original)
	a.ok(err)
	a.want("edits", edits, "[]")
	req := booktest.Request("book.xlsx", a.book)
	req.Previous = &run.File{Name: "previous.xlsx", Data: saved}
	for _, r := range booktest.Rows(a, booktest.Run(a, req), "Explain") {
		wantNumber(a.T, r, "previous_value", valueOf(r["trade_id"]))
	}
}

// validate comes last in a test, as it skips without the validator.
func (a *analyst) validate() {
	a.Helper()
	booktest.Validate(a, nil, a.book)
}

// lineOfABC is its row among Summary's totals by book and underlying.
func (a *analyst) lineOfABC() int {
	a.Helper()
	return 1 + slices.IndexFunc(booktest.Cells(a, a.book, "Summary"), func(cells []string) bool { return slices.Index(cells, "ABC") == 1 })
}

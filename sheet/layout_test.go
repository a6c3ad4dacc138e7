package sheet_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/pace"
)

const (
	header = "trade_id | option_type | strike | maturity | spot | rate | vol | quantity"
	rowA   = "A1 | call | 110 | 1   | 100 | 0.06 | 0.3 | 2"
	rowB   = "B2 | call | 90  | 0.5 | 100 | 0.06 | 0.3 | -3"
)

// wantBothTrades checks that a priced book has rowA and rowB, and nothing else.
func wantBothTrades(t *testing.T, priced []byte) {
	t.Helper()
	rows := booktest.Rows(t, priced, "Results")
	if len(rows) != 2 {
		t.Fatalf("%d rows: %v", len(rows), rows)
	}
	wantStatus(t, rows[0], "ok")
	wantStatus(t, rows[1], "ok")
	wantNumber(t, rows[0], "value", 2*blackScholes(100, 110, 1, 0.06, 0, 0.3))
	wantNumber(t, rows[1], "value", -3*blackScholes(100, 90, 0.5, 0.06, 0, 0.3))
}

func TestTheTableIsFound(t *testing.T) {
	indent := func(line string) string { return "||" + line }
	for name, lines := range map[string][]string{
		"title and notes": {"Options book", "", "Product | Equity options | Book | Flow", "Prepared 2026", "", header, rowA, rowB},
		"not in column A": {"", indent(header), indent(rowA), indent(rowB)},
		"blank rows":      {header, "", rowA, "", "  ", rowB},
		"repeated header": {header, rowA, header, rowB},
		"second layout":   {header, rowA, "", "Book two", "trade_id | option_type | spot | maturity | strike | rate | vol | quantity", "B2 | call | 100 | 0.5 | 90 | 0.06 | 0.3 | -3"},
		"totals and notes": {
			header, rowA, "Subtotal | | | | | | | 2", rowB, "Total | | 200 | | | | | -1", "| | | | | | | -1", "", "* Prices are indicative.", "Source: | Bloomberg",
		},
		"extra columns": {header + " | Trader | Date | Delta | Price | 2026", rowA + " | Jo | 46000 | 0.5 | 9", rowB + " | Al"},
		"desk names": {
			"Qty | Volatility | Risk-free rate | SPOT PRICE | Time to Expiry (years) | K | Put/Call | Trade  Ref | Buy/Sell | Style | Div Yield",
			"2 | 0.3 | 0.06 | 100 | 1 | 110 | C | A1 | Buy | European | 0", "3 | 0.3 | 0.06 | 100 | 0.5 | 90 | Call | B2 | S | E",
		},
		"units in headers": {
			"ID | C/P | Strike Price (USD) | Days to Expiry | Spot | Rate (bp) | Vol (%) | Position",
			"A1 | c | 110 | 365 | 100 | 600 | 30 | 2", "B2 | c | 90 | 182.5 | 100 | 600 | 30 | -3",
		},
		"groups above":  {"Trade | Contract | | | Market | | | Size", header, rowA, rowB},
		"split names":   {"Trade | Option | Strike | Time to | Spot | Risk-free | | ", "ID | Type | Price | Expiry | Price | Rate | Vol | Qty", rowA, rowB},
		"units below":   {header, "| | USD | years | USD | % | (%)", "A1 | call | 110 | 1 | 100 | 6 | 30 | 2", "B2 | call | 90 | 0.5 | 100 | 6 | 30 | -3"},
		"type is vague": {strings.Replace(header, "option_type", "Type", 1) + " | Option Type", rowA + " | european", rowB + " | european"},
	} {
		t.Run(name, func(t *testing.T) {
			for _, tab := range []string{"TRADES", "Sheet 1"} {
				wantBothTrades(t, booktest.Price(t, booktest.Workbook(t, table("Cover", "Desk options"), table(tab, lines...))))
			}
		})
	}
}

func TestOtherTabsAreFoundTheSameWay(t *testing.T) {
	wantBothTrades(t, booktest.Price(t, booktest.Workbook(t,
		table("Blotter", "ID | Ticker | C/P | K | Expiration Date | Qty", "A1 | xyz | C | 110 | 17-Dec-27 | 2", "B2 | XYZ | C | 90 | 0.5 | -3"),
		table("Closes", "Closing levels", "", "| Ticker | Last | Rate (%) | Model", "| XYZ | 100 | 6 | flat"),
		table("model params", "Name | Model | σ", "Flat | BS | 30%"),
		table("Setup", "Setting | Value", "Valuation Date | 17.12.2026"))))
}

func TestMergedHiddenAndFilteredRows(t *testing.T) {
	book := booktest.Edit(t, booktest.Workbook(t, table("Trades",
		"trade_id | Contract | | | Market | | | quantity", "| option_type | strike | maturity | spot | rate | vol", rowA, "B2 | | 90 | 0.5 | | 0.06 | 0.3 | -3")),
		func(f *excelize.File) error {
			for _, block := range []string{"A1:A2", "B1:D1", "E1:G1", "H1:H2", "B3:B4", "E3:E4"} {
				booktest.Check(t, f.MergeCell("Trades", block[:2], block[3:]))
			}
			return f.SetRowVisible("Trades", 4, false)
		})
	priced := booktest.Price(t, book)
	wantBothTrades(t, priced)
	wantText(t, booktest.Text(t, priced, "Summary"), "including 1 hidden or filtered out")
}

// editPart returns a workbook with text replaced in one part.
func editPart(t *testing.T, book []byte, part string, oldNew ...string) []byte {
	t.Helper()
	parts := booktest.Parts(t, book)
	for i := 0; i < len(oldNew); i += 2 {
		wantText(t, parts[part], oldNew[i])
		parts[part] = strings.Replace(parts[part], oldNew[i], oldNew[i+1], 1)
	}
	return booktest.Zip(t, parts)
}

const firstSheet = "xl/worksheets/sheet1.xml"

func TestAWrongDimensionAndAMillionStyledRows(t *testing.T) {
	pace.Long(t)
	var empty strings.Builder
	for row := 4; row <= 1<<20; row++ {
		fmt.Fprintf(&empty, `<row r="%d" s="0"><c r="A%[1]d" s="0"/></row>`, row)
	}
	book := editPart(t, booktest.Workbook(t, table("Trades", header, rowA, rowB)), firstSheet, `<dimension ref="A1`, `<dimension ref="B2`, "</sheetData>", empty.String()+"</sheetData>")
	r, err := run.Read(booktest.Request("book.xlsx", book))
	if booktest.Check(t, err); r.Book.Portfolio.Counts().OK != 2 || len(r.Book.Portfolio.Positions) != 2 {
		t.Errorf("%+v", r.Book.Portfolio.Counts())
	}
}

func TestSeveralTabsOfTradesAreReported(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t, table("Monday", header, rowA, rowB), table("Tuesday", header, rowA)))
	wantBothTrades(t, priced)
	wantText(t, booktest.Text(t, priced, "Summary"), `tab "Monday" was taken as Trades, and not "Tuesday"`)
}

func TestTwoColumnsWithOneMeaning(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t, table("Trades", header+" | K | expiry", rowA+" | 110", rowB+" | 95", "C3 | call | 90 | 1 | 100 | 0.06 | 0.3 | 1 | | 2Y")))
	rows := booktest.Rows(t, priced, "Results")
	wantStatus(t, rows[0], "ok")
	wantStatus(t, rows[1], "error", `strike is "90"; column I (K) says "95"`)
	wantStatus(t, rows[2], "error", "column D (maturity)")
	wantText(t, booktest.Text(t, priced, "Errors"), "columns C (strike) and I (K) both mean strike")
}

func TestSlipsGetADidYouMean(t *testing.T) {
	market := table("Market", "underlying | spot | rate | vol | dividend", "SPX | 100 | 0 | 0.2 | 0.02")
	for phrase, lines := range map[string][]string{
		`did you mean the column headed "strke"`: {"underlying | option_type | strke | maturity", "SPX | call | 100 | 1"},
		"did you mean dividend?":                 {"underlying | option_type | strike | maturity | divdend", "SPX | call | 100 | 1 | 0.05"},
		"did you mean quantity?":                 {"underlying | option_type | strike | maturity | Notional", "SPX | call | 100 | 1 | 5"},
		"did you mean SPX?":                      {"underlying | option_type | strike | maturity", "SXP | call | 100 | 1"},
		"did you mean heston?":                   {"underlying | option_type | strike | maturity | model", "SPX | call | 100 | 1 | hestn"},
	} {
		if row := results(t, table("Trades", lines...), market)[0]; row["status"] == "ok" || !strings.Contains(row["message"], phrase) {
			t.Errorf("want %q: %s, %s", phrase, row["status"], row["message"])
		}
	}
}

func TestABrokenTradeIsNotTakenForANote(t *testing.T) {
	rows := results(t, table("Trades", header, "T5", "Total return | call", "| | 100", "swap leg | | | | | | | 7", rowA))
	if len(rows) != 5 || slices.ContainsFunc(rows[:4], func(r row) bool { return r["status"] != "error" }) {
		t.Errorf("%v", rows)
	}
}

func TestARepeatedFaultIsCounted(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t, table("Trades", append([]string{header}, slices.Repeat([]string{"| call | 100 | 1 | 100 | 0.06 | 20 | 1"}, 300)...)...)))
	if errors := booktest.Rows(t, priced, "Errors"); len(errors) != 6 || !strings.Contains(errors[5]["message"], "300 in all, down to Trades!G301") {
		t.Errorf("%v", errors)
	}
	wantStatus(t, booktest.Rows(t, priced, "Results")[299], "error", "Trades!G301", "enter 0.2 or 20%")
}

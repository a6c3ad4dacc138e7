package sheet_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func TestColumnsHasTheLastWord(t *testing.T) {
	trades := []string{"Ding;Art;Basis;Ende;Wieviel;Quantity;Status;Schwankung", "SPY;call;620;2027-03-19;3;77;Odd;25"}
	columns := textFile("columns.csv", "header,read_as", "Ding,underlying", "art,option_type", "Basis,strike", "Ende,maturity", "Wieviel,quantity",
		"Status,ignore", "Schwankung,vol (%)")
	req := export(trades, columns)
	priced := booktest.Run(t, req)
	for _, book := range [][]byte{priced, booktest.Price(t, priced)} { // Market Used keeps the mapping
		got := booktest.Rows(t, book, "Results")[0]
		wantNumber(t, got, "value", 3*blackScholes(600, 620, 91.0/365, 0.04, 0.012, 0.25))
		if strings.Contains(got["message"], "Status") {
			t.Error(got["message"])
		}
	}
}

func TestIgnoreUndoesAnInferenceButLeavesTheMarket(t *testing.T) {
	columns := textFile("columns.csv", "header,read_as", "Xyzzy,ignore", "dividend,ignore", "Kurs,spot", "Typo,quantiy")
	later := textFile("later.csv", "underlying,Kurs", "SPY,610")
	book := wantPositions(t, export([]string{"Symbol,Qty,Xyzzy,dividend", spyCall + ",3,Sell,0.5"}, columns, later), longCalls, "book: unknown_column")
	wantText(t, listing(book), "[columns.csv]Columns!B5", "did you mean quantity?")
	if m := book.Portfolio.Trades[0].Market; m.Spot != 610 || m.Dividend != 0.012 {
		t.Errorf("%+v", m)
	}
}

func TestKeepCopiesColumnsIntoResults(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t,
		table("Trades", header+" | Trader | Status | Ticket | Action", rowA+" | =Jo | Odd | '007 | Buy", rowB+" | Al | | 12 | Sell"),
		table("Columns", "header | read_as", "Trader | keep", "status | keep", "Ticket | keep", "Action | keep")))
	wantBothTrades(t, priced)
	cells := booktest.Cells(t, priced, "Results")
	tail := func(row []string) string { return strings.Join(row[slices.Index(cells[0], "vol_used")+1:], "|") }
	for i, want := range []string{"Trader|Status (input)|Ticket|Action", "=Jo|Odd|007|Buy", "Al||12|Sell"} {
		if got := tail(cells[i]); got != want {
			t.Errorf("row %d ends in %q, want %q", i+1, got, want)
		}
	}
}

func TestNewNamesWithoutTheirContentStayUnused(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t,
		table("Trades", "symbol | option_type | strike | maturity | quantity | mark | asset_class | Long", "XYZ | call | 110 | 1 | 2 | Jo | Rates | yes", "XYZ | call | 90 | 0.5 | -3"),
		table("Market", "underlying | spot | rate | vol | product", "XYZ | 100 | 0.06 | 0.3 | Crude"),
		table("Columns", "name | width", "A | 12")))
	wantBothTrades(t, priced)
	if problems := booktest.Rows(t, priced, "Errors"); len(problems) > 0 {
		t.Errorf("%v", problems)
	}
}

func TestMarketFilesOfTextAreKnownByTheirColumns(t *testing.T) {
	req := export([]string{tidyHeader + ",model", tidyRow + ",", tidyRow + ",flat"},
		textFile("vols.csv", "Ticker;Vol (%)", "SPY;21,5"), textFile("rates.tsv", "underlying\trate", "SPY\tUSD"),
		textFile("curve.csv", "name,tenor,rate", "USD,1Y,3%"), textFile("models.csv", "name,model,vol", "flat,bs,"),
		textFile("quotes.csv", "name,underlying,strike,expiry,implied_vol", "flat,SPY,600,3M,0.3", "flat,SPY,620,3M,0.3"))
	priced := booktest.Run(t, req)
	for _, book := range [][]byte{priced, booktest.Price(t, priced)} {
		rows := booktest.Rows(t, book, "Results")
		wantPrice(t, rows[0], blackScholes(600, 620, 91.0/365, 0.03, 0.012, 0.215))
		if got, want := rows[1].Number("price"), blackScholes(600, 620, 91.0/365, 0.03, 0.012, 0.3); !(math.Abs(got-want) < 1e-4) {
			t.Errorf("the fitted price is %v, want %v", got, want)
		}
	}
	wantText(t, booktest.Text(t, priced, "Market Used"), "[closes.csv]Market!B2", "[vols.csv]Market!B2", "[curve.csv]Curves!C2")

	for phrase, lines := range map[string][]string{"tenors across": {"Curve,1M,3M,6M,1Y", "USD,4,4,4,4"}, "not recognised: A Date": {"Date,Open", "2026-12-17,600"}} {
		_, err := run.Read(export([]string{tidyHeader, tidyRow}, textFile("other.csv", lines...)))
		wantText(t, fmt.Sprint(err), "the market file other.csv", phrase)
	}
}

func TestMarketFilesOfDifferentDaysWarn(t *testing.T) {
	req := export([]string{tidyHeader, tidyRow},
		textFile("old.csv", "setting,value", "valuation_date,2026-12-10"), textFile("new.csv", "setting,value", "valuation_date,2026-12-17"))
	req.Flags.Date = time.Time{}
	book := read(t, req)
	wantText(t, listing(book), "[old.csv]Settings!B2", "another market file's date")
	if got := book.Portfolio.Settings.ValuationDate.Format(time.DateOnly); got != "2026-12-17" {
		t.Errorf("valued on %s", got)
	}
}

func TestSpotsUnderOtherNamesReachTheTrades(t *testing.T) {
	for _, lines := range [][]string{{"Ticker,Last", "SPY,610"}, {"Symbol,Close", "SPY,610"}, {"underlying,Close,vol", "SPY,610,0.2"}} {
		if spot := read(t, export([]string{tidyHeader, tidyRow}, textFile("later.csv", lines...))).Portfolio.Trades[0].Spot; spot != 610 {
			t.Errorf("%v: spot %v", lines, spot)
		}
	}
	wantPositions(t, export([]string{tidyHeader, tidyRow}, textFile("later.csv", "underlying,spot", "SPY US Equity,610")), tidyCalls, "book: not_in_market_file")
	wantPositions(t, export([]string{tidyHeader, "EUR/USD,put,1.1,2027-03-19,5"}), "EURUSD european put 1.1 2027-03-19 5x1")
}

func TestAMappingOutlivesItsMarketFile(t *testing.T) {
	req := export([]string{"Symbol,Qty,Mine", spyCall + ",9,3"}, textFile("columns.csv", "header,read_as", "Mine,quantity"))
	req.Book, req.Markets = run.File{Name: "priced.xlsx", Data: booktest.Run(t, req)}, nil
	wantPositions(t, req, longCalls)
}

func TestASlipOnColumnsWarns(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t, table("Trades", header+" | Net", rowA+" | 5"), table("Columns", "header | read_as", "Nett | quantity")))
	wantText(t, booktest.Text(t, priced, "Errors"), "Columns!A2", "did you mean Net?")
}

func TestAMappedSymbolLeavesTheOthersToFallBackOn(t *testing.T) {
	lines := []string{"Symbol,Description,Qty", "AAPL,APPLE INC,100", spyCall + ",March calls,3", "SPY270319C00500000,SPX 19MAR27 5800 P,-2"}
	wantPositions(t, export(lines, textFile("columns.csv", "header,read_as", "Description,symbol")), "AAPL stock 100x1", longCalls, shortPuts)
}

func TestAMappedSymbolMakesNoTradesOfNotes(t *testing.T) {
	mapping := textFile("columns.csv", "header,read_as", "Description,symbol")
	req := export(nil, mapping)
	req.Book = run.File{Name: "book.xlsx", Data: booktest.Workbook(t,
		table("Notes", "Date | Description | Author", "2026-12-01 | limits reviewed | Jo"), table("Book", "Description | Qty", spyCall+" | 3"))}
	wantPositions(t, req, longCalls)
	wantPositions(t, export([]string{"Description,Quantity,Sector", "JAN27 SPX C @ 6050,-2,Derivatives"}, mapping), "error: unknown_symbol")
}

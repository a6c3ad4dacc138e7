package sheet_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// A call on AAPL for 182 days from the day of the exports, whose dividends are 52 and 143 days off.
const (
	appleHeader = "underlying,option_type,strike,expiry"
	appleRow    = "AAPL,call,250,2027-06-18"
	appleCall   = "AAPL european call 250 2027-06-18 1x1"
)

// appleWorth is that call on closes, with those two dividends in escrow.
func appleWorth(first, second float64) float64 {
	const drift = 0.04 - 0.004
	return blackScholes(250-first*math.Exp(-drift*52/365)-second*math.Exp(-drift*143/365), 250, 182.0/365, 0.04, 0.004, 0.28)
}

func firstResult(t *testing.T, req run.Request) row {
	t.Helper()
	return booktest.Rows(t, booktest.Run(t, req), "Results")[0]
}

func TestDividendsInARowReadAlikeInEveryForm(t *testing.T) {
	for _, c := range [][2]string{
		{"cash_dividends", "2027-02-08=2; 2027-05-10=3"},
		{"Cash Dividends", `"52D=2, 143 days = $3, 300D=9"`},
		{"Dividends", `"10/05/2027=3,0; 08/02/2027=2; 20/11/2026=5"`},
		{"Dividend Schedule", `"Feb 8, 2027=2; May 10, 2027=3;"`},
		{"Div Amount,Ex Div Date", "2; 3,2027-02-08; 2027-05-10"},
		{"DividendAmts,DividendDates", `"2.0,3.0","2027-02-08, 2027-05-10"`},
	} {
		r := firstResult(t, export([]string{appleHeader + "," + c[0], appleRow + "," + c[1]}))
		wantStatus(t, r, "ok")
		wantPrice(t, r, appleWorth(2, 3))
	}
	r := firstResult(t, export([]string{appleHeader + ",cash_dividends", appleRow + ",52D=2%"}))
	wantPrice(t, r, blackScholes(245, 250, 182.0/365, 0.04, 0.004, 0.28))
}

func TestDividendsFromAMarketFileSurviveInMarketUsed(t *testing.T) {
	for name, lines := range map[string][]string{
		"a list":          {"underlying,ex_date,amount", "AAPL,2027-05-10,3", "AAPL,2027-02-08,2", "AAPL,2026-11-09,2", "MSFT,2027-02-18,1"},
		"a vendor's list": {"Ticker,Ex-Dividend Date,Pay Date,Dividend", "AAPL US Equity,2027-02-08,2027-02-11,2", "AAPL US Equity,2027-05-10,2027-05-13,3"},
		"a row of Market": {"underlying,spot,cash_dividends", "AAPL,250,2027-02-08=2; 143D=3"},
		"beside ex-dates": {"underlying,spot,Dividend,Ex-Date", "AAPL,250,2,2027-02-08"},
	} {
		t.Run(name, func(t *testing.T) {
			want := appleWorth(2, 3)
			if name == "beside ex-dates" {
				want = appleWorth(2, 0)
			}
			req := export([]string{appleHeader, appleRow}, textFile("dividends.csv", lines...))
			wantText(t, assumed(wantPositions(t, req, appleCall)), "dividend_model is escrowed", "on top of the dividend yield")
			priced := booktest.Run(t, req)
			wantPrice(t, booktest.Rows(t, priced, "Results")[0], want)
			wantPrice(t, booktest.Rows(t, booktest.Price(t, priced), "Results")[0], want)
		})
	}
}

func TestTheLatestFileGivesAnUnderlyingsDividendsWhole(t *testing.T) {
	list := textFile("list.csv", "underlying,ex_date,amount", "AAPL,2027-02-08,2", "AAPL,2027-05-10,3")
	lines := []string{appleHeader, appleRow}
	for cell, want := range map[string]float64{"2027-05-10=1": appleWorth(0, 1), "none": appleWorth(0, 0), "": appleWorth(2, 3)} {
		later := textFile("later.csv", "underlying,spot,cash_dividends", "AAPL,250,"+cell, "SPY,600,9D=1")
		priced := booktest.Run(t, export(lines, list, later))
		wantPrice(t, booktest.Rows(t, priced, "Results")[0], want)
		wantPrice(t, booktest.Rows(t, booktest.Price(t, priced), "Results")[0], want)
	}
	wantPositions(t, export([]string{appleHeader + ",Cash Div,Ex-Date", appleRow + ",2,2027-02-08", appleRow + ",2,2026-11-09"}, list),
		appleCall+": overrides_market", appleCall, "book: overrides_market")
}

func TestDividendsThatAreWrongOrDoubtful(t *testing.T) {
	with := func(cell string) string { return appleRow + "," + cell }
	exportCases{
		"in a list": {
			appleHeader + ",cash_dividends", with("2"), with("2027-02-08=x"), with("2027-02-08=-1"), with("75=1"), with("2027-02-08=260"),
			with("2027-02-08=90"), with("2027-02-08=1; 2027-02-08=1"), with("2028-02-08=260"), with("2027-02-08=1; 2027-05-10"), "=>",
			"error: missing_ex_date", "error: not_a_number", "error: invalid_value", "error: not_a_date", "error: invalid_value",
			appleCall + ": doubtful_unit", appleCall + ": duplicate_row", appleCall, "error: invalid_value",
		},
		"beside ex-dates": {
			appleHeader + ",Dividend,Ex-Date", with("0.05,2027-02-08"), with("0.26,"), with("1%,2027-02-08"), with("0.26,2026-11-09"), "=>",
			appleCall + ": doubtful_unit unpriced_term overrides_market", appleCall + ": missing_ex_date",
			appleCall + ": unpriced_term overrides_market", appleCall, "book: overrides_market",
		},
		"a yield that may be the same money": {
			appleHeader + ",Div Yield,Div Amount,Ex-Date", with("0.4%,0.26,2027-02-08"), "=>", appleCall + ": yield_and_cash overrides_market",
			"book: overrides_market",
		},
		"with no dates": {appleHeader + ",Cash Div", with("0.26"), "=>", appleCall + ": unpriced_term"},
		"the model":     {appleHeader + ",dividend_model", with("spott"), "=>", appleCall + ": unpriced_term"},
		"on a future":   {appleHeader + ",kind,cash_dividends", with("future,9D=1"), "=>", appleCall + ": unused_value"},
	}.run(t)
	lines := []string{appleHeader, appleRow}
	wantPositions(t, export(lines, textFile("a.csv", "underlying,ex_date,amount", "APPL,2027-02-08,0.26")),
		appleCall+": unknown_underlying", "book: unknown_underlying")
	wantPositions(t, export(lines, textFile("b.csv", "underlying,ex_date,amount", "AAPL,2027-02-08,")), "error: missing_value")
	wantPositions(t, export(lines, textFile("c.csv", "underlying,ex_date,amount,type", "AAPL,2027-02-08,4,Split")), appleCall+": unpriced_term")
	wantPositions(t, export(lines, textFile("d.csv", "Ticker,Ex-Date,Shares,Amount", "AAPL,2027-02-08,100,26")),
		appleCall+": unpriced_term", "book: tab_not_read")
}

func TestATabOfDividendsReceivedStaysUnused(t *testing.T) {
	trades := table("Trades", "underlying|option_type|strike|expiry|spot|rate|vol", "X|call|100|1|100|0.05|0.2")
	r := results(t, trades, table("Dividends", "Date|Ticker|Amount", "2020-03-02|X|52"))[0]
	wantStatus(t, r, "ok")
	wantPrice(t, r, blackScholes(100, 100, 1, 0.05, 0, 0.2))
	wantStatus(t, results(t, trades, table("Dividends", "Date|Ticker|Amount", "2099-03-02|X|0.5"))[0], "warning", "ex_date")
}

func TestTheDividendModelComesFromTheTradeThenMarketThenSettings(t *testing.T) {
	rows := results(t,
		table("Trades", "underlying|option_type|strike|expiry|dividend_model", "X|call|100|1|", "Y|call|100|1|", "Y|call|100|1|spot"),
		table("Market", "underlying|spot|rate|vol|cash_dividends|dividend_model", "X|100|0.03|0.2|6M=5|", "Y|100|0.03|0.2|6M=5|escrowed"),
		table("Settings", "setting|value", "dividend_model|spot"))
	if got := rows[0]["method"] + " " + rows[1]["method"] + " " + rows[2]["method"]; got != "finite_difference analytic finite_difference" {
		t.Error(got)
	}
}

// payingBook holds a share, a forward and two calls. The share pays 2 on 2027-03-02, and next on 2027-06-01.
func payingBook(t *testing.T, date string, spot, next float64, more ...booktest.Tab) []byte {
	t.Helper()
	return booktest.Workbook(t, append(more,
		table("Trades", "trade_id|book|underlying|product|option_type|strike|expiry",
			"S|S|X|stock|||", "F|F|X|forward||90|2027-09-17", "E|E|X|european|call|100|2027-09-17", "A|A|X|american|call|60|2027-04-16"),
		table("Market", "underlying|spot|rate|vol", fmt.Sprintf("X|%g|0|0.2", spot)),
		table("Dividends", "underlying|ex_date|amount", "X|2027-03-02|2", fmt.Sprintf("X|2027-06-01|%g", next)),
		table("Settings", "setting|value", "valuation_date|"+date))...)
}

func TestADividendThatGoesExIsNoMoveOfTheSpot(t *testing.T) {
	before := booktest.Price(t, payingBook(t, "2027-03-01", 100, 2))
	wantStatus(t, booktest.Rows(t, before, "Results")[3], "ok", "exercised before the next ex-date")
	for next, forwards := range map[float64]float64{2: 0, 3: -1} {
		req := booktest.Request("book.xlsx", payingBook(t, "2027-03-02", 98, next))
		req.Previous = &run.File{Name: "before.xlsx", Data: before}
		lines := booktest.Rows(t, booktest.Run(t, req), "Explain")
		for i, want := range []float64{-2, forwards, lines[2].Number("change") - lines[2].Number("time"), -2} {
			wantNear(t, lines[i]["trade_id"]+" dividends", lines[i].Number("dividends"), want, 1e-3)
			for _, cause := range []string{"spot", "rates", "other"} {
				wantNear(t, lines[i]["trade_id"]+" "+cause, lines[i].Number(cause), 0, 1e-9)
			}
		}
	}
}

func TestAScenarioOverAnExDateDropsTheSpotAndLosesNothing(t *testing.T) {
	priced := booktest.Price(t, payingBook(t, "2027-03-01", 100, 2, table("Scenarios", "scenario|days", "week|7")))
	later := booktest.Rows(t, booktest.Price(t, payingBook(t, "2027-03-08", 98, 2)), "Results")
	for _, o := range booktest.Rows(t, priced, "Scenario Results") {
		wantNear(t, o["book"], o.Number("value"), map[string]float64{"S": 100, "F": 6, "E": later[2].Number("value"), "A": 40}[o["book"]], 1e-9)
		if exercised := strings.Contains(o["message"], "exercised"); exercised != (o["book"] == "A") || (!exercised && o["status"] != "ok") {
			t.Error(o)
		}
	}
}

func TestAFitKnowsTheDividends(t *testing.T) {
	quote := blackScholes(100-3*math.Exp(-0.04*0.25), 100, 1, 0.04, 0, 0.3)
	rows := results(t, table("Trades", "underlying|option_type|strike|expiry|model", "X|call|100|0.2|flat"),
		table("Market", "underlying|spot|rate|cash_dividends", "X|100|0.04|0.25=3"), table("Models", "name|model", "flat|black_scholes"),
		table("Quotes", "name|underlying|option_type|strike|expiry|market_price", fmt.Sprint("flat|X|call|100|1|", quote),
			fmt.Sprint("flat|X|call|110|1|", blackScholes(100-3*math.Exp(-0.04*0.25), 110, 1, 0.04, 0, 0.3))))
	wantNear(t, "the vol", rows[0].Number("implied_vol"), 0.3, 1e-6)
}

func TestDividendsThatMayBeMisreadWarnOnTheTrade(t *testing.T) {
	const header = "Ticker,Ex-Date,Amount"
	for phrase, lines := range map[string][]string{
		"in EUR":                {header + ",Div Ccy", "AAPL,2027-02-08,2,EUR"},
		"in GBP":                {header, "AAPL,2027-02-08,£2"},
		"pence or cents":        {header + " (p)", "AAPL,2027-02-08,26"},
		"each dividend a row":   {header + ",Special", "AAPL,2027-02-08,2,5"},
		"use proportion":        {header + ",Type", "AAPL,2027-02-08,0.02,Proportional"},
		"given twice":           {header, "AAPL,2027-02-08,2", "AAPL,2027-02-10,2.1"},
		"80% of the spot":       {"underlying,ex_date,proportion", "AAPL,2027-02-08,0.8"},
		"spell the two alike":   {header, "NASDAQ:AAPL,2027-02-08,2"},
		"lists dividends of":    {"Ticker,Date,Dividend", "AAPL,2027-02-08,0.22"},
		"no dividend was taken": {"underlying,spot,Div Amt,Ex Date,Special Div", "AAPL,250,2,2027-02-08,5"},
	} {
		req := export([]string{appleHeader + ",currency", appleRow + ",USD"}, textFile("dividends.csv", lines...))
		wantStatus(t, firstResult(t, req), "warning", phrase)
	}
	list := textFile("list.csv", header, "AAPL,2027-02-08,2", "AAPL,2027-05-10,3")
	next := textFile("next.csv", "underlying,spot,Div Amt,Ex Date", "AAPL,250,2,2027-02-08")
	wantStatus(t, firstResult(t, export([]string{appleHeader, appleRow}, list, next)), "warning", "keep them in one place")
	covered := export([]string{"Symbol,Qty,Div Amount,Ex-Div Date", "BRK.B270319C00500000,-1", "BRK.B,100,2,2027-02-08"},
		textFile("none.csv", "underlying,spot,rate,vol", "BRK.B,500,0.04,0.2"))
	covered.Market = nil
	wantStatus(t, firstResult(t, covered), "warning", "row 3 has some")
}

func TestThePartsOfAChangeStillAddUpOverAnExDate(t *testing.T) {
	req := booktest.Request("book.xlsx", payingBook(t, "2027-03-02", 98, 2))
	req.Previous = &run.File{Name: "before.xlsx", Data: booktest.Price(t, payingBook(t, "2027-03-01", 100, 2))}
	r, err := run.Read(req)
	booktest.Check(t, err)
	booktest.Check(t, r.Price(t.Context()))
	stock, all := r.Valuation.Explained[0], r.Valuation.Changes()[0]
	wantNear(t, "the stock", floats.Sum(stock.Parts[:]), -2, 1e-12)
	wantNear(t, "the book", floats.Sum(all.Parts[:]), all.Now-all.Was, 1e-12)
}

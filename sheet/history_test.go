package sheet_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// lowe is 10 shares at 200, and a value at risk that is the worst of two days.
func lowe(t *testing.T, tabs ...booktest.Tab) run.Request {
	t.Helper()
	return onSurface(t, append(tabs, table("Trades", "underlying|product|quantity|spot", "LOW|stock|10|200"), table("Settings", "var_confidence|50"))...)
}

// The price is 100, 90 and 99 on 16 to 18 December.
func TestAHistoryIsReadInEachLayout(t *testing.T) {
	for name, lines := range map[string][]string{
		"long":        {"Ticker|Date|Close|Volume", "LOW|2026-12-18|99|7", "T|2026-12-18|1|7", "low|2026-12-16|100|7", "LOW|2026-12-17|90|7"},
		"history":     {"Closing prices", "Date|T|LOW|K", "12/16/2026|5|100|1", "12/17/2026|6|90", "12/18/2026|7|99|1", "12/21/2026|7|9|1"},
		"hist 2":      {"|LOW US Equity|T US Equity", "2026-12-16|100|1", "2026-12-17|90|#N/A N/A", "2026-12-18|99|1"},
		"LOW":         {"Date|Open|High|Low|Close|Adj Close|Vol.", "2026-12-16|1|1|1|100|2|5", "2026-12-17|1|1|1|90|2|6", "2026-12-18|1|1|1|99|2|7"},
		"LOW_History": {"DATE|Close/Last|Volume", "20261218|$99.00|1", "20261217|$90.00|1", "20261216|$100.00|1"},
		"yfinance": {"Price|Close|Close|Low|Low", "Ticker|LOW|T|LOW|T", "Date", "2026-12-16 00:00:00-05:00|100|1|5|1",
			"2026-12-17 00:00:00-05:00|90|1|6|1", "2026-12-18 00:00:00-05:00|99|1|7|1"},
		"side by side": {"T US Equity|||LOW US Equity", "Date|PX_LAST||Date|PX_LAST", "2026-12-15|1||2026-12-16|100", "2026-12-16|2||2026-12-17|90",
			"2026-12-17|3||2026-12-18|99"},
		"past history": {"date|LOW", "T-0|99", "T-1|90", "T-2|100"},
		"three rows":   {"|LOW US Equity|T US Equity", "|Last Price|Last Price", "Dates|PX_LAST|PX_LAST", "2026-12-16|100|1", "2026-12-17|90|1", "2026-12-18|99|1"},
		"Closes":       {"Date|SPOT|Date.1|LOW.US|A", "|USD||USD|USD", "2026-12-15|1|2026-12-16|100", "2026-12-16|2|2026-12-17|90", "2026-12-17|3|2026-12-18|99"},
		"past prices":  {"observation_date|LOW", "2026-12-15", "2026-12-16|100", "2026-12-17|90", "2026-12-18|99"},
		"prefixes":     {"Date|Close_LOW|Volume_LOW", "2026-12-16|100|1", "2026-12-17|90|1", "2026-12-18|99|1"},
		"suffixes":     {"day|LOW Open|LOW Close|T_close", "16.12.2026|1|100,0|1", "17.12.2026|2|90,0|1", "18.12.2026|3|99,0|1"},
	} {
		t.Run(name, func(t *testing.T) {
			asFile := lowe(t)
			asFile.Market = new(textFile(name+".csv", strings.ReplaceAll(strings.Join(lines, "\n"), "|", ";")))
			for _, req := range []run.Request{asFile, lowe(t, table(name, lines...))} {
				priced := booktest.Run(t, req)
				wantNoProblem(t, priced)
				days := booktest.Rows(t, priced, "Historical PnL")
				if len(days) != 2 {
					t.Fatal(days)
				}
				wantNumber(t, days[0], "pnl", -200)
				wantNumber(t, days[1], "pnl", 200)
				wantNumber(t, booktest.Rows(t, priced, "Risk")[0], "var", 200)
			}
		})
	}
}

func TestAnAnalystsOwnDatedTabIsNoHistory(t *testing.T) {
	for _, tab := range []booktest.Tab{
		table("Sheet2", "Date|LOW", "2026-12-16|100", "2026-12-17|90"),
		table("PnL History", "Date|LOW", "2026-12-16|100", "2026-12-17|90"),
		table("History", "Trade Date|Underlying|Price|Quantity", "2026-12-16|LOW|100|5", "2026-12-17|LOW|90|5"),
		table("Position History", "Date|LOW", "2026-12-16|100", "2026-12-17|90"),
		table("Alerts", "Date|Underlying|Level", "2026-12-16|LOW|100", "2026-12-17|LOW|90"),
		table("Trade Log", "Date|Ticker|Price|Qty", "2026-12-16|LOW|100|5", "2026-12-17|LOW|90|5"),
		table("Oil", "Date|Close", "2026-12-16|100", "2026-12-17|90"),
	} {
		priced := booktest.Run(t, onSurface(t, table("Trades", "underlying|product|quantity|spot", "LOW|stock|10|200"), tab))
		wantNoProblem(t, priced)
		if tabs := booktest.Open(t, priced).GetSheetList(); slices.Contains(tabs, "Risk") {
			t.Errorf("%s gives %v", tab.Name, tabs)
		}
	}
}

func TestADoubtfulHistoryIsNamed(t *testing.T) {
	for want, rows := range map[string][]string{
		"'Price History'!B3|||":           {"2026-12-17|100", "2026-12-18|50"},
		"if that is a split":              {"2026-12-17|100", "2026-12-18|141"},
		"taken as a gap":                  {"2026-12-16|100", "2026-12-17|0", "2026-12-18|100"},
		"B3 has another":                  {"2026-12-16|100", "2026-12-17|101", "2026-12-17|102", "2026-12-18|100"},
		"ends on 2026-11-18":              {"2026-11-17|100", "2026-11-18|101"},
		"about 7 days apart":              {"2026-12-04|100", "2026-12-11|101", "2026-12-18|101"},
		"has only 1 move":                 {"2026-12-17|100", "2026-12-18|101"},
		"enter a date":                    {"2026-12-16|100", "2026-13-45|100", "2026-12-18|100"},
		"check that these are its prices": {"2026-12-17|5.2", "2026-12-18|5.3"},
		"no value at risk":                {"2026-12-18|100", "2026-12-21|101"},
	} {
		history := table("Price History", append([]string{"date|LOW"}, rows...)...)
		wantText(t, booktest.Text(t, booktest.Run(t, lowe(t, history)), "Errors"), want)
	}
}

func TestRivalAndFrozenSeriesAreNamed(t *testing.T) {
	frozen := []string{"date|LOW"}
	for day, date := range weekdays(40) {
		frozen = append(frozen, fmt.Sprint(date, "|", 200+min(day, 15)))
	}
	good := table("Price History", "date|LOW", "2026-12-17|200", "2026-12-18|201")
	for want, tabs := range map[string][]booktest.Tab{
		"does not move on 22 of 37":  {table("Prices", frozen...)},
		"has another for that day":   {good, table("Price History 2", "date|LOW", "2026-12-17|210", "2026-12-18|201")},
		"fewer than two good":        {table("Prices", "date|LOW|LOW", "2026-12-17|200|210", "2026-12-18|201|211")},
		"LOW US Equity or LOW LN":    {table("Prices", "date|LOW US Equity|LOW LN Equity", "2026-12-17|200|210", "2026-12-18|201|211")},
		"beside one with real dates": {good, table("Closes", "date|LOW", "T-2|199", "T-3|198")},
		"no rate of this history":    {good, table("Rate History", "date|SOFR", "2026-12-17|4", "2026-12-18|4.1")},
	} {
		wantText(t, booktest.Text(t, booktest.Run(t, lowe(t, tabs...)), "Errors"), want)
	}
	priced := booktest.Run(t, inCurrency(t, "USD", abroad, table("FX Rates", "pair|rate", "EURUSD|1.25"),
		table("Prices", "date|B|EURUSD", "2026-12-17|200|0.81", "2026-12-18|201|0.8")))
	wantText(t, booktest.Text(t, priced, "Errors"), "EURUSD ends at 0.8, which is the inverse of today's 1.25")
}

func TestSummarySaysThatAnUndatedHistoryMayBeInvented(t *testing.T) {
	const remark = "the history of LOW has no real dates"
	undated := table("Prices", "date|LOW", "T-2|200", "T-1|201", "T-0|200")
	wantText(t, booktest.Text(t, booktest.Run(t, lowe(t, undated)), "Summary"), remark)

	dated := table("Prices", "date|LOW", "2026-12-16|200", "2026-12-17|201", "2026-12-18|200")
	if summary := booktest.Text(t, booktest.Run(t, lowe(t, dated)), "Summary"); strings.Contains(summary, remark) {
		t.Error(summary)
	}
}

func TestATradeWithTwoUndatedHistoriesCountsOnce(t *testing.T) {
	priced := booktest.Run(t, inCurrency(t, "USD", table("Trades", "underlying|product|quantity|spot|currency", "B|stock|10|200|EUR"),
		table("FX Rates", "pair|rate", "EURUSD|1.25"), table("Prices", "date|B|EURUSD", "T-2|200|1.24", "T-1|201|1.26", "T-0|200|1.25")))
	rows := booktest.Cells(t, priced, "Summary")
	at := slices.IndexFunc(rows, func(row []string) bool { return strings.Contains(strings.Join(row, ""), "has no real dates") })
	if at < 0 || !slices.Contains(rows[at], "1 row") {
		t.Error(rows)
	}
}

func TestARateNearZeroShowsItsUnitByItsSteps(t *testing.T) {
	history := []string{"date|A|A rate"}
	for day, date := range weekdays(40) {
		history = append(history, fmt.Sprint(date, "|100|", 0.05-0.01*float64(day%2)))
	}
	book := table("Trades", "underlying|option_type|strike|expiry|spot|rate|vol", "A|call|100|1|100|0|0.2")
	days := booktest.Rows(t, booktest.Run(t, onSurface(t, book, table("Prices", history...))), "Historical PnL")
	wantNumber(t, days[1], "pnl", blackScholes(100, 100, 1, 0.0001, 0, 0.2)-blackScholes(100, 100, 1, 0, 0, 0.2))
}

func TestWhatLacksAHistoryIsIncompleteAndNeverZero(t *testing.T) {
	history := []string{"date|A|B|C"}
	for day, date := range weekdays(120) {
		late := ""
		if day > 100 {
			late = "50"
		}
		history = append(history, fmt.Sprintf("%s|%d|100|%s", date, 100+day%2, late))
	}
	priced := booktest.Run(t, inCurrency(t, "USD", abroad, table("Price History", history...),
		table("FX Rates", "pair|rate", "EURUSD|1.25", "USDJPY|160", "GBPUSD|1.5")))
	lines := booktest.Rows(t, priced, "Risk")
	for i, want := range []string{"no", "no", "yes", "no", "no", "no"} {
		if lines[i]["complete"] != want {
			t.Errorf("want complete to be %s: %v", want, lines[i])
		}
	}
	wantNumber(t, lines[0], "var", 2000.0/101)
	wantText(t, lines[0]["message"], "no history, so left out: P", "exchange rate, which stays put: E, J", "too short a history: J")
	if lines[5]["var"] != "" {
		t.Error(lines[5])
	}
	wantText(t, booktest.Text(t, priced, "Errors"), "1 trade on D, which has no history", "the moves of EURUSD", "spot of C is missing on 101 of the 118")
}

func TestVolsInPointsAndRatesInPercentAreKnownByTheirSize(t *testing.T) {
	book := table("Trades", "underlying|option_type|strike|expiry|spot|rate|vol|currency", "A|call|100|1|100|0.03|0.2|USD")
	for _, tabs := range [][]booktest.Tab{
		{table("History", "date|underlying|spot|vol|rate", "2026-12-17|A|50|18|4.0", "2026-12-18|A|51|21|4.1")},
		{table("History", "date|A|A vol|A rate", "2026-12-17|50|18%|0.04", "2026-12-18|51|21%|0.041")},
		{table("History", "date|A", "2026-12-17|50", "2026-12-18|51"), table("Vol History", "date|A", "2026-12-17|0.18", "2026-12-18|0.21"),
			table("Rate History", "date|USD", "2026-12-17|4", "2026-12-18|4.1")},
	} {
		days := booktest.Rows(t, booktest.Run(t, onSurface(t, append(tabs, book)...)), "Historical PnL")
		wantNumber(t, days[0], "pnl", blackScholes(102, 100, 1, 0.031, 0, 0.23)-blackScholes(100, 100, 1, 0.03, 0, 0.2))
	}
}

func TestAHistoryGivesTheFixingsThatTheTabLacks(t *testing.T) {
	req := onSurface(t, table("Trades", "underlying|product|option_type|strike|expiry|fixings|barrier|barrier_type|start_date|spot|rate|vol",
		"A|asian|call|50|2026-12-18|2026-12-16; 2026-12-17; 2026-12-18||||100|0|0.2",
		"A|barrier|call|50|1||91|down_and_out|2026-12-16|100|0|0.2",
		"A|barrier|call|50|1||91|down_and_out||100|0|0.2"))
	req.Market = new(textFile("A.csv", "Date,Close", "2026-12-16,110", "2026-12-17,90", "2026-12-18,97"))
	for range 2 { // the second time by Market Used
		priced := booktest.Run(t, req)
		rows := booktest.Rows(t, priced, "Results")
		wantPrice(t, rows[0], 49)
		wantPrice(t, rows[1], 0)
		wantStatus(t, rows[2], "ok")
		req.Book.Data, req.Market = priced, nil
	}
}

func TestAMergedHeaderHeadsEachOfItsColumns(t *testing.T) {
	req := lowe(t, table("Prices", "Price|High||Close", "Ticker|T|LOW|T|LOW", "Date", "2026-12-17|1|300|1|200", "2026-12-18|1|330|1|190"))
	req.Book.Data = booktest.Edit(t, req.Book.Data, func(f *excelize.File) error {
		return errors.Join(f.MergeCell("Prices", "B1", "C1"), f.MergeCell("Prices", "D1", "E1"))
	})
	wantNumber(t, booktest.Rows(t, booktest.Run(t, req), "Historical PnL")[0], "pnl", -100)
}

func TestAnyCloseShowsThatAContinuousBarrierWasHit(t *testing.T) {
	book := table("Trades", "underlying|product|option_type|strike|expiry|barrier|barrier_type|start_date|spot|rate|vol",
		"EURUSD|barrier|call|1|1|1.1|down_and_out|2026-12-01|1.2|0|0.1")
	history := table("Prices", "date|USDEUR", "2026-12-16|0.95", "2026-12-17|0.84", "2026-12-18|0.83")
	row := results(t, book, history, table("Fixings", "underlying|date|fixing", "EURUSD|2026-12-17|1.19"), table("Settings", "valuation_date|2026-12-18"))[0]
	wantPrice(t, row, 0)
	wantStatus(t, row, "ok", "by the history at Prices!B2")
}

func TestAPegIsCleanAndAStoppedSeriesOrASpreadIsNot(t *testing.T) {
	history := []string{"date|A|B|USDSAR"}
	for day, date := range weekdays(202) {
		stopped := fmt.Sprint(200 + day%2)
		if day >= 185 {
			stopped = ""
		}
		history = append(history, fmt.Sprintf("%s|%d|%s|3.75", date, 200+day%2, stopped))
	}
	price := func(trade string) []byte {
		return booktest.Run(t, inCurrency(t, "USD", table("Prices", history...), table("FX", "pair|rate", "USDSAR|3.75"),
			table("Trades", "underlying|option_type|strike|expiry|spot|rate|currency|vol|normal_vol", trade)))
	}
	wantNoProblem(t, price("A|call|200|1|200|0|SAR|0.2"))
	wantText(t, booktest.Text(t, price("B|call|200|1|200|0|SAR|0.2"), "Errors"), "the spot of B ends on 2026-11-27")
	wantText(t, booktest.Text(t, price("A|call|0|1|0|0|USD||3"), "Risk"), "|no|moves in proportion say too little")
}

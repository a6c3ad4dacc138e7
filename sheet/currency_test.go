package sheet_test

import (
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// abroad is 10 shares at 200 in each currency.
var abroad = table("Trades", "trade_id|underlying|product|quantity|spot|currency",
	"U|A|stock|10|200|USD", "E|B|stock|10|200|eur", "J|C|stock|10|200|JPY", "P|D|stock|10|200|GBp")

func inCurrency(t *testing.T, currency string, tabs ...booktest.Tab) run.Request {
	t.Helper()
	req := onSurface(t, tabs...)
	req.Flags.Currency = currency
	return req
}

func wantRates(t *testing.T, priced []byte, rates ...float64) {
	t.Helper()
	for i, r := range booktest.Rows(t, priced, "Results") {
		wantNumber(t, r, "fx_rate", rates[i])
		wantNumber(t, r, "reporting_value", 2000*rates[i])
	}
}

func wantNoProblem(t *testing.T, priced []byte) {
	t.Helper()
	if problems := booktest.Rows(t, priced, "Errors"); len(problems) > 0 {
		t.Error(problems)
	}
}

func TestRatesAreInvertedAndCrossed(t *testing.T) {
	for name, tab := range map[string]booktest.Tab{
		"pairs":       table("FX Rates", "pair|rate", "EURUSD|1.25", "USDJPY|160", "EURGBP|0.8", "USDUSD|1"),
		"as written":  table("Sheet9", "Ccy Pair|FX Rate", "usd/eur|0.8", "EURJPY=X|200", "GBPUSD Curncy|1.5625"),
		"from and to": table("FX", "From|To|Mid", "EUR|USD|1.25", "GBP|JPY|250", "USD|JPY|160"),
		"in Market":   table("Market", "underlying|spot|rate", "EURUSD|1.25|0.04", "USD/JPY|160|0.01", "EURGBP|0.8|0.04"),
	} {
		t.Run(name, func(t *testing.T) {
			priced := booktest.Run(t, inCurrency(t, "usd", abroad, tab))
			wantRates(t, priced, 1, 1.25, 1.0/160, 0.015625)
			wantNoProblem(t, priced)
			priced = booktest.Run(t, onSurface(t, abroad, tab, table("Settings", "reporting_currency|GBP")))
			wantRates(t, priced, 0.64, 0.8, 0.004, 0.01)
		})
	}
}

func TestTheLatestFileGivesTheRateAndMarketUsedKeepsIt(t *testing.T) {
	req := inCurrency(t, "USD", abroad, table("FX Rates", "pair|rate", "EURUSD|1.1", "USDJPY|160", "GBPUSD|1.5"))
	req.Markets = []run.File{textFile("fx.csv", "pair,rate", "USDJPY,100", "EURUSD,1.2"), textFile("spots.csv", "underlying,spot", "USDEUR,0.8")}
	priced := booktest.Run(t, req)
	wantRates(t, priced, 1, 1.25, 0.01, 0.015)
	wantText(t, booktest.Text(t, priced, "Errors"), "the market file has no GBPUSD")
	req.Book.Data, req.Markets, req.Flags.Currency = priced, nil, ""
	wantRates(t, booktest.Run(t, req), 1, 1.25, 0.01, 0.015)
}

func TestADoubtfulRateIsNamed(t *testing.T) {
	for want, rows := range map[string][]string{
		"there is no rate from JPY to USD, so the totals in USD leave out 1 trade (J)": nil,
		`'FX Rates'!B4|`:                  {"USDJPY|-160"},
		"looks like the inverse":          {"JPYUSD|160"},
		"far from what that usually is":   {"JPYUSD|0.625"},
		"gives 100 for the same pair":     {"USDJPY|160", "JPYUSD|0.01"},
		"enter two currencies, such as E": {"YEN|160"},
	} {
		rates := table("FX Rates", append([]string{"pair|rate", "EURUSD|1.25", "GBPUSD|1.5"}, rows...)...)
		wantText(t, booktest.Text(t, booktest.Run(t, inCurrency(t, "USD", abroad, rates)), "Errors"), want)
	}
}

func TestAScenarioOnAPairMovesItsRate(t *testing.T) {
	priced := booktest.Run(t, inCurrency(t, "USD", abroad, table("FX Rates", "pair|rate", "EURUSD|1.25", "USDJPY|160", "EURGBP|0.8"),
		table("Scenarios", "scenario|underlying|spot_shift", "all||-10%", "both|EUR/USD|20%", "both|B|-50%", "both|JPYUSD|100%", "pound|GBPUSD|-20%")))
	wantNoProblem(t, priced)
	want := [][2]float64{ // the rate, and the value of the shares
		{1.25, 1800}, {0.015625, 1800}, {1.0 / 160, 1800}, {1, 1800},
		{1.5, 1000}, {0.01875, 2000}, {1.0 / 80, 2000}, {1, 2000},
		{1.25, 2000}, {0.0125, 2000}, {1.0 / 160, 2000}, {1, 2000},
	}
	for i, r := range booktest.Rows(t, priced, "Scenario Results") {
		wantNumber(t, r, "fx_rate", want[i][0])
		wantNumber(t, r, "reporting_value", want[i][0]*want[i][1])
		wantNumber(t, r, "reporting_pnl", want[i][0]*want[i][1]-2000*want[i%4][0])
	}
}

func TestExplainHasTheMoveOfTheRate(t *testing.T) {
	day := func(currency, spot, rate string) run.Request {
		req := inCurrency(t, currency, table("Trades", "trade_id|underlying|product|quantity|currency", "E|B|stock|10|EUR"))
		req.Markets = []run.File{textFile("spots.csv", "underlying,spot", "B,"+spot), textFile("fx.csv", "pair,rate", "EURUSD,"+rate)}
		return req
	}
	req := day("USD", "210", "1.25")
	req.Previous = &run.File{Name: "day1.xlsx", Data: booktest.Run(t, day("", "200", "1.2"))}
	priced := booktest.Run(t, req)
	wantHeadline(t, priced, "change", 2100*1.25-2000*1.2)
	line := booktest.Rows(t, priced, "Explain")[0]
	wantNumber(t, line, "spot", 100)
	wantNumber(t, line, "fx", 2000*0.05)
	wantNumber(t, line, "reporting_change", 2100*1.25-2000*1.2)
}

func TestTheChangeNeedsTheRatesOfBothDays(t *testing.T) {
	rates := table("FX Rates", "pair|rate", "EURUSD|1.25", "USDJPY|160", "GBPUSD|1.5")
	req := inCurrency(t, "USD", table("Trades", "trade_id|underlying|product|quantity|spot|currency", "U|A|stock|10|200|USD"), rates)
	req.Previous = &run.File{Name: "day1.xlsx", Data: booktest.Run(t, onSurface(t, abroad, rates))}
	priced := booktest.Run(t, req)
	wantNoProblem(t, priced)
	wantHeadline(t, priced, "change", -2500-12.5-30)
	req.Previous.Data = booktest.Run(t, onSurface(t, abroad))
	wantText(t, booktest.Text(t, booktest.Run(t, req), "Errors"), "leaves out the earlier trades in EUR, as the previous workbook has no rate")
}

func TestAListOfDealsGivesNoRateAndAnOldRateIsNamed(t *testing.T) {
	for want, tab := range map[string]booktest.Tab{
		"no rate from EUR to USD":   table("FX", "Date|Pair|Rate|Amount|Counterparty", "2026-03-02|EURUSD|1.05|1000000|A bank"),
		"no rate from EUR to USD, ": table("Budget Rates", "pair|rate", "EURUSD|1.05"),
		"no rate from EUR":          table("Ideas", "Pair|Rate|Comment", "EURUSD|1.25|my target"),
		"not of the valuation date": table("FX", "date|pair|rate", "2026-03-02|EURUSD|1.05"),
	} {
		wantText(t, booktest.Text(t, booktest.Run(t, inCurrency(t, "USD", abroad, tab)), "Errors"), want)
	}
}

func TestAScenarioOnTheInversePairMovesItsTrades(t *testing.T) {
	priced := booktest.Run(t, onSurface(t, table("Trades", "underlying|product|quantity|spot", "USDJPY|stock|10|150"),
		table("Scenarios", "scenario|underlying|spot_shift", "yen|JPYUSD|25%")))
	wantNumber(t, booktest.Rows(t, priced, "Scenario Results")[0], "value", 1200)
}

func TestWhatFailedYesterdayLeavesTheChangeIncomplete(t *testing.T) {
	day := func(spot string) run.Request {
		return onSurface(t, table("Trades", "trade_id|product|quantity|spot", "S|stock|10|"+spot))
	}
	req := day("200")
	req.Previous = &run.File{Name: "day1.xlsx", Data: booktest.Run(t, day("abc"))}
	wantText(t, booktest.Text(t, booktest.Run(t, req), "Errors"), "the previous run could not price: S")
}

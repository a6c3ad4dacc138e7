package sheet_test

import (
	"fmt"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

var (
	fittedTrades = table("Trades", "trade_id|underlying|option_type|strike|maturity|vol|model", "fitted|X|call|103|0.7||fit", "own|X|call|103|0.7|0.3|fit", "other|X|call|103|0.7|0.3|")
	fitMarket    = table("Market", "underlying|spot|rate", "X|100|0.03")
	fitModel     = table("Models", "name|model", "fit|black_scholes")
)

func quotes(lines ...string) booktest.Tab {
	return table("Quotes", append([]string{"name|underlying|option_type|strike|maturity|market_price|implied_vol|weight"}, lines...)...)
}

func TestAFitIsWeightedLeastSquaresInVol(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t, fittedTrades, fitMarket, fitModel, table("Scenarios", "scenario|vol_shift", "up|0.01"), quotes(
		fmt.Sprintf("fit|X|call|110|1|%v||3", blackScholes(100, 110, 1, 0.03, 0, 0.2)), "fit|X||90|0.5||0.21|", "fit|X||95|0.5||0.9|0",
		"fit|X|call|80|1|5||", "fit|X||100|0||0.2|", "fit|X|put|90|0.5||0.4|", "fti|X||100|1||0.2|")))
	const mean = (3*0.2 + 0.21) / 4
	rows := booktest.Rows(t, priced, "Results")
	wantStatus(t, rows[0], "ok")
	wantNear(t, "the fitted vol", rows[0].Number("implied_vol"), mean, 1e-7)
	wantNumber(t, rows[1], "implied_vol", 0.3)
	wantNear(t, "the scenario", booktest.Rows(t, priced, "Scenario Results")[0].Number("value"),
		blackScholes(100, 103, 0.7, 0.03, 0, mean+0.01)+2*blackScholes(100, 103, 0.7, 0.03, 0, 0.31), 1e-5)
	wantText(t, booktest.Text(t, priced, "Calibration"), "Quotes!F5", "no vol gives that price", "Quotes!E6", "expired", "row 3 quotes the same option")
	wantText(t, booktest.Text(t, priced, "Errors"), "Quotes!A8", "1 quote left out")
}

func TestADoubtfulFitMarksItsTrades(t *testing.T) {
	trades := table("Trades", "trade_id|underlying|option_type|strike|maturity|model", "fitted|X|call|103|0.7|fit", "other|X|call|103|0.7|plain")
	for _, c := range [][3]string{
		{"black_scholes||||", "warning", "poor fit"}, {"heston||||", "error", "too few quotes"},
		{"heston|0.06|1|0.06|0.02", "warning", "correlation at its bound"}, {"heston|-1|1|0.06|0.5", "error", "v0"},
	} {
		rows := results(t, trades, fitMarket, quotes("fit|X||90|1||0.27|", "fit|X||110|1||0.22|"),
			table("Models", "name|model|v0|mean_reversion|long_var|vol_of_vol|vol", "fit|"+c[0]+"|", "plain|black_scholes|||||0.2"))
		wantStatus(t, rows[0], c[1], c[2])
		wantStatus(t, rows[1], "ok")
	}
}

func TestAFitFromAMarketFileIsKeptInMarketUsed(t *testing.T) {
	req := booktest.Request("book.xlsx", booktest.Workbook(t, fittedTrades))
	req.Market = &run.File{Name: "market.xlsx", Data: booktest.Workbook(t, fitMarket, fitModel, quotes("fit|X||90|1||0.27|"))}
	first := booktest.Run(t, req)
	wantNear(t, "the vol, without the market file", booktest.Rows(t, booktest.Price(t, first), "Results")[0].Number("implied_vol"), 0.27, 1e-7)
	req.Market.Data, req.Previous = booktest.Workbook(t, fitMarket, fitModel, quotes("fit|X||90|1||0.29|")), &run.File{Name: "first.xlsx", Data: first}
	wantNear(t, "the change", booktest.Rows(t, booktest.Run(t, req), "Explain")[0].Number("volatility"),
		blackScholes(100, 103, 0.7, 0.03, 0, 0.29)-blackScholes(100, 103, 0.7, 0.03, 0, 0.27), 1e-5)
}

func TestOutliersAndExtrapolationWarn(t *testing.T) {
	var flat, skewed []string
	for k := range 16 {
		flat = append(flat, fmt.Sprintf("fit|X||%d|0.25||%g|", 90+k, 0.2+0.035*float64(k/15)))
		skewed = append(skewed, fmt.Sprintf("fit|X||%d|0.25||%g|", 90+k, 0.22-0.002*float64(k)))
	}
	wantText(t, booktest.Text(t, booktest.Price(t, booktest.Workbook(t, fittedTrades, fitMarket, fitModel, quotes(flat...))), "Errors"), "outlying_quote|Quotes!A17")
	rows := results(t, table("Trades", "underlying|option_type|strike|maturity|model", "X|call|100|2|fit"), fitMarket, table("Models", "name|model", "fit|heston"), quotes(skewed...))
	wantStatus(t, rows[0], "warning", "end at 0.25 years")
}

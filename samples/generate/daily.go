package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/holidays"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

// dailyBook is the desk's trades with no market of their own. On the second day one has
// been closed, one resized and one added.
func dailyBook(day int) author.Workbook {
	trades := slices.DeleteFunc(deskTrades(), func(r row) bool {
		return r["product"] == "barrier" || r["vol"] != nil || strings.Contains(fmt.Sprint(r["underlying"]), "BRENT")
	})
	trades[2]["market_price"] = 96.5
	if day == 2 {
		trades[2]["market_price"], trades[3]["quantity"] = 78.0, 150.0
		trades = append(trades[1:], trades[0].With(option("put", 5700, june, 50)).With(row{"trade_id": "T-1040"}))
	}
	scenarios := author.StressLadder([]float64{-0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15}, []float64{-0.03, 0, 0.05})
	scenarios.Rows = append(scenarios.Rows, row{"scenario": "Rates +100bp", "rate_shift": 0.01}, row{"scenario": "One week on", "days": 7},
		row{"scenario": "US equity crash", "underlying": "SPX", "spot_shift": -0.2, "vol_shift": 0.15},
		row{"scenario": "US equity crash", "underlying": "ACME", "spot_shift": -0.3, "vol_shift": 0.2},
		row{"scenario": "Euro -5%", "underlying": "EURUSD", "spot_shift": -0.05})
	return author.Workbook{Tables: []author.Table{
		{Tab: catalog.Trades, Rows: trades, Headers: author.Headers(catalog.Trades, trades)}, scenarios,
		author.Settings(author.Setting(catalog.ReportingCurrency, "USD")),
	}}
}

// dailyHistory ends on the first day; the second adds that day's closes.
func dailyHistory(day int, market author.Table) author.Table {
	var dates []any
	for d := valuationDate; len(dates) <= 500; d = d.AddDate(0, 0, -1) {
		if !holidays.IsWeekend(d) {
			dates = append(dates, d)
		}
	}
	history := author.InventedHistory(dates,
		author.Walk{Name: "SPX", Last: 6050, Vol: 0.16, Beta: 0.95, Implied: 0.17}, author.Walk{Name: "SX5E", Last: 5310, Vol: 0.17, Beta: 0.75, Implied: 0.16},
		author.Walk{Name: "ACME", Last: 184.5, Vol: 0.27, Beta: 0.6, Implied: 0.27}, author.Walk{Name: "GLOBEX", Last: 47.2, Vol: 0.33, Beta: 0.5, Implied: 0.36},
		author.Walk{Name: "EURUSD", Last: 1.162, Vol: 0.07, Beta: 0.1, Implied: 0.074})
	if day == 2 {
		closes := row{"date": valuationDate.AddDate(0, 0, 1), "SPX vol": 0.18, "SX5E vol": 0.165, "ACME vol": 0.27, "GLOBEX vol": 0.37, "EURUSD vol": 0.074}
		for _, r := range market.Rows {
			closes[fmt.Sprint(r["underlying"])] = r["spot"]
		}
		history.Rows = slices.Insert(history.Rows, 0, closes)
	}
	return history
}

// dailyMarket is the desk's market with curves. On the second day equities are down,
// volatility is up, and dollar rates are 4bp lower.
func dailyMarket(day int) author.Workbook {
	market, models, date, fall := deskMarket(), deskModels(), valuationDate, 0.0
	if day == 2 {
		for i, spot := range []float64{5968, 5262, 180.1, 47.9, 1.1655} {
			market.Rows[i]["spot"] = spot
		}
		models.Rows[0]["v0"], models.Rows[1]["v0"], market.Rows[3]["vol"] = 0.029, 0.023, 0.37
		date, fall = date.Add(24*time.Hour), 4
	}
	for _, r := range market.Rows {
		r["rate"] = r["currency"]
	}
	curves := author.Table{Tab: catalog.Curves, Headers: []string{"curve", "maturity", "rate"}}
	for _, curve := range []struct {
		name        string
		basisPoints []float64
		fall        float64
	}{{"USD", []float64{392, 386, 378, 366, 355}, fall}, {"EUR", []float64{203, 205, 208, 213, 224}, 0}} {
		for i, tenor := range []string{"1M", "3M", "6M", "1Y", "3Y"} {
			curves.Rows = append(curves.Rows, row{"curve": curve.name, "maturity": tenor, "rate": (curve.basisPoints[i] - curve.fall) / 10_000})
		}
	}
	rates := author.Table{Tab: catalog.FXRates, Headers: []string{"pair", "rate"}, Rows: []row{{"pair": "EURUSD", "rate": market.Rows[4]["spot"]}}}
	return author.Workbook{Tables: []author.Table{
		market, models, curves, deskDividends(), deskFixings(), rates, dailyHistory(day, market),
		author.Settings(author.Setting(catalog.ValuationDate, date)),
	}}
}

package main

import (
	"slices"
	"time"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

// dailyBook is the desk's trades with no market of their own. On the second day one has
// been closed, one resized and one added.
func dailyBook(day int) author.Workbook {
	trades := slices.DeleteFunc(deskTrades(), func(r row) bool { return r["product"] == "barrier" || r["vol"] != nil || r["underlying"] == "BRENT" })
	trades[2]["market_price"] = 96.5
	if day == 2 {
		trades[2]["market_price"], trades[3]["quantity"] = 78.0, 150.0
		trades = append(trades[1:], trades[0].With(option("put", 5700, june, 50)).With(row{"trade_id": "T-1040"}))
	}
	scenarios := author.StressLadder([]float64{-0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15}, []float64{-0.03, 0, 0.05})
	scenarios.Rows = append(scenarios.Rows, row{"scenario": "Rates +100bp", "rate_shift": 0.01}, row{"scenario": "One week on", "days": 7},
		row{"scenario": "US equity crash", "underlying": "SPX", "spot_shift": -0.2, "vol_shift": 0.15},
		row{"scenario": "US equity crash", "underlying": "ACME", "spot_shift": -0.3, "vol_shift": 0.2})
	return author.Workbook{Tables: []author.Table{{Tab: catalog.Trades, Rows: trades, Headers: author.Headers(catalog.Trades, trades)}, scenarios}}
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
	return author.Workbook{Tables: []author.Table{
		market, models, curves, deskDividends(), deskFixings(), author.Settings(author.Setting(catalog.ValuationDate, date)),
	}}
}

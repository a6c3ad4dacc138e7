package templates

import (
	"fmt"
	"slices"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

// curvedMarket is the example market with its rate from a curve, and a share in euros.
func curvedMarket() author.Table {
	market := exampleMarket()
	for i := range market.Rows {
		market.Rows[i]["rate"] = "USD"
	}
	market.Rows = append(market.Rows, row{"underlying": "EUROCO", "spot": 60, "rate": 0.02, "dividend": 0.03, "currency": "EUR", "vol": 0.24})
	market.Headers = append(market.Headers, "proxy")
	return market
}

func exampleRates() author.Table {
	return author.Table{Tab: catalog.FXRates, Headers: []string{"pair", "rate"}, Rows: []row{{"pair": "EURUSD", "rate": 1.15}}}
}

// exampleHistory counts its days back from the valuation date, so that it serves on any.
func exampleHistory() author.Table {
	var dates []any
	for ago := range 251 {
		dates = append(dates, fmt.Sprint("T-", ago))
	}
	return author.InventedHistory(dates,
		author.Walk{Name: "INDEX", Last: 5000, Vol: 0.17, Beta: 0.95, Implied: 0.19}, author.Walk{Name: "ACME", Last: 100, Vol: 0.26, Beta: 0.6, Implied: 0.28},
		author.Walk{Name: "EUROCO", Last: 60, Vol: 0.22, Beta: 0.5, Implied: 0.24}, author.Walk{Name: "EURUSD", Last: 1.15, Vol: 0.07, Beta: 0.1})
}

func exampleCurves() author.Table {
	t := author.Table{Tab: catalog.Curves, Headers: []string{"curve", "maturity", "rate"}}
	for i, tenor := range []string{"1M", "3M", "6M", "1Y", "2Y", "5Y", "10Y"} {
		t.Rows = append(t.Rows, row{"curve": "USD", "maturity": tenor, "rate": []float64{0.042, 0.0415, 0.0405, 0.039, 0.0375, 0.038, 0.04}[i]})
	}
	return t
}

// usedModels has only the models of the example trades.
func usedModels() author.Table {
	t := exampleModels()
	t.Rows = t.Rows[:2]
	t.Headers = author.Headers(catalog.Models, t.Rows, t.Headers[:8]...)
	return t
}

func revaluation() author.Workbook {
	trades := exampleTrades()
	trades.Rows = slices.DeleteFunc(trades.Rows, func(r row) bool { return r["product"] == "barrier" }) // the ladder would cross it
	trades.Rows = append(trades.Rows, row{
		"trade_id": "T12", "book": "Stocks", "underlying": "EUROCO", "product": "european", "option_type": "put", "strike": 58, "expiry": "6M",
		"quantity": -40, "multiplier": 100,
	})
	settings := exampleSettings()
	settings.Rows = append(settings.Rows, author.Setting(catalog.ReportingCurrency, "USD"), author.Setting(catalog.VaRWindow, nil),
		author.Setting(catalog.VaRConfidence, nil), author.Setting(catalog.ESConfidence, nil))
	trades.Headers = author.Headers(catalog.Trades, trades.Rows, append(trades.Headers[:12:12], "market_price")...)
	scenarios := author.StressLadder([]float64{-0.2, -0.1, -0.05, 0, 0.05, 0.1, 0.2}, []float64{-0.05, 0, 0.05, 0.1})
	scenarios.Rows = append(scenarios.Rows,
		row{"scenario": "Rates +100bp", "rate_shift": 0.01}, row{"scenario": "Rates -100bp", "rate_shift": -0.01}, row{"scenario": "One week on", "days": 7},
		row{"scenario": "Crash", "spot_shift": -0.25, "vol_shift": 0.2, "rate_shift": -0.005},
		row{"scenario": "Crash", "underlying": "ACME", "spot_shift": -0.1}, row{"scenario": "Euro -10%", "underlying": "EURUSD", "spot_shift": -0.1},
	)
	return author.Workbook{
		Tables: []author.Table{
			trades, curvedMarket(), usedModels(), exampleCurves(), exampleDividends(), exampleRates(), exampleHistory(), scenarios, settings,
		},
		Help: append(slices.Clone(priceHelp),
			"Give your trades dated expiries: the examples use tenors so that they price on any day, and tenors do not age.",
			"Price History is invented. Replace it with real dates and closes for the value at risk, or delete the tab.",
			"Each day:  deskpricer price FILE.xlsx --market market.xlsx --previous yesterday.priced.xlsx -o today.priced.xlsx",
			"That adds Scenario Results, Market Used and Explain. 'deskpricer template market' makes the market file."),
	}
}

func market() author.Workbook {
	return author.Workbook{
		Tables: []author.Table{
			curvedMarket(), usedModels(), exampleCurves(), exampleDividends(), exampleRates(),
			{Tab: catalog.History, Headers: []string{"date", "underlying", "spot", "vol", "rate"}}, author.Settings(author.Setting(catalog.ValuationDate, nil)),
			{Tab: catalog.Columns, Headers: []string{"header", "read_as"}},
		},
		Help: []string{
			"This is a market file: it has no trades of its own. Enter the day's levels and its valuation_date, and save.",
			"Then run:  deskpricer price BOOK.xlsx --market FILE.xlsx  (or save it as market.xlsx in the folder of a running deskpricer watch).",
			"Its values go over the book's own Market, Models, Curves, Dividends and FX Rates. A cell left empty in Market falls back on the book's.",
			"Price History may stay empty. With two years of closes in it, a book gets its value at risk.",
			"Columns may stay empty. Fill it to say once how the headers of your exports are to be read.",
		},
	}
}

func commodity() author.Workbook {
	crude := row{"book": "Energy", "underlying": "CRUDE", "option_type": "call", "multiplier": 1000}
	rows := []row{
		{"product": "asian", "strike": 78, "expiry": "1Y", "quantity": 50, "fixings": 12},
		{"product": "asian", "option_type": "put", "strike": 72, "expiry": "6M", "quantity": -30, "fixings": 126, "include_spot": "yes"},
		{"product": "asian", "strike": 75, "expiry": "3M", "quantity": 40, "fixings": 3, "past_fixings": 9, "past_average": 74.2},
		{"product": "asian", "strike": 80, "expiry": "1Y", "quantity": 20, "fixings": "3M; 6M; 9M; 1Y", "weights": "0.1; 0.2; 0.3; 0.4"},
		{"product": "asian_floating", "strike": 0, "expiry": "1Y", "quantity": -25, "fixings": 12},
		{"product": "european", "strike": 85, "expiry": "9M", "quantity": 15},
	}
	for i := range rows {
		rows[i] = crude.With(rows[i]).With(row{"trade_id": fmt.Sprint("C", i+1)})
	}
	models := []row{{"name": "crude_spikes", "model": "mean_reverting_jump", "vol": 2.5, "mean_reversion": 1.2, "long_price": 78, "jump_intensity": 2, "jump_mean": 4}}
	return author.Workbook{
		Tables: []author.Table{
			{Tab: catalog.Trades, Rows: rows, Headers: author.Headers(catalog.Trades, rows)},
			{
				Tab: catalog.Market, Headers: []string{"underlying", "spot", "rate", "currency", "model"},
				Rows: []row{{"underlying": "CRUDE", "spot": 75, "rate": 0.04, "currency": "USD", "model": "crude_spikes"}},
			},
			{Tab: catalog.Models, Rows: models, Headers: []string{"name", "model", "vol", "mean_reversion", "long_price", "jump_intensity", "jump_mean"}},
			exampleSettings(),
		},
		Help: append(slices.Clone(priceHelp),
			"Under mean_reverting_jump, vol is in units of the square root of the price: 2.5 at a price of 75 is about 29%. jump_mean is in units of price."),
	}
}

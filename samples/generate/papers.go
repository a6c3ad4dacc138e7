package main

import (
	"fmt"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

// A publishedTable is one table of a paper: trades that differ in one column.
type publishedTable struct {
	id, source string
	common     row
	column     string
	values     []float64
	prices     []float64
	accuracy   float64 // of the printed figures
}

func publishedTables() []publishedTable {
	call := row{"product": "european", "option_type": "call", "spot": 100, "dividend": 0}
	heston := call.With(row{"strike": 100, "rate": 0, "model": "heston", "v0": 0.0175, "mean_reversion": 1.5768, "long_var": 0.0398, "vol_of_vol": 0.5751, "correlation": -0.5711})
	return []publishedTable{
		{
			"Huang-4.1", "Huang (2018), Table 4.1, closed form",
			call.With(row{
				"maturity": 0.5, "rate": 0.05, "model": "heston_kou_rate", "v0": 0.04, "mean_reversion": 0.3, "long_var": 0.08, "vol_of_vol": 0.02, "correlation": -0.25,
				"jump_intensity": 1, "p_up": 0.4, "eta_up": 5, "eta_down": 5, "rate_reversion": 0.4, "long_rate": 0.0875, "rate_vol": 0.095,
			}),
			"strike", []float64{90, 95, 100, 105, 110, 115}, []float64{15.9476, 12.6801, 9.9301, 7.7110, 5.9872, 4.6884}, 5e-5,
		},
		{
			"Huang-5.2", "Huang (2018), Table 5.2, SWIFT",
			call.With(row{
				"maturity": 0.5, "rate": 0.05, "dividend": 0.05, "method": "swift", "model": "heston_kou_intensity",
				"v0": 0.15, "mean_reversion": 0.3, "long_var": 0.6, "vol_of_vol": 0.1, "correlation": -0.25,
				"jump_intensity": 3, "p_up": 0.4, "eta_up": 1 / 0.03, "eta_down": 1 / 0.13, "intensity_reversion": 5, "long_intensity": 0.6, "intensity_vol": 0.3,
			}),
			"strike", []float64{85, 90, 95, 100, 105, 110, 115}, []float64{20.3618, 17.3847, 14.7344, 12.4025, 10.3731, 8.62449, 7.13180}, 5e-5,
		},
		{
			"Ikonen", "Ikonen and Toivanen, the Heston American benchmark",
			row{
				"product": "american", "option_type": "put", "strike": 10, "maturity": 0.25, "rate": 0.1, "method": "cos",
				"model": "heston", "v0": 0.0625, "mean_reversion": 5, "long_var": 0.16, "vol_of_vol": 0.9, "correlation": 0.1,
			},
			"spot", []float64{11, 12}, []float64{0.213681, 0.082046}, 1e-4,
		},
		{
			"FO-Bermudan", "Fang and Oosterlee (2009), Table 1",
			row{"product": "bermudan", "option_type": "put", "spot": 100, "maturity": 1, "rate": 0.1, "model": "black_scholes", "vol": 0.2, "exercise_dates": 10},
			"strike", []float64{110}, []float64{10.479520123}, 1e-9,
		},
		{
			"FO-2", "Fang and Oosterlee (2008), Table 2", call.With(row{"maturity": 0.1, "rate": 0.1, "model": "black_scholes", "vol": 0.25}),
			"strike", []float64{80, 100, 120}, []float64{20.799226309, 3.659968453, 0.044577814}, 1e-9,
		},
		{"FO-4", "Fang and Oosterlee (2008), Heston", heston, "maturity", []float64{1, 10}, []float64{5.785155450, 22.318945791}, 2e-8},
		{
			"FO-7", "Fang and Oosterlee (2008), Table 7", call.With(row{"strike": 90, "rate": 0.1, "model": "variance_gamma", "vol": 0.12, "vg_nu": 0.2, "vg_theta": -0.14}),
			"maturity", []float64{0.1, 1}, []float64{10.993703187, 19.099354724}, 1e-9,
		},
		{
			"FO-CGMY", "Fang and Oosterlee (2008), CGMY", call.With(row{"strike": 100, "maturity": 1, "rate": 0.1, "model": "cgmy", "cgmy_c": 1, "cgmy_g": 5, "cgmy_m": 5}),
			"cgmy_y", []float64{0.5, 1.5, 1.98}, []float64{19.812948843, 49.790905469, 99.999905510}, 1e-9,
		},
	}
}

func papersBook() author.Workbook {
	var trades []row
	for _, table := range publishedTables() {
		for i, value := range table.values {
			trades = append(trades, table.common.With(row{
				"trade_id": fmt.Sprint(table.id, "/", value), table.column: value,
				"published": table.prices[i], "published_accuracy": table.accuracy, "paper": table.source,
			}))
		}
	}
	return author.Workbook{Tables: []author.Table{
		{Tab: catalog.Trades, Rows: trades, Headers: author.Headers(catalog.Trades, trades,
			"trade_id", "published", "published_accuracy", "paper", "product", "option_type", "strike", "maturity", "spot", "rate", "dividend", "model")},
		author.Settings(
			author.Setting(catalog.ValuationDate, valuationDate), author.Setting(catalog.CrossCheck, "yes"),
			author.Setting(catalog.Converge, "Huang-5.2/100; FO-7/0.1"),
		),
	}}
}

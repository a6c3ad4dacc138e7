package templates

import (
	"math"
	"slices"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

func calibration() author.Workbook {
	trades := []row{
		{"trade_id": "K1", "underlying": "INDEX", "product": "european", "option_type": "put", "strike": 92, "expiry": "9M", "quantity": 100},
		{"trade_id": "K2", "underlying": "INDEX", "product": "digital", "option_type": "call", "strike": 104, "expiry": "6M", "quantity": -500},
		{"trade_id": "K3", "underlying": "INDEX", "product": "american", "option_type": "put", "strike": 98, "expiry": "1Y", "quantity": 50},
	}
	quotes := author.Table{Tab: catalog.Quotes, Headers: []string{"name", "underlying", "option_type", "strike", "expiry", "market_price", "implied_vol", "weight"}}
	for i, tenor := range []string{"3M", "6M", "1Y", "2Y"} {
		years := math.Ldexp(0.25, i)
		for _, strike := range []float64{80, 90, 95, 100, 105, 110, 115} {
			quotes.Rows = append(quotes.Rows, row{"name": "index_fit", "underlying": "INDEX", "strike": strike, "expiry": tenor, "implied_vol": author.Smile(strike/100, years)})
		}
	}
	return author.Workbook{
		Tables: []author.Table{
			{Tab: catalog.Trades, Rows: trades, Headers: author.Headers(catalog.Trades, trades)},
			{
				Tab: catalog.Market, Headers: []string{"underlying", "spot", "rate", "dividend", "currency", "model"},
				Rows: []row{{"underlying": "INDEX", "spot": 100, "rate": 0.04, "dividend": 0.015, "currency": "USD", "model": "index_fit"}},
			},
			{
				Tab: catalog.Models, Headers: []string{"name", "model", "v0", "mean_reversion", "long_var", "vol_of_vol", "correlation"},
				Rows: []row{{"name": "index_fit", "model": "heston"}},
			},
			quotes, exampleSettings(),
		},
		Help: append(slices.Clone(priceHelp),
			"A row of Models whose name has rows in Quotes is fitted to them: its empty parameters are fitted, and filled ones stay.",
			"The Calibration tab of the priced workbook shows the parameters, the errors and the smiles."),
	}
}

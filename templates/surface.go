package templates

import (
	"fmt"
	"math"
	"slices"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

func surface() author.Workbook {
	on := row{"underlying": "INDEX", "quantity": 100}
	trades := []row{
		on.With(row{"trade_id": "S1", "product": "european", "option_type": "put", "strike": 92, "expiry": "9M"}),
		on.With(row{"trade_id": "S2", "product": "digital", "option_type": "call", "strike": 104, "expiry": "6M"}),
		on.With(row{"trade_id": "S3", "product": "american", "option_type": "put", "strike": 98, "expiry": "1Y"}),
		on.With(row{
			"trade_id": "S4", "product": "barrier", "option_type": "call", "strike": 100, "expiry": "1Y", "barrier": 85, "barrier_type": "down_out",
			"model": "index_fit",
		}),
	}
	grid := author.Table{Tab: catalog.Surfaces, Headers: []string{"surface", "expiry"}}
	moneyness := []float64{0.8, 0.9, 0.95, 1, 1.05, 1.1, 1.2}
	for _, share := range moneyness {
		grid.Headers = append(grid.Headers, fmt.Sprintf("%.0f%%", 100*share))
	}
	for i, tenor := range []string{"3M", "6M", "1Y", "2Y"} {
		vols := row{"surface": "index_vols", "expiry": tenor}
		for k, share := range moneyness {
			vols[grid.Headers[2+k]] = author.Smile(share, math.Ldexp(0.25, i))
		}
		grid.Rows = append(grid.Rows, vols)
	}
	return author.Workbook{
		Tables: []author.Table{
			{Tab: catalog.Trades, Rows: trades, Headers: author.Headers(catalog.Trades, trades)},
			{
				Tab: catalog.Market, Headers: []string{"underlying", "spot", "rate", "dividend", "currency", "vol"},
				Rows: []row{{"underlying": "INDEX", "spot": 100, "rate": 0.04, "dividend": 0.015, "currency": "USD", "vol": "index_vols"}},
			},
			grid,
			{Tab: catalog.Models, Headers: []string{"name", "model", "fit_to"}, Rows: []row{{"name": "index_fit", "model": "heston", "fit_to": "index_vols"}}},
			author.Settings(author.Setting(catalog.ValuationDate, nil), author.Setting(catalog.VolDynamics, "sticky_strike")),
		},
		Help: append(slices.Clone(priceHelp),
			"The vol in Market names a surface. Across the top of its grid, write strikes, or shares of the spot with a % sign.",
			"A barrier needs a model of the whole smile: fit_to in Models fits one to the surface.",
			"To use an exchange's option chain instead, clear that vol and run:  deskpricer price FILE.xlsx --market chain.csv",
			"The Surface tab of the priced workbook shows the smiles, any arbitrage, and the vega by expiry and strike."),
	}
}

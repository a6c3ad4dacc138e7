package main

import (
	"time"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

// calibrationBook fits Heston to one surface twice, once with a parameter fixed, and prices
// the same options under each.
func calibrationBook() author.Workbook {
	const spot = 6000
	var trades, quotes []row
	for _, name := range []string{"spx_heston", "spx_slow"} {
		for _, expiry := range []time.Time{date(2027, 3, 19), june, date(2027, 12, 17), date(2028, 12, 15)} {
			for strike := 4800.0; strike <= 6900; strike += 300 {
				vol := author.Smile(strike/spot, expiry.Sub(valuationDate).Hours()/24/365)
				quotes = append(quotes, row{"name": name, "underlying": "SPX", "strike": strike, "expiry": expiry, "implied_vol": vol})
			}
		}
		on := row{"book": name, "underlying": "SPX", "model": name}
		trades = append(trades,
			on.With(option("put", 5550, june, 10)).With(row{"trade_id": name + " put", "product": "european"}),
			on.With(option("put", 4500, june, 10_000)).With(row{"trade_id": name + " digital", "product": "digital"}))
	}
	models := []row{{"name": "spx_heston", "model": "heston"}, {"name": "spx_slow", "model": "heston", "mean_reversion": 1}}
	return author.Workbook{Tables: []author.Table{
		{Tab: catalog.Trades, Rows: trades, Headers: author.Headers(catalog.Trades, trades)},
		{Tab: catalog.Market, Headers: []string{"underlying", "spot", "rate", "dividend", "currency"}, Rows: []row{{"underlying": "SPX", "spot": spot, "rate": 0.038, "dividend": 0.013, "currency": "USD"}}},
		{Tab: catalog.Models, Rows: models, Headers: []string{"name", "model", "v0", "mean_reversion", "long_var", "vol_of_vol", "correlation"}},
		{Tab: catalog.Quotes, Rows: quotes, Headers: author.Headers(catalog.Quotes, quotes)},
		author.Settings(author.Setting(catalog.ValuationDate, valuationDate)),
	}}
}

package templates

import (
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

type row = author.Row

func exampleTrades() author.Table {
	index := row{"book": "Index", "underlying": "INDEX", "multiplier": 10}
	stock := row{"book": "Stocks", "underlying": "ACME", "multiplier": 100}
	rows := []row{
		index.With(row{"trade_id": "T1", "product": "european", "option_type": "call", "strike": 5200, "expiry": "6M", "quantity": 20}),
		index.With(row{"trade_id": "T2", "product": "european", "option_type": "put", "strike": 4600, "expiry": "1Y", "quantity": -15}),
		stock.With(row{"trade_id": "T3", "product": "european", "option_type": "call", "strike": 105, "expiry": "3M", "quantity": 50}),
		stock.With(row{"trade_id": "T4", "product": "european", "option_type": "put", "strike": 90, "expiry": "9M", "quantity": 25, "model": "acme_jumps"}),
		index.With(row{"trade_id": "T5", "product": "digital", "option_type": "call", "strike": 5500, "expiry": "1Y", "quantity": 1, "payout": 1000}),
		stock.With(row{"trade_id": "T6", "product": "american", "option_type": "put", "strike": 100, "expiry": "1Y", "quantity": 10}),
		stock.With(row{"trade_id": "T7", "product": "bermudan", "option_type": "put", "strike": 105, "expiry": "1Y", "quantity": -10, "exercise_dates": "3M; 6M; 1Y"}),
		stock.With(row{"trade_id": "T8", "product": "asian", "option_type": "call", "strike": 100, "expiry": "1Y", "quantity": 15, "fixings": "monthly", "start_date": "1M"}),
		index.With(row{
			"trade_id": "T9", "product": "barrier", "option_type": "put", "strike": 5000, "expiry": "6M", "quantity": -5,
			"barrier": 4000, "barrier_type": "down_in", "monitoring_dates": "weekly", "start_date": "1W", "rebate": 20,
		}),
		stock.With(row{"trade_id": "T10", "product": "stock", "quantity": -1500, "multiplier": 1}),
		stock.With(row{
			"trade_id": "T11", "product": "touch", "expiry": "3M", "quantity": 1, "multiplier": 1, "payout": 5000,
			"barrier": 60, "upper_barrier": 125, "barrier_type": "double_out", "payment_date": "T+2",
		}),
	}
	return author.Table{Tab: catalog.Trades, Rows: rows, Headers: author.Headers(catalog.Trades, rows,
		"trade_id", "book", "underlying", "product", "option_type", "strike", "expiry", "quantity", "multiplier", "model", "vol", "method")}
}

func exampleMarket() author.Table {
	return author.Table{
		Tab: catalog.Market, Headers: []string{"underlying", "spot", "rate", "dividend", "kind", "currency", "model", "vol", "calendar", "spot_lag"},
		Rows: []row{
			{"underlying": "INDEX", "spot": 5000, "rate": 0.04, "dividend": 0.015, "currency": "USD", "model": "index_heston", "calendar": "NYSE"},
			{"underlying": "ACME", "spot": 100, "rate": 0.04, "currency": "USD", "vol": 0.28, "calendar": "NYSE"},
		},
	}
}

func exampleDividends() author.Table {
	t := author.Table{Tab: catalog.Dividends, Headers: []string{"underlying", "ex_date", "amount", "proportion"}}
	for _, tenor := range []string{"2M", "5M", "8M", "11M"} {
		t.Rows = append(t.Rows, row{"underlying": "ACME", "ex_date": tenor, "amount": 0.25})
	}
	return t
}

var (
	hestonParams = row{"model": "heston", "v0": 0.035, "mean_reversion": 1.8, "long_var": 0.045, "vol_of_vol": 0.5, "correlation": -0.7}
	mertonParams = row{"model": "merton", "vol": 0.22, "jump_intensity": 0.6, "jump_mean": -0.12, "jump_vol": 0.18}
)

// exampleModels has a row of typical values for every family, beside those that
// the example trades use.
func exampleModels() author.Table {
	rows := []row{hestonParams.With(row{"name": "index_heston"}), mertonParams.With(row{"name": "acme_jumps"})}
	for _, family := range catalog.Families {
		typical := row{"name": "example_" + family.Name(), "model": family.Name()}
		for _, p := range family.Params {
			if !p.Optional {
				typical[p.Name] = p.Typical
			}
		}
		rows = append(rows, typical)
	}
	return author.Table{Tab: catalog.Models, Rows: rows, Headers: author.Headers(catalog.Models, rows,
		"name", "model", "vol", "v0", "mean_reversion", "long_var", "vol_of_vol", "correlation")}
}

func exampleSettings() author.Table {
	return author.Settings(
		author.Setting(catalog.ValuationDate, nil), author.Setting(catalog.DayCount, "ACT/365F"),
		author.Setting(catalog.Method, "auto"), author.Setting(catalog.Tolerance, nil),
		author.Setting(catalog.CrossCheck, "no"), author.Setting(catalog.Converge, nil), author.Setting(catalog.DividendModel, nil),
		author.Setting(catalog.ValuationTime, nil), author.Setting(catalog.Calendar, nil),
	)
}

func portfolio() author.Workbook {
	return author.Workbook{Help: priceHelp, Tables: []author.Table{
		exampleTrades(), exampleMarket(), exampleDividends(), exampleModels(),
		{Tab: catalog.FixingsTab, Headers: []string{"underlying", "date", "fixing"}},
		{Tab: catalog.Holidays, Headers: []string{"calendar", "date"}},
		exampleSettings(),
	}}
}

func flat() author.Workbook {
	market := row{"underlying": "ACME", "currency": "USD", "product": "european", "spot": 100, "rate": 0.04, "dividend": 0.01}
	rows := []row{
		market.With(row{"trade_id": "T1", "option_type": "call", "strike": 105, "expiry": "3M", "quantity": 1000, "model": "black_scholes", "vol": 0.28}),
		market.With(row{"trade_id": "T2", "option_type": "put", "strike": 95, "expiry": "6M", "quantity": -500}).With(hestonParams),
		market.With(row{"trade_id": "T3", "option_type": "put", "strike": 80, "expiry": "1Y", "quantity": 750}).With(mertonParams),
		market.With(row{"trade_id": "T4", "product": "american", "option_type": "put", "strike": 100, "expiry": "6M", "quantity": 200, "vol": 0.3,
			"dividend": 0, "cash_dividends": "2M=0.25; 5M=0.25"}),
		market.With(row{"trade_id": "T5", "product": "asian", "option_type": "call", "strike": 100, "expiry": "1Y", "quantity": 300, "vol": 0.3, "fixings": 12}),
		market.With(row{"trade_id": "T6", "product": "barrier", "option_type": "call", "strike": 100, "expiry": "1Y", "quantity": 400, "vol": 0.3, "barrier": 85, "barrier_type": "down_out"}),
	}
	return author.Workbook{Help: priceHelp, Tables: []author.Table{{Tab: catalog.Trades, Rows: rows, Headers: author.Headers(catalog.Trades, rows,
		"trade_id", "underlying", "currency", "product", "option_type", "strike", "expiry", "quantity", "spot", "rate", "dividend", "model", "vol")}}}
}

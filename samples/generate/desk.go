package main

import (
	"fmt"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reporting/author"
)

var (
	valuationDate = date(2026, 12, 17)

	january, march, june = date(2027, 1, 15), date(2027, 3, 19), date(2027, 6, 18)
	december, twoYears   = date(2027, 12, 17), date(2028, 12, 15)
)

const quarters = "2027-03-19; 2027-06-18; 2027-09-17; 2027-12-17"

func option(kind string, strike float64, expiry any, quantity float64) row {
	return row{"product": "european", "option_type": kind, "strike": strike, "expiry": expiry, "quantity": quantity}
}

func deskTrades() []row {
	var trades []row
	add := func(book, underlying string, multiplier float64, rows ...row) {
		for _, r := range rows {
			trades = append(trades, r.With(row{
				"trade_id": fmt.Sprint("T-", 1001+len(trades)), "book": book, "underlying": underlying, "multiplier": multiplier,
			}))
		}
	}
	add("Index Flow", "SPX", 100,
		option("call", 6200, january, -40), option("put", 5800, january, -60), option("call", 6300, march, 75),
		option("put", 5600, march, 120), option("put", 5200, march, -120), option("call", 6500, june, -50),
		option("put", 6000, june, 30), option("call", 6000, december, 25), option("put", 4800, twoYears, -45),
	)
	add("Index Flow", "SX5E", 10,
		option("call", 5400, march, 300), option("call", 5700, march, -300), option("put", 5000, june, 450), option("put", 4400, december, -500),
		option("put", 5300, december, -150).With(row{"product": "barrier", "barrier": 4250, "barrier_type": "down_in", "monitoring_dates": quarters}),
	)
	add("Single Stocks", "ACME", 100,
		option("call", 190, january, 200), option("put", 170, march, -150), option("call", 210, june, -250),
		option("put", 150, december, 100).With(row{"model": "acme_kou"}),
		option("put", 185, december, 60).With(row{"product": "bermudan", "exercise_dates": quarters}),
		option("call", 190, december, 120).With(row{"product": "asian", "fixings": quarters}),
		row{"product": "stock", "quantity": -30},
	)
	add("Single Stocks", "GLOBEX", 100,
		option("call", 50, march, 400), option("put", 42, june, 350), option("call", 60, december, -300).With(row{"vol": 0.33}),
		option("put", 48, december, 500).With(row{"product": "american"}),
		option("call", 47, june, -200).With(row{"product": "barrier", "barrier": 40, "barrier_type": "down_out"}),
	)
	add("FX Options", "EURUSD", 1,
		option("call", 1.19, march, 5e6), option("put", 1.13, march, -5e6), option("call", 1.22, december, 2.5e6),
		option("call", 1.2, june, 250_000).With(row{"product": "digital"}),
		row{"product": "forward", "strike": 1.165, "expiry": march, "quantity": -3e6},
	)
	add("Commodities", "BRENT", 1000,
		option("call", 74, march, 80).With(row{
			"product": "asian", "fixings": "2026-11-30; 2026-12-31; 2027-01-29; 2027-02-26; 2027-03-19", "past_average": 71.4,
		}),
		option("put", 0, december, -40).With(row{"product": "asian_floating", "fixings": quarters}),
	)
	add("Structured", "GLOBEX", 1,
		option("call", 46, march, 20_000).With(row{
			"product": "asian", "fixings": "daily", "start_date": date(2026, 12, 14), "payment_date": "T+2", "calendar": "NYSE",
		}),
		option("put", 48, december, -15_000).With(row{
			"product": "barrier", "barrier": 56, "barrier_type": "up_out", "rebate": 0.5,
			"monitoring_dates": "weekly", "start_date": date(2026, 12, 11), "calendar": "NYSE",
		}),
		row{"product": "touch", "expiry": march, "quantity": 1, "payout": 50_000, "barrier": 40, "upper_barrier": 56, "barrier_type": "double_out"},
	)
	add("Commodities", "WTI-BRENT", 1000, option("call", -4, march, 60).With(row{"delivery_date": date(2027, 3, 23)}))
	return trades
}

func deskMarket() author.Table {
	rows := []row{
		{"underlying": "SPX", "spot": 6050.0, "rate": 0.038, "dividend": 0.013, "currency": "USD", "model": "spx_heston"},
		{"underlying": "SX5E", "spot": 5310.0, "rate": 0.021, "dividend": 0.029, "currency": "EUR", "model": "sx5e_bates"},
		{"underlying": "ACME", "spot": 184.5, "rate": 0.038, "dividend": 0.006, "currency": "USD", "model": "acme_merton"},
		{"underlying": "GLOBEX", "spot": 47.2, "rate": 0.038, "currency": "USD", "vol": 0.36},
		{"underlying": "EURUSD", "spot": 1.162, "rate": 0.038, "dividend": 0.021, "currency": "USD", "model": "eurusd_vg"},
		{"underlying": "BRENT", "spot": 72.6, "rate": 0.038, "currency": "USD", "model": "brent_spikes"},
		{"underlying": "WTI-BRENT", "spot": -4.3, "rate": 0.038, "kind": "future", "currency": "USD", "normal_vol": 2.6},
	}
	return author.Table{Tab: catalog.Market, Rows: rows, Headers: author.Headers(catalog.Market, rows)}
}

// deskDividends has one that goes ex between the two days of the daily sample.
func deskDividends() author.Table {
	t := author.Table{Tab: catalog.Dividends, Headers: []string{"underlying", "ex_date", "amount"}}
	for _, day := range []any{date(2026, 12, 18), date(2027, 3, 12), date(2027, 6, 11), date(2027, 9, 10), date(2027, 12, 10)} {
		t.Rows = append(t.Rows, row{"underlying": "GLOBEX", "ex_date": day, "amount": 0.28})
	}
	return t
}

// deskFixings has the closes up to the first day of the daily sample.
func deskFixings() author.Table {
	t := author.Table{Tab: catalog.FixingsTab, Headers: []string{"underlying", "date", "fixing"}}
	for _, c := range []struct {
		day   int
		close float64
	}{{11, 46.1}, {14, 46.45}, {15, 46.9}, {16, 47.05}, {17, 47.2}} {
		t.Rows = append(t.Rows, row{"underlying": "GLOBEX", "date": date(2026, 12, c.day), "fixing": c.close})
	}
	return t
}

func deskModels() author.Table {
	rows := []row{
		{"name": "spx_heston", "model": "heston", "v0": 0.024, "mean_reversion": 2.2, "long_var": 0.042, "vol_of_vol": 0.62, "correlation": -0.74},
		{
			"name": "sx5e_bates", "model": "bates", "v0": 0.021, "mean_reversion": 1.9, "long_var": 0.032, "vol_of_vol": 0.42, "correlation": -0.66,
			"jump_intensity": 0.25, "jump_mean": -0.11, "jump_vol": 0.09,
		},
		{"name": "acme_merton", "model": "merton", "vol": 0.24, "jump_intensity": 1.2, "jump_mean": -0.05, "jump_vol": 0.11},
		{"name": "acme_kou", "model": "kou", "vol": 0.23, "jump_intensity": 1.5, "p_up": 0.35, "eta_up": 18, "eta_down": 9},
		{"name": "eurusd_vg", "model": "variance_gamma", "vol": 0.074, "vg_nu": 0.08, "vg_theta": 0.01},
		{"name": "brent_spikes", "model": "mean_reverting_jump", "vol": 2.4, "mean_reversion": 1.1, "long_price": 75, "jump_intensity": 1.5, "jump_mean": 5},
	}
	return author.Table{Tab: catalog.Models, Rows: rows, Headers: author.Headers(catalog.Models, rows)}
}

func deskBook() author.Workbook {
	trades := deskTrades()
	return author.Workbook{Tables: []author.Table{
		{Tab: catalog.Trades, Rows: trades, Headers: author.Headers(catalog.Trades, trades)},
		deskMarket(), deskDividends(), deskFixings(), deskModels(),
		author.Settings(author.Setting(catalog.ValuationDate, valuationDate), author.Setting(catalog.DayCount, "ACT/365F")),
	}}
}

package pricing_test

import (
	"fmt"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// hestonChains returns chains of 200 strikes, from one month to three years.
func hestonChains(n int) []pricing.Trade {
	const strikes = 200
	trades := make([]pricing.Trade, n)
	for i := range trades {
		years := 1.0/12 + (3-1.0/12)*float64(i/strikes)/float64(max(n/strikes-1, 1))
		trades[i] = pricing.Trade{
			Contract: pricing.Contract{Type: pricing.Call, Strike: 70 + 60*float64(i%strikes)/strikes, Years: years},
			Market:   deskMarket, Model: deskHeston,
		}
	}
	return trades
}

func benchmarkBook(b *testing.B, trades []pricing.Trade, o pricing.Options) {
	b.Helper()
	o.Workers = 1
	b.ReportAllocs()
	for b.Loop() {
		priceAll(b, trades, o)
	}
	b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*len(trades)), "µs/trade")
}

func BenchmarkHestonChains(b *testing.B) { benchmarkBook(b, hestonChains(100_000), pricing.Options{}) }

func BenchmarkHestonSingles(b *testing.B) {
	trades := hestonChains(10_000)
	for i := range trades {
		own := deskHeston
		own.V0 += 1e-6 * float64(i)
		trades[i].Model = own
	}
	benchmarkBook(b, trades, pricing.Options{})
}

func benchmarkTrade(b *testing.B, product pricing.Product, dates int, m model.Model) {
	b.Helper()
	trade := option(product, pricing.Put, 100, 1, m)
	trade.Dividend, trade.Dates.Count = 0, dates
	if r := pricing.Price(trade); r.Problems != nil {
		b.Fatal(r)
	}
	benchmarkBook(b, []pricing.Trade{trade}, pricing.Options{})
}

// BenchmarkStochasticAmericans has puts struck from 90 to 110, by the grid and by the recursion.
func BenchmarkStochasticAmericans(b *testing.B) {
	bates := model.Bates{Heston: deskHeston, Jumps: model.NormalJumps{Intensity: 0.5, Mean: -0.1, Vol: 0.15}}
	for _, m := range []model.Model{deskHeston, bates} {
		var trades []pricing.Trade
		for i := range 5 {
			trades = append(trades, option(pricing.American, pricing.Put, 90+5*float64(i), 1-0.1*float64(i), m))
		}
		for _, method := range []pricing.Method{pricing.FiniteDifference, pricing.COS} {
			b.Run(m.Family().Name()+"/"+string(method), func(b *testing.B) { benchmarkBook(b, trades, pricing.Options{Method: method}) })
		}
	}
}

// BenchmarkHestonBarriers has a one-year call and put, knocked out 10 to 20% away, by the grid and by the recursion.
func BenchmarkHestonBarriers(b *testing.B) {
	for _, monitoring := range []struct {
		name  string
		dates int
	}{{"continuous", 0}, {"monthly", 12}, {"daily", 252}} {
		trades := []pricing.Trade{option(pricing.Barrier, pricing.Call, 100, 1, deskHeston), option(pricing.Barrier, pricing.Put, 100, 1, deskHeston)}
		trades[0].BarrierType, trades[0].Level, trades[0].Dates.Count = pricing.DownOut, 80, monitoring.dates
		trades[1].BarrierType, trades[1].Level, trades[1].Dates.Count = pricing.UpOut, 110, monitoring.dates
		for _, method := range trades[0].Methods() {
			if method != pricing.MonteCarlo {
				b.Run(monitoring.name+"/"+string(method), func(b *testing.B) { benchmarkBook(b, trades, pricing.Options{Method: method}) })
			}
		}
	}
}

func BenchmarkAmericanChain(b *testing.B) {
	trades := hestonChains(200)
	for i := range trades {
		trades[i].Product, trades[i].Type, trades[i].Years = pricing.American, pricing.Put, 1
	}
	benchmarkBook(b, trades, pricing.Options{})
}

func BenchmarkHestonChainsWithDividends(b *testing.B) {
	trades := hestonChains(100_000)
	dividends := dividendsIn("20D=0.5; 111D=0.5; 202D=0.5; 293D=0.5; 385D=0.5; 476D=0.5; 567D=0.5; 658D=0.5; 750D=0.5; 841D=0.5; 932D=0.5")
	for i := range trades {
		trades[i].Dividends = dividends
	}
	benchmarkBook(b, trades, pricing.Options{})
}

func BenchmarkLevyBermudan(b *testing.B) {
	for _, m := range []model.Model{
		model.Kou{Vol: 0.16, Jumps: model.KouJumps{Intensity: 1, PUp: 0.4, EtaUp: 10, EtaDown: 5}},
		model.NIG{Alpha: 15, Beta: -5, Delta: 0.5}, model.CGMY{C: 1, G: 5, M: 5, Y: 0.5}, model.VarianceGamma{Vol: 0.12, Nu: 0.2, Theta: -0.14},
	} {
		b.Run(m.Family().Name(), func(b *testing.B) { benchmarkTrade(b, pricing.Bermudan, 12, m) })
	}
}

func BenchmarkDailyCommodityAsian(b *testing.B) {
	benchmarkTrade(b, pricing.Asian, 252, model.MeanRevertingJump{Vol: 2.5, MeanReversion: 1.2, LongPrice: 95, JumpIntensity: 2, JumpMean: 4})
}

func BenchmarkBlackScholesAmericans(b *testing.B) {
	trades := hestonChains(2000)
	for i := range trades {
		trades[i].Product, trades[i].Type, trades[i].Model = pricing.American, pricing.Put, model.BlackScholes{Vol: 0.15 + 1e-4*float64(i)}
	}
	benchmarkBook(b, trades, pricing.Options{Tolerance: 3e-7})
}

// BenchmarkMethods has each Fourier method price the same chains to the same tolerance.
func BenchmarkMethods(b *testing.B) {
	chains := hestonChains(2000)
	var alone []pricing.Trade
	for i := 100; i < len(chains); i += 200 {
		alone = append(alone, chains[i])
	}
	for _, method := range fourierMethods {
		b.Run(string(method)+"/chains", func(b *testing.B) { benchmarkBook(b, chains, pricing.Options{Method: method}) })
		b.Run(string(method)+"/alone", func(b *testing.B) { benchmarkBook(b, alone, pricing.Options{Method: method}) })
	}
}

// BenchmarkHestonAsians has monthly fixings for a year: each with its own model, and as the strikes of one.
func BenchmarkHestonAsians(b *testing.B) {
	for _, own := range []float64{1e-4, 0} {
		trades := hestonChains(20)
		for i := range trades {
			t, m := &trades[i], deskHeston
			m.V0 += own * float64(i)
			t.Product, t.Strike, t.Years, t.Dates.Count, t.Model = pricing.Asian, 90+float64(i), 1, 12, m
		}
		b.Run(fmt.Sprint("shared=", own == 0), func(b *testing.B) { benchmarkBook(b, trades, pricing.Options{}) })
	}
}

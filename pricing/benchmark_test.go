package pricing_test

import (
	"testing"

	"deskpricer/pricing"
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

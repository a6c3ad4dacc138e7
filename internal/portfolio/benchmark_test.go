package portfolio

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// BenchmarkScenarios revalues 50 chains of 200 Heston Europeans on a 10 by 10 grid of spot and vol.
func BenchmarkScenarios(b *testing.B) {
	p := &Portfolio{}
	for i := range 10_000 {
		p.Positions = append(p.Positions, Position{Quantity: 1, Multiplier: 1, MarketPrice: math.NaN(), Table: &Table{}})
		p.Trades = append(p.Trades, pricing.Trade{
			Contract: pricing.Contract{Product: pricing.European, Type: pricing.Call, Strike: 70 + 0.3*float64(i%200), Years: 1.0/12 + float64(i/200)*0.06},
			Market:   pricing.Market{Spot: 100, Rate: 0.03}, Model: model.Heston{}.Family().Typical(),
		})
	}
	for i := range 100 {
		p.Scenarios = append(p.Scenarios, Scenario{Name: fmt.Sprint(i), Shifts: []Shift{{Spot: 0.04*float64(i%10) - 0.18, Vol: 0.015*float64(i/10) - 0.04}}})
	}
	for b.Loop() {
		if v, err := p.Value(b.Context(), Machine{}); err != nil || v.Outcomes[99].priced != 10_000 {
			b.Fatal(err)
		}
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	b.ReportMetric(float64(stats.Sys)/1e6, "peak-MB")
}

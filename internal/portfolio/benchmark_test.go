package portfolio

import (
	"fmt"
	"math"
	"math/rand/v2"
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
			Contract: pricing.Contract{
				Product: pricing.European, Type: pricing.Call, Strike: 70 + 0.3*float64(i%200), Years: 1.0/12 + float64(i/200)*0.06,
			},
			Market: pricing.Market{Spot: 100, Rate: 0.03}, Model: model.Heston{}.Family().Typical(),
		})
	}
	for i := range 100 {
		p.Scenarios = append(p.Scenarios, Scenario{
			Name: fmt.Sprint(i), Shifts: []Shift{{Spot: 0.04*float64(i%10) - 0.18, Vol: 0.015*float64(i/10) - 0.04}},
		})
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

// BenchmarkScenariosByUnderlying revalues 20,000 Black-Scholes positions under 250 scenarios,
// each with a row of its own for 1,000 underlyings.
func BenchmarkScenariosByUnderlying(b *testing.B) {
	const positions, underlyings = 20_000, 1000
	random := rand.New(rand.NewPCG(1, 1))
	p := &Portfolio{}
	for i := range positions {
		name := fmt.Sprint("U", i%underlyings)
		p.Positions = append(p.Positions, Position{Underlying: name, Quantity: 1, Multiplier: 1, MarketPrice: math.NaN(), Table: &Table{}})
		t := tradeOf(pricing.European, pricing.Call, 70+60*random.Float64(), 30+random.IntN(700))
		t.Model = model.BlackScholes{Vol: 0.15 + 0.3*random.Float64()}
		p.Trades = append(p.Trades, t)
	}
	for s := range 250 {
		scenario := Scenario{Name: fmt.Sprint(s)}
		for u := range underlyings {
			row := Shift{Underlying: fmt.Sprint("U", u), Spot: 0.02 * random.NormFloat64(), Vol: 0.01 * random.NormFloat64()}
			scenario.Shifts = append(scenario.Shifts, row)
		}
		p.Scenarios = append(p.Scenarios, scenario)
	}
	for b.Loop() {
		if outcomes := valued(b, p).Outcomes; outcomes[len(outcomes)-1].priced != positions/underlyings {
			b.Fatal(outcomes[len(outcomes)-1].Message())
		}
	}
}

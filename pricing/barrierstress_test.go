package pricing_test

import (
	"flag"
	"math"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// barriers draws any type, as an option with or without a rebate or as a touch, with levels from 0.1 to 1.6
// deviations away. mostDates is 0 for continuous ones.
func barriers(draw func(dice) model.Model, mostDates int, twists ...twist) func(dice, int) pricing.Trade {
	return func(d dice, i int) pricing.Trade {
		t := d.listedAmerican(draw(d))
		t.Product, t.Rebate = pricing.Barrier, max(d.between(-5, 5), 0)
		if i%3 == 2 {
			t.Product, t.Rebate = pricing.Touch, 0
		}
		away := func() float64 { return math.Exp(min(model.Vol(t.Model)*math.Sqrt(t.Years), 0.4) * d.between(0.1, 1.6)) }
		t.BarrierType = pricing.BarrierTypes()[d.IntN(6)]
		t.Level, t.UpperLevel = t.Spot/away(), t.Spot*away()
		if t.BarrierType == pricing.UpIn || t.BarrierType == pricing.UpOut {
			t.Level = t.UpperLevel
		}
		if mostDates > 0 {
			t.Dates.Count = int(d.logBetween(2, float64(mostDates)))
		}
		for _, twist := range twists {
			twist(d, &t)
		}
		return t
	}
}

func watchedOften(d dice, t *pricing.Trade) { t.Dates.Count = int(d.logBetween(40, 253)) }

var barrierKinds = []estimateKind{
	{name: "black_scholes, curves with steps", share: 0.2, tolerance: 1e-7, draw: barriers(dice.blackScholes, 0, withCurves)},
	{name: "black_scholes, escrowed dividends", share: 0.12, tolerance: 1e-7, draw: barriers(dice.blackScholes, 0, withEscrow)},
	{name: "black_scholes, spot dividends", share: 0.12, tolerance: 1e-7, draw: barriers(dice.blackScholes, 0, withDrops)},
	{name: "heston, continuous", share: 0.2, tolerance: 1e-6, draw: barriers(dice.listedHeston, 0)},
	{name: "heston, up to 100 dates", share: 0.12, tolerance: 1e-6, draw: barriers(dice.listedHeston, 100)},
	{name: "bates, continuous", share: 0.04, tolerance: 1e-6, draw: barriers(dice.listedBates, 0)},
	{name: "heston, 40 to 252 dates", share: 0.2, tolerance: 1e-6, draw: barriers(dice.listedHeston, 0, watchedOften)},
}

var stressBarriers = flag.Int("barriers", 15, "number of random trades in TestBarriersAreWithinTheirEstimates")

// docs/methods.md quotes this run.
func TestBarriersAreWithinTheirEstimates(t *testing.T) {
	pace.Long(t)
	stressGrid(t, barrierKinds, *stressBarriers)
}

func TestAnUpAndOutCallUnderHestonMeetsTheTolerance(t *testing.T) {
	trade := option(pricing.Barrier, pricing.Call, 100, 0.5, deskHeston)
	trade.BarrierType, trade.Level = pricing.UpOut, 120
	if r := pricing.Price(trade); r.Problems != nil || !(r.PriceError < 1e-3) {
		t.Errorf("%g ± %g, with %v", r.Price, r.PriceError, r.Problems)
	}
}

package pricing_test

import (
	"flag"
	"math"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var estimateTrades = flag.Int("estimates", 24, "number of random trades of each kind in TestEstimatesCoverTheErrors")

// An estimateKind is a kind of trade whose error estimate rests on chosen margins.
type estimateKind struct {
	name  string
	share float64 // of -estimates, as some are slow and some quick
	draw  func(d dice, i int) pricing.Trade
	// These give the price to compare with.
	method    pricing.Method
	tolerance float64
}

var estimateKinds = []estimateKind{
	{name: "Levy Bermudans", share: 1, tolerance: 1e-8, draw: func(d dice, i int) pricing.Trade {
		t := d.steppedTrade(pricing.Bermudan, i%6)
		t.Dates.Count *= 1 + d.IntN(4)
		return t
	}},
	{name: "Levy barriers", share: 1, tolerance: 1e-8, draw: func(d dice, i int) pricing.Trade {
		t := d.steppedTrade(pricing.Barrier, i%6)
		t.Dates.Count *= 1 + d.IntN(4)
		return t
	}},
	{name: "Heston Bermudans", share: 0.05, tolerance: 3e-7, draw: func(d dice, _ int) pricing.Trade {
		return d.steppedTrade(pricing.Bermudan, 6)
	}},
	{name: "Americans by cos", share: 0.5, method: pricing.IntegralEquation, tolerance: 1e-10, draw: func(d dice, _ int) pricing.Trade {
		t := d.american(0.08, 0.6, 3)
		t.Method = pricing.COS
		return t
	}},
	{name: "Americans by the equation", share: 5, method: pricing.IntegralEquation, tolerance: 1e-11,
		draw: func(d dice, _ int) pricing.Trade {
			t := d.american(0.02, 1.5, 20)
			t.Method = pricing.IntegralEquation
			return t
		}},
}

// american draws a Black-Scholes put that is mostly in the money, where the boundary is.
func (d dice) american(lowVol, highVol, longest float64) pricing.Trade {
	vol, years := d.logBetween(lowVol, highVol), d.logBetween(0.02, longest)
	t := option(pricing.American, pricing.Put, 100*math.Exp(vol*math.Sqrt(years)*d.between(-1, 2)), years, model.BlackScholes{Vol: vol})
	t.Rate, t.Dividend = d.between(0.005, 0.12), d.between(0, 0.08)
	return t
}

// trades returns the kind's trades, at tolerances from 1e-6 to 1e-4, and their twins at a far tighter one.
func (k *estimateKind) trades() (loose, tight []pricing.Trade) {
	d := newDice(8)
	for i := range int(math.Ceil(k.share * float64(*estimateTrades))) {
		t := k.draw(d, i)
		t.Tolerance = d.logBetween(max(1e-6, 30*k.tolerance), 1e-4)
		loose = append(loose, t)
		t.Method = k.method
		t.Tolerance = k.tolerance
		tight = append(tight, t)
	}
	return loose, tight
}

// worstShare returns the largest error as a share of its estimate, and how many are over it.
// What the tighter run may be off by is not counted.
func worstShare(loose, tight []pricing.Result) (worst float64, outside int) {
	for i, r := range loose {
		share := (math.Abs(r.Price-tight[i].Price) - tight[i].PriceError) / r.PriceError
		if share > worst {
			worst = share
		}
		if share > 1 || !r.Priced() {
			outside++
		}
	}
	return worst, outside
}

// The margins of packages recursion and boundary quote this run.
func TestEstimatesCoverTheErrors(t *testing.T) {
	slow(t)
	t.Parallel()
	for _, kind := range estimateKinds {
		loose, tight := kind.trades()
		o := pricing.Options{SkipGreeks: true}
		worst, outside := worstShare(priceAll(t, loose, o), priceAll(t, tight, o))
		t.Logf("%d %s: the worst error is %.2f of its estimate", len(loose), kind.name, worst)
		if outside > 0 {
			t.Errorf("%d %s are outside their estimates", outside, kind.name)
		}
	}
}

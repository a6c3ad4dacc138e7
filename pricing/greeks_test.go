package pricing_test

import (
	"errors"
	"math"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// checkShownGreeks wants every Greek, and within a tenth of the exact one or a basis point of its scale.
func checkShownGreeks(t *testing.T, trade pricing.Trade, got, exact pricing.Result) {
	t.Helper()
	want := greeksOf(exact)
	for greek, x := range greeksOf(got) {
		if !near(x, want[greek], max(0.1*math.Abs(x), 1e-4*greekScale(&trade, greek))) {
			t.Errorf("%s by %s = %g, want %g on %+v", greek, got.Method, x, want[greek], trade)
		}
	}
}

// Until its first fixing, a floating Asian with no strike is a fixed number of shares to be
// delivered then: its theta is the yield times its price.
func TestThetaOfAFloatingAsianBeforeItsFirstFixing(t *testing.T) {
	slow(t)
	t.Parallel()
	d := newDice(12)
	for i := range 24 {
		trade := option(pricing.AsianFloating, pick(d, pricing.Call, pricing.Put), 0, 1, pick[model.Model](d, flatVol, deskKou))
		trade.Dividend, trade.Tolerance = d.between(0.005, 0.05), 3e-3
		for day := 1 + i; day < 365; day += 60 {
			trade.Dates.Years = append(trade.Dates.Years, float64(day)/365)
		}
		if r := pricing.Price(trade); !near(r.Theta, trade.Dividend*r.Price, max(0.1*r.Theta, 0.01)) || !(r.Theta > 0) {
			t.Errorf("%+v, want theta %g on %+v", r, trade.Dividend*r.Price, trade)
		}
	}
}

func TestSimulatedGreeksOfAveragesMatchTheRecursion(t *testing.T) {
	slow(t)
	t.Parallel()
	d := newDice(13)
	for i := range 10 {
		kind := pick(d, pricing.Call, pricing.Put)
		trade := option(pick(d, pricing.Asian, pricing.AsianGeometric), kind, d.between(92, 108), 0.5, []model.Model{flatVol, deskKou}[i%2])
		trade.Dates.Years = []float64{d.logBetween(0.003, 0.1), 0.2, 0.3, 0.5}
		trade.Average = pick(d, nil, &pricing.Average{PastFixings: 1, PastAverage: 97})
		checkShownGreeks(t, trade, with(trade, func(t *pricing.Trade) { t.Method = pricing.MonteCarlo }), pricing.Price(trade))
	}
}

func TestALooseToleranceLosesNoGreek(t *testing.T) {
	d := newDice(14)
	for i := range 48 {
		trade := d.steppedTrade([]pricing.Product{pricing.European, pricing.Digital, pricing.Bermudan, pricing.Asian}[i%4], i/4%3)
		trade.Strike *= d.logBetween(0.7, 1.4)
		checkShownGreeks(t, trade, with(trade, func(t *pricing.Trade) { t.Tolerance = 1e-3 }), pricing.Price(trade))
	}
}

func TestAPriceAtTheIntrinsicValueImpliesNoVol(t *testing.T) {
	today := pricing.Schedule{Years: []float64{0, 0.5, 1}}
	for name, c := range map[string]struct {
		product                pricing.Product
		kind                   pricing.OptionType
		strike, rate, dividend float64
	}{
		"put":                 {product: pricing.American, kind: pricing.Put, strike: 134.9, rate: 0.04, dividend: 0.02},
		"put near the money":  {product: pricing.American, kind: pricing.Put, strike: 100.05, rate: 0.04},
		"put far in":          {product: pricing.American, kind: pricing.Put, strike: 5000, rate: 0.04},
		"call":                {product: pricing.American, kind: pricing.Call, strike: 70.3, rate: 0.01, dividend: 0.05},
		"call with no carry":  {product: pricing.American, kind: pricing.Call, strike: 70.3},
		"put, two boundaries": {product: pricing.American, kind: pricing.Put, strike: 120, rate: -0.01, dividend: -0.03},
		"Bermudan put":        {product: pricing.Bermudan, kind: pricing.Put, strike: 120.7, rate: 0.04},
		"Bermudan call":       {product: pricing.Bermudan, kind: pricing.Call, strike: 80.1, dividend: 0.04},
		"European, no carry":  {product: pricing.European, kind: pricing.Call, strike: 70.3},
	} {
		trade := option(c.product, c.kind, c.strike, 1, model.BlackScholes{Vol: pricing.LeastVol})
		trade.Rate, trade.Dividend, trade.Dates = c.rate, c.dividend, today
		intrinsic := math.Round(100*math.Abs(c.strike-100)) / 100
		vol, err := pricing.ImpliedVol(trade, intrinsic)
		if !math.IsNaN(vol) || !errors.Is(err, pricing.ErrAtIntrinsic) || !errors.Is(err, pricing.ErrNoVol) {
			t.Errorf("%s: vol %g, %v", name, vol, err)
		}
		if r := pricing.Price(trade); !near(r.Price, intrinsic, 1e-10) || r.Gamma != 0 || r.Problems != nil {
			t.Errorf("%s at the least vol: %+v", name, r)
		}
		if c.rate < 0 || c.strike > 1000 { // these would search by the recursion, for seconds
			continue
		}
		if _, err := pricing.ImpliedVol(trade, intrinsic-0.01); !errors.Is(err, pricing.ErrNoVol) || errors.Is(err, pricing.ErrAtIntrinsic) {
			t.Errorf("%s, a cent below: %v", name, err)
		}
		trade.Tolerance = 1e-7
		vol, err = pricing.ImpliedVol(trade, intrinsic+0.01)
		trade.Model = model.BlackScholes{Vol: vol}
		if r := pricing.Price(trade); err != nil || !near(r.Price, intrinsic+0.01, 1e-4) {
			t.Errorf("%s, a cent above: vol %g, %v, which gives %g", name, vol, err, r.Price)
		}
	}
	// Waiting earns interest on the strike, so no vol makes this call worth so little.
	held := option(pricing.American, pricing.Call, 70, 1, nil)
	if _, err := pricing.ImpliedVol(held, 30); err == nil || errors.Is(err, pricing.ErrAtIntrinsic) {
		t.Errorf("a call that is never exercised early: %v", err)
	}
}

package pricing_test

import (
	"math"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// steppedTrade draws a trade under one of the six Levy models, or Heston or Bates, with
// parameters that a desk might have.
func (d dice) steppedTrade(product pricing.Product, family int) pricing.Trade {
	vol := d.logBetween(0.08, 0.6)
	heston := model.Heston{
		V0: vol * vol, MeanReversion: d.between(1, 5), LongVar: d.logBetween(0.03, 0.15), VolOfVol: d.between(0.1, 0.5),
		Correlation: d.between(-0.8, 0.2),
	}
	jumps := model.NormalJumps{Intensity: d.logBetween(0.05, 3), Mean: d.between(-0.3, 0.1), Vol: d.logBetween(0.02, 0.3)}
	t := pricing.Trade{
		Contract: pricing.Contract{
			Product: product, Type: []pricing.OptionType{pricing.Call, pricing.Put}[d.IntN(2)], Years: d.logBetween(0.05, 3),
		},
		Market: pricing.Market{Spot: 100, Rate: d.between(-0.02, 0.1), Dividend: d.between(-0.03, 0.08)},
		Model: []model.Model{
			model.BlackScholes{Vol: vol}, model.Merton{Vol: vol, Jumps: jumps},
			model.Kou{Vol: vol, Jumps: model.KouJumps{
				Intensity: jumps.Intensity, PUp: d.Float64(), EtaUp: d.logBetween(5, 40), EtaDown: d.logBetween(4, 30),
			}},
			model.VarianceGamma{Vol: vol, Nu: d.logBetween(0.05, 0.6), Theta: d.between(-0.4, 0.1)},
			model.NIG{Alpha: d.logBetween(8, 30), Beta: d.between(-6, 2), Delta: d.logBetween(0.1, 1)},
			model.CGMY{C: d.logBetween(0.05, 1), G: d.logBetween(3, 15), M: d.logBetween(5, 20), Y: d.between(0.1, 1.5)},
			heston, model.Bates{Heston: heston, Jumps: jumps},
		}[family],
	}
	t.Strike, t.Dates.Count = 100*math.Exp(0.25*math.Sqrt(t.Years)*d.NormFloat64()), 2+d.IntN(12)
	t.Level, t.BarrierType = 100*math.Exp(0.25*math.Sqrt(t.Years)*d.NormFloat64()), pricing.UpOut
	if t.Level < 100 {
		t.BarrierType = pricing.DownOut
	}
	return t
}

func atMost(a, b pricing.Result) bool { return a.Price <= b.Price+a.PriceError+b.PriceError }
func same(a, b pricing.Result) bool   { return atMost(a, b) && atMost(b, a) }

func TestPathDependentPricesAreInOrder(t *testing.T) {
	pace.Long(t)
	slow(t)
	t.Parallel()
	d := newDice(3)
	for i := range 24 {
		trade := d.steppedTrade(pricing.Bermudan, i%8)
		as := func(product pricing.Product, dates int) pricing.Result {
			return with(trade, func(t *pricing.Trade) { t.Product, t.Dates.Count = product, dates })
		}
		european, bermudan, american := as(pricing.European, 0), pricing.Price(trade), as(pricing.American, 0)
		oneDate := with(trade, func(t *pricing.Trade) { t.Dates.Count, t.Method = 1, pricing.COS })
		if !atMost(european, bermudan) || !atMost(bermudan, american) || !same(oneDate, european) {
			t.Errorf("European %v, one date %v, Bermudan %v, American %v on %+v", european, oneDate, bermudan, american, trade)
		}
		if i%8 < 6 {
			trade.Type = pricing.Call
			if !same(as(pricing.Asian, 1), as(pricing.European, 0)) || !same(as(pricing.AsianGeometric, 1), as(pricing.European, 0)) ||
				!atMost(as(pricing.AsianGeometric, 9), as(pricing.Asian, 9)) {
				t.Errorf("averages out of order on %+v", trade)
			}
		}
	}
}

// The knock-in is simulated, since the recursion gets it from this very identity.
func TestKnockInPlusKnockOutIsTheEuropean(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	d := newDice(4)
	for _, family := range []int{0, 1, 2, 3, 4, 6} {
		trade := d.steppedTrade(pricing.Barrier, family)
		out, european := pricing.Price(trade), with(trade, func(t *pricing.Trade) { t.Product = pricing.European })
		trade.BarrierType = map[pricing.BarrierType]pricing.BarrierType{
			pricing.UpOut: pricing.UpIn, pricing.DownOut: pricing.DownIn,
		}[trade.BarrierType]
		for _, method := range []pricing.Method{pricing.COS, pricing.MonteCarlo} {
			in := with(trade, func(t *pricing.Trade) { t.Method = method })
			if !near(in.Price+out.Price, european.Price, in.PriceError+out.PriceError+european.PriceError) {
				t.Errorf("in %v, out %v, European %v on %+v", in, out, european, trade)
			}
		}
	}
}

func TestRecursionsAreWithinTheirEstimatesOfTighterOnes(t *testing.T) {
	slow(t)
	t.Parallel()
	d := newDice(5)
	for i := range 54 {
		trade := d.steppedTrade([]pricing.Product{pricing.Bermudan, pricing.Barrier, pricing.Asian}[i/18], i%6)
		if loose, tight := pricing.Price(trade), with(trade, func(t *pricing.Trade) { t.Tolerance = 1e-7 }); !same(loose, tight) {
			t.Errorf("%v, but %v on %+v", loose, tight, trade)
		}
	}
}

// Extrapolation flatters its own error most where the spot is near the boundary.
func TestAmericansAgreeAcrossTheExerciseBoundary(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	d := newDice(6)
	for range 4 {
		trade := d.steppedTrade(pricing.American, 0)
		trade.Type, trade.Strike, trade.Rate, trade.Tolerance = pricing.Put, 100, d.between(0.03, 0.1), 1e-8
		low, high := 5.0, 100.0
		for range 20 {
			trade.Spot = (low + high) / 2
			if pricing.Price(trade).Gamma == 0 {
				low = trade.Spot
			} else {
				high = trade.Spot
			}
		}
		var trades []pricing.Trade
		for k := -6; k <= 12; k++ {
			trade.Spot = low * (1 + 0.004*float64(k))
			trades = append(trades, trade)
		}
		exact := priceAll(t, trades, pricing.Options{})
		for i := range trades {
			trades[i].Tolerance, trades[i].Method = 0, pricing.COS
		}
		for i, r := range priceAll(t, trades, pricing.Options{}) {
			if checkAgreement(t, trades[i], r, exact[i], 0.05); exact[i].Method != pricing.IntegralEquation || r.Price < 100-trades[i].Spot {
				t.Errorf("%+v against %+v", r, exact[i])
			}
		}
	}
}

func TestPathDependentGreeksAgreeWithDifferences(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	kou := model.Kou{Vol: 0.2, Jumps: model.KouJumps{Intensity: 1, PUp: 0.4, EtaUp: 15, EtaDown: 8}}
	spikes := model.MeanRevertingJump{Vol: 2.5, MeanReversion: 1.2, LongPrice: 95, JumpIntensity: 2, JumpMean: 4}
	mild := model.Heston{V0: 0.05, MeanReversion: 3, LongVar: 0.06, VolOfVol: 0.25, Correlation: -0.5}
	bs := model.BlackScholes{Vol: 0.25}
	count, listed := pricing.Schedule{Count: 4}, pricing.Schedule{Years: []float64{0.2, 0.5, 0.9}}
	for i, c := range []struct {
		product pricing.Product
		model   model.Model
		dates   pricing.Schedule
	}{
		{pricing.Asian, kou, count}, {pricing.Asian, kou, listed}, {pricing.AsianGeometric, kou, count}, {pricing.AsianGeometric, kou, listed},
		{pricing.Asian, spikes, listed}, {pricing.AsianFloating, spikes, count}, {pricing.European, spikes, count},
		{pricing.Forward, spikes, count},
		{pricing.Bermudan, kou, count}, {pricing.Bermudan, kou, listed}, {pricing.Bermudan, mild, count}, {pricing.Barrier, mild, listed},
		{pricing.Barrier, kou, count}, {pricing.Barrier, bs, pricing.Schedule{}}, {pricing.American, bs, count}, {pricing.American, kou, count},
	} {
		for _, kind := range []pricing.OptionType{pricing.Call, pricing.Put} {
			trade := option(c.product, kind, 100, 1, c.model)
			trade.Dividend, trade.Future, trade.Dates, trade.Level, trade.BarrierType = 0.04, i%3 == 0, c.dates, 85, pricing.DownIn
			trade.Average = &pricing.Average{IncludeSpot: true, PastFixings: 1, PastAverage: 97}
			if c.product == pricing.AsianFloating {
				trade.Strike = 1
			}
			greeks := greeksOf(pricing.Price(trade))
			trade.Tolerance = 2e-7
			for greek, step := range map[string]float64{"delta": 0.5, "gamma": 1, "vega": 2e-3, "theta": 5e-3, "rho": 1e-3} {
				if want, _ := difference(trade, greek, step); !near(greeks[greek], want, 1e-3*(math.Abs(want)+greekScale(&trade, greek))) {
					t.Errorf("%s = %.8g, want %.8g on %+v", greek, greeks[greek], want, trade)
				}
			}
		}
	}
}

package pricing_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.nofailfile", "true") != nil { // the command line can override them
		os.Exit(2)
	}
	m.Run()
}

// forAll checks a property on seeded random dice.
func forAll(t *testing.T, property func(t *rapid.T, d dice, family int)) {
	t.Helper()
	rapid.Check(t, func(t *rapid.T) {
		d := dice{rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))}
		property(t, d, d.IntN(10))
	})
}

func with(t pricing.Trade, change func(*pricing.Trade)) pricing.Result {
	change(&t)
	return pricing.Price(t)
}

func near(a, b, allowed float64) bool { return math.Abs(a-b) <= allowed }

func TestParityAndBounds(t *testing.T) {
	forAll(t, func(t *rapid.T, d dice, family int) {
		trade := d.trade(family)
		trade.Strike = trade.Spot * d.logBetween(0.3, 3)
		price := func(product pricing.Product, kind pricing.OptionType, method pricing.Method) pricing.Result {
			return with(trade, func(t *pricing.Trade) { t.Product, t.Type, t.Method = product, kind, method })
		}
		call, put, forward := price(pricing.European, pricing.Call, pricing.Contour), price(pricing.European, pricing.Put, ""),
			price(pricing.Forward, "", "")
		if !near(call.Price-put.Price, forward.Price, call.PriceError+put.PriceError+forward.PriceError) ||
			!(call.Price >= 0 && put.Price >= 0) {
			t.Fatalf("call %v, put %v, forward %v on %+v", call, put, forward, trade)
		}
		asset, cash := price(pricing.AssetDigital, pricing.Call, ""), price(pricing.Digital, pricing.Call, "")
		if !near(asset.Price-trade.Strike*cash.Price, call.Price, call.PriceError+asset.PriceError+trade.Strike*cash.PriceError) ||
			!(cash.Price >= 0) {
			t.Fatalf("call %v is not asset %v less cash %v on %+v", call, asset, cash, trade)
		}
	})
}

func TestCallsFallAndBendWithTheStrike(t *testing.T) {
	forAll(t, func(t *rapid.T, d dice, family int) {
		trade := d.trade(family)
		trade.Product, trade.Type = pricing.European, pricing.Call
		middle, gap := trade.Spot*d.logBetween(0.2, 8), d.logBetween(1e-4, 0.5)
		at := func(strike float64) pricing.Result { return with(trade, func(t *pricing.Trade) { t.Strike = strike }) }
		a, b, c := at(middle*(1-gap)), at(middle), at(middle*(1+gap))
		if slack := a.PriceError + 2*b.PriceError + c.PriceError; !(b.Price <= a.Price+slack && a.Price-2*b.Price+c.Price >= -slack) {
			t.Fatalf("%g, %g, %g at strike %g ± %g on %+v", a.Price, b.Price, c.Price, middle, gap, trade)
		}
	})
}

func TestNestedModelsAgree(t *testing.T) {
	forAll(t, func(t *rapid.T, d dice, _ int) {
		vol, heston, normal, kou := d.vol(), d.heston(), d.normalJumps(), d.kouJumps()
		flat, bs := model.Heston{V0: vol * vol, LongVar: vol * vol, MeanReversion: heston.MeanReversion, Correlation: heston.Correlation},
			model.BlackScholes{Vol: vol}
		c, g, m := d.logBetween(1, 20), d.logBetween(3, 30), d.logBetween(3, 30)
		trade := d.trade(0)
		trade.Type = pricing.Put
		for _, pair := range [][2]model.Model{
			{flat, bs}, {model.VarianceGamma{Vol: vol, Theta: -0.2}, bs}, {model.CGMY{G: 5, M: 5, Y: 0.5, Vol: vol}, bs},
			{model.Bates{Heston: heston, Jumps: model.NormalJumps{Mean: -0.1}}, heston},
			{model.Bates{Heston: flat, Jumps: normal}, model.Merton{Vol: vol, Jumps: normal}},
			{model.HestonKouRate{Heston: flat, Jumps: kou, RateReversion: 1, LongRate: trade.Rate}, model.Kou{Vol: vol, Jumps: kou}},
			{
				model.HestonKouIntensity{Heston: flat, Jumps: kou, IntensityReversion: 2, LongIntensity: kou.Intensity},
				model.Kou{Vol: vol, Jumps: kou},
			},
			{model.CGMY{C: c, G: g, M: m}, model.VarianceGamma{Vol: math.Sqrt(2 * c / (g * m)), Nu: 1 / c, Theta: c * (1/m - 1/g)}},
		} {
			a, b := with(trade, func(t *pricing.Trade) { t.Model = pair[0] }), with(trade, func(t *pricing.Trade) { t.Model = pair[1] })
			if !near(a.Price, b.Price, a.PriceError+b.PriceError) {
				t.Fatalf("%+v gives %v and %+v gives %v on %+v", pair[0], a, pair[1], b, trade)
			}
		}
	})
}

// listOf returns a copy of the trade's dates, with a count written out.
func listOf(t *pricing.Trade) []float64 {
	dates := slices.Clone(t.Dates.Years)
	for k := range t.Dates.Count {
		dates = append(dates, t.Years*(float64(k+1)/float64(t.Dates.Count)))
	}
	return dates
}

// bumps move each input so that the price changes by x times that Greek.
var bumps = map[string]func(t *pricing.Trade, x float64){
	"delta": func(t *pricing.Trade, x float64) { t.Spot += x },
	"gamma": func(t *pricing.Trade, x float64) { t.Spot += x },
	"vega":  func(t *pricing.Trade, x float64) { t.Model = model.ShiftVol(t.Model, x) },
	"theta": func(t *pricing.Trade, x float64) {
		t.Dates = pricing.Schedule{Years: listOf(t)}
		t.Years -= x
		for i := range t.Dates.Years {
			t.Dates.Years[i] -= x
		}
	},
	"rho": func(t *pricing.Trade, x float64) { t.Rate += x },
}

// difference estimates a Greek by central differences at two steps. Its error is
// their gap, plus what the errors of the prices allow.
func difference(trade pricing.Trade, greek string, step float64) (value, err float64) {
	var slopes [2]float64
	for i, h := range []float64{2 * step, step} {
		up, down := with(trade, func(t *pricing.Trade) { bumps[greek](t, h) }), with(trade, func(t *pricing.Trade) { bumps[greek](t, -h) })
		slopes[i], err = (up.Price-down.Price)/(2*h), (up.PriceError+down.PriceError)/(2*h)
		if greek == "gamma" {
			slopes[i], err = (up.Price-2*pricing.Price(trade).Price+down.Price)/(h*h), 4*err/h
		}
	}
	return slopes[1], err + math.Abs(slopes[0]-slopes[1])
}

func TestGreeksAgreeWithDifferences(t *testing.T) {
	slow(t)
	compared, sharp := 0, 0
	forAll(t, func(t *rapid.T, d dice, family int) {
		trade := d.trade(family)
		greeks := greeksOf(pricing.Price(trade))
		trade.Tolerance = 1e-13
		for greek, step := range map[string]float64{
			"delta": 1e-5 * trade.Spot, "gamma": 1e-4 * trade.Spot, "vega": 1e-5, "theta": 1e-4 * trade.Years, "rho": 1e-6,
		} {
			want, err := difference(trade, greek, step)
			if math.IsNaN(greeks[greek] + want) { // no vol, or a bump out of range
				continue
			}
			allowed := 1e-5 * (math.Abs(want) + greekScale(&trade, greek))
			if compared++; err < 10*allowed {
				sharp++
			}
			if !near(greeks[greek], want, allowed+err) {
				t.Fatalf("%s = %.10g, want %.10g ± %.1g on %+v", greek, greeks[greek], want, err, trade)
			}
		}
	})
	if 10*sharp < 9*compared {
		t.Errorf("only %d of %d differences were sharp enough to tell", sharp, compared)
	}
}

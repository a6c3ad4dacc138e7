package pricing_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var (
	shareVol  = model.BlackScholes{Vol: 0.25}
	deskJumps = model.Merton{Vol: 0.2, Jumps: model.NormalJumps{Intensity: 0.8, Mean: -0.1, Vol: 0.1}}
)

// paying returns a one-year option on a share with two cash dividends and a proportional one.
func paying(product pricing.Product, kind pricing.OptionType, m model.Model) pricing.Trade {
	t := option(product, kind, 98, 1, m)
	t.Dividends = dividendsOf(
		pricing.Dividend{Years: 0.2, Amount: 3}, pricing.Dividend{Years: 0.5, Proportion: 0.02}, pricing.Dividend{Years: 0.75, Amount: 4},
	)
	t.Power, t.Level, t.BarrierType = 1, 85, pricing.DownOut
	if product != pricing.American {
		t.Dates.Years = []float64{0.25, 0.5, 0.75, 1}
	}
	if product == pricing.AsianFloating {
		t.Strike = 0
	}
	return t
}

// payingForward is that of paying, from the cash flows of holding the share.
func payingForward() float64 {
	grow := func(years float64) float64 { return math.Exp(0.02 * years) }
	return ((100*grow(0.2)-3)*grow(0.55)*0.98 - 4) * grow(0.25)
}

func TestAEuropeanIsBlacksFormulaOnTheTrueForward(t *testing.T) {
	forward, bond := payingForward(), math.Exp(-0.03)
	d := math.Log(forward/98)/0.25 + 0.125
	want := bond * (forward*distuv.UnitNormal.CDF(d) - 98*distuv.UnitNormal.CDF(d-0.25))
	call := paying(pricing.European, pricing.Call, shareVol)
	if r := pricing.Price(call); !near(r.Price, want, 1e-12) || r.ImpliedVol != 0.25 {
		t.Errorf("%+v, want %v", r, want)
	}
	for _, kind := range []pricing.DividendModel{pricing.Escrowed, pricing.SpotDrop} {
		r := with(call, func(t *pricing.Trade) { t.Product, t.DividendModel = pricing.Forward, kind })
		if !near(r.Price, bond*(forward-98), 1e-12) {
			t.Errorf("the forward under %s: %+v", kind, r)
		}
	}
	if r := with(call, func(t *pricing.Trade) { t.Product = pricing.Stock }); r.Price != 100 {
		t.Errorf("the stock: %+v", r)
	}
}

func TestADividendCountsAfterTodayAndUpToTheExpiry(t *testing.T) {
	put := option(pricing.European, pricing.Put, 100, 0.5, shareVol)
	plain := pricing.Price(put).Price
	for years, counts := range map[float64]bool{-0.1: false, 0: false, 0.01: true, 0.5: true, 0.501: false} {
		put.Dividends = dividendsOf(pricing.Dividend{Years: years, Amount: 2})
		if r := pricing.Price(put); (r.Price != plain) != counts {
			t.Errorf("at %g: %v, and %v without", years, r.Price, plain)
		}
	}
}

// The recursions change their unit, the grid moves its obstacle, and a simulation adds the escrow to its paths.
func TestEveryMethodAgreesOnEscrowedDividends(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	for _, product := range []pricing.Product{pricing.Asian, pricing.Bermudan, pricing.American, pricing.Barrier} {
		for i, m := range []model.Model{shareVol, deskJumps, shareVol, deskHeston} {
			trade := paying(product, []pricing.OptionType{pricing.Call, pricing.Put}[i/2], m)
			trade.Tolerance = 1e-4
			first := pricing.Price(trade)
			for _, method := range trade.Methods()[1:] {
				within := 3e-2
				if trade.Method = method; method == pricing.MonteCarlo {
					trade.Tolerance, within = 1e-3, 0.1
				}
				if method != pricing.COSQuadrature {
					checkAgreement(t, trade, first, pricing.Price(trade), within)
				}
			}
		}
	}
}

// With no vol the path is known, and so is each average.
func TestAveragesFollowTheDropsOfAKnownPath(t *testing.T) {
	path := []float64{(100*math.Exp(0.004) - 3) * math.Exp(0.001)}
	path = append(path, path[0]*math.Exp(0.005)*0.98)
	path = append(path, path[1]*math.Exp(0.005)-4, payingForward())
	mean := (path[0] + path[1] + path[2] + path[3]) / 4
	for product, want := range map[pricing.Product]float64{
		pricing.Asian: 98 - mean, pricing.AsianFloating: mean - path[3],
		pricing.AsianGeometric: 98 - math.Pow(path[0]*path[1]*path[2]*path[3], 0.25),
	} {
		r := priceAll(t, []pricing.Trade{paying(product, pricing.Put, model.BlackScholes{Vol: 1e-7})}, pricing.Options{SkipGreeks: true})[0]
		if !near(r.Price, math.Exp(-0.03)*want, 1e-6) {
			t.Errorf("%s: %+v, want %v", product, r, math.Exp(-0.03)*want)
		}
	}
}

func TestGreeksWithDividendsAgreeWithDifferences(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	ctx := t.Context()
	curve, _ := pricing.NewCurve([]float64{0.3, 0.6, 2}, []float64{0.01, 0.03, 0.02})
	for _, c := range []struct {
		product pricing.Product
		m       model.Model
		drops   pricing.DividendModel
	}{
		{pricing.European, deskHeston, ""}, {pricing.Digital, shareVol, ""}, {pricing.Power, deskJumps, ""}, {pricing.Forward, nil, ""},
		{pricing.Asian, deskJumps, ""}, {pricing.Bermudan, deskJumps, ""}, {pricing.Barrier, deskJumps, ""}, {pricing.American, deskJumps, ""},
		{pricing.American, shareVol, ""}, {pricing.American, shareVol, pricing.SpotDrop}, {pricing.Barrier, shareVol, pricing.SpotDrop},
		{pricing.European, deskHeston, pricing.SpotDrop},
	} {
		trade := paying(c.product, pricing.Call, c.m)
		trade.DividendModel, trade.RateCurve, trade.Tolerance = c.drops, curve, 3e-7
		r := pricing.Price(trade)
		slope := func(step float64, move func(*pricing.Trade, float64)) float64 {
			up, down := trade, trade
			move(&up, step)
			move(&down, -step)
			both := priceAll(t, []pricing.Trade{up, down}, pricing.Options{SkipGreeks: true})
			return (both[0].Price - both[1].Price) / (2 * step)
		}
		for greek, want := range map[string]float64{
			"delta": slope(0.2, func(t *pricing.Trade, x float64) { t.Spot += x }),
			"rho":   slope(0.001, func(t *pricing.Trade, x float64) { t.Rate += x }),
			"theta": slope(0.005, func(t *pricing.Trade, x float64) {
				aged := []pricing.Trade{*t}
				_, _ = pricing.Age(ctx, aged, []float64{x}, pricing.Options{})
				*t = aged[0]
			}),
		} {
			if got := greeksOf(r)[greek]; !near(got, want, 2e-4*(math.Abs(want)+greekScale(&trade, greek))) {
				t.Errorf("%s of %s under %v %s: %v, want %v", greek, c.product, c.m, c.drops, got, want)
			}
		}
	}
}

// Under the spot model, one dividend leaves an integral of Black's formula over the spot on its eve.
func TestOneDropIsAnIntegralOverTheEve(t *testing.T) {
	const eve, amount = 0.4, 30.0
	for _, product := range []pricing.Product{pricing.European, pricing.Digital, pricing.AssetDigital} {
		var want float64
		for z := -8.0; z < 8; z += 0.004 {
			after := option(product, pricing.Put, 70, 0.6, model.BlackScholes{Vol: 0.8})
			after.Spot = max(100*math.Exp((0.02-0.32)*eve+0.8*math.Sqrt(eve)*z)-amount, 1e-9)
			want += math.Exp(-0.03*eve) * 0.004 * distuv.UnitNormal.Prob(z) * pricing.Price(after).Price
		}
		trade := option(product, pricing.Put, 70, 1, model.BlackScholes{Vol: 0.8})
		trade.Dividends, trade.DividendModel = dividendsOf(pricing.Dividend{Years: eve, Amount: amount}), pricing.SpotDrop
		if r := pricing.Price(trade); !near(r.Price, want, r.PriceError) || r.Problems != nil {
			t.Errorf("%s: %+v, want %v", product, r, want)
		}
	}
}

func TestDividendsThatCannotBePricedAreRefusedByName(t *testing.T) {
	for want, change := range map[string]func(*pricing.Trade){
		"larger than the spot":       func(t *pricing.Trade) { t.Dividends = dividendsIn("30D=101") },
		"leaves nothing of the spot": func(t *pricing.Trade) { t.Dividends = dividendsIn("30D=60; 60D=60") },
		"takes no dividends":         func(t *pricing.Trade) { t.Model = model.MeanRevertingJump{}.Family().Typical() },
		"enter escrowed or spot":     func(t *pricing.Trade) { t.DividendModel = "other" },
		"spot as its dividend_model": func(t *pricing.Trade) { t.Model, t.DividendModel = deskJumps, pricing.SpotDrop },
		"priced under black_scholes": func(t *pricing.Trade) { t.Product, t.Model, t.Strike = pricing.American, deskJumps, 5 },
	} {
		if r := with(paying(pricing.European, pricing.Call, shareVol), change); r.Priced() || !strings.Contains(r.Problems[0].Message, want) {
			t.Errorf("%+v, want %q", r, want)
		}
	}
	for _, bad := range []pricing.Dividend{{Years: 1, Amount: -1}, {Years: 1, Proportion: 1}, {Years: math.NaN(), Amount: 1}} {
		if _, err := pricing.NewDividends([]pricing.Dividend{bad}); err == nil {
			t.Errorf("%+v was taken", bad)
		}
	}
}

func TestAnImpliedVolKnowsTheDividends(t *testing.T) {
	for _, product := range []pricing.Product{pricing.European, pricing.American} {
		for _, kind := range []pricing.DividendModel{pricing.Escrowed, pricing.SpotDrop} {
			trade := paying(product, pricing.Put, shareVol)
			trade.DividendModel = kind
			if vol, err := pricing.ImpliedVol(trade, pricing.Price(trade).Price); !near(vol, 0.25, 2e-5) {
				t.Errorf("%s under %s: %v, %v", product, kind, vol, err)
			}
		}
	}
}

// A call struck at 80 has next to no time value; one struck at 99 has more than the dividend.
func TestACallThatShouldTakeItsDividendSaysSo(t *testing.T) {
	for strike, says := range map[float64]bool{80: true, 99: false, 120: false} {
		call := option(pricing.American, pricing.Call, strike, 0.1, shareVol)
		call.Dividends = dividendsIn("3D=1.5")
		if r := pricing.Price(call); hasProblem(r, "exercise_before_dividend") != says {
			t.Errorf("at %g: %+v", strike, r)
		}
	}
}

func TestAgeingDropsTheSpotOrExercisesOnTheEve(t *testing.T) {
	asian := paying(pricing.Asian, pricing.Put, shareVol)
	barrier := paying(pricing.Barrier, pricing.Call, shareVol)
	barrier.Level = 96
	deep := paying(pricing.American, pricing.Call, shareVol)
	deep.Strike = 40
	trades := []pricing.Trade{asian, barrier, deep, paying(pricing.American, pricing.Call, shareVol), paying(pricing.Stock, "", nil)}
	exercised, err := pricing.Age(t.Context(), trades, []float64{0.6, 0.6, 0.6, 0.6, 0.6}, pricing.Options{})
	if err != nil {
		t.Fatal(err)
	}
	const dropped = 97 * 0.98
	for i, trade := range trades {
		left := trade.Dividends.List()
		if i != 2 && (exercised[i] || !near(trade.Spot, dropped, 1e-12) || len(left) != 1 || !near(left[0].Years, 0.15, 1e-12)) {
			t.Errorf("trade %d is %+v, with %v", i, trade, left)
		}
	}
	if _, average := trades[0].Fixed(); !near(average, (97+dropped)/2, 1e-12) || !trades[1].Hit {
		t.Errorf("the average is %v, and the barrier %+v", average, trades[1])
	}
	if !exercised[2] || pricing.Price(trades[2]).Price != 60 {
		t.Errorf("the deep call is %+v", trades[2])
	}
}

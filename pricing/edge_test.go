package pricing_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

func option(product pricing.Product, kind pricing.OptionType, strike, years float64, m model.Model) pricing.Trade {
	return pricing.Trade{Contract: pricing.Contract{Product: product, Type: kind, Strike: strike, Years: years}, Market: deskMarket, Model: m}
}

func TestEdgesWithKnownValues(t *testing.T) {
	slow(t)
	bond, forward := math.Exp(-0.03), 100*math.Exp(-0.01)
	future := option(pricing.European, pricing.Call, 100, 1, model.BlackScholes{Vol: 0.2})
	future.Future = true
	type known struct {
		trade pricing.Trade
		want  float64
	}
	cases := map[string]known{
		"call today":          {option(pricing.European, pricing.Call, 90, 0, deskHeston), 10},
		"put today":           {option(pricing.European, pricing.Put, 90, 0, deskHeston), 0},
		"digital today":       {option(pricing.Digital, pricing.Put, 110, 0, deskHeston), 1},
		"asset digital today": {option(pricing.AssetDigital, pricing.Call, 90, 0, deskHeston), 100},
		"zero strike call":    {option(pricing.European, pricing.Call, 0, 1, deskHeston), forward},
		"zero strike put":     {option(pricing.European, pricing.Put, 0, 1, deskHeston), 0},
		"zero strike digital": {option(pricing.Digital, pricing.Call, 0, 1, deskHeston), bond},
		"zero strike asset":   {option(pricing.AssetDigital, pricing.Call, 0, 1, deskHeston), forward},
		"huge strike call":    {option(pricing.European, pricing.Call, 1e12, 1, deskHeston), 0},
		"tiny strike call":    {option(pricing.European, pricing.Call, 1e-9, 1, deskHeston), forward - 1e-9*bond},
		"forward":             {option(pricing.Forward, "", 105, 1, nil), forward - 105*bond},
		"stock":               {option(pricing.Stock, "", 0, 0, nil), 100},
		"Black-76":            {future, bond * 100 * math.Erf(0.1/math.Sqrt2)},
	}
	for _, m := range []model.Model{
		model.BlackScholes{}, model.BlackScholes{Vol: 1e-9}, model.Merton{}, model.Heston{VolOfVol: 0.5}, model.Heston{V0: 1e-18},
		model.Kou{Jumps: model.KouJumps{EtaUp: 5, EtaDown: 5}}, model.VarianceGamma{Nu: 0.2}, model.NIG{Alpha: 5},
	} {
		cases[fmt.Sprintf("call under %#v", m)] = known{option(pricing.European, pricing.Call, 100, 1, m), forward - 100*bond}
		cases[fmt.Sprintf("digital under %#v", m)] = known{option(pricing.Digital, pricing.Call, 100, 1, m), bond}
	}
	for name, c := range cases {
		for _, method := range append([]pricing.Method{pricing.Auto}, fourierMethods...) {
			r := priceAll(t, []pricing.Trade{c.trade}, pricing.Options{Method: method})[0]
			if !near(r.Price, c.want, r.PriceError+1e-13) || r.Price < min(c.want, 0) || (method == pricing.Auto && r.Problems != nil) {
				t.Errorf("%s by %s: %+v, want %.15g", name, method, r, c.want)
			}
		}
	}
}

func TestHoursAndDecadesMeetTheTolerance(t *testing.T) {
	d := newDice(2)
	for family := range 10 {
		for _, years := range []float64{1.0 / 8760, 30} {
			r := with(d.trade(family), func(t *pricing.Trade) { t.Product, t.Strike, t.Years = pricing.European, t.Spot, years })
			if !r.Priced() || hasProblem(r, "tolerance_missed") {
				t.Errorf("family %d at %g years: %+v", family, years, r)
			}
		}
	}
}

func TestAGreekThatDoesNotExistIsMissing(t *testing.T) {
	// At this strike the density of variance gamma is infinite, as T < ν/2.
	vg := model.VarianceGamma{Vol: 0.12, Nu: 0.2, Theta: -0.14}
	singular := 100 * math.Exp(0.05*(0.02+math.Log(1+0.2*0.14-0.2*0.0072)/0.2))
	for name, trade := range map[string]pricing.Trade{
		"infinite density": option(pricing.European, pricing.Call, singular, 0.05, vg),
		"kink at expiry":   option(pricing.European, pricing.Call, 100, 0, vg),
	} {
		if r := pricing.Price(trade); !math.IsNaN(r.Gamma) || !hasProblem(r, "greek_missing") || hasProblem(r, "tolerance_missed") {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestRefusalsSayWhatWouldWork(t *testing.T) {
	power := option(pricing.Power, pricing.Call, 1e6, 1, model.Kou{Vol: 0.2, Jumps: model.KouJumps{Intensity: 1, PUp: 0.3, EtaUp: 2.5, EtaDown: 10}})
	power.Power = 3
	noPaths, noFormula := option(pricing.European, pricing.Put, 100, 1, model.CGMY{C: 1, G: 5, M: 5, Y: 0.5}), option(pricing.European, pricing.Put, 100, 1, deskHeston)
	noPaths.Method, noFormula.Method = pricing.MonteCarlo, pricing.Analytic
	for phrase, trade := range map[string]pricing.Trade{"is infinite": power, "no path scheme": noPaths, "one of cos, contour": noFormula} {
		if r := pricing.Price(trade); r.Priced() || !strings.Contains(r.Problems[0].Message, phrase) {
			t.Errorf("want %q, got %+v", phrase, r)
		}
	}
}

func TestConvergenceFallsAndTheDensityIsLognormal(t *testing.T) {
	c, err := pricing.Converge(option(pricing.European, pricing.Call, 105, 1, model.BlackScholes{Vol: 0.2}))
	if err != nil || len(c.Curves) != 3 {
		t.Fatal(c, err)
	}
	for _, curve := range c.Curves {
		if first, last := curve.Errors[0], curve.Errors[len(curve.Errors)-1]; first < 1e-3 || last > 1e-10 {
			t.Errorf("%s: errors %v", curve.Method, curve.Errors)
		}
	}
	for i, level := range c.Levels {
		z := math.Log(level/100) / 0.2 // the drift, 0.03 − 0.01 − 0.2²/2, is 0
		if want := math.Exp(-z*z/2) / (level * 0.2 * math.Sqrt(2*math.Pi)); !near(c.Density[i], want, 1e-6) {
			t.Errorf("density at %g = %g, want %g", level, c.Density[i], want)
		}
	}
}

func TestAPriceTooLargeToHoldIsRefused(t *testing.T) {
	trade := option(pricing.Power, pricing.Call, 0.6, 26.209, model.CGMY{C: 3.71206, G: 2.08839, M: 2.3531, Y: -1.38672, Vol: 0.22941})
	for _, method := range fourierMethods {
		trade.Power, trade.Method = 2.13235, method
		if r := pricing.Price(trade); r.Priced() || !hasProblem(r, "numerical_failure") {
			t.Errorf("%+v", r)
		}
	}
}

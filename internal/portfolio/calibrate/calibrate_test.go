package calibrate

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var heston = model.Heston{}.Family()

func option(m model.Model, deviations, years float64) pricing.Trade {
	t := pricing.Trade{
		Contract: pricing.Contract{Type: pricing.Call, Strike: 100 * math.Exp(0.2*deviations*math.Sqrt(years)), Years: years},
		Market:   pricing.Market{Spot: 100, Rate: 0.03, Dividend: 0.01}, Model: m,
	}
	if deviations < 0 {
		t.Type = pricing.Put
	}
	return t
}

// truth is a price by a method that a fit does not use.
func truth(t pricing.Trade) float64 {
	if slices.Contains(t.Methods(), pricing.Contour) {
		t.Method, t.Tolerance = pricing.Contour, 1e-11
	}
	return pricing.Price(t).Price
}

// surface has that many strikes at each of five expiries.
func surface(m model.Model, strikes int, noise func() float64) (quotes []Quote) {
	for _, years := range []float64{0.1, 0.25, 0.5, 1, 2} {
		for k := range strikes {
			t := option(m, -1.8+3*float64(k)/float64(strikes-1), years)
			q, err := NewQuote(t, truth(t), math.NaN(), 1)
			if err == nil && noise != nil {
				q, err = NewQuote(t, math.NaN(), q.Vol+noise(), 1)
			}
			if err == nil {
				quotes = append(quotes, q)
			}
		}
	}
	return quotes
}

func empty(family *model.Family) []float64 {
	return slices.Repeat([]float64{math.NaN()}, len(family.Params()))
}

func valuesOf(fit *Fit) (values []float64) {
	for _, p := range fit.Params {
		values = append(values, p.Value)
	}
	return values
}

func randomModel(family *model.Family, random *rand.Rand) model.Model {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	if family == heston {
		return model.Heston{
			V0: between(0.01, 0.16), MeanReversion: between(0.3, 5), LongVar: between(0.01, 0.16), VolOfVol: between(0.1, 1.2),
			Correlation: between(-0.95, 0.3),
		}
	}
	for {
		var values []float64
		for _, p := range family.Params() {
			values = append(values, p.TypicalAt(100, 0.2)*math.Exp(between(-0.7, 0.7)))
			if p.Name == "long_price" {
				values[len(values)-1] = between(95, 110)
			} else if p.Optional && random.IntN(2) == 0 {
				values[len(values)-1] = 0
			}
		}
		if m := family.New(values); model.Check(m) == nil {
			return m
		}
	}
}

func TestFitsRepriceUnquotedOptions(t *testing.T) {
	for _, family := range model.Families() {
		t.Run(family.Name(), func(t *testing.T) {
			t.Parallel()
			sets, mayMiss, within := 10, 1, 1e-4
			if family == heston {
				sets, mayMiss, within = 50, 2, 1e-6
			} else if os.Getenv("DESKPRICER_TEST_ALL") == "" {
				sets, mayMiss = 1, 0
			}
			random, missed, largest := rand.New(rand.NewPCG(8, 8)), 0, 0.0
			for range sets {
				m := randomModel(family, random)
				fit, err := Run(t.Context(), family, empty(family), surface(m, 8, nil), nil)
				if err != nil {
					t.Fatal(m, err)
				}
				worst := 0.0
				for _, at := range [][2]float64{{-1, 0.17}, {0.1, 0.4}, {0.9, 0.75}, {-1.3, 1.5}, {0.3, 1.8}} {
					worst = max(worst, math.Abs(truth(option(m, at[0], at[1]))-truth(option(family.New(valuesOf(fit)), at[0], at[1])))/100)
				}
				largest = max(largest, worst)
				if !(worst <= within) {
					missed++
					t.Logf("%+v: off by %.2g of spot with %+v", m, worst, valuesOf(fit))
				}
			}
			if t.Logf("%d of %d miss; the worst is off by %.2g of spot", missed, sets, largest); missed > mayMiss {
				t.Fail()
			}
		})
	}
}

func noisy(seed uint64, strikes int) []Quote {
	random := rand.New(rand.NewPCG(seed, 1))
	return surface(model.Heston{V0: 0.03, MeanReversion: 2.2, LongVar: 0.06, VolOfVol: 0.7, Correlation: -0.55}, strikes,
		func() float64 { return 0.002 * random.NormFloat64() })
}

func TestNoiseShowsInTheErrorAndTheStandardErrors(t *testing.T) {
	const runs = 20
	var rms, scaled float64
	for seed := range uint64(runs) {
		fit, err := Run(t.Context(), heston, empty(heston), noisy(seed, 8), nil)
		if err != nil {
			t.Fatal(err)
		}
		off := (fit.Params[3].Value - 0.7) / fit.Params[3].StdError
		rms, scaled = rms+fit.RMS/runs, scaled+off*off/runs
	}
	// Five parameters take up 5 of the 40 degrees of freedom.
	if t.Logf("error %.3f vol points", 100*rms); math.Abs(rms/(0.002*math.Sqrt(35.0/40))-1) > 0.1 || scaled < 0.4 || scaled > 2 {
		t.Errorf("vol_of_vol is off by %.2f standard errors", math.Sqrt(scaled))
	}
}

func TestFixedParametersStayAndRunsRepeat(t *testing.T) {
	given := empty(heston)
	given[1] = 1.25
	first, _ := Run(t.Context(), heston, given, noisy(1, 8), nil)
	second, _ := Run(t.Context(), heston, given, noisy(1, 8), nil)
	if !slices.Equal(valuesOf(first), valuesOf(second)) || first.Params[1].Value != 1.25 || first.Params[1].Fitted {
		t.Error(first.Params, second.Params)
	}
	if _, err := Run(t.Context(), heston, given, noisy(1, 8)[:3], nil); err == nil {
		t.Error("four parameters were fitted to three quotes")
	}
}

func BenchmarkHeston100Quotes(b *testing.B) {
	quotes := noisy(1, 20)
	for b.Loop() {
		if fit, err := Run(b.Context(), heston, empty(heston), quotes, nil); err != nil || fit.RMS > 0.0025 {
			b.Fatal(fit, err)
		}
	}
}

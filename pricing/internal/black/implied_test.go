package black

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// outOfTheMoney integrates vega from 0 to s, which has no cancellation at all.
func outOfTheMoney(forward, strike, s float64) (value, vega float64) {
	x := math.Log(forward / strike)
	vegaAt := func(s float64) float64 { return math.Sqrt(forward*strike) * PDF(x/s) * math.Exp(-s*s/8) }
	for top := s; top > 1e-18*s; top *= 0.8 {
		value += quad.Fixed(vegaAt, 0.8*top, top, 30, nil, 0)
	}
	return value, vegaAt(s)
}

func TestImpliedDeviationIsNearMachinePrecision(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 1500 {
		s := math.Exp(-7 + 9*r.Float64())
		strike := 100 * math.Exp(s*(16*r.Float64()-8)*float64(min(i%10, 1)))
		value, vega := outOfTheMoney(100, strike, s)
		// 1e-13 of s, and what the last digits of the price and the strike allow.
		tol := 1e-13*s + 4e-15*value/vega + 1e-15
		if got := ImpliedDeviation(100, strike, value); !(math.Abs(got-s) <= tol) {
			t.Errorf("strike %g: s = %.17g, want %.17g ± %.1g", strike, got, s, tol)
		}
	}
}

func TestImpliedDeviationIsNaNOutsideTheBounds(t *testing.T) {
	for _, value := range []float64{-1, 0, 90, 95, math.NaN()} {
		if got := ImpliedDeviation(100, 90, value); !math.IsNaN(got) {
			t.Errorf("time value %g: s = %g, want none", value, got)
		}
	}
}

func TestInverterAgreesWithItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var v Inverter
	got, want := make([]float64, 50_001), make([]float64, 50_001)
	for i := range got {
		strike, value := math.Exp(random.NormFloat64()*random.Float64()), math.Exp(-12*random.ExpFloat64()*random.Float64())
		want[i] = ImpliedDeviation(1, strike, value) / 2
		v.Add(Query{1, strike, value, 4, &got[i]})
	}
	v.Flush()
	for i := range got {
		if math.IsNaN(got[i]) != math.IsNaN(want[i]) || math.Abs(got[i]/want[i]-1) > 2e-13 {
			t.Fatalf("%v, want %v", got[i], want[i])
		}
	}
}

package pricing

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// byRungeKutta integrates Heston's equations back over the steps, and so knows no branch of a logarithm.
func byRungeKutta(m model.Heston, steps, weights []float64, z complex128) complex128 {
	const substeps = 2000
	var a, b complex128
	for j, dt := range slices.Backward(steps) {
		u, h := complex(weights[j], 0)*z, complex(dt/substeps, 0)
		xi := complex(m.VolOfVol, 0)
		slope := func(b complex128) complex128 {
			return u*(u-1)/2 - (complex(m.MeanReversion, 0)-complex(m.Correlation, 0)*xi*u)*b + xi*xi*b*b/2
		}
		for range substeps {
			k1 := slope(b)
			k2 := slope(b + h/2*k1)
			k3 := slope(b + h/2*k2)
			a += h * (b + h/6*(k1+k2+k3))
			b += h / 6 * (k1 + 2*k2 + 2*k3 + slope(b+h*k3))
		}
	}
	return complex(m.MeanReversion*m.LongVar, 0)*a + complex(m.V0, 0)*b
}

func TestTheLawOfAHestonSumSolvesItsEquations(t *testing.T) {
	dice := rand.New(rand.NewPCG(7, 8))
	for range 60 {
		m := model.Heston{V0: 0.04, MeanReversion: 4 * dice.Float64() * dice.Float64(), LongVar: 0.05, VolOfVol: 2 * dice.Float64(), Correlation: 0.99 * math.Sin(7*dice.Float64())}
		law := &summedLaw{geometricLaw: geometricLaw{levy: model.BlackScholes{}}, model: m}
		for tail := 1.0; tail > 0.1; tail *= dice.Float64() {
			law.steps, law.weights = append(law.steps, 3*dice.Float64()*dice.Float64()), append(law.weights, tail)
		}
		var got process.Moments
		got.Resize(6)
		copy(got.Z, []complex128{1, 0.5, 0.3i, 3i, 20i, 90i})
		got.Evaluate(law, process.Horizon{})
		for k, z := range got.Z {
			if want := byRungeKutta(m, law.steps, law.weights, z); !(cmplx.Abs(got.Log[k]-want) <= 1e-6*(1+cmplx.Abs(want))) {
				t.Errorf("%+v over %v at %v: %v, want %v", m, law.steps, z, got.Log[k], want)
			}
		}
	}
}

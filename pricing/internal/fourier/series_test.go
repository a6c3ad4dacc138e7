package fourier

import (
	"math"
	"math/cmplx"
	"testing"

	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

func TestAppendCosinesAgreesWithAppend(t *testing.T) {
	const n, low, high = 40, -1.5, 1.0
	const step, weight = math.Pi / (high - low), 2 / (high - low)
	for _, payoff := range []Payoff{{1, -1, 1}, {1, 0, 1}, {0, 1, 1}, {1, -1, 2.5}} {
		job := Job{Law: &Law{}, Payoff: payoff}
		job.Law.Set(model.HestonKouRate{}.Family().Typical().(process.Process), process.Horizon{Years: 1, Rate: 0.03})
		fast, plain := job.NewSeries(Span{Low: low, High: high}, 0, step), job.NewSeries(Span{Low: low, High: high}, 0, step)
		for first := 0; first < 2*n; first += n {
			m, waves := job.Law.Along(n, first, step), make([]complex128, n)
			for k, z := range m.Z {
				waves[k] = cmplx.Exp(m.Log[k] - low*z)
				var d Densities
				for i, factor := range []complex128{1, m.DVol[k], m.DTime[k], m.DRate[k]} {
					if d[i] = complex(weight*real(waves[k]*factor), 0); z == 0 {
						d[i] /= 2
					}
				}
				plain.Append(&d, math.Abs(real(m.Log[k]))+math.Abs(imag(m.Log[k])))
			}
			fast.AppendCosines(m, waves, weight)
		}
		var got, want [1]Estimate
		fast.Integrate([]float64{0.1}, Measures{}, got[:])
		plain.Integrate([]float64{0.1}, Measures{}, want[:])
		for m, x := range want[0].Value {
			if !(math.Abs(got[0].Value[m]-x) <= 1e-13*(1+math.Abs(x)) && math.Abs(got[0].Error[m]/want[0].Error[m]-1) <= 1e-12) {
				t.Errorf("%+v, measure %d: %+v, want %+v", payoff, m, got[0], want[0])
			}
		}
	}
}

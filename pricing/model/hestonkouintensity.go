package model

import (
	"slices"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// HestonKouIntensity is Heston with Kou's jumps, whose intensity is an
// independent square-root process that starts from Jumps.Intensity.
type HestonKouIntensity struct {
	Heston             Heston
	Jumps              KouJumps
	IntensityReversion float64
	LongIntensity      float64
	IntensityVol       float64
}

var hestonKouIntensityFamily = &Family{
	name:    "heston_kou_intensity",
	summary: "Heston with Kou's jumps and a CIR intensity that starts from jump_intensity",
	params: slices.Concat(hestonParams, kouJumpParams, []Param{
		{
			Name: "intensity_reversion", Meaning: "speed of mean reversion of the intensity", Symbols: []string{"kappa_lambda"}, Typical: 3,
			domain: nonNegative,
		},
		{Name: "long_intensity", Meaning: "long-run jumps a year", Symbols: []string{"theta_lambda"}, Typical: 1, domain: nonNegative},
		{Name: "intensity_vol", Meaning: "volatility of the intensity", Symbols: []string{"sigma_lambda"}, Typical: 0.8, domain: nonNegative},
	}),
	build: func(v []float64) Model {
		return HestonKouIntensity{
			Heston: hestonOf(v), Jumps: kouJumpsOf(v[5:]), IntensityReversion: v[9], LongIntensity: v[10], IntensityVol: v[11],
		}
	},
}

// Family implements Model.
func (HestonKouIntensity) Family() *Family { return hestonKouIntensityFamily }

// Values implements Model.
func (i HestonKouIntensity) Values() []float64 {
	return slices.Concat(i.Heston.Values(), i.Jumps.values(), []float64{i.IntensityReversion, i.LongIntensity, i.IntensityVol})
}

func (i HestonKouIntensity) intensity() squareRoot {
	return squareRoot{start: i.Jumps.Intensity, reversion: i.IntensityReversion, level: i.LongIntensity, vol: i.IntensityVol}
}

// equation has s = ψ(z) − z·ψ(1), the exponent for one jump a year.
func (i HestonKouIntensity) equation(z complex128) (s, beta, d2 complex128) {
	return i.intensity().plain(i.Jumps.psi(z) - cmath.Scale(real(i.Jumps.psi(1)), z))
}

// AddLogMoments adds the variance and the jumps on their random clock.
func (i HestonKouIntensity) AddLogMoments(m *Moments, h Horizon) {
	i.Heston.AddLogMoments(m, h)
	if !i.intensity().dormant() {
		i.intensity().add(m, h.Years, each(i.equation), nil)
	}
}

// HasMoment needs the moment of the variance, of one jump and of the clock.
func (i HestonKouIntensity) HasMoment(p float64, h Horizon) bool {
	return i.Heston.HasMoment(p, h) && (i.intensity().dormant() ||
		i.Jumps.hasMoment(p) && i.intensity().finite(i.equation, p, h.Years))
}

// Scheme has the variance and the intensity as its factors.
func (i HestonKouIntensity) Scheme() Scheme {
	return process.Scheme{
		Factors: 2, Speed: max(i.Heston.variance().speed(), i.intensity().speed()), Jumps: max(i.Jumps.Intensity, i.LongIntensity),
	}
}

// Simulate adds the variance, and the jumps on their random clock.
func (i HestonKouIntensity) Simulate(p *Path) {
	i.Heston.Simulate(p)
	intensity := i.intensity().path()
	i.Jumps.simulateOnClock(p, func(k int) float64 { return intensity.step(p.Steps[k], p.Shocks[1][k]).integral })
}

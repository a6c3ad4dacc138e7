package model

import (
	"gonum.org/v1/gonum/stat/distuv"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// VarianceGamma is a Brownian motion with drift on a gamma clock (Madan, Carr
// and Chang 1998).
type VarianceGamma struct {
	Vol   float64 // σ
	Nu    float64 // ν, variance of the clock a year; 0 is Black-Scholes
	Theta float64 // θ, drift on that clock
}

var varianceGammaFamily = &Family{
	name:    "variance_gamma",
	summary: "Brownian motion on a gamma clock",
	params: []Param{
		volParam,
		{Name: "vg_nu", Meaning: "variance of the gamma clock a year", Symbols: []string{"nu"}, Typical: 0.2, domain: nonNegative},
		{
			Name: "vg_theta", Meaning: "drift on the gamma clock (skew)", Symbols: []string{"theta"}, Typical: -0.15, Plausible: 5,
			domain: anyNumber,
		},
	},
	build: func(v []float64) Model { return VarianceGamma{Vol: v[0], Nu: v[1], Theta: v[2]} },
}

// Family implements Model.
func (VarianceGamma) Family() *Family { return varianceGammaFamily }

// Values implements Model.
func (g VarianceGamma) Values() []float64 { return []float64{g.Vol, g.Nu, g.Theta} }

func (g VarianceGamma) constraints() []Fault {
	if g.HasMoment(1, process.Horizon{}) {
		return nil
	}
	return []Fault{{"vg_nu", "vg_nu × (vg_theta + vol²/2) must be below 1, or the forward is infinite; lower vg_nu or vg_theta"}}
}

// brownian is s(z) = θz + σ²z²/2.
func (g VarianceGamma) brownian(z complex128) complex128 {
	return z * (complex(g.Theta, 0) + cmath.Scale(g.Vol*g.Vol/2, z))
}

// psi is −ln(1 − νs)/ν, in a form that holds at ν = 0.
func (g VarianceGamma) psi(z complex128) complex128 {
	s := g.brownian(z)
	return s * cmath.Log1pRatio(cmath.Scale(-g.Nu, s))
}

// AddLogMoments adds T·(ψ(z) − z·ψ(1)), where ∂ψ/∂σ = σz²/(1 − νs).
func (g VarianceGamma) AddLogMoments(m *Moments, h Horizon) {
	addJumps(m, g.psi, 1, h.Years)
	slope := func(z complex128) complex128 { return z * z * cmath.Inv(1-cmath.Scale(g.Nu, g.brownian(z))) }
	drift := slope(1)
	for k, z := range m.Z {
		m.DVol[k] += cmath.Scale(h.Years*g.Vol, slope(z)-z*drift)
	}
}

// HasMoment reports whether ν·s(p) < 1.
func (g VarianceGamma) HasMoment(p float64, _ Horizon) bool {
	return g.Nu*real(g.brownian(complex(p, 0))) < 1
}

// Scheme is exact at any step.
func (VarianceGamma) Scheme() Scheme { return Scheme{} }

// Simulate draws the clock.
func (g VarianceGamma) Simulate(p *Path) {
	drift := real(g.psi(1))
	for i, dt := range p.Steps {
		clock := dt
		if g.Nu > 1e-12*dt {
			p.Restart(i)
			clock = distuv.Gamma{Alpha: dt / g.Nu, Beta: 1 / g.Nu, Src: p.Rand}.Rand()
		}
		p.Mean[i] += g.Theta*clock - drift*dt
		p.Variance[i] += g.Vol * g.Vol * clock
	}
}

// IndependentIncrements opens the Levy methods to this model.
func (VarianceGamma) IndependentIncrements() {}

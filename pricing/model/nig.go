package model

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// NIG is the normal inverse Gaussian process (Barndorff-Nielsen 1997).
type NIG struct {
	Alpha float64 // α, steepness of the tails
	Beta  float64 // β, skew
	Delta float64 // δ, scale a year
}

var nigFamily = &Family{
	name:    "nig",
	summary: "Normal inverse Gaussian: Brownian motion on an inverse Gaussian clock",
	params: []Param{
		{Name: "nig_alpha", Meaning: "steepness of the tails", Symbols: []string{"alpha"}, Typical: 15, domain: positive},
		{Name: "nig_beta", Meaning: "skew", Symbols: []string{"beta"}, Typical: -5, domain: anyNumber},
		{Name: "nig_delta", Meaning: "scale a year", Symbols: []string{"delta"}, Typical: 0.5, domain: nonNegative},
	},
	build: func(v []float64) Model { return NIG{Alpha: v[0], Beta: v[1], Delta: v[2]} },
}

// Family implements Model.
func (NIG) Family() *Family { return nigFamily }

// Values implements Model.
func (n NIG) Values() []float64 { return []float64{n.Alpha, n.Beta, n.Delta} }

func (n NIG) constraints() []Fault {
	if n.HasMoment(0, process.Horizon{}) && n.HasMoment(1, process.Horizon{}) {
		return nil
	}
	return []Fault{{"nig_beta", "enter a number above -nig_alpha and below nig_alpha - 1, or the forward is infinite"}}
}

// gamma is γ = sqrt(α² − β²).
func (n NIG) gamma() float64 { return math.Sqrt((n.Alpha - n.Beta) * (n.Alpha + n.Beta)) }

// psi is γ − sqrt(α² − (β+z)²), in a form that does not cancel at small z.
func (n NIG) psi(z complex128) complex128 {
	root := cmath.Sqrt((complex(n.Alpha-n.Beta, 0) - z) * (complex(n.Alpha+n.Beta, 0) + z))
	return z * (complex(2*n.Beta, 0) + z) * cmath.Inv(complex(n.gamma(), 0)+root)
}

// AddLogMoments adds δT·(ψ(z) − z·ψ(1)).
func (n NIG) AddLogMoments(m *Moments, h Horizon) {
	addJumps(m, n.psi, n.Delta, h.Years)
}

// HasMoment reports whether |β + p| < α.
func (n NIG) HasMoment(p float64, _ Horizon) bool { return math.Abs(n.Beta+p) < n.Alpha }

// Scheme is exact at any step.
func (NIG) Scheme() Scheme { return Scheme{} }

// Simulate draws the inverse Gaussian clock, with mean δt/γ and shape (δt)², by the
// method of Michael, Schucany and Haas (1976).
func (n NIG) Simulate(p *Path) {
	if n.Delta == 0 {
		return
	}
	gamma, drift := n.gamma(), n.Delta*real(n.psi(1))
	for i, dt := range p.Steps {
		z := p.Rand.NormFloat64()
		w := z * z / (2 * gamma * n.Delta * dt)
		ratio := 1 + w + math.Sqrt(w*(2+w)) // the larger root, over the mean
		if p.Rand.Float64()*(1+ratio) < ratio {
			ratio = 1 / ratio
		}
		clock := ratio * n.Delta * dt / gamma
		p.Mean[i] += n.Beta*clock - drift*dt
		p.Variance[i] += clock
	}
}

// IndependentIncrements opens the Levy methods to this model.
func (NIG) IndependentIncrements() {}

package model

import (
	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// addDiffusion adds a Brownian motion: C(z) = T·σ²·z(z−1)/2.
func addDiffusion(m *process.Moments, vol, years float64) {
	for k, z := range m.Z {
		q := z * (z - 1)
		m.Log[k] += cmath.Scale(years*vol*vol/2, q)
		m.DTime[k] += cmath.Scale(vol*vol/2, q)
		m.DVol[k] += cmath.Scale(years*vol, q)
	}
}

// addJumps adds jumps with exponent rate·ψ: C(z) = T·rate·(ψ(z) − z·ψ(1)).
// The second term makes E[exp X] = 1, so that the model matches the forward.
func addJumps(m *process.Moments, psi func(complex128) complex128, rate, years float64) {
	if rate == 0 {
		return
	}
	drift := real(psi(1))
	for k, z := range m.Z {
		perYear := cmath.Scale(rate, psi(z)-cmath.Scale(drift, z))
		m.Log[k] += cmath.Scale(years, perYear)
		m.DTime[k] += perYear
	}
}

// simulateDiffusion adds a Brownian motion to a path.
func simulateDiffusion(p *process.Path, vol float64) {
	for i, dt := range p.Steps {
		p.Mean[i] -= vol * vol * dt / 2
		p.Variance[i] += vol * vol * dt
	}
}

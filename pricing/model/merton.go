package model

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// Merton is a lognormal diffusion with normal log jumps (Merton 1976).
type Merton struct {
	Vol   float64 // σ
	Jumps NormalJumps
}

var mertonFamily = &Family{
	name:    "merton",
	summary: "Black-Scholes with normally distributed log jumps",
	params:  slices.Concat([]Param{volParam}, normalJumpParams),
	build:   func(v []float64) Model { return Merton{Vol: v[0], Jumps: normalJumpsOf(v[1:])} },
}

// Family implements Model.
func (Merton) Family() *Family { return mertonFamily }

// Values implements Model.
func (d Merton) Values() []float64 { return append([]float64{d.Vol}, d.Jumps.values()...) }

// AddLogMoments adds the diffusion and the jumps.
func (d Merton) AddLogMoments(m *Moments, h Horizon) {
	addDiffusion(m, d.Vol, h.Years)
	d.Jumps.add(m, h.Years)
}

// HasMoment is always true.
func (Merton) HasMoment(float64, Horizon) bool { return true }

// Scheme is exact at any step.
func (d Merton) Scheme() Scheme { return Scheme{Jumps: d.Jumps.Intensity} }

// Simulate adds the diffusion and the jumps.
func (d Merton) Simulate(p *Path) {
	simulateDiffusion(p, d.Vol)
	d.Jumps.simulate(p)
}

// NormalJumps are Poisson jumps whose logarithm is normal.
type NormalJumps struct {
	Intensity float64 // λ, jumps a year
	Mean, Vol float64 // μ and δ, mean and deviation of one log jump
}

var normalJumpParams = []Param{
	intensityParam,
	{
		Name: "jump_mean", Meaning: "mean of one log jump", Symbols: []string{"mu_j", "mu"},
		Typical: -0.1, Plausible: 5, domain: domain{low: -50, high: 50, open: false},
	},
	{
		Name: "jump_vol", Meaning: "standard deviation of one log jump", Symbols: []string{"sigma_j", "delta_j", "delta"},
		Typical: 0.15, Plausible: 5, domain: domain{low: 0, high: 10, open: false},
	},
}

func normalJumpsOf(v []float64) NormalJumps {
	return NormalJumps{Intensity: v[0], Mean: v[1], Vol: v[2]}
}

func (j NormalJumps) values() []float64 { return []float64{j.Intensity, j.Mean, j.Vol} }

// meanReturn is E[exp(jump)] − 1.
func (j NormalJumps) meanReturn() float64 { return math.Expm1(j.Mean + j.Vol*j.Vol/2) }

// add adds λT·(ψ(z) − z·ψ(1)) with ψ(z) = exp(μz + δ²z²/2) − 1. The exponential
// turns with Im z, so its modulus, not its real part, bounds the decay.
func (j NormalJumps) add(m *process.Moments, years float64) {
	if j.Intensity == 0 {
		return
	}
	drift := j.meanReturn()
	for k, z := range m.Z {
		exp, psi := cmath.ExpAndExpm1(z * (complex(j.Mean, 0) + cmath.Scale(j.Vol*j.Vol/2, z)))
		perYear := cmath.Scale(j.Intensity, psi-cmath.Scale(drift, z))
		m.Log[k] += cmath.Scale(years, perYear)
		m.DTime[k] += perYear
		m.Revival[k] += years * j.Intensity * (cmath.Abs(exp) - real(exp))
	}
}

// simulate draws only the times: given those, the jumps are part of the normal return.
func (j NormalJumps) simulate(p *process.Path) {
	var arrivals process.Poisson
	drift := j.Intensity * j.meanReturn()
	for i, dt := range p.Steps {
		p.Mean[i] -= drift * dt
		arrivals.Advance(p.Rand, j.Intensity*dt, func() {
			p.Mean[i] += j.Mean
			p.Variance[i] += j.Vol * j.Vol
		})
	}
}

// IndependentIncrements opens the Levy methods to this model.
func (Merton) IndependentIncrements() {}

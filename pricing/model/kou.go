package model

import (
	"slices"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// Kou is a lognormal diffusion with double-exponential log jumps (Kou 2002).
type Kou struct {
	Vol   float64 // σ
	Jumps KouJumps
}

var kouFamily = &Family{
	name:    "kou",
	summary: "Black-Scholes with double-exponential log jumps",
	params:  slices.Concat([]Param{volParam}, kouJumpParams),
	build:   func(v []float64) Model { return Kou{Vol: v[0], Jumps: kouJumpsOf(v[1:])} },
}

// Family implements Model.
func (Kou) Family() *Family { return kouFamily }

// Values implements Model.
func (d Kou) Values() []float64 { return append([]float64{d.Vol}, d.Jumps.values()...) }

// AddLogMoments adds the diffusion and the jumps.
func (d Kou) AddLogMoments(m *Moments, h Horizon) {
	addDiffusion(m, d.Vol, h.Years)
	d.Jumps.add(m, h.Years)
}

// HasMoment reports whether −η₋ < p < η₊.
func (d Kou) HasMoment(p float64, _ Horizon) bool {
	return d.Jumps.Intensity == 0 || d.Jumps.hasMoment(p)
}

// Scheme is exact at any step.
func (d Kou) Scheme() Scheme { return Scheme{Jumps: d.Jumps.Intensity} }

// Simulate adds the diffusion and the jumps.
func (d Kou) Simulate(p *Path) {
	simulateDiffusion(p, d.Vol)
	d.Jumps.simulate(p)
}

// KouJumps are Poisson jumps whose logarithm is exponential, up or down.
type KouJumps struct {
	Intensity      float64 // λ, jumps a year
	PUp            float64 // p, the probability that a jump is up
	EtaUp, EtaDown float64 // η₊ and η₋; the mean up jump is 1/η₊
}

var kouJumpParams = []Param{
	intensityParam,
	{
		Name: "p_up", Meaning: "probability that a jump is up", Symbols: []string{"p"},
		Typical: 0.3, domain: domain{low: 0, high: 1, open: false}, why: "as it is a probability",
	},
	{
		Name: "eta_up", Meaning: "1 / the mean up jump", Symbols: []string{"eta1", "eta_u"},
		Typical: 20, domain: aboveOne, why: "or the forward is infinite (it is 1 / the mean up jump)",
	},
	{
		Name: "eta_down", Meaning: "1 / the mean down jump", Symbols: []string{"eta2", "eta_d"},
		Typical: 10, domain: positive, why: "as it is 1 / the mean down jump",
	},
}

func kouJumpsOf(v []float64) KouJumps {
	return KouJumps{Intensity: v[0], PUp: v[1], EtaUp: v[2], EtaDown: v[3]}
}

func (j KouJumps) values() []float64 { return []float64{j.Intensity, j.PUp, j.EtaUp, j.EtaDown} }

func (j KouJumps) add(m *process.Moments, years float64) { addJumps(m, j.psi, j.Intensity, years) }

// psi is p·z/(η₊−z) − (1−p)·z/(η₋+z). A side without jumps has no pole.
func (j KouJumps) psi(z complex128) complex128 {
	var sum complex128
	if j.PUp > 0 {
		sum += cmath.Scale(j.PUp, cmath.Inv(complex(j.EtaUp, 0)-z))
	}
	if j.PUp < 1 {
		sum -= cmath.Scale(1-j.PUp, cmath.Inv(complex(j.EtaDown, 0)+z))
	}
	return z * sum
}

func (j KouJumps) hasMoment(p float64) bool {
	return (j.PUp == 0 || p < j.EtaUp) && (j.PUp == 1 || p > -j.EtaDown)
}

func (j KouJumps) simulate(p *process.Path) {
	j.simulateOnClock(p, func(i int) float64 { return j.Intensity * p.Steps[i] })
}

// simulateOnClock asks for the expected number of jumps in each step, in order.
func (j KouJumps) simulateOnClock(p *process.Path, expected func(step int) float64) {
	var arrivals process.Poisson
	meanReturn := j.PUp/(j.EtaUp-1) - (1-j.PUp)/(j.EtaDown+1)
	for i := range p.Steps {
		clock := expected(i)
		p.Mean[i] -= meanReturn * clock
		arrivals.Advance(p.Rand, clock, func() {
			if size := p.Rand.ExpFloat64(); p.Rand.Float64() < j.PUp {
				p.Mean[i] += size / j.EtaUp
			} else {
				p.Mean[i] -= size / j.EtaDown
			}
		})
	}
}

// IndependentIncrements opens the Levy methods to this model.
func (Kou) IndependentIncrements() {}

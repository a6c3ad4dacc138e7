// Package cos prices European payoffs by a cosine expansion of the density
// (Fang and Oosterlee 2008), with the range and the terms chosen from bounds.
package cos

import (
	"cmp"
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/simd"
)

const (
	minTerms = 17
	maxTerms = 1 << 16
	block    = 128 // points evaluated at a time, to stay in the cache
)

// Settings fix the expansion by hand. A zero field is chosen from the target.
type Settings struct {
	Terms  int
	RangeL float64 // the range is c₁ ± RangeL·sqrt(c₂ + √c₄)
}

// A Plan is the range and the number of terms for a job.
type Plan struct {
	Terms int

	job        fourier.Job
	span       fourier.Span
	truncation fourier.Measures
}

// NewPlan gives half of the target to the range and half to the terms.
func NewPlan(job fourier.Job, fixed Settings) Plan {
	p := Plan{job: job, Terms: fixed.Terms}
	if fixed.RangeL > 0 {
		c1, c2, c4 := job.Law.Cumulants()
		half := max(fixed.RangeL*math.Sqrt(c2+math.Sqrt(c4)), 1e-8)
		p.span = job.SpanBetween(c1-half, c1+half)
	} else {
		p.span = job.Span(job.Target.Scaled(0.45))
	}
	step := p.step()
	if !(step > 0) {
		p.Terms = 0
		return p
	}
	first := min(minTerms, cmp.Or(p.Terms, job.TermCap(maxTerms))) - 1
	tail := job.Tail(0, float64(first)*step, func(z complex128) (value, slope, curvature float64) {
		// A cosine coefficient is 2/(b−a) times the transform, plus the lower end's share.
		g := job.Payoff
		value, slope, curvature = g.Weights(z)
		edge := math.Abs(g.Asset) * g.Power / (g.Power*g.Power + cmath.Norm(z)) / math.Pi
		return 2 * (value + edge), 2 * (slope + g.Power*edge), 2 * (curvature + g.Power*g.Power*edge)
	})
	if p.Terms == 0 {
		p.Terms = int(min(math.Ceil(tail.Cutoff(job.Target.Scaled(0.45))/step)+1, float64(job.TermCap(maxTerms))))
	}
	p.truncation = tail.Beyond(float64(p.Terms-1) * step)
	return p
}

func (p *Plan) step() float64 { return math.Pi / (p.span.High - p.span.Low) }

// Price sets out[i] to the put at log-strike strikes[i].
func (p *Plan) Price(strikes []float64, out []fourier.Estimate) {
	if p.Terms == 0 {
		fourier.GiveUp(out)
		return
	}
	series := p.job.NewSeries(p.span, 0, p.step())
	p.expand(&series)
	series.Integrate(strikes, p.truncation, out)
}

// expand adds A_k = 2/(b−a)·Re[exp(C(iu_k) − iu_k·a)], the first one halved, and the
// same with each derivative of C as a factor.
func (p *Plan) expand(series *fourier.Series) {
	step := p.step()
	var exponents, waves [block]complex128
	for first := 0; first < p.Terms; first += block {
		m := p.job.Law.Along(min(block, p.Terms-first), first, step)
		clear(exponents[:len(m.Z)])
		simd.AddBoth(exponents[:len(m.Z)], 1, m.Log, -p.span.Low, m.Z)
		simd.Exp(waves[:], exponents[:len(m.Z)])
		series.AppendCosines(m, waves[:], 2*step/math.Pi)
	}
}

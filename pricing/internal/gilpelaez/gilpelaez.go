// Package gilpelaez prices European payoffs by the inversion formula of
// Gil-Pelaez (1951): half of the pole at zero, plus a principal value along the
// imaginary axis, where every model has its transform.
package gilpelaez

import (
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
)

// A Gauss-Legendre rule of this order integrates exp(iωt) over [−1, 1] to 1e-16
// for ω up to maxFrequency.
const (
	order        = 32
	maxFrequency = 28
)

const maxNodes = 1 << 16

var rule = sync.OnceValues(func() (points, weights []float64) {
	points, weights = make([]float64, order), make([]float64, order)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	return points, weights
})

// Price sets out[i] to the put at log-strike strikes[i].
//
// The integrand is a mixture of waves exp(iu(X − h)), so panels that resolve the
// width of the span are exact for all but the mass outside it.
func Price(job fourier.Job, strikes []float64, out []fourier.Estimate) {
	span := job.Span(job.Target.Scaled(1.0 / 32))
	widest := 2 * maxFrequency / (span.High - span.Low)
	if !(widest > 0) {
		fourier.GiveUp(out)
		return
	}
	tail := job.Tail(0, widest/4, job.Payoff.Weights)
	cutoff := tail.Cutoff(job.Target.Scaled(0.45))

	clear(out)
	var nodes []fourier.Node
	points, weights := rule()
	u, reach := 0.0, 1.0 // reach is the most that the rule can make of a unit of mass
	for count := 0; u < cutoff && count < job.TermCap(maxNodes); count += order {
		width := min(widest, 2*job.Payoff.Power+2*u) // narrow near the payoff's pole at z = p
		nodes = job.AppendNodes(nodes[:0], order, func(k int) (z, dz complex128) {
			return complex(0, u+width*points[k]), complex(0, width*weights[k])
		})
		u += width
		for k := range nodes {
			reach += cmath.Abs(nodes[k].Weights[fourier.Value])
			for i, h := range strikes {
				nodes[k].AddTo(&out[i].Value, &out[i].Error, min(max(h, span.Low), span.High))
			}
		}
	}
	bound := tail.Beyond(u)
	bound.Add(reach, &span.Missed)
	for i, h := range strikes {
		e := &out[i]
		e.CashPole = 0.5
		switch e.Error.Add(1, &bound); {
		case h <= span.Low:
			*e = fourier.Estimate{Error: span.Missed}
		case h > span.High:
			job.Extend(e, span, h, new(job.Law.Moment(0)))
		}
	}
}

package black

import (
	"math"

	"deskpricer/pricing/internal/simd"
)

// A Query is the arguments of ImpliedDeviation, and where to put the vol.
type Query struct {
	Forward, Strike, TimeValue, Years float64
	Vol                               *float64
}

// An Inverter finds many implied vols side by side. It is the fast path of
// ImpliedDeviation, to which it leaves the cases that need care.
type Inverter struct {
	pending      [32]inversion
	n            int
	d, pdf, cdf  [64]float64
	ratios, logs [32]float64 // of the lower of the forward and the strike to the higher
}

type inversion struct {
	Query
	x, ceiling, goal, s float64
}

func (q *Query) answer(deviation float64) { *q.Vol = deviation / math.Sqrt(q.Years) }
func (q *Query) answerWithCare()          { q.answer(ImpliedDeviation(q.Forward, q.Strike, q.TimeValue)) }

// Add takes a query, which is answered by the next Flush at the latest.
func (v *Inverter) Add(q Query) {
	low, high := min(q.Forward, q.Strike), max(q.Forward, q.Strike)
	if !(q.TimeValue > 1e-30*low && q.TimeValue < low/2) {
		q.answerWithCare()
		return
	}
	p := &v.pending[v.n]
	v.ratios[v.n] = low / high
	p.Query, p.ceiling = q, math.Sqrt(low/high)
	p.goal = q.TimeValue / low * p.ceiling
	if v.n++; v.n == len(v.pending) {
		v.Flush()
	}
}

// Flush answers every query.
func (v *Inverter) Flush() {
	for i := v.n; i < simd.InLanes(v.n); i++ {
		v.ratios[i] = 1
	}
	simd.RealLog(v.logs[:], v.ratios[:simd.InLanes(v.n)])
	for i := range v.pending[:v.n] {
		p := &v.pending[i]
		p.x = v.logs[i]
		p.s = firstGuess(p.x, p.goal)
	}
	for round := 0; v.n > 0; round++ {
		pending := v.pending[:v.n]
		for i := range pending {
			p := &pending[i]
			v.d[2*i], v.d[2*i+1] = p.x/p.s+p.s/2, p.x/p.s-p.s/2
		}
		simd.Normal(v.pdf[:], v.cdf[:], v.d[:simd.InLanes(2*v.n)])
		v.n = 0
		for i := range pending {
			p := &pending[i]
			value := p.ceiling*v.cdf[2*i] - v.cdf[2*i+1]/p.ceiling
			t := (value - p.goal) / (value + p.goal) // ln(value/goal) = 2·atanh t
			step := householder(p.x, p.s, 2*t*(1+t*t*(1.0/3+t*t/5)), p.ceiling*v.pdf[2*i]/value)
			switch p.s += step; {
			case !(p.s > 0.02 && math.Abs(t) < 0.9) || round == 3: // below, the two tails cancel
				p.answerWithCare()
			case math.Abs(step) <= 1e-4*p.s && math.Abs(t) < 0.01:
				p.answer(p.s)
			default:
				v.pending[v.n] = *p
				v.n++
			}
		}
	}
}

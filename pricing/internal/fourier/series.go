package fourier

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

// Densities are the coefficients, at one frequency, of the density and of its
// derivatives in volatility, time and rate.
type Densities [4]complex128

var densityMeasures = [len(Densities{})]int{Value, DVol, DTime, DRate}

// A Series is a density on a span, written as a trigonometric sum,
//
//	f(y) = Σ_k Re[ D_k·exp(i·u_k·(y − Low)) ],   u_k = first + k·step
//
// and integrated against the payoff in closed form. With a = Low, a term gives
//
//	D·[ ĝ(−iu)·exp(iu(h−a)) − Cash/(iu) − Asset·exp(p(a−h))/(p+iu) ]
//
// so the strike enters through one Fourier sum, and delta and gamma are the same
// sum differentiated in h.
type Series struct {
	job         Job
	span        Span
	first, step float64

	terms    [][simd.Series]complex128
	level    Measures // D at u = 0
	constant Measures // what the lower end gives through Cash
	edge     Measures // and through Asset, as a multiple of exp(p(a−h))
	rounding Measures
}

// NewSeries returns a series with no terms. It lasts until the law's next one.
//
// first is 0 for a cosine series, or step/2 for one that changes sign from period
// to period. In the latter the payoff would jump at Low, and its coefficients fall
// off slowly; so half of that jump is taken out, as a constant whose value is known.
func (j Job) NewSeries(span Span, first, step float64) Series {
	s := Series{job: j, span: span, first: first, step: step, terms: j.Law.terms[:0]}
	if first != 0 {
		mass := j.Law.Moment(0)
		s.constant.Add(j.Payoff.Cash/2, &mass)
		s.edge.Add(j.Payoff.Asset/2, &mass)
		s.rounding = Measures{8 * Epsilon, 8 * Epsilon, 8 * Epsilon}
	}
	return s
}

// Append adds the next term. logSize is the size of the exponent that d came
// from, which sets its rounding error.
func (s *Series) Append(d *Densities, logSize float64) {
	g := s.job.Payoff
	u := s.first + s.step*float64(len(s.terms))
	s.terms = append(s.terms, [simd.Series]complex128{})
	if u == 0 {
		for i, m := range densityMeasures {
			s.level[m] = real(d[i])
			s.rounding[m] += 8 * Epsilon * (1 + logSize) * math.Abs(real(d[i])) * (s.span.High - s.span.Low)
		}
		return
	}
	term := &s.terms[len(s.terms)-1]
	transform := g.Transform(complex(0, -u))
	toEdge := cmath.Scale(-g.Asset, cmath.Inv(complex(g.Power, u)))
	if s.first != 0 {
		toEdge *= complex(0, g.Power/u)
	}
	noise := 4 * Epsilon * (4 + logSize + 2*u*(math.Abs(s.span.Low)+math.Abs(s.span.High)))
	for i, m := range densityMeasures {
		term[m] = d[i] * transform
		edge := cmath.RealProduct(d[i], toEdge)
		s.edge[m] += edge
		s.rounding[m] += noise * (cmath.Size(term[m]) + math.Abs(edge))
	}
	term[DX] = term[Value] * complex(0, -u)
	term[DXX] = cmath.Scale(-u*u, term[Value])
	s.rounding[DX] += noise * cmath.Size(term[DX])
	s.rounding[DXX] += noise * cmath.Size(term[DXX])
}

// AppendCosines is Append for the real coefficients weight·Re(wave·factor), with the
// factors of m. The one at u = 0 is halved.
func (s *Series) AppendCosines(m *process.Moments, waves []complex128, weight float64) {
	g, k := s.job.Payoff, 0
	if len(s.terms) == 0 {
		half := cmath.Scale(weight/2, waves[0])
		s.Append(&Densities{half, half * m.DVol[0], half * m.DTime[0], half * m.DRate[0]}, cmath.Size(m.Log[0]))
		k++
	}
	at := len(s.terms) - k
	s.terms = slices.Grow(s.terms, len(m.Z))[:at+len(m.Z)]
	cosines := simd.Cosines{
		Weight: weight, PowerSquared: g.Power * g.Power, Real: g.Asset * g.Power, Imaginary: -g.Cash * g.Power * g.Power, Jump: -(g.Cash + g.Asset),
		Reach: 2 * (math.Abs(s.span.Low) + math.Abs(s.span.High)), Noise: 4 * Epsilon,
	}
	points := simd.CosinePoints{Z: m.Z, Log: m.Log, Waves: waves, Factors: [...][]complex128{m.DVol, m.DTime, m.DRate}}
	cosines.Add(s.terms[at:], &points, k, (*[simd.Series]float64)(&s.edge), (*[simd.Series]float64)(&s.rounding))
}

// Integrate sets out[i] to the put at log-strike strikes[i]. truncation is the
// error of the terms that the series lacks.
func (s *Series) Integrate(strikes []float64, truncation Measures, out []Estimate) {
	s.job.Law.terms = s.terms
	inside := s.span.Missed
	inside.Add(1, &truncation)
	inside.Add(1, &s.rounding)
	var mass *Measures
	var first, angle, step [simd.Angles]complex128
	var depth, fade [simd.Angles]float64
	var sums [simd.Series][simd.Angles]float64
	for at := 0; at < len(strikes); at += simd.Angles {
		s.job.Law.Halt.Check()
		block := strikes[at:min(at+simd.Angles, len(strikes))]
		for lane, h := range block {
			depth[lane] = min(max(h, s.span.Low), s.span.High) - s.span.Low
			first[lane], angle[lane], fade[lane] = 1, complex(0, s.step*depth[lane]), -s.job.Payoff.Power*depth[lane]
			if s.first != 0 {
				first[lane] = cmath.Cis(s.first * depth[lane])
			}
		}
		simd.Exp(step[:], angle[:simd.InLanes(len(block))])
		simd.RealExp(fade[:simd.InLanes(len(block))])
		simd.TrigSums(&sums, s.terms, first[:], step[:len(block)])
		for lane, h := range block {
			e := &out[at+lane]
			if h <= s.span.Low {
				*e = Estimate{Error: s.span.Missed}
				continue
			}
			*e = Estimate{Error: inside}
			for m := range e.Value {
				e.Value[m] = sums[m][lane]
			}
			s.addEnds(&e.Value, depth[lane], fade[lane])
			if h > s.span.High {
				if mass == nil {
					mass = new(s.job.Law.Moment(0))
				}
				s.job.Extend(e, s.span, h, mass)
			}
		}
	}
}

// addEnds adds the term at u = 0 and what the lower end of the integral gives. fade is
// exp(−p·depth).
func (s *Series) addEnds(v *Measures, depth, fade float64) {
	g := s.job.Payoff
	fadeM1 := fade - 1
	if fade > 0.6 {
		fadeM1 = math.Expm1(-g.Power * depth)
	}
	flat := g.Cash*depth - g.Asset*fadeM1/g.Power
	for _, m := range densityMeasures {
		v[m] += s.level[m]*flat + s.constant[m] + s.edge[m]*fade
	}
	slope := (g.Power*s.edge[Value] - g.Asset*s.level[Value]) * fade
	v[DX] += slope - g.Cash*s.level[Value]
	v[DXX] += g.Power * slope
}

package boundary

import (
	"math"

	"deskpricer/pricing/internal/simd"
)

// A scratch is the working space of one solve.
type scratch struct {
	// These have a value for each point of each node's integral. The last four then have one for each node, at s = τ.
	earlier, level          []float64 // y and exp(y)
	carried, plus, pdf, cdf []float64 // exp(−qs), d₊, n(d₊) and N(d₊)
	yield, years            float64   // that carried is for

	byLeft, byRight      []float64 // for each point of one node
	sums, ratios, values []float64 // for each node, padded
	residuals, step      []float64
	jacobian             []float64
	pivots               []int
}

func (s *scheme) newScratch() any {
	nodes, points := len(s.roots), len(s.sines)
	w := &scratch{pivots: make([]int, nodes), years: math.NaN()}
	give := func(size int, slices ...*[]float64) {
		for _, values := range slices {
			*values = make([]float64, size)
		}
	}
	give(nodes*points, &w.earlier, &w.level)
	give(nodes*points+s.stride, &w.carried, &w.plus, &w.pdf, &w.cdf)
	give(points, &w.byLeft, &w.byRight)
	give(s.stride, &w.sums, &w.ratios, &w.values)
	give(nodes, &w.residuals, &w.step)
	give(nodes*nodes, &w.jacobian)
	for i := range w.ratios {
		w.ratios[i] = 1
	}
	return w
}

// interpolate finds the boundary at every point.
func (s *scheme) interpolate(w *scratch, depths []float64) {
	for j, y := range depths {
		w.sums[j] = y * y
	}
	simd.Combine(w.earlier, s.byNode, w.sums[:len(depths)])
	simd.RealRoot(w.earlier)
	copy(w.level, w.earlier)
	simd.RealExp(w.level)
}

// evaluate finds the exponentials and the normal functions at every point.
func (s *scheme) evaluate(w *scratch, p *Params, depths []float64) {
	if w.yield != p.Yield || w.years != p.Years {
		w.yield, w.years = p.Yield, p.Years
		simd.Combine(w.carried, s.times, []float64{-p.Yield * p.Years})
		simd.RealExp(w.carried)
	}
	logStart, points := p.logStart(), len(s.sines)
	drift, deviation := (p.Rate-p.Yield+p.Vol*p.Vol/2)*p.Years, p.Vol*math.Sqrt(p.Years)
	for i, y := range depths {
		inverse, pull := 1/(deviation*s.roots[i]), drift*s.roots[i]*s.roots[i]
		earlier, plus, sines := w.earlier[i*points:][:points], w.plus[i*points:][:points], s.sines[:points]
		for k, cosecant := range s.cosecants[:points] {
			plus[k] = ((earlier[k]-y)*cosecant + pull*sines[k]) * inverse
		}
		w.plus[len(w.earlier)+i] = (logStart - y + pull) * inverse
	}
	simd.Normal(w.pdf, w.cdf, w.plus)
}

// residuals sets out[i] to ln L − ln R at node i and, if asked, the jacobian to its
// derivatives in the depths, which must have been interpolated. With d± taken at
// B(τ)/B(τ−s), smooth pasting is L = R:
//
//	L = B·[ exp(−qτ)·N(d₊(τ, B)) + q∫ exp(−qs)·N(d₊) ds ]
//	R = B·∫ (r/B(τ−s) − q)·exp(−qs)·n(d₊)/(σ√s) ds
func (s *scheme) residuals(w *scratch, p *Params, depths, out []float64, withJacobian bool) {
	s.evaluate(w, p, depths)
	points, interest, yield := len(s.sines), p.Rate*math.Exp(-p.logStart()), p.Yield
	for i := range depths {
		first, end := i*points, len(w.earlier)+i
		tau := p.Years * s.roots[i] * s.roots[i]
		carried, level, pdf, cdf := w.carried[first:][:points], w.level[first:][:points], w.pdf[first:][:points], w.cdf[first:][:points]
		incomes, pulls, perRoot := w.byLeft[:points], w.byRight[:points], s.perRoot[:points]
		var paid, right float64
		for k, ds := range s.perTime[:points] {
			kernel := perRoot[k] * carried[k] * pdf[k]
			incomes[k] = yield * kernel
			pulls[k] = (interest*level[k] - yield) * kernel
			paid += ds * carried[k] * cdf[k]
			right += pulls[k]
		}
		scale := math.Sqrt(tau) / p.Vol // of the kernel
		left := w.carried[end]*w.cdf[end] + yield*tau*paid
		w.ratios[i] = left / (scale * right)
		if withJacobian {
			s.differentiate(w, i, depths, pasting{perLeft: scale / left, perRight: 1 / right, perDeviation: scale / tau, tau: tau})
		}
	}
	simd.RealLog(w.values, w.ratios)
	copy(out, w.values)
}

// pasting is what the terms of one node's equation are multiplied by in its derivatives.
type pasting struct{ perLeft, perRight, perDeviation, tau float64 }

// differentiate fills in row i of the jacobian, from the terms that residuals has left.
func (s *scheme) differentiate(w *scratch, i int, depths []float64, by pasting) {
	n, points := len(depths), len(s.sines)
	first, end := i*points, len(w.earlier)+i
	earlier, plus, incomes, pulls := w.earlier[first:][:points], w.plus[first:][:points], w.byLeft[:points], w.byRight[:points]
	own := 1 + w.carried[end]*w.pdf[end]*by.perLeft/by.tau
	for k, cosecant := range s.cosecants[:points] {
		income := incomes[k]
		slope := income*by.perLeft + pulls[k]*(plus[k]*by.perDeviation*cosecant-1)*by.perRight
		own += slope
		incomes[k] = 0
		if earlier[k] != 0 {
			incomes[k] = (slope - income*by.perRight) / earlier[k]
		}
	}
	simd.Combine(w.sums, s.byPoint[first*s.stride:], incomes)
	for j, depth := range depths {
		w.jacobian[i*n+j] = w.sums[j] * depth
	}
	w.jacobian[i*n+i] -= own
}

// substitute solves for b, given the LU factors of the jacobian. For so few rows, the checks of BLAS would cost more than the work.
func (w *scratch) substitute(b []float64) {
	n := len(b)
	for i, pivot := range w.pivots {
		b[i], b[pivot] = b[pivot], b[i]
	}
	for k, x := range b {
		for i := k + 1; i < n; i++ {
			b[i] -= w.jacobian[i*n+k] * x
		}
	}
	for k := n - 1; k >= 0; k-- {
		b[k] /= w.jacobian[k*n+k]
		for i, x := 0, b[k]; i < k; i++ {
			b[i] -= w.jacobian[i*n+k] * x
		}
	}
}

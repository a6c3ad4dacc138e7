package boundary

import (
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/simd"
)

// A scratch holds one value for each point of each node's integral.
type scratch struct {
	earlier, level, carried []float64 // y, 1/B and exp(−qs)
	plus, pdf, cdf          []float64 // d₊, n(d₊) and N(d₊)
}

func newScratch(size int) *scratch {
	w := &scratch{}
	for _, values := range []*[]float64{&w.earlier, &w.level, &w.carried, &w.plus, &w.pdf, &w.cdf} {
		*values = make([]float64, size)
	}
	return w
}

// interpolate finds the boundary at every point.
func (s *scheme) interpolate(w *scratch, depths []float64) {
	var squares [48]float64
	n := len(depths)
	for j, y := range depths {
		squares[j] = y * y
	}
	simd.Combine(w.earlier, s.byNode, squares[:n])
	for k, square := range w.earlier {
		if square < 0 {
			square = 0
		}
		w.earlier[k] = math.Sqrt(square)
	}
}

// evaluate finds the exponentials and the normal functions at every point.
func (s *scheme) evaluate(w *scratch, p *Params, depths []float64) {
	logStart, drift, points := p.logStart(), p.Rate-p.Yield+p.Vol*p.Vol/2, len(s.sines)
	for i, y := range depths {
		tau := p.Years * s.roots[i] * s.roots[i]
		inverse, first := 1/(p.Vol*math.Sqrt(tau)), i*points
		earlier, level, carried, plus := w.earlier[first:][:points], w.level[first:][:points], w.carried[first:][:points], w.plus[first:][:points]
		for k, sin := range s.sines {
			time := tau * sin * sin
			level[k], carried[k], plus[k] = earlier[k]-logStart, -p.Yield*time, (earlier[k]-y+drift*time)*inverse*s.cosecants[k]
		}
	}
	simd.RealExp(w.level)
	simd.RealExp(w.carried)
	simd.Normal(w.pdf, w.cdf, w.plus)
}

// residuals sets out[i] to ln L − ln R at node i, and jacobian, if given, to its
// derivatives in the depths, which must have been interpolated. With d± taken at
// B(τ)/B(τ−s), smooth pasting is L = R:
//
//	L = B·[ exp(−qτ)·N(d₊(τ, B)) + q∫ exp(−qs)·N(d₊) ds ]
//	R = B·∫ (r/B(τ−s) − q)·exp(−qs)·n(d₊)/(σ√s) ds
func (s *scheme) residuals(w *scratch, p *Params, depths, out, jacobian []float64) {
	s.evaluate(w, p, depths)
	n, points := len(depths), len(s.sines)
	logStart, drift := p.logStart(), p.Rate-p.Yield-p.Vol*p.Vol/2
	var byLeft, byRight [128]float64
	for i, y := range depths {
		tau, first := p.Years*s.roots[i]*s.roots[i], i*points
		deviation, carried := p.Vol*math.Sqrt(tau), math.Exp(-p.Yield*tau)
		d := (logStart-y+drift*tau)/deviation + deviation
		left, right := carried*black.CDF(d), 0.0
		ownLeft, ownRight, perDeviation := carried*black.PDF(d)/deviation, 0.0, 1/deviation
		for k, sin := range s.sines {
			at, inverse := first+k, perDeviation*s.cosecants[k]
			ds := 2 * tau * sin * s.cosines[k] * s.weights[k] * w.carried[at]
			kernel := ds * inverse * w.pdf[at]
			income := p.Yield * kernel
			pull := p.Rate*w.level[at]*kernel - income
			bend := pull * (w.plus[at]*inverse - 1)
			left, right, ownLeft, ownRight = left+p.Yield*ds*w.cdf[at], right+pull, ownLeft+income, ownRight+bend
			byLeft[k], byRight[k] = income, income-bend
		}
		if out[i] = math.Log(left / right); jacobian == nil {
			continue
		}
		for k, earlier := range w.earlier[first:][:points] {
			if byLeft[k] = (byLeft[k]*right - byRight[k]*left) / (left * right * earlier); earlier == 0 {
				byLeft[k] = 0
			}
		}
		var sums [48]float64
		simd.Combine(sums[:s.stride], s.byPoint[first*s.stride:], byLeft[:points])
		for j, depth := range depths {
			jacobian[i*n+j] = sums[j] * depth
		}
		jacobian[i*n+i] -= 1 + ownLeft/left + ownRight/right
	}
}

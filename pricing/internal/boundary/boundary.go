// Package boundary prices an American put under Black-Scholes from the integral
// equation of its exercise boundary (Andersen, Lake and Offengenden 2016).
//
// As in the paper, ln(B/X)² is a polynomial in √τ, fixed by smooth pasting at Chebyshev
// nodes. Newton's method takes the place of the fixed-point iteration: it needs a few
// steps at any drift, and its Jacobian gives the boundary's move for vega and rho.
package boundary

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/lapack/lapack64"

	"deskpricer/pricing/internal/black"
)

// Params are those of a put of strike 1. It must have one boundary: Rate > 0, or
// Rate = 0 and Yield < 0.
type Params struct{ Vol, Rate, Yield, Years float64 }

// logStart is ln X, where the boundary stands just before expiry.
func (p *Params) logStart() float64 {
	if p.Yield > p.Rate {
		return math.Log(p.Rate / p.Yield)
	}
	return 0
}

// A scheme is the nodes and the quadrature rules of one level, which no trade changes.
type scheme struct {
	roots []float64 // √(τ/T) at the nodes, without the one at 0
	// In an integral over s from 0 to τ, s = τ·sin²φ removes the root at both ends.
	sines, cosines, weights []float64
	interpolation           []float64 // from the nodes to √u = root·cos φ, by node and point
	panel, panelWeights     []float64 // a rule on [0, 1], for the premium
}

var schemes = [...]func() *scheme{newScheme(7, 12, 6), newScheme(10, 16, 8), newScheme(15, 24, 12), newScheme(22, 40, 18), newScheme(32, 64, 28), newScheme(48, 128, 48)}

func newScheme(nodes, points, panel int) func() *scheme {
	return sync.OnceValue(func() *scheme {
		s := &scheme{weights: make([]float64, points), panel: make([]float64, panel), panelWeights: make([]float64, panel)}
		angles := make([]float64, points)
		quad.Legendre{}.FixedLocations(angles, s.weights, 0, math.Pi/2)
		quad.Legendre{}.FixedLocations(s.panel, s.panelWeights, 0, 1)
		for _, angle := range angles {
			s.sines, s.cosines = append(s.sines, math.Sin(angle)), append(s.cosines, math.Cos(angle))
		}
		for i := range nodes {
			s.roots = append(s.roots, (1-math.Cos(math.Pi*float64(i+1)/float64(nodes)))/2)
		}
		for _, root := range s.roots {
			for _, cos := range s.cosines {
				s.interpolation = append(s.interpolation, s.basis(make([]float64, nodes), root*cos)...)
			}
		}
		return s
	})
}

// basis sets dst to the weights of the nodes at a root, in barycentric form.
func (s *scheme) basis(dst []float64, root float64) []float64 {
	total, sign := 0.5/root, -1.0
	for j, node := range s.roots {
		gap := root - node
		if gap == 0 {
			gap = 1e-150
		}
		if dst[j] = sign / gap; j == len(s.roots)-1 {
			dst[j] /= 2
		}
		total, sign = total+dst[j], -sign
	}
	total = 1 / total
	for j := range dst {
		dst[j] *= total
	}
	return dst
}

// depthAt interpolates y = ln(X/B) through its squares.
func depthAt(basis, depths []float64) float64 {
	var square float64
	for j, y := range depths {
		square += basis[j] * y * y
	}
	return math.Sqrt(max(square, 0))
}

// residuals sets out[i] to ln L − ln R at node i, and jacobian, if given, to its
// derivatives in the depths. With d± taken at B(τ)/B(τ−s), smooth pasting is L = R:
//
//	L = B·[ exp(−qτ)·N(d₊(τ, B)) + q∫ exp(−qs)·N(d₊) ds ]
//	R = ∫ (r − q·B(τ−s))·exp(−rs)·n(d₋)/(σ√s) ds
func (s *scheme) residuals(p *Params, depths, out, jacobian []float64) {
	n, points := len(depths), len(s.sines)
	logStart, drift := p.logStart(), p.Rate-p.Yield-p.Vol*p.Vol/2
	var byLeft, byRight, moved [128]float64
	for i, y := range depths {
		tau := p.Years * s.roots[i] * s.roots[i]
		deviation, level := p.Vol*math.Sqrt(tau), math.Exp(logStart-y)
		d := (logStart-y+drift*tau)/deviation + deviation
		carried := level * math.Exp(-p.Yield*tau)
		left, right := carried*black.CDF(d), 0.0
		ownLeft, ownRight := carried*black.PDF(d)/deviation, 0.0
		for k, sin := range s.sines {
			earlier := depthAt(s.interpolation[(i*points+k)*n:], depths)
			time, inverse := tau*sin*sin, 1/(deviation*sin)
			ds := 2 * tau * sin * s.cosines[k] * s.weights[k]
			d := (earlier - y + drift*time) * inverse
			kernel, income := ds*inverse*math.Exp(-p.Rate*time-d*d/2)/(math.Sqrt2*math.SqrtPi), 0.0
			if p.Yield != 0 {
				income = p.Yield * math.Exp(logStart-earlier)
				left += p.Yield * level * ds * math.Exp(-p.Yield*time) * black.CDF(d+deviation*sin)
			}
			pull := (p.Rate - income) * kernel
			right, ownLeft, ownRight = right+pull, ownLeft+income*kernel, ownRight+pull*d*inverse
			byLeft[k], byRight[k], moved[k] = income*kernel, income*kernel-pull*d*inverse, earlier
		}
		if out[i] = math.Log(left / right); jacobian == nil {
			continue
		}
		row := jacobian[i*n : (i+1)*n]
		clear(row)
		for k := range points {
			if moved[k] == 0 {
				continue
			}
			slope := (byLeft[k]/left - byRight[k]/right) / moved[k]
			for j, weight := range s.interpolation[(i*points+k)*n:][:n] {
				row[j] += slope * weight
			}
		}
		for j := range row {
			row[j] *= depths[j]
		}
		row[i] -= 1 + ownLeft/left + ownRight/right
	}
}

// guess rises like σ√τ, times a root of a logarithm if the boundary starts at the
// strike, and levels off at the perpetual put's boundary.
func (s *scheme) guess(p *Params) []float64 {
	variance := p.Vol * p.Vol
	drift := p.Rate - p.Yield - variance/2
	power := (drift + math.Sqrt(drift*drift+2*p.Rate*variance)) / variance
	deepest := min(p.logStart()+math.Log1p(1/power), 50)
	depths := make([]float64, len(s.roots))
	for i, root := range s.roots {
		deviation := p.Vol * root * math.Sqrt(p.Years)
		carry := (max(p.Rate-p.Yield, 0) + math.Abs(p.Yield)*deviation) * p.Years * root * root
		steep := math.Sqrt(max(2*math.Log(deviation/(5*carry)), 1))
		steep = max(0.64, steep+p.logStart()/deviation)
		depths[i] = -deepest * math.Expm1(-steep*deviation/deepest)
	}
	return depths
}

// A solution is the boundary at one level: for the put, and for each bumped one.
type solution struct {
	*scheme
	depths [3][]float64
}

// solve starts from the solution of the level below, if there is one. It returns
// nil if Newton's method does not settle.
func (s *scheme) solve(params *[3]Params, coarse *solution) *solution {
	n := len(s.roots)
	depths := s.guess(&params[0])
	if coarse != nil {
		basis := make([]float64, len(coarse.roots))
		for i, root := range s.roots { // near expiry a coarse polynomial can dip to zero
			if y := depthAt(coarse.basis(basis, root), coarse.depths[0]); y > depths[i]/2 {
				depths[i] = y
			}
		}
	}
	residuals, step, pivots := make([]float64, n), make([]float64, n), make([]int, n)
	jacobian := blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}
	solveFor := func(b []float64) {
		lapack64.Getrs(blas.NoTrans, jacobian, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: b}, pivots)
	}
	for range 30 {
		s.residuals(&params[0], depths, residuals, jacobian.Data)
		if !lapack64.Getrf(jacobian, pivots) {
			return nil
		}
		copy(step, residuals)
		solveFor(step)
		largest := 0.0
		for i := range step {
			largest = max(largest, math.Abs(step[i])/depths[i])
		}
		if math.IsNaN(largest) {
			return nil
		}
		if largest > 1e-4 { // else the next step would be about its square
			for i := range depths {
				depths[i] = min(max(depths[i]-step[i], depths[i]/1.5), depths[i]*1.5)
			}
			continue
		}
		solved := &solution{scheme: s}
		for lane := range params {
			move := slices.Clone(residuals)
			if lane > 0 {
				s.residuals(&params[lane], depths, move, nil)
			}
			solveFor(move)
			for i := range move {
				move[i] = depths[i] - move[i]
			}
			solved.depths[lane] = move
		}
		return solved
	}
	return nil
}

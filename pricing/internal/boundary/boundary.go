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

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/lapack/lapack64"

	"deskpricer/pricing/internal/simd"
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
	sines, cosines, cosecants []float64
	perTime, perRoot          []float64 // the rule's weights, for ds/τ and for ds/√(τs)
	times                     []float64 // s/T at each point of each node, and then τ/T at each node
	// The weights of the nodes at each √u = root·cos φ, laid out both ways. The nodes of a
	// point are padded to stride.
	byNode, byPoint     []float64
	stride              int
	scratches           sync.Pool
	panel, panelWeights []float64 // a rule on [0, 1], for the premium
}

var schemes = [...]func() *scheme{
	newScheme(7, 12, 6), newScheme(10, 16, 8), newScheme(15, 24, 12), newScheme(22, 40, 18), newScheme(32, 64, 28), newScheme(48, 128, 48),
}

func newScheme(nodes, points, panel int) func() *scheme {
	return sync.OnceValue(func() *scheme {
		s := &scheme{panel: make([]float64, panel), panelWeights: make([]float64, panel)}
		angles, weights := make([]float64, points), make([]float64, points)
		quad.Legendre{}.FixedLocations(angles, weights, 0, math.Pi/2)
		quad.Legendre{}.FixedLocations(s.panel, s.panelWeights, 0, 1)
		for k, angle := range angles {
			s.perRoot = append(s.perRoot, 2*math.Cos(angle)*weights[k])
			s.perTime = append(s.perTime, math.Sin(2*angle)*weights[k])
			s.sines = append(s.sines, math.Sin(angle))
			s.cosines = append(s.cosines, math.Cos(angle))
			s.cosecants = append(s.cosecants, 1/math.Sin(angle))
		}
		for i := range nodes {
			s.roots = append(s.roots, (1-math.Cos(math.Pi*float64(i+1)/float64(nodes)))/2)
		}
		size := nodes * points
		s.stride = simd.InLanes(nodes)
		s.scratches.New = s.newScratch
		s.times = make([]float64, size+s.stride)
		s.byNode, s.byPoint = make([]float64, nodes*size), make([]float64, size*s.stride)
		for at := range size {
			root := s.roots[at/points]
			passed := root * s.sines[at%points]
			s.times[at], s.times[size+at/points] = passed*passed, root*root
			for j, weight := range s.basis(s.byPoint[at*s.stride:][:nodes], root*s.cosines[at%points]) {
				s.byNode[j*size+at] = weight
			}
		}
		return s
	})
}

// basis sets dst to the weights of the nodes at a root, in barycentric form.
func (s *scheme) basis(dst []float64, root float64) []float64 {
	total := 0.5 / root
	sign := -1.0
	for j, node := range s.roots {
		gap := root - node
		if gap == 0 {
			gap = 1e-150
		}
		dst[j] = sign / gap
		if j == len(s.roots)-1 {
			dst[j] /= 2
		}
		total += dst[j]
		sign = -sign
	}
	total = 1 / total
	for j := range dst {
		dst[j] *= total
	}
	return dst
}

// depthAt interpolates y = ln(X/B) through its squares.
func depthAt(basis, depths []float64) float64 { return math.Sqrt(max(squareAt(basis, depths), 0)) }

func squareAt(basis, depths []float64) (square float64) {
	for j, y := range depths[:len(basis)] {
		square += basis[j] * y * y
	}
	return square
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
	w := s.scratches.Get().(*scratch)
	defer s.scratches.Put(w)
	depths := s.guess(&params[0])
	if coarse != nil {
		basis := make([]float64, len(coarse.roots))
		for i, root := range s.roots { // near expiry a coarse polynomial can dip to zero
			if y := depthAt(coarse.basis(basis, root), coarse.depths[0]); y > depths[i]/2 {
				depths[i] = y
			}
		}
	}
	residuals, step, pivots := w.residuals, w.step, w.pivots
	jacobian := blas64.General{Rows: n, Cols: n, Stride: n, Data: w.jacobian}
	for range 30 {
		s.interpolate(w, depths)
		s.residuals(w, &params[0], depths, residuals, true)
		if !lapack64.Getrf(jacobian, pivots) {
			return nil
		}
		copy(step, residuals)
		w.substitute(step)
		largest := 0.0
		for i := range step {
			largest = max(largest, math.Abs(step[i])/depths[i]*max(s.roots[i], leastSay))
		}
		if math.IsNaN(largest) {
			return nil
		}
		if largest > settledStep {
			for i := range depths {
				depths[i] = min(max(depths[i]-step[i], depths[i]/1.5), depths[i]*1.5)
			}
			continue
		}
		solved := &solution{scheme: s}
		for lane := range params {
			move := slices.Clone(residuals)
			if lane > 0 {
				s.residuals(w, &params[lane], depths, move, false)
			}
			w.substitute(move)
			for i := range move {
				move[i] = depths[i] - move[i]
			}
			solved.depths[lane] = move
		}
		return solved
	}
	return nil
}

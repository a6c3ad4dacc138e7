package recursion

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/simd"
)

// A solution is today's value as a series in x.
type solution struct {
	low, high float64
	beta      []simd.Complex
	bumps     *fourier.Bumps
	rounding  float64
	// unsmoothed is how much of the highest frequency the diffusion and jumps of one
	// step leave.
	unsmoothed float64
}

// A series converges slowly, and its second derivative hardly at all, if the last
// step is too short to smooth the kink at a boundary. A filter (Vandeven 1991) cures
// that away from the kink; the nearer the kink, the lower the best order. So each sum
// is taken plainly and with these orders, and the one that has settled most is used.
var filterOrders = [...]float64{3, 6, 12}

const sums = 1 + len(filterOrders)

var filterCache sync.Map // by length

func filters(n int) [][sums]float64 {
	if weights, ok := filterCache.Load(n); ok {
		return weights.([][sums]float64)
	}
	weights := make([][sums]float64, n)
	for k := range weights {
		weights[k][0] = 1
		for i, order := range filterOrders {
			weights[k][1+i] = 1 - mathext.RegIncBeta(order, order, float64(k)/float64(n))
		}
	}
	filterCache.Store(n, weights)
	return weights
}

// A reading is a solution at the spot and at points round it, by each kind of sum.
type reading [sums][len(offsets)]fourier.Measures

var offsets = [...]float64{0, -1, -0.45, 0.45, 1}

func (s *solution) read(x, radius float64) *reading {
	var r reading
	step, filter := math.Pi/(s.high-s.low), filters(len(s.beta))
	for k, offset := range offsets {
		var totals [sums][simd.Lanes + 2]float64
		wave, turn := complex128(1), cmath.Cis(step*(x+offset*radius-s.low))
		for n := range s.beta {
			u, base := step*float64(n), simd.Get(&s.beta[n], fourier.BaseLane)*wave
			terms := [simd.Lanes + 2]float64{simd.Lanes: -u * imag(base), simd.Lanes + 1: -u * u * real(base)}
			for lane := range simd.Lanes {
				terms[lane] = cmath.RealProduct(simd.Get(&s.beta[n], lane), wave)
			}
			for kind, weight := range &filter[n] {
				t := &totals[kind]
				t[0], t[1], t[2] = t[0]+weight*terms[0], t[1]+weight*terms[1], t[2]+weight*terms[2]
				t[3], t[4], t[5] = t[3]+weight*terms[3], t[4]+weight*terms[4], t[5]+weight*terms[5]
			}
			wave *= turn
		}
		for kind, t := range totals {
			r[kind][k] = s.bumps.Measures((*simd.Quad)(t[:]), t[simd.Lanes], t[simd.Lanes+1])
		}
	}
	return &r
}

func (r *reading) add(scale float64, other *reading) {
	for kind := range r {
		for k := range r[kind] {
			r[kind][k].Add(scale, &other[kind][k])
		}
	}
}

// least returns the lowest of the sums for the value at the spot.
func (r *reading) least() float64 {
	least := math.Inf(1)
	for kind := range r {
		least = min(least, r[kind][0][fourier.Value])
	}
	return least
}

// gap returns the largest difference near the spot, for each kind of sum. For the
// derivatives, which change quickly near a boundary, the outer points count less.
func (r *reading) gap(other *reading) (gaps [sums]fourier.Measures) {
	for kind := range r {
		for k := range r[kind] {
			for m := range gaps[kind] {
				gap := math.Abs(r[kind][k][m] - other[kind][k][m])
				if m != fourier.Value && k > 0 {
					gap /= 4
				}
				gaps[kind][m] = max(gaps[kind][m], gap)
			}
		}
	}
	return gaps
}

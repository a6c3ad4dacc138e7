package recursion

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/simd"
)

// exercise replaces the series of a group of nodes by the payoff where that is larger.
//
// The bumped lanes use the boundary of the first. That is right to first order,
// because the two values are equal there.
func (c *cutter) exercise(values [][]simd.Quad, first int, betas [][]simd.Complex, allowed interval) {
	c.sample(betas)
	for node, beta := range betas {
		c.findCut(node, beta, allowed)
	}
	c.transformCuts(len(betas))
	c.finish(values, first, len(betas))
}

func (c *cutter) findCut(node int, beta []simd.Complex, allowed interval) {
	first, last := c.index(allowed.from), c.index(allowed.to)
	for i := max(first-1, 0); i <= min(last+1, len(c.gains)-1); i++ {
		c.gains[i] = c.payoffs[i] - c.held(node, i)
	}
	var runs [][2]int
	switch {
	case !(c.clamp(allowed.from) < c.clamp(allowed.to)):
	case math.IsInf(allowed.from, -1):
		runs = [][2]int{bestRun(c.gains, first, last, true)}
	default: // negative rates give two boundaries, and the range's edge may add a false run
		best := bestRun(c.gains, first, last, false)
		runs = [][2]int{best, bestRun(c.gains, best[1]+1, last, false)}
	}
	runs = slices.DeleteFunc(runs, func(run [2]int) bool { return run[1] < run[0] })

	k := &c.cuts[node]
	c.keepAll(k, len(runs) > 0 && runs[0][0] == 0)
	for _, run := range runs {
		if run[0] > 0 {
			c.addEdge(k, c.boundary(beta, run[0], run[0]-1, allowed), 1, -1)
		}
		c.addEdge(k, c.boundary(beta, run[1], min(run[1]+1, len(c.gains)-1), allowed), -1, 1)
	}
}

// index returns the last sample at or below x.
func (c *cutter) index(x float64) int {
	return int((c.clamp(x) - c.low) / (c.high - c.low) * float64(c.fftSize/2))
}

// bestRun returns the samples from first to last over which exercise gains most in
// all. Summing makes it blind to ripples. The run is empty if there is no gain.
func bestRun(gains []float64, first, last int, fromFirst bool) [2]int {
	best, start := [2]int{first, first - 1}, first
	var sum, most float64
	for i := first; i <= last; i++ {
		if sum <= 0 && !fromFirst {
			sum, start = 0, i
		}
		if sum += gains[i]; sum > most {
			best, most = [2]int{start, i}, sum
		}
	}
	return best
}

// keepAll starts a cut as the whole range; and if fromLow, with exercise beginning at
// its lower end. That case is the usual one, so it is remembered.
func (c *cutter) keepAll(k *cut, fromLow bool) {
	c.reset(k)
	if fromLow && c.fromLow != nil {
		copy(k.kept, c.fromLow.kept)
		copy(k.taken, c.fromLow.taken)
		return
	}
	if c.addEdge(k, c.high, 1, 0); !fromLow {
		c.addEdge(k, c.low, -1, 0)
		return
	}
	c.addEdge(k, c.low, 0, -1)
	c.fromLow = &cut{slices.Clone(k.kept), slices.Clone(k.taken)}
}

// boundary finds where the series meets the payoff, between a sample inside the run
// and its neighbour outside, by Newton's method from the secant.
func (c *cutter) boundary(beta []simd.Complex, inside, outside int, allowed interval) float64 {
	a, b := c.point(inside), c.point(outside)
	low, high := max(min(a, b), allowed.from), min(max(a, b), allowed.to)
	if low >= high {
		return min(max(a, allowed.from), allowed.to)
	}
	x := (low + high) / 2
	if share := c.gains[inside] / (c.gains[inside] - c.gains[outside]); share >= 0 && share <= 1 {
		x = min(max(a+share*(b-a), low), high)
	}
	for range 8 {
		var held, slope float64
		wave, turn := complex128(1), cmath.Cis(math.Pi*(x-c.low)/(c.high-c.low))
		for n := range beta {
			term := simd.Get(&beta[n], 0) * wave
			held, slope, wave = held+real(term), slope-c.frequencies[n]*imag(term), wave*turn
		}
		gain := -math.Expm1(x) - held
		if (gain > 0) == (a < b) {
			low = x
		} else {
			high = x
		}
		step := gain / (math.Exp(x) + slope)
		if !(x+step >= low && x+step <= high) {
			x = (low + high) / 2
		} else if x += step; math.Abs(step) < 0.02*math.Abs(b-a) {
			break
		}
	}
	return x
}

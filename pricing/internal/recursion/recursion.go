// Package recursion prices Bermudan, American and discrete barrier options by
// stepping cosine coefficients back from date to date (Fang and Oosterlee 2009).
//
// It values a put of strike 1 in x = ln(S/K). A call is that put in x = ln(K/S)
// under the share measure, which keeps exp(x) out of the sums. The error is found by
// refining until two resolutions agree, not at the spot alone but all round it, so
// that they cannot agree by chance.
package recursion

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
	"deskpricer/pricing/internal/variance"
)

// A Step is the time from one date to the next, in each lane.
type Step struct {
	Years, LogDiscount, LogGrowth simd.Quad
	// Watched says that the barrier is monitored at the end of the step.
	Watched bool
}

// A Problem is a unit put, less its spot.
type Problem struct {
	Law           *fourier.Law // the model over the whole life; Price changes it
	Model, Bumped process.Process
	Kernel        variance.Kernel // nil for a Levy model
	Bumps         fourier.Bumps
	Call          bool

	// Steps returns the contract's steps or, for an American, about that many.
	Steps    func(dates int) []Step
	American bool
	// Irregular is an American whose region of exercise can open or close within its life, as with
	// curves, dividends or two boundaries. Its Bermudans approach it less smoothly.
	Irregular bool
	// Alive is where a barrier option survives. If nil, the holder may exercise.
	Alive *[2]float64
	// Cash, if set, is what a barrier pays in place of the put.
	Cash *Cash

	// Target is relative to the spot, which for a put is exp(x). For Cash it is absolute.
	Target fourier.Target
}

// Cash is paid on the date that a barrier is hit, or at expiry if it never is.
type Cash struct{ Hit, Survived float64 }

// A cell is a range of spots that share one recursion. Cells are fixed by the problem
// alone, so that a trade's price does not depend on its neighbours.
type cell struct {
	*Problem
	low, high     float64
	target        fourier.Target
	missed        float64 // the error from the range
	spread, grain float64
	dates         int                  // of the contract; of an American, at the first level
	solved        map[[3]int]*solution // by the levels of terms and nodes, and the dates
}

// Price sets out[i] to the unit put at x = spots[i].
func Price(p *Problem, spots []float64, out []fourier.Estimate) {
	spread, grain := p.Law.Spread(), p.Law.Grain()
	if p.Call {
		p.Law.Mirror()
	}
	width := max(2*spread, 0.01)
	cells := map[float64]*cell{}
	for i, x := range spots {
		centre := width * math.Round(x/width)
		if cells[centre] == nil {
			cells[centre] = newCell(p, centre, width/2)
			cells[centre].spread, cells[centre].grain = spread, grain
		}
		c := cells[centre]
		if out[i] = fourier.Unknown(); c.high-c.low < math.MaxFloat64 {
			out[i] = c.refine(x)
		}
	}
}

func newCell(p *Problem, centre, half float64) *cell {
	c := &cell{Problem: p, target: p.Target, solved: map[[3]int]*solution{}}
	if !p.Call && p.Cash == nil {
		c.target = p.Target.Scaled(max(math.Exp(min(centre-min(half, 1), 0)), 1e-7))
	}
	var drift, lowest, highest, interest float64
	steps := p.Steps(datesAt(1))
	c.dates = len(steps)
	for _, step := range steps {
		growth, discount := p.unit(&step)
		drift, interest = drift+growth, interest+max(discount, 0)
		lowest, highest = min(lowest, drift), max(highest, drift)
	}
	// A path that leaves the range is reflected, and may be off by the whole payoff.
	c.missed = c.target.Price / 6
	miss := c.missed / 2 / math.Exp(interest)
	low, high := p.Law.Reach(miss)
	if p.Kernel != nil && p.Alive == nil {
		low, high = c.narrowed(low, high, centre-half+lowest, centre+half+highest, miss)
	}
	c.low, c.high = centre-half+lowest+low, centre+half+highest+high
	return c
}

// unit returns the growth and the discount of a step, as the unit put sees them.
func (p *Problem) unit(s *Step) (logGrowth, logDiscount float64) {
	if p.Call {
		return -s.LogGrowth[0], s.LogDiscount[0] + s.LogGrowth[0]
	}
	return s.LogGrowth[0], s.LogDiscount[0]
}

// size is the length of the FFTs at a level. The first resolves the finest features
// of the density, as two coarser ones could agree without seeing them.
func (c *cell) size(level int) int {
	size := 128
	for size < 2048 && float64(size/3)*math.Pi*c.grain < 3*(c.high-c.low) {
		size *= 2
	}
	return size << level
}

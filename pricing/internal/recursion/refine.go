package recursion

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

// A resolution is a level along each axis. Level 0 serves only to be compared with.
type resolution [3]int

// The axes. A level doubles the terms or an American's dates, or adds 40% to the
// variance nodes.
const (
	terms = iota
	nodes
	dates
)

func (r resolution) moved(axis, by int) resolution {
	r[axis] += by
	return r
}

// FewestDates is the least that Steps is asked for. The others are multiples of it.
const FewestDates = 4

// datesAt is the most dates of an American's Bermudans, which go down to an eighth.
func datesAt(level int) int { return 32 << level }

// refine raises the axis that leaves most error, until the target is met.
func (c *cell) refine(x float64) fourier.Estimate {
	best := fourier.Unknown()
	at := resolution{terms: 1, nodes: 1, dates: 1}
	for {
		c.Law.Halt.Check()
		e, parts, ok := c.estimate(x, at)
		if !ok {
			return best
		}
		if e.Error[fourier.Value] <= max(best.Error[fourier.Value], c.target.Price) {
			best = e
		}
		worst, excess := c.furthest(&e)
		axis := terms
		for other := range parts {
			if parts[other][worst] > parts[axis][worst] {
				axis = other
			}
		}
		at = at.moved(axis, 1)
		if work := c.work(at); excess <= 1 || work > maxWork || (worst != fourier.Value && work > greekWork*min(max(excess/3, 1), 4)) {
			return best
		}
	}
}

// furthest returns the price if it misses its target, and else the Greek that is
// furthest from its own, with its error over that target.
func (c *cell) furthest(e *fourier.Estimate) (worst int, excess float64) {
	if !(e.Error[fourier.Value] <= c.target.Price) {
		return fourier.Value, math.Inf(1)
	}
	for m := fourier.DX; m <= fourier.DRate; m++ {
		if over := e.Error[m] / (c.target.Greek + c.Target.Greek*math.Abs(e.Value[m])); over > excess {
			worst, excess = m, over
		}
	}
	return worst, excess
}

// Caps on the work of one recursion: a second or two for the price, and a tenth of
// that if only a Greek asks for it, or a little more if that Greek is far off.
const (
	maxWork   = 8e7
	greekWork = 8e6
)

// work is the length of the FFTs, times the steps, times the cost of the variance nodes.
func (c *cell) work(at resolution) float64 {
	steps := float64(c.dates)
	weight := 3.0
	if c.American {
		steps *= 2 * float64(datesAt(at[dates])) / float64(datesAt(1))
	}
	if c.Kernel != nil {
		weight = 12 * math.Exp2(float64(at[nodes])/2)
		steps += 4 * weight // for the kernel
		weight *= 1 + weight/30
	}
	return float64(c.size(at[terms])) * steps * weight
}

// estimate also returns the part of the error that each axis leaves.
func (c *cell) estimate(x float64, at resolution) (e fourier.Estimate, parts [len(resolution{})]fourier.Measures, ok bool) {
	wavelength := searchWaves * (c.high - c.low) / float64(c.size(at[terms]-1))
	fine := c.read(x, wavelength, at)
	var errs [len(resolution{})][sums]fourier.Measures
	errs[terms], ok = c.errorAlong(terms, at, x, wavelength, termsFactor)
	if !ok || fine == nil {
		return e, parts, false
	}
	if c.Kernel != nil { // fewer terms show the error in the variance as well, for less work
		errs[nodes], ok = c.errorAlong(nodes, at.moved(terms, -1), x, wavelength, nodesFactor)
		if !ok {
			return e, parts, false
		}
	}
	// Near the exercise boundary the error of the extrapolation changes sign within the
	// width of one step, and shrinks slowly.
	if c.American {
		factor := datesFactor
		if c.Irregular {
			factor = irregularFactor
		}
		errs[dates], ok = c.errorAlong(dates, at, x, c.spread/math.Sqrt(float64(datesAt(at[dates]))), factor)
		if !ok {
			return e, parts, false
		}
	}
	for m := range e.Value {
		e.Error[m] = math.Inf(1)
		var blend, total float64
		for kind := range fine {
			err := errs[terms][kind][m] + errs[nodes][kind][m] + errs[dates][kind][m]
			if weight := 1 / (err*err + 1e-200); weight > 0 {
				blend += weight * fine[kind][0][m]
				total += weight
			}
			if err < e.Error[m] {
				e.Value[m] = fine[kind][0][m]
				e.Error[m] = err
				for axis := range parts {
					parts[axis][m] = errs[axis][kind][m]
				}
			}
		}
		if m == fourier.DXX && total > 0 { // the sums ripple out of step, so their mean is steadier than the best of them
			e.Error[m] += math.Abs(blend/total - e.Value[m])
			e.Value[m] = blend / total
		}
	}
	if c.American { // extrapolation may overshoot, but the holder can always keep to the finest Bermudan
		e.Value[fourier.Value] = max(e.Value[fourier.Value], c.solution(at, 0).read(x, 0).least())
	}
	e.Error[fourier.Value] += c.missed + c.solution(at, 0).rounding
	return e, parts, true
}

// errorAlong returns factor times the gap to the level below.
//
// In terms and nodes, once the gaps are seen to fall by a ratio r, which leaves
// gap·r/(1−r), the factor goes down with r. But a barrier whose jump is not smoothed
// within a step converges slowly and erratically, and there the gap before counts in full.
func (c *cell) errorAlong(axis int, at resolution, x, radius, factor float64) (errs [sums]fourier.Measures, ok bool) {
	fine, coarse := c.read(x, radius, at), c.read(x, radius, at.moved(axis, -1))
	if fine == nil || coarse == nil {
		return errs, false
	}
	var earlier [sums]fourier.Measures
	if axis != dates && at[axis] > 1 {
		if coarsest := c.read(x, radius, at.moved(axis, -2)); coarsest != nil {
			earlier = coarse.gap(coarsest)
		}
	}
	erratic := axis == terms && c.Alive != nil && c.solution(at, 0).unsmoothed > smoothedBelow
	for kind, gaps := range fine.gap(coarse) {
		for m, gap := range gaps {
			switch before := earlier[kind][m]; {
			case erratic && at[terms] == 1:
				errs[kind][m] = firstErraticFactor * gap
			case erratic:
				errs[kind][m] = max(erraticFactor*gap, before)
			case gap < before/2 && c.Alive == nil:
				errs[kind][m] = gap * min(max(ratioFactor*gap/before, leastFactor), factor)
			default:
				errs[kind][m] = factor * gap
			}
		}
	}
	return errs, true
}

// read returns the value round x, or nil if a grid would be too large. An American is
// (64·B(M) − 56·B(M/2) + 14·B(M/4) − B(M/8))/21, from Bermudans B of so many dates.
func (c *cell) read(x, radius float64, at resolution) *reading {
	weights := []float64{1}
	if c.American {
		weights = []float64{64.0 / 21, -56.0 / 21, 14.0 / 21, -1.0 / 21}
	}
	var sum reading
	for halvings, weight := range weights {
		s := c.solution(at, halvings)
		if s == nil {
			return nil
		}
		sum.add(weight, s.read(x, radius))
	}
	return &sum
}

// solution returns the contract's solution, or for an American a Bermudan's.
func (c *cell) solution(at resolution, halvings int) *solution {
	count := datesAt(at[dates]) >> halvings
	key := func(count int) [3]int { return [3]int{at[terms], at[nodes], count} }
	if s, done := c.solved[key(count)]; done {
		return s
	}
	solver := c.newSolver(at)
	first := datesAt(1)
	if !c.American || count > first {
		c.solved[key(count)] = solver.solve(c.Steps(count))
		return c.solved[key(count)]
	}
	for n := first; n >= first/16; n /= 2 { // each kernel is the square of the one before
		c.solved[key(n)] = solver.solve(c.Steps(n))
	}
	return c.solved[key(count)]
}

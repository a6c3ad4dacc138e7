package pde

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

// A solution is today's line of one case at one level, by the finer run and by the coarser.
type solution struct {
	*axis
	moment
	coarse, fine []float64 // fine is nil if there was one run
	obstacle     *obstacle // nil if there is no exercise today
	// The terms of today's equation, in the spot.
	variance, rate, drift, escrow float64
}

func newSolution(c *Case, f *frame, a *axis) *solution {
	s := &solution{
		axis: a, moment: f.at(f.Years),
		variance: c.V0, rate: f.Rate, drift: f.Rate - f.Yield, escrow: f.escrowAt(f.Years),
	}
	if c.mayExerciseIn(f.Period) {
		s.obstacle = new(c.obstacle(f, f.Years))
	}
	return s
}

// A reading is a solution at one spot. Its DTime is that of Black-Scholes with flat rates.
type reading struct {
	fourier.Measures
	// timeGap is what the extrapolation in time has added to the value.
	timeGap float64
	// boundary is the time value one cell from the exercise boundary, if that is near.
	boundary float64
}

func (s *solution) read(spot float64) reading {
	fine, coarse := s.readRun(s.fine, spot), s.readRun(s.coarse, spot)
	fine.timeGap = math.Abs(fine.Measures[fourier.Value]-coarse.Measures[fourier.Value]) / 3
	for m, value := range fine.Measures {
		fine.Measures[m] += (value - coarse.Measures[m]) / 3
	}
	return fine
}

// riseOver returns the value less that of another solution, by the runs that this one has.
func (s *solution) riseOver(base *solution, spot float64) float64 {
	if s.fine == nil {
		return s.readRun(s.coarse, spot).Measures[fourier.Value] - base.readRun(base.coarse, spot).Measures[fourier.Value]
	}
	return s.read(spot).Measures[fourier.Value] - base.read(spot).Measures[fourier.Value]
}

func (s *solution) isExercised(line []float64, i int) bool {
	return s.obstacle.binds(s.levels[i]) && line[i] <= s.obstacle.payoff.at(s.levels[i])*(1+1e-11)
}

func (s *solution) readRun(line []float64, spot float64) (r reading) {
	level := s.level(spot)
	cell := s.cell(level)
	inRange := func(first int) int { return min(max(first, 0), len(line)-points) }
	first, side := inRange(cell-2), 0.0
	if s.obstacle != nil {
		r.boundary = s.nearBoundary(line, first, cell)
		first, side = s.clearOfExercise(line, cell)
		first = inRange(first)
	}
	value, slope, bend := polynomial((*[points]float64)(s.levels[first:]), (*[points]float64)(line[first:]), level)
	exercised := false
	if o := s.obstacle; side != 0 {
		exercised = math.IsNaN(side) || value < o.payoff.at(level) || side*(slope-o.payoff.slope) < 0
		if exercised {
			value, slope, bend = o.payoff.at(level), o.payoff.slope, 0
		}
	}
	perSpot := spot / s.scale
	value, slope, bend = value/s.compounding, slope*perSpot/s.compounding, bend*perSpot*perSpot/s.compounding
	r.Measures = fourier.Measures{fourier.Value: value, fourier.DX: slope, fourier.DXX: bend}
	if driven := 1 - s.escrow/spot; !exercised {
		r.Measures[fourier.DTime] = s.variance*driven*driven/2*bend + s.drift*slope - s.rate*value
	}
	return r
}

// clearOfExercise returns the first of the nodes to read a cell from. None is exercised, as the
// second derivative jumps there. If the boundary is in the cell, side says which way the option is
// held; if the whole cell is exercised, it is NaN.
func (s *solution) clearOfExercise(line []float64, cell int) (first int, side float64) {
	below, above := s.isExercised(line, cell), s.isExercised(line, cell+1)
	switch {
	case below && above:
		return cell, math.NaN()
	case below:
		return cell + 1, 1
	case above:
		return cell + 1 - points, -1
	}
	for gap := 1; gap <= 2; gap++ {
		if cell-gap >= 0 && s.isExercised(line, cell-gap) {
			return cell - gap + 1, 0
		}
		if cell+1+gap < len(line) && s.isExercised(line, cell+1+gap) {
			return cell + 1 + gap - points, 0
		}
	}
	return cell - 2, 0
}

// nearBoundary is 0 unless some of the nodes from first on are exercised, and some not.
func (s *solution) nearBoundary(line []float64, first, cell int) float64 {
	exercised := 0
	for i := first; i < first+points; i++ {
		if s.isExercised(line, i) {
			exercised++
		}
	}
	if exercised == 0 || exercised == points {
		return 0
	}
	width := s.levels[cell+1]/s.levels[cell] - 1
	return math.Abs(s.obstacle.carry.at(s.levels[cell])) / s.compounding * min(width*width/s.variance, 1)
}

package pde

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/simd"
)

// twoFactor is the scheme of Heston and Bates: modified Craig-Sneyd (in 't Hout and Welfert 2009) on
//
//	W_τ = A0·W + A1·W + A2·W + force
//
// A1 is the diffusion in the spot, and A2 all that is in the variance alone. A0 is the rest, and
// is explicit: the mixed term, any drift, and the jumps (in 't Hout and Toivanen 2018). The solve in
// the variance comes first, so that the one in the spot can impose the obstacle.
//
// A row of its sheets is one spot, numbered from the side of exercise.
type twoFactor struct {
	*Case
	*varianceOperator
	spotOperator
	twoSided bool
	halt     halt.Signal

	values, change, explicit, rhs, force simd.Sheet
	along, mixed                         simd.Sheet // which the columns use again
	columns                              simd.Columns
	mirror                               *mirror
	weights                              [3]float64 // of the stage, kept here as they would escape to the heap
}

const (
	implicitWeight = 1.0 / 3
	// The implicit A1 has three points where the explicit one has five. It is raised to cover them.
	stiffening = 1.1
	noFloor    = -1e300
)

func newTwoFactor(c *Case, p *plan, v0 float64, stop halt.Signal) *twoFactor {
	return &twoFactor{Case: c, varianceOperator: newVarianceOperator(&c.Model, p, v0), twoSided: c.mayHaveTwoBoundaries(), halt: stop}
}

func (s *twoFactor) lines() int { return len(s.variances) }

func (s *twoFactor) cross(lines [][]float64, a *axis, f *frame, times []float64) {
	if a != s.axis {
		s.setAxis(a, s.Call)
		s.allocate()
	}
	s.load(lines, s.rebate(f.at(0)))
	s.setDrift(f.drift)
	if s.Exercise == AnyTime {
		clear(s.force.All())
	}
	for k := 1; k < len(times); k++ {
		s.halt.Check()
		s.update(s.Case, f, (times[k-1]+times[k])/2)
		s.step(times[k]-times[k-1], s.setFloors(f, times[k]))
	}
	s.store(lines)
}

func (s *twoFactor) allocate() {
	height := len(s.firstStage)
	for _, sheet := range []*simd.Sheet{&s.values, &s.change, &s.explicit, &s.rhs, &s.force, &s.along, &s.mixed} {
		*sheet = simd.NewSheet(len(s.scales), height)
	}
	s.columns = simd.Columns{
		Rows: s.implicit, Scales: make([]float64, len(s.scales)), Floors: make([]float64, height), Reduced: s.along, Ratios: s.mixed,
	}
	s.mirror = nil
}

// walk returns the cell of a line's first node, and the way from each node to the next.
func (s *twoFactor) walk(line int) (cell, stride int) {
	width := len(s.scales)
	return line + width*s.nodeOf(0), width * (s.nodeOf(1) - s.nodeOf(0))
}

func (s *twoFactor) load(lines [][]float64, rebate float64) {
	cells := s.values.All()
	for j, line := range lines {
		if s.axis.lowWall {
			line[0] = rebate
		}
		if s.axis.highWall {
			line[len(line)-1] = rebate
		}
		cell, stride := s.walk(j)
		for _, value := range line {
			cells[cell] = value
			cell += stride
		}
	}
}

func (s *twoFactor) store(lines [][]float64) {
	cells := s.values.All()
	for j, line := range lines {
		cell, stride := s.walk(j)
		for i := range line {
			line[i] = cells[cell]
			cell += stride
		}
	}
}

// setFloors returns the number of rows up to the last that has one.
func (s *twoFactor) setFloors(f *frame, before float64) (rows int) {
	floors := s.columns.Floors
	for i := range floors {
		floors[i] = noFloor
	}
	if !s.mayExerciseIn(f.Period) {
		return 0
	}
	o := s.obstacle(f, before)
	for i, level := range s.levels {
		if o.binds(level) {
			floors[i] = o.payoff.at(level)
			rows = i + 1
		}
	}
	return rows
}

func (s *twoFactor) step(dt float64, floored int) {
	c := implicitWeight * dt
	s.factor(c)
	for j, v := range s.variances { // without a floor on v, the column of 0 is unstable
		s.columns.Scales[j] = c * max(v, c*s.Kappa*s.Theta)
	}
	s.apply(s.values, s.firstStage, [3]float64{0, dt, dt}, dt)
	s.solve(dt, floored)
	s.apply(s.change, s.secondStage, [3]float64{1, dt * (0.5 - implicitWeight), dt}, dt/2)
	s.solve(dt, floored)
	s.values.Add(s.change)
}

// apply updates the explicit terms with those of src. rest is the weight of what is in no stencil.
func (s *twoFactor) apply(src simd.Sheet, stencils []simd.Stencil, weights [3]float64, rest float64) {
	s.weights = weights
	simd.AlongRows(s.along, s.mixed, src, s.bands)
	simd.AcrossRows(s.explicit, s.along, s.mixed, src, s.scales, stencils, &s.weights)
	for i, band := range s.others {
		if band.weights != nil {
			simd.Combine(s.along.Row(0), src.Rows(band.first, band.first+len(band.weights)), band.weights)
			floats.AddScaled(s.explicit.Row(i), rest, s.along.Row(0))
		}
	}
}

// solve finds the change over the step. The force of the obstacle is carried through the solve in
// the variance from the last one, and is then found anew.
func (s *twoFactor) solve(dt float64, floored int) {
	if s.Exercise != AnyTime { // with no force and no floor, three sheets stay out of the cache
		simd.SolveRows(s.change, s.explicit, s.explicit, s.along, 0, s.factors)
		s.columns.Solve(s.change, s.change, s.columns.Reduced)
		return
	}
	simd.SolveRows(s.rhs, s.explicit, s.force, s.along, dt, s.factors)
	s.columns.Solve(s.change, s.rhs, s.values)
	if s.twoSided && floored > 0 {
		s.sweepBack()
	}
	s.columns.Excess(s.force, s.change, s.rhs, 1/dt, floored)
	clear(s.force.Rows(floored, len(s.levels)))
}

// A mirror is the columns, upside down.
type mirror struct {
	columns             simd.Columns
	change, rhs, values simd.Sheet
}

// sweepBack solves from the other end too, and keeps the larger change; see oneFactor.substitute.
func (s *twoFactor) sweepBack() {
	height := len(s.implicit)
	if s.mirror == nil {
		sheet := func() simd.Sheet { return simd.NewSheet(len(s.scales), height) }
		s.mirror = &mirror{columns: s.columns, change: sheet(), rhs: sheet(), values: sheet()}
		s.mirror.columns.Rows, s.mirror.columns.Floors = make([][3]float64, height), make([]float64, height)
	}
	m := s.mirror
	for i, row := range s.implicit {
		k := height - 1 - i
		slices.Reverse(row[:])
		m.columns.Rows[k], m.columns.Floors[k] = row, s.columns.Floors[i]
		copy(m.rhs.Row(k), s.rhs.Row(i))
		copy(m.values.Row(k), s.values.Row(i))
	}
	m.columns.Solve(m.change, m.rhs, m.values)
	for i := range s.levels {
		row := s.change.Row(i)
		for j, other := range m.change.Row(height - 1 - i) {
			row[j] = max(row[j], other)
		}
	}
}

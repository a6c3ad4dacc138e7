package pde

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/halt"
)

// oneFactor is the scheme of Black-Scholes: compact fourth-order differences, and TR-BDF2 in time.
// Its nodes are numbered from the side of exercise, so from the top for a call.
type oneFactor struct {
	*Case
	twoSided bool
	halt     halt.Signal

	axis            *axis // that the sweeps are for
	equation        equation
	sweep, mirror   sweep
	inner, reversed []float64
}

func (*oneFactor) lines() int                        { return 1 }
func (*oneFactor) today(lines [][]float64) []float64 { return lines[0] }

// Both stages of TR-BDF2 solve with this share of the step, so one factorisation serves them.
const implicitShare = 1 - math.Sqrt2/2

func (s *oneFactor) cross(lines [][]float64, a *axis, f *frame, times []float64) {
	line := lines[0]
	if s.Call {
		slices.Reverse(line)
		defer slices.Reverse(line)
	}
	exercises := s.mayExerciseIn(f.Period)
	var atInner, atEnd *obstacle
	if exercises {
		atInner, atEnd = new(obstacle), new(obstacle)
	}
	for k := 1; k < len(times); k++ {
		s.halt.Check()
		s.prepare(a, f, (times[k-1]+times[k])/2)
		c := implicitShare * (times[k] - times[k-1])
		carried := c
		if k == 1 { // the force of the exercise that came after the date is gone
			carried = 0
			s.holdWalls(line, s.rebate(f.at(0)))
		}
		if exercises {
			*atInner, *atEnd = s.obstacle(f, times[k-1]+2*c), s.obstacle(f, times[k])
		}
		s.sweep.factor(line, c, carried)
		if s.twoSided && exercises {
			s.mirror.factor(s.reverse(line), c, carried)
		}
		s.substitute(s.inner, 2*c-carried, atInner)
		for i, y := range s.inner {
			s.inner[i] = y + (math.Sqrt2-1)/2*(y-line[i])
		}
		s.sweep.eliminate(s.inner)
		if s.twoSided && exercises {
			s.mirror.eliminate(s.reverse(s.inner))
		}
		s.substitute(line, c, atEnd)
	}
}

func (s *oneFactor) holdWalls(line []float64, rebate float64) {
	if s.sweep.firstWall {
		line[0] = rebate
	}
	if s.sweep.lastWall {
		line[len(line)-1] = rebate
	}
}

// prepare makes the sweeps those of the axis at that time, unless they are.
func (s *oneFactor) prepare(a *axis, f *frame, before float64) {
	e := equation{variance: max(s.V0, 1e-16), drift: f.drift, wallRate: s.wallRate(f)}
	if f.onSpot {
		e.escrow = f.escrowAt(before)
	}
	if a == s.axis && e == s.equation {
		return
	}
	s.axis, s.equation = a, e
	s.inner, s.reversed = resized(s.inner, len(a.levels)), resized(s.reversed, len(a.levels))
	s.sweep.build(a, e, s.Call)
	if s.twoSided {
		s.mirror.build(a, e, !s.Call)
	}
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (s *oneFactor) reverse(x []float64) []float64 {
	copy(s.reversed, x)
	slices.Reverse(s.reversed)
	return s.reversed
}

// substitute ends a solve. A sweep is exact beyond the region of exercise, and too low before it. So
// with two boundaries the answer is the larger of a sweep from each end.
func (s *oneFactor) substitute(x []float64, weight float64, o *obstacle) {
	s.sweep.substitute(x, weight, o)
	if !s.twoSided || o == nil {
		return
	}
	s.mirror.substitute(s.reversed, weight, o)
	for i := range x {
		k := len(x) - 1 - i
		own, other := &s.sweep.rows[i], &s.mirror.rows[k]
		switch noise := 1e-13 * math.Abs(x[i]); {
		case s.reversed[k] > x[i]+noise:
			x[i] = s.reversed[k]
			own.force = other.force
		case s.reversed[k] > x[i]-noise:
			own.force = min(own.force, other.force)
		}
		other.force = own.force
	}
}

package pde

import (
	"math"

	"deskpricer/pricing/internal/halt"
)

// A scheme steps lines of values back in time.
type scheme interface {
	// lines is their number: one for each variance.
	lines() int
	// cross takes the lines from the end of a period to its start, in steps that end so long
	// before its end. times[0] is 0.
	cross(lines [][]float64, a *axis, f *frame, times []float64)
	// today returns the line at today's variance.
	today(lines [][]float64) []float64
}

// solve runs a case on a plan that was made at the variance v0, once or twice. The second run has twice
// the steps.
func solve(c *Case, p *plan, runs int, v0 float64, stop halt.Signal) *solution {
	var s scheme = &oneFactor{Case: c, twoSided: c.mayHaveTwoBoundaries(), halt: stop}
	if c.Stochastic {
		s = newTwoFactor(c, p, v0, stop)
	}
	return solveBy(s, c, p, runs)
}

func solveBy(s scheme, c *Case, p *plan, runs int) *solution {
	frames, count := c.frames(), s.lines()
	var lines [][]float64 // of each run in turn
	var times []float64
	for i := len(frames) - 1; i >= 0; i-- {
		f, leg := &frames[i], &p.legs[i]
		d := newDate(&c.Claim, f, leg.axis)
		if lines == nil {
			lines = d.expire(runs * count)
		} else {
			if next := &frames[i+1]; f.shifts() {
				lines = d.drop(lines, p.legs[i+1].axis, next.at(next.Years))
			}
			d.decide(lines)
		}
		for run := range runs {
			times = grade(times[:0], f.Years, leg.steps<<run, leg.exercises || c.Stochastic)
			s.cross(lines[run*count:][:count], leg.axis, f, times)
		}
	}
	today := newSolution(c, &frames[0], p.legs[0].axis)
	today.coarse = s.today(lines[:count])
	if runs > 1 {
		today.fine = s.today(lines[count:])
	}
	return today
}

// grade appends times that crowd after a date, where the value is rough. They crowd more if steep.
func grade(times []float64, years float64, steps int, steep bool) []float64 {
	for k := range steps + 1 {
		u := float64(k) / float64(steps)
		if steep {
			times = append(times, years*u*u*(2-u))
		} else {
			times = append(times, years*u*math.Sqrt(u))
		}
	}
	return times
}

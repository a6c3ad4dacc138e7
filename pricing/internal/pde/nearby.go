package pde

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/fourier"
)

// Nearby prices cases whose vol and rates are close to those of one problem, the anchor. Each is solved once, on a
// coarse grid of the anchor's, and corrected by what that grid is known to miss of the anchor:
//
//	value = coarse(case) + fine(anchor) − coarse(anchor)
type Nearby struct {
	anchor *cells
	scheme *oneFactor // whose working space serves every case
}

// NewNearby takes an anchor with one factor and no barrier.
func NewNearby(anchor *Problem) Nearby {
	return Nearby{anchor: newCells(anchor), scheme: &oneFactor{halt: anchor.Halt}}
}

// The coarse grid is the first from firstNearby on that misses the anchor by at most nearbyShare of the target. From
// level 0 on, a put can be off by 1.4 times the target. TestRevalueAgreesWithPriceAll in package pricing checks these.
const firstNearby, nearbyShare = 1, 0.5

// Price returns the value of a case at a spot, unless it needs a grid of its own.
func (n Nearby) Price(c *Case, spot float64) (value float64, ok bool) {
	if !n.anchor.base.hasShapeOf(c) || !(n.anchor.today.level(spot) > 0) {
		return 0, false
	}
	l := n.anchor.ladder(spot)
	if !l.affords(firstLevel, l.mostWork) {
		return 0, false
	}
	top, fine, err := l.settle()
	if !(err <= l.Target.Price*l.scale) {
		return 0, false
	}
	level := firstNearby
	for level < top && l.distance(level, top) > nearbyShare*l.Target.Price*l.scale {
		level++
	}
	n.scheme.Case = c
	n.scheme.twoSided = c.mayHaveTwoBoundaries()
	n.scheme.axis = nil // so that the sweeps are built again
	own := solveBy(n.scheme, c, l.planAt(level), 2).read(spot).Measures[fourier.Value]
	return own + fine - l.read(level)[0].Measures[fourier.Value], true
}

// hasShapeOf reports whether two cases have the same periods, and may be exercised in the same ones.
func (c *Case) hasShapeOf(other *Case) bool {
	return slices.EqualFunc(c.Periods, other.Periods, func(a, b Period) bool { return c.mayExerciseIn(&a) == other.mayExerciseIn(&b) })
}

// distance is the most that two levels differ by, at the spot and round it.
func (l *ladder) distance(level, other int) (most float64) {
	a, b := l.sample(fourier.Value, level), l.sample(fourier.Value, other)
	for k := range a {
		most = max(most, math.Abs(a[k]-b[k]))
	}
	return most
}

package marking

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Pick is one point of an expiry.
type Pick struct {
	*Expiry
	*Point
}

// SampleRule says how Sample chooses from many points.
const SampleRule = "up to 10 expiries from two weeks on, spread by the root of time, and in each the strikes nearest to 9 deltas from 5% to 95%"

var sampleDeltas = []float64{0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95}

// Sample returns the points to fit a model to, and the number of all. If there are many, the shortest expiries
// and the far wings are left out, as no model fits them and the rest at once.
func (c *Chain) Sample() (picks []Pick, total int) {
	const mostTakenWhole = 150
	for _, e := range c.Expiries {
		for i := range e.Points {
			picks = append(picks, Pick{e, &e.Points[i]})
		}
	}
	total = len(picks)
	if total <= mostTakenWhole {
		return picks, total
	}
	picks = nil
	for _, e := range c.SomeExpiries(10, 13.5/365) {
		for _, delta := range sampleDeltas {
			picks = append(picks, Pick{e, e.nearestDelta(delta)})
		}
	}
	return slices.Compact(picks), total
}

// nearestDelta goes by that of the put.
func (e *Expiry) nearestDelta(delta float64) (nearest *Point) {
	want, least := distuv.UnitNormal.Quantile(delta), math.Inf(1)
	for i := range e.Points {
		p := &e.Points[i]
		if gap := math.Abs((p.X-p.variance/2)/math.Sqrt(p.variance) - want); gap < least {
			nearest, least = p, gap
		}
	}
	return nearest
}

// SomeExpiries returns so many at most, spread by the root of time. It passes over those that are sooner than
// a time, unless all are.
func (c *Chain) SomeExpiries(most int, soonest float64) []*Expiry {
	all := c.Expiries[max(slices.IndexFunc(c.Expiries, func(e *Expiry) bool { return e.Trade.Years >= soonest }), 0):]
	if len(all) <= most {
		return all
	}
	root := func(e *Expiry) float64 { return math.Sqrt(e.Trade.Years) }
	var some []*Expiry
	for _, want := range floats.Span(make([]float64, most), root(all[0]), root(all[len(all)-1])) {
		some = append(some, slices.MinFunc(all, func(a, b *Expiry) int { return cmp.Compare(math.Abs(root(a)-want), math.Abs(root(b)-want)) }))
	}
	return slices.Compact(some)
}

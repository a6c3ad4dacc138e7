package pricing

import (
	"slices"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
)

// A BarrierType says which way the spot must cross the barrier, and what that does.
type BarrierType string

// The barrier types.
const (
	DownOut BarrierType = "down_out"
	UpOut   BarrierType = "up_out"
	DownIn  BarrierType = "down_in"
	UpIn    BarrierType = "up_in"
)

func (b BarrierType) isUp() bool { return b == UpOut || b == UpIn }
func (b BarrierType) isIn() bool { return b == DownIn || b == UpIn }

// IsPastBarrier reports whether the spot is at or beyond a Barrier's level.
func (t *Trade) IsPastBarrier() bool { return t.isBeyond(t.Spot) }

func (c *Contract) isBeyond(spot float64) bool {
	return c.product().knocks && (spot == c.Level || (spot > c.Level) == c.BarrierType.isUp())
}

// IsKnocked reports whether a Barrier has been hit: before, or by today's spot if it is
// monitored today.
func (t *Trade) IsKnocked() bool {
	return t.product().knocks && (t.Hit || (t.IsPastBarrier() && (t.Dates.isEmpty() || t.hasDateToday())))
}

// isContinuous reports whether there is a barrier that is monitored at every moment.
func (c *Contract) isContinuous() bool { return c.product().knocks && c.Dates.isEmpty() }

func checkBarrier(v *validator, t *Trade) {
	v.checkSchedule(&t.Contract, true)
	v.require(within(t.Level, 1e-100, 1e100), "barrier", "enter a number above 0")
	known := slices.Contains([]BarrierType{DownOut, UpOut, DownIn, UpIn}, t.BarrierType)
	v.require(known, "barrier_type", "enter down_out, up_out, down_in or up_in")
}

// unsettled finishes the members that are knocked, or have no monitoring date left, and returns
// the others.
func (b *batch) unsettled() (open []int) {
	first := &b.trades[b.members[0]]
	unwatched := first.product().knocks && !first.isContinuous() && len(first.future()) == 0
	for i, member := range b.members {
		switch t := &b.trades[member]; {
		case t.IsKnocked():
			b.finishBarrier(i, &answer{})
		case unwatched:
			b.finishBarrier(i, new(b.europeanAnswer(*t)))
		default:
			open = append(open, i)
		}
	}
	return open
}

// finishBarrier takes the knock-out, and makes a knock-in of it if that is the trade.
func (b *batch) finishBarrier(i int, out *answer) {
	t := &b.trades[b.members[i]]
	european := b.europeanAnswer(*t)
	a := *out
	if t.BarrierType.isIn() {
		a = european
		a.add(-1, out)
	}
	a.method = ""
	a.low, a.high = 0, european.value.price+european.err.price
	b.finish(i, &a).warnOfBarrier(t)
}

// warnOfBarrier says what has been assumed of a barrier, if the trade has one.
func (r *Result) warnOfBarrier(t *Trade) {
	switch {
	case !t.product().knocks || t.Hit:
	case t.isContinuous() && t.IsKnocked():
		r.warn("barrier_crossed", "barrier", "spot is already past the barrier, so it is priced as hit; check the trade")
	case t.IsKnocked():
		r.warn("barrier_crossed", "barrier", "spot is already past the barrier, and today is a monitoring date, so it is priced as hit")
	default:
		if t.IsPastBarrier() {
			r.warn("barrier_crossed", "barrier",
				"spot is already past the barrier; today is not monitored, so it is priced as not yet hit; check the trade")
		}
		if slices.ContainsFunc(t.Dates.Years, func(years float64) bool { return years < 0 }) {
			r.warn("past_monitoring", "monitoring_dates",
				"the barrier is taken as not hit on the monitoring dates that are past; if it was, book what is left instead")
		}
	}
}

// continuousBarrierEngine is the closed form under Black-Scholes. It takes a curve as its
// flat rate to expiry, and warns.
var continuousBarrierEngine = &engine{
	method:    Analytic,
	tolerance: pathTolerance,
	products:  []Product{Barrier},
	handles:   curves | futuresPrice,
	suits:     func(t *Trade) bool { return t.isContinuous() && has[process.Lognormal](t.Model) },
	share:     shareNothing,
	price:     (*batch).priceContinuousBarriers,
}

func (b *batch) priceContinuousBarriers() {
	for i, member := range b.members {
		t := &b.trades[member]
		if t.IsKnocked() {
			b.finishBarrier(i, &answer{})
			continue
		}
		b.finishBarrier(i, new(continuousKnockOut(t)))
		if t.hasCurve() {
			b.results[member].warn("flat_rate", "rate",
				"the closed form used the flat rate to expiry, not the curve's forward rates; enter monitoring_dates to use those")
		}
	}
}

func continuousKnockOut(t *Trade) answer {
	c := t.carry(t.Years)
	e := (&black.KnockOut{
		Call: t.Type == Call, Up: t.BarrierType.isUp(), Spot: t.Spot, Strike: t.Strike, Level: t.Level,
		Vol: t.Model.(process.Lognormal).LognormalVol(), Years: t.Years, Rate: -c.logDiscount / t.Years, Drift: c.logGrowth / t.Years,
		RateSlope: c.rate, DriftSlope: c.drift, DriftPerRate: c.growthPerRate / t.Years,
	}).Value()
	convert := func(v *fourier.Measures, minus float64) quote {
		return quote{
			price: v[fourier.Value],
			delta: v[fourier.DX] / t.Spot,
			gamma: (v[fourier.DXX] + minus*v[fourier.DX]) / (t.Spot * t.Spot),
			vega:  v[fourier.DVol],
			theta: minus * v[fourier.DTime],
			rho:   v[fourier.DRate],
		}
	}
	return answer{value: convert(&e.Value, -1), err: convert(&e.Error, 1)}
}

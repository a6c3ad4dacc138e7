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
func (t *Trade) IsPastBarrier() bool {
	return t.Product == Barrier && (t.Spot == t.Level || (t.Spot > t.Level) == t.BarrierType.isUp())
}

func (v *validator) checkBarrier(c *Contract) {
	v.require(within(c.Level, 1e-100, 1e100), "barrier", "enter a number above 0")
	v.require(slices.Contains([]BarrierType{DownOut, UpOut, DownIn, UpIn}, c.BarrierType), "barrier_type", "enter down_out, up_out, down_in or up_in")
}

// finishBarrier takes the knock-out, and makes a knock-in of it if that is the trade.
func (b *batch) finishBarrier(i int, out *answer) {
	t := &b.trades[b.members[i]]
	european := b.europeanAnswer(*t, b.tolerance)
	ceiling, a := european.value.price+european.err.price, out
	if t.BarrierType.isIn() {
		a = &european
		a.add(-1, out)
	}
	a.method, a.low, a.high = "", 0, ceiling
	b.finish(i, a).warnOfBarrier(t)
}

func (r *Result) warnOfBarrier(t *Trade) {
	switch {
	case !t.IsPastBarrier():
	case t.Dates.isEmpty():
		r.warn("barrier_crossed", "barrier", "spot is already past the barrier, so it is priced as hit; check the trade")
	default:
		r.warn("barrier_crossed", "barrier", "spot is already past the barrier; today is not monitored, so it is priced as not yet hit; check the trade")
	}
	if slices.ContainsFunc(t.Dates.Years, func(years float64) bool { return years < 0 }) {
		r.warn("past_monitoring", "monitoring_dates", "the barrier is taken as not hit on the monitoring dates that are past; if it was, book what is left instead")
	}
}

// continuousBarrierEngine is the closed form under Black-Scholes.
var continuousBarrierEngine = &engine{
	method:    Analytic,
	tolerance: pathTolerance,
	serves: func(t *Trade) bool {
		return t.Product == Barrier && t.Dates.isEmpty() && has[process.Lognormal](t.Model)
	},
	share: func(*Trade, *batchKey) {},
	price: func(b *batch) {
		for i, member := range b.members {
			var out answer
			if t := &b.trades[member]; !t.IsPastBarrier() {
				out = continuousKnockOut(t)
			}
			if b.finishBarrier(i, &out); b.trades[member].hasCurve() {
				b.results[member].warn("flat_rate", "rate", "the closed form used the flat rate to expiry, not the curve's forward rates; enter monitoring_dates to use those")
			}
		}
	},
}

func continuousKnockOut(t *Trade) answer {
	c := t.carry(t.Years)
	e := (&black.KnockOut{
		Call: t.Type == Call, Up: t.BarrierType.isUp(), Spot: t.Spot, Strike: t.Strike, Level: t.Level,
		Vol: t.Model.(process.Lognormal).LognormalVol(), Years: t.Years, Rate: -c.logDiscount / t.Years, Drift: c.logGrowth / t.Years,
		RateSlope: c.rate, DriftSlope: c.drift, DriftPerRate: c.growthPerRate / t.Years,
	}).Value()
	convert := func(v *fourier.Measures, minus float64) quote {
		return quote{v[fourier.Value], v[fourier.DX] / t.Spot, (v[fourier.DXX] + minus*v[fourier.DX]) / (t.Spot * t.Spot), v[fourier.DVol], minus * v[fourier.DTime], v[fourier.DRate]}
	}
	return answer{value: convert(&e.Value, -1), err: convert(&e.Error, 1)}
}

package pricing

import (
	"math"
	"slices"
)

// A BarrierType says which way the spot must cross the barrier, and what that does.
type BarrierType string

// The barrier types. A double one is hit at Level or at UpperLevel.
const (
	DownOut   BarrierType = "down_out"
	UpOut     BarrierType = "up_out"
	DownIn    BarrierType = "down_in"
	UpIn      BarrierType = "up_in"
	DoubleOut BarrierType = "double_out"
	DoubleIn  BarrierType = "double_in"
)

// BarrierTypes lists every type.
func BarrierTypes() []BarrierType {
	return []BarrierType{DownOut, UpOut, DownIn, UpIn, DoubleOut, DoubleIn}
}

// IsUp reports whether the one barrier is above the spot.
func (b BarrierType) IsUp() bool { return b == UpOut || b == UpIn }

// IsIn reports whether a hit brings the contract to life.
func (b BarrierType) IsIn() bool { return b == DownIn || b == UpIn || b == DoubleIn }

// IsDouble reports whether there are two barriers.
func (b BarrierType) IsDouble() bool { return b == DoubleOut || b == DoubleIn }

// A PayAt says when the cash is paid that a hit brings. Empty is PayAtExpiry for a Touch, and PayAtHit
// for the rebate of a knock-out.
type PayAt string

// The times of payment.
const (
	PayAtExpiry PayAt = "expiry"
	PayAtHit    PayAt = "hit"
)

// cash is the payout of a touch, or the rebate of a barrier.
func (c *Contract) cash() float64 {
	if c.product().touch {
		return c.payout()
	}
	return c.Rebate
}

// hitBringsCash reports whether the cash is for being hit, and not for surviving.
func (c *Contract) hitBringsCash() bool { return c.BarrierType.IsIn() == c.product().touch }

func (c *Contract) paysAtHit() bool {
	return c.hitBringsCash() && (c.PayAt == PayAtHit || (c.PayAt == "" && !c.product().touch))
}

// alive returns the spots between which the barrier is not hit. They may be 0 and +Inf.
func (c *Contract) alive() (lower, upper float64) {
	switch {
	case c.BarrierType.IsDouble():
		return c.Level, c.UpperLevel
	case c.BarrierType.IsUp():
		return 0, c.Level
	}
	return c.Level, math.Inf(1)
}

// IsPastBarrier reports whether the spot is at or beyond a level of a Barrier or a Touch.
func (t *Trade) IsPastBarrier() bool { return t.IsBeyond(t.Spot) }

// IsBeyond is IsPastBarrier for any spot above 0.
func (c *Contract) IsBeyond(spot float64) bool {
	if !c.product().knocks {
		return false
	}
	lower, upper := c.alive()
	return spot <= lower || spot >= upper
}

// IsKnocked reports whether the barrier has been hit: before, or by today's spot if it is
// monitored today.
func (t *Trade) IsKnocked() bool {
	return t.product().knocks && (t.Hit || (t.IsPastBarrier() && (t.Dates.isEmpty() || t.hasDateToday())))
}

// isContinuous reports whether there is a barrier that is monitored at every moment.
func (c *Contract) isContinuous() bool { return c.product().knocks && c.Dates.isEmpty() }

func checkBarrier(v *validator, t *Trade) {
	v.checkLevels(t)
	v.require(within(t.Rebate, 0, 1e100), "rebate", "enter an amount of 0 or more")
}

func checkTouch(v *validator, t *Trade) {
	v.checkLevels(t)
	checkPayout(v, t)
}

func (v *validator) checkLevels(t *Trade) {
	v.checkSchedule(&t.Contract, true)
	v.require(within(t.Level, 1e-100, 1e100), "barrier", "enter a number above 0")
	known := slices.Contains(BarrierTypes(), t.BarrierType)
	v.require(known, "barrier_type", "enter one of "+list(BarrierTypes()))
	if t.BarrierType.IsDouble() {
		v.require(t.UpperLevel > t.Level*(1+1e-9) && t.UpperLevel <= 1e100, "upper_barrier", "enter a level above barrier, which is the lower one")
	}
	v.require(t.PayAt == "" || t.PayAt == PayAtExpiry || t.PayAt == PayAtHit, "pay_at", "enter expiry or hit")
	if t.PayAt == PayAtHit && known && t.cash() != 0 {
		v.require(t.hitBringsCash(), "pay_at", "this is paid for not being hit, which is known only at expiry; enter expiry, or check barrier_type")
	}
}

// warnOfBarrier says what has been assumed of a barrier, if the trade has one.
func (r *Result) warnOfBarrier(t *Trade) {
	switch {
	case !t.product().knocks || t.Hit:
	case t.isContinuous() && t.IsKnocked():
		r.warn("barrier_crossed", "barrier",
			"spot is already past the barrier, so it is priced as hit today; check the trade, and if it is hit, enter yes as barrier_hit")
	case t.IsKnocked():
		r.warn("barrier_crossed", "barrier", "spot is already past the barrier, and today is a monitoring date, so it is priced as hit")
	default:
		if t.IsPastBarrier() {
			r.warn("barrier_crossed", "barrier",
				"spot is already past the barrier; it is not monitored now, so it is priced as not yet hit; check the trade")
		}
		if !t.NeverHit && slices.ContainsFunc(t.Dates.Years, func(years float64) bool { return years < 0 }) {
			r.warn("past_monitoring", "monitoring_dates",
				"the barrier is taken as not hit on the monitoring dates that are past; enter barrier_hit, or give a Fixings tab")
		}
	}
}

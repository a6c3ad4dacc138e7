package pricing

import "deskpricer/pricing/model"

// settledHandles are the features that a payoff today knows of.
const settledHandles = anyGrowth | anyBarrier

// isSettled reports whether a valid trade has no life left to model.
func (t *Trade) isSettled() bool { return t.Years <= 0 && t.Product.Expires() }

// settled values a trade that expires today at its payoff, and an expired one at 0.
func settled(t *Trade) Result {
	var a answer
	switch {
	case t.Years < 0:
	case t.product().knocks:
		a = t.finalBarrier()
	default:
		a = t.finalPayoff()
	}
	a.method = Analytic
	a.low, a.high = a.value.price-a.err.price, a.value.price+a.err.price
	var r Result
	a.judge(t, !t.Product.IsOption() || model.HasVol(t.Model), europeanTolerance, &r)
	if t.Years == 0 {
		r.warnOfBarrier(t)
	} else {
		r.warn("expired", "expiry", "expired before the valuation date, so it is valued at 0; remove the trade or correct the date")
	}
	return r
}

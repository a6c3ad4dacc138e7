package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/model"
)

// isSettled reports whether a valid trade has no life left to model.
func (t *Trade) isSettled() bool { return t.Years <= 0 && t.Product != Stock }

// settled values a trade that expires today at its payoff, and an expired one at 0.
func settled(t *Trade) Result {
	var a answer
	if t.Years == 0 {
		a = t.payoffToday()
	}
	a.method, a.low, a.high = Analytic, a.value.price-a.err.price, a.value.price+a.err.price
	var r Result
	a.judge(t, !t.Product.IsOption() || model.HasVol(t.Model), europeanTolerance, &r)
	if t.Years == 0 && t.Product == Barrier {
		r.warnOfBarrier(t)
	}
	if t.Years < 0 {
		r.warn("expired", "expiry", "expired before the valuation date, so it is valued at 0; remove the trade or correct the date")
	}
	return r
}

// payoffToday is the payoff at today's spot, with its slope. At the strike there is
// no slope, and a digital is worth half, give or take the other half.
func (t *Trade) payoffToday() (a answer) {
	level := quote{price: t.power(t.Spot), delta: 1}
	if t.Product == Power {
		level.delta = t.Power * level.price / t.Spot
		level.gamma = (t.Power - 1) * level.delta / t.Spot
	}
	if t.isAsian() {
		level = t.averageToday()
	}
	if hit := t.IsPastBarrier() && t.Dates.isEmpty(); t.Product == Barrier && hit != t.BarrierType.isIn() {
		return a
	}
	sign := 1.0
	if t.Type == Put && t.Product != Forward {
		sign = -1
	}
	moneyness := sign * (level.price - t.Strike)
	switch {
	case moneyness < 0 && t.Product != Forward:
		return a
	case t.Product == Digital:
		a.value.price = 1
	case t.Product == AssetDigital:
		a.value = level
	default:
		a.value = quote{price: moneyness, delta: sign * level.delta, gamma: sign * level.gamma}
	}
	if moneyness == 0 && t.Product != Forward {
		a.value.price /= 2
		a.err = quote{price: a.value.price, delta: math.Inf(1), gamma: math.Inf(1)}
	}
	a.err.price += 2 * fourier.Epsilon * math.Abs(a.value.price)
	return a
}

// averageToday is what an Asian's strike is compared with when no fixing is left.
func (t *Trade) averageToday() quote {
	f, _, _ := t.fixings()
	switch t.Product {
	case AsianGeometric:
		level := math.Exp(f.knownLog(t.Spot))
		return quote{price: level, delta: f.today * level / t.Spot, gamma: f.today * (f.today - 1) * level / (t.Spot * t.Spot)}
	case AsianFloating:
		return quote{price: t.Spot - f.known(t.Spot), delta: 1 - f.today}
	default:
		return quote{price: f.known(t.Spot), delta: f.today}
	}
}

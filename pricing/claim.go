package pricing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/montecarlo"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// claim describes a trade to package montecarlo.
func (w *workspace) claim(t *Trade) *montecarlo.Claim {
	c := &montecarlo.Claim{
		Model: t.Model.(process.Simulator), Horizon: t.horizon(), Discount: math.Exp(t.finalCarry().logDiscount),
		Control: montecarlo.Asset{},
	}
	switch {
	case t.product().knocks:
		c.Times, c.Payoff = t.barrierPayoff()
	case t.isAsian() || has[process.Affine](t.Model):
		c.Times, c.Payoff = t.averagePayoff()
	default:
		c.Times = []float64{t.Years}
	}
	c.LogForwards = slices.Repeat([]float64{math.Log(t.drivenSpot())}, len(c.Times))
	m, relative := t.Model.(process.Process)
	if !relative { // its paths may be held at zero, so that their mean is not known
		c.Spot = t.Spot
		c.HeavyTail = true
		return c
	}
	for k, time := range c.Times {
		c.LogForwards[k] += t.carry(time).logGrowth
	}
	w.law.Set(m, t.horizon())
	isFloating := t.product().average == floating
	c.ControlValue = c.Discount * math.Exp(c.LogForwards[len(c.Times)-1]) * w.law.Moment(1)[fourier.Value]
	c.HeavyTail, c.IsDiffusion = !w.law.HasMoment(4), isDiffusion(t.Model)
	c.Unbounded = c.Payoff != nil && (t.Type == Call || isFloating) && !t.product().touch
	if c.Payoff == nil {
		w.setEuropeanPayoff(c, t)
	} else if average, ok := c.Payoff.(*montecarlo.Average); ok && !isFloating && !has[process.ShortRate](t.Model) {
		c.Control = &montecarlo.Average{Weights: average.Weights, Sign: 1}
		c.ControlValue = 0
		for k, weight := range average.Weights {
			c.ControlValue += c.Discount * weight * math.Exp(c.LogForwards[k])
		}
	}
	if average, ok := c.Payoff.(*montecarlo.Average); ok && !average.Geometric && t.wantsMatch() {
		w.addMatch(c, average, isFloating)
	}
	return c
}

// setEuropeanPayoff simulates the put, which is bounded, and leaves a call to parity.
func (w *workspace) setEuropeanPayoff(c *montecarlo.Claim, t *Trade) {
	unit, notional := t.unitPayoff()
	parity := newParity(&w.law, unit)
	cash, asset, sign := parity.poles(t, new(t.legs()), &fourier.Estimate{})
	c.Payoff = &montecarlo.Put{Payoff: unit, Notional: sign * notional, LogStrike: c.LogForwards[0] + t.logStrike()}
	c.Certain = sign * (cash*parity.bond[fourier.Value] + asset*parity.asset[fourier.Value])
}

func (t *Trade) averagePayoff() ([]float64, montecarlo.Payoff) {
	p := t.linearPayoff()
	times := t.toExpiry(p.times)
	a := &montecarlo.Average{
		Weights: append(p.weights, 0)[:len(times)], Fixed: p.past + p.today*t.Spot, Strike: t.Strike, Sign: t.sign(), Option: true,
	}
	escrows := t.escrowsAt(times)
	if t.product().average != geometric {
		a.Fixed += floats.Dot(a.Weights, escrows)
		return times, a
	}
	f, _, _ := t.fixings()
	a.Geometric = true
	a.Fixed = f.knownLog(t.Spot)
	if floats.Max(escrows) > 0 {
		a.Escrows = escrows
	}
	return times, a
}

// barrierPayoff is for a barrier that is still open.
func (t *Trade) barrierPayoff() ([]float64, montecarlo.Payoff) {
	watched, r := t.future(), t.recipe()
	growth, _ := t.delays()
	b := &montecarlo.Barrier{
		Strike: t.Strike / growth, Sign: t.sign(), Option: growth * r.european, LiveOption: growth * r.stakes[optionStake],
		Cash: r.bond, LiveCash: r.stakes[survivalStake],
	}
	lower, upper := t.alive()
	for k, escrow := range t.escrowsAt(watched) { // the driven spot meets the barrier less the escrow
		b.Lows = append(b.Lows, math.Log(max(lower-escrow, 0)))
		b.Highs = append(b.Highs, math.Log(max(upper-escrow, 0)))
		if cash := r.stakes[hitStake]; cash != 0 {
			b.Hits = append(b.Hits, cash*math.Exp(t.carry(watched[k]).logDiscount-t.finalCarry().logDiscount))
		}
	}
	return t.toExpiry(watched), b
}

func isDiffusion(m model.Model) bool {
	if split, is := m.(process.StochasticVariance); is {
		_, rest := split.Split()
		_, isNormal := rest.(process.Lognormal)
		return isNormal
	}
	return has[process.Lognormal](m)
}

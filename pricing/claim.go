package pricing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/montecarlo"
	"deskpricer/pricing/internal/process"
)

// claim describes a trade to package montecarlo.
func (w *workspace) claim(t *Trade) *montecarlo.Claim {
	c := &montecarlo.Claim{
		Model: t.Model.(process.Simulator), Horizon: t.horizon(), Discount: math.Exp(t.carry(t.Years).logDiscount),
		Control: montecarlo.Asset{},
	}
	switch {
	case t.product().knocks:
		watched := t.future()
		c.Times = t.toExpiry(watched)
		c.Payoff = &montecarlo.Barrier{
			Strike: t.Strike, Sign: t.sign(), LogLevel: math.Log(t.Level), Up: t.BarrierType.isUp(), In: t.BarrierType.isIn(),
			Watched: len(watched),
		}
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
	if t.product().knocks { // the driven spot meets the barrier less the escrow
		for k, escrow := range t.escrowsAt(c.Times) {
			c.LogForwards[k] -= math.Log(max(1-escrow/t.Level, 1e-100))
		}
	}
	w.law.Set(m, t.horizon())
	isFloating := t.product().average == floating
	c.ControlValue = c.Discount * math.Exp(c.LogForwards[len(c.Times)-1]) * w.law.Moment(1)[fourier.Value]
	c.HeavyTail = !w.law.HasMoment(4)
	c.Unbounded = c.Payoff != nil && (t.Type == Call || isFloating)
	if c.Payoff == nil {
		w.setEuropeanPayoff(c, t)
	} else if average, ok := c.Payoff.(*montecarlo.Average); ok && !isFloating && !has[process.ShortRate](t.Model) {
		c.Control = &montecarlo.Average{Weights: average.Weights, Sign: 1}
		c.ControlValue = 0
		for k, weight := range average.Weights {
			c.ControlValue += c.Discount * weight * math.Exp(c.LogForwards[k])
		}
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

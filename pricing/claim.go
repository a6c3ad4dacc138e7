package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/montecarlo"
	"deskpricer/pricing/internal/process"
)

// claim describes a trade to package montecarlo.
func (w *workspace) claim(t *Trade) *montecarlo.Claim {
	c := &montecarlo.Claim{
		Model: t.Model.(process.Simulator), Horizon: t.horizon(), Discount: math.Exp(t.carry(t.Years).logDiscount), Control: montecarlo.Asset{},
	}
	sign := 1.0
	if t.Type == Put {
		sign = -1
	}
	switch {
	case t.Product == Barrier:
		watched := t.future()
		c.Times = t.toExpiry(watched)
		c.Payoff = &montecarlo.Barrier{
			Strike: t.Strike, Sign: sign, LogLevel: math.Log(t.Level), Up: t.BarrierType.isUp(), In: t.BarrierType.isIn(), Watched: len(watched),
		}
	case t.isAsian() || has[process.Affine](t.Model):
		c.Times, c.Payoff = t.averagePayoff(sign)
	default:
		c.Times = []float64{t.Years}
	}
	m, relative := t.Model.(process.Process)
	for _, time := range c.Times {
		if c.LogForwards = append(c.LogForwards, math.Log(t.Spot)); relative {
			c.LogForwards[len(c.LogForwards)-1] += t.carry(time).logGrowth
		}
	}
	if !relative { // its paths may be held at zero, so that their mean is not known
		c.Spot, c.HeavyTail = t.Spot, true
		return c
	}
	w.law.Set(m, t.horizon())
	c.ControlValue = c.Discount * math.Exp(c.LogForwards[len(c.Times)-1]) * w.law.Moment(1)[fourier.Value]
	c.HeavyTail, c.Unbounded = !w.law.HasMoment(4), c.Payoff != nil && (t.Type == Call || t.Product == AsianFloating)
	if c.Payoff == nil {
		w.setEuropeanPayoff(c, t)
	} else if average, ok := c.Payoff.(*montecarlo.Average); ok && t.Product != AsianFloating && !has[process.ShortRate](t.Model) {
		c.Control, c.ControlValue = &montecarlo.Average{Weights: average.Weights, Sign: 1}, 0
		for k, weight := range average.Weights {
			c.ControlValue += c.Discount * weight * math.Exp(c.LogForwards[k])
		}
	}
	return c
}

// setEuropeanPayoff simulates the put, which is bounded, and leaves a call to parity.
func (w *workspace) setEuropeanPayoff(c *montecarlo.Claim, t *Trade) {
	unit, notional := t.payoff()
	parity := newParity(&w.law, unit)
	cash, asset, sign := parity.poles(t, new(t.legs()), &fourier.Estimate{})
	c.Payoff = &montecarlo.Put{Payoff: unit, Notional: sign * notional, LogStrike: c.LogForwards[0] + t.logStrike()}
	c.Certain = sign * (cash*parity.bond[fourier.Value] + asset*parity.asset[fourier.Value])
}

func (t *Trade) averagePayoff(sign float64) ([]float64, montecarlo.Payoff) {
	p := t.linearPayoff()
	times := t.toExpiry(p.times)
	a := &montecarlo.Average{
		Weights: append(p.weights, 0)[:len(times)], Fixed: p.past + p.today*t.Spot, Strike: t.Strike, Sign: sign, Option: true,
	}
	if t.Product == AsianGeometric {
		f, _, _ := t.fixings()
		a.Geometric, a.Fixed = true, f.knownLog(t.Spot)
	}
	return times, a
}

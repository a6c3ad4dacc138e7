package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

// legs are the two amounts of money behind a European-style payoff, discounted.
type legs struct {
	carry
	escrow   escrow
	spot     float64 // less the escrow
	bond     float64 // the discount factor
	notional float64 // the strike, or what a digital pays
	forward  float64 // F^p
}

func (t *Trade) legs() legs { return t.legsWith(t.escrowToday()) }

func (t *Trade) legsWith(e escrow) legs {
	unit, notional := t.unitPayoff()
	l := legs{carry: t.finalCarry(), escrow: e, spot: t.Spot - e.value}
	l.bond = l.discount()
	l.notional = l.bond * notional
	l.forward = t.power(l.spot) * math.Exp(unit.Power*l.logGrowth+l.logDiscount)
	return l
}

// parity turns a unit put into a trade's price and Greeks. A call is the put less
// both of its poles, the bond and the forward of S^p, or the opposite of that if
// the payoff jumps.
type parity struct {
	payoff      fourier.Payoff
	bond, asset fourier.Measures // exp C(0) and exp C(p), with their derivatives
	finite      bool             // whether exp C(p) is
}

func newParity(law *fourier.Law, payoff fourier.Payoff) parity {
	p := parity{payoff: payoff, bond: law.Moment(0)}
	if law.HasMoment(payoff.Power) {
		p.asset = law.Moment(payoff.Power)
		p.finite = p.asset[fourier.Value] < 1e200
	}
	return p
}

// poles returns what a trade adds to the unit put's estimate, and the sign of the sum.
func (p *parity) poles(t *Trade, l *legs, e *fourier.Estimate) (cash, asset, sign float64) {
	cash, asset = e.CashPole, e.AssetPole
	sign = 1
	if t.Type == Call {
		cash--
		asset--
		if p.payoff.Jumps() {
			sign = -1
		}
	}
	return cash * p.payoff.Cash * l.notional, asset * p.payoff.Asset * l.forward, sign
}

func (p *parity) answer(t *Trade, l *legs, h float64, e *fourier.Estimate) answer {
	if t.Strike == 0 {
		*e = fourier.Estimate{}
	}
	cash, asset, sign := p.poles(t, l, e)
	// Rounding: of the sum itself, and of the log-strike, which moves the price by its slope.
	rounding := 4 * fourier.Epsilon * (2 + p.payoff.Power*math.Abs(l.logGrowth) + math.Abs(l.logDiscount))
	slip := 4 * fourier.Epsilon * (1 + math.Abs(h) + math.Abs(l.logGrowth) + 4*l.escrow.value/l.spot)
	var value, err fourier.Measures
	for m := range value {
		unit, bond, share := l.notional*e.Value[m], cash*p.bond[m], 0.0
		if asset != 0 {
			share = asset * p.asset[m]
		}
		value[m] = sign * (unit + bond + share)
		err[m] = l.notional*e.Error[m] + rounding*(math.Abs(unit)+math.Abs(bond)+math.Abs(share))
	}
	err[fourier.Value] += slip * math.Abs(l.notional*e.Value[fourier.DX])
	// A moment is the exponential of a sum, whose rounding grows near an explosion.
	err[fourier.Value] += 32 * fourier.Epsilon * t.Years * (math.Abs(cash*p.bond[fourier.DTime]) + math.Abs(asset*p.asset[fourier.DTime]))

	a := answer{value: l.greeks(&value), err: l.greekErrors(&err)}
	a.low, a.high = p.bounds(t, l)
	if t.isVanilla() { // the payoff is convex and monotone, whatever the noise says
		a.value.gamma = max(a.value.gamma, 0)
		if (a.value.delta < 0) == (t.Type == Call) {
			a.value.delta = 0
		}
	}
	return a
}

// bounds returns the no-arbitrage bounds.
func (p *parity) bounds(t *Trade, l *legs) (low, high float64) {
	asset := math.Inf(1)
	if p.finite {
		asset = l.forward * p.asset[fourier.Value]
	}
	return t.terminal().bounds(t.Type == Call, l.notional*p.bond[fourier.Value], asset)
}

// greeks adds what spot, time and rate do through the forward and the discount.
func (l *legs) greeks(v *fourier.Measures) quote {
	return l.escrow.complete(quote{
		price: v[fourier.Value],
		delta: v[fourier.DX] / l.spot,
		gamma: (v[fourier.DXX] - v[fourier.DX]) / (l.spot * l.spot),
		vega:  v[fourier.DVol],
		theta: l.rate*v[fourier.Value] - l.drift*v[fourier.DX] - v[fourier.DTime],
		rho:   l.growthPerRate*v[fourier.DX] - l.years*v[fourier.Value] + v[fourier.DRate],
	})
}

func (l *legs) greekErrors(e *fourier.Measures) quote {
	return l.escrow.completeError(quote{
		price: e[fourier.Value],
		delta: e[fourier.DX] / l.spot,
		gamma: (e[fourier.DXX] + e[fourier.DX]) / (l.spot * l.spot),
		vega:  e[fourier.DVol],
		theta: math.Abs(l.rate)*e[fourier.Value] + math.Abs(l.drift)*e[fourier.DX] + e[fourier.DTime],
		rho:   l.years*(e[fourier.DX]+e[fourier.Value]) + e[fourier.DRate],
	})
}

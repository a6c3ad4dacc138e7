package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

// parity turns a unit put into a trade's price and Greeks. A call is the put less
// both of its poles: the bond and the forward of S^p.
type parity struct {
	payoff      fourier.Payoff
	bond, asset fourier.Measures // exp C(0) and exp C(p), with their derivatives
	finite      bool             // whether exp C(p) is
}

func newParity(law *fourier.Law, payoff fourier.Payoff) parity {
	p := parity{payoff: payoff, bond: law.Moment(0), finite: law.HasMoment(payoff.Power)}
	if p.finite {
		p.asset = law.Moment(payoff.Power)
	}
	return p
}

func (p *parity) answer(t *Trade, c carry, h float64, e *fourier.Estimate) answer {
	g := p.payoff
	notional := c.discount * t.Strike
	forward := c.discount * t.Spot * math.Exp(c.logGrowth)
	cashPole, assetPole, sign := e.CashPole, e.AssetPole, 1.0
	if t.Type == Call {
		cashPole, assetPole = cashPole-1, assetPole-1
	}
	cash, asset := cashPole*g.Cash*notional, assetPole*g.Asset*forward

	// Rounding: of the sum itself, and of the log-strike, which moves the price by its slope.
	rounding := 4 * fourier.Epsilon * (2 + math.Abs(c.logGrowth) + math.Abs(c.rate*t.Years))
	slip := 4 * fourier.Epsilon * (1 + math.Abs(h) + math.Abs(c.logGrowth))
	var value, err fourier.Measures
	for m := range value {
		unit, bond, share := notional*e.Value[m], cash*p.bond[m], asset*p.asset[m]
		value[m] = sign * (unit + bond + share)
		err[m] = notional*e.Error[m] + rounding*(math.Abs(unit)+math.Abs(bond)+math.Abs(share))
	}
	err[fourier.Value] += slip * math.Abs(notional*e.Value[fourier.DX])

	a := answer{value: greeks(t, c, &value), err: greekErrors(t, c, &err)}
	a.low, a.high = p.bounds(t, notional*p.bond[fourier.Value], forward*p.asset[fourier.Value])
	a.value.gamma = max(a.value.gamma, 0) // the payoff is convex and monotone, whatever the noise says
	if t.Type == Call {
		a.value.delta = max(a.value.delta, 0)
	} else {
		a.value.delta = min(a.value.delta, 0)
	}
	return a
}

// bounds returns the no-arbitrage bounds, from the present values of the strike
// and of the asset.
func (p *parity) bounds(t *Trade, strike, asset float64) (low, high float64) {
	if t.Type == Call {
		return max(asset-strike, 0), asset
	}
	return max(strike-asset, 0), strike
}

// greeks adds what spot, time and rate do through the forward and the discount.
func greeks(t *Trade, c carry, v *fourier.Measures) quote {
	return quote{
		price: v[fourier.Value],
		delta: v[fourier.DX] / t.Spot,
		gamma: (v[fourier.DXX] - v[fourier.DX]) / (t.Spot * t.Spot),
		vega:  v[fourier.DVol],
		theta: c.rate*v[fourier.Value] - c.drift*v[fourier.DX] - v[fourier.DTime],
		rho:   t.Years*(v[fourier.DX]-v[fourier.Value]) + v[fourier.DRate],
	}
}

func greekErrors(t *Trade, c carry, e *fourier.Measures) quote {
	return quote{
		price: e[fourier.Value],
		delta: e[fourier.DX] / t.Spot,
		gamma: (e[fourier.DXX] + e[fourier.DX]) / (t.Spot * t.Spot),
		vega:  e[fourier.DVol],
		theta: math.Abs(c.rate)*e[fourier.Value] + math.Abs(c.drift)*e[fourier.DX] + e[fourier.DTime],
		rho:   t.Years*(e[fourier.DX]+e[fourier.Value]) + e[fourier.DRate],
	}
}

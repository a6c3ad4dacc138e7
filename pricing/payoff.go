package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

// payoffToday is the payoff at today's spot, with its slope.
func (t *Trade) payoffToday() answer {
	a := t.product().payoff(t)
	a.err.price += 2 * fourier.Epsilon * math.Abs(a.value.price)
	return a
}

// sign is 1 for a call and −1 for a put.
func (c *Contract) sign() float64 {
	if c.Type == Put {
		return -1
	}
	return 1
}

// power raises x to the contract's power, if it has one.
func (c *Contract) power(x float64) float64 {
	if c.terminal().raised {
		return math.Pow(x, c.Power)
	}
	return x
}

// ifInTheMoney is what is paid if level is on the right side of the strike. At the strike
// there is no slope, and a digital is worth half, give or take the other half.
func (c *Contract) ifInTheMoney(level float64, paid quote) answer {
	switch moneyness := c.sign() * (level - c.Strike); {
	case moneyness < 0:
		return answer{}
	case moneyness == 0:
		paid.price /= 2
		return answer{value: paid, err: quote{price: paid.price, delta: math.Inf(1), gamma: math.Inf(1)}}
	}
	return answer{value: paid}
}

// optionOn is the payoff of the call or the put on a level that moves with the spot.
func (c *Contract) optionOn(level quote) answer {
	sign := c.sign()
	return c.ifInTheMoney(level.price, quote{price: sign * (level.price - c.Strike), delta: sign * level.delta, gamma: sign * level.gamma})
}

func noPayoff(*Trade) answer        { return answer{} }
func stockPayoff(t *Trade) answer   { return answer{value: quote{price: t.Spot, delta: 1}} }
func forwardPayoff(t *Trade) answer { return answer{value: quote{price: t.Spot - t.Strike, delta: 1}} }
func vanillaPayoff(t *Trade) answer { return t.optionOn(quote{price: t.Spot, delta: 1}) }
func digitalPayoff(t *Trade) answer { return t.ifInTheMoney(t.Spot, quote{price: t.payout()}) }
func assetPayoff(t *Trade) answer   { return t.ifInTheMoney(t.Spot, quote{price: t.Spot, delta: 1}) }

func powerPayoff(t *Trade) answer {
	level := t.power(t.Spot)
	delta := t.Power * level / t.Spot
	return t.optionOn(quote{price: level, delta: delta, gamma: (t.Power - 1) * delta / t.Spot})
}

func arithmeticPayoff(t *Trade) answer {
	f, _, _ := t.fixings()
	return t.optionOn(quote{price: f.known(t.Spot), delta: f.today})
}

func geometricPayoff(t *Trade) answer {
	f, _, _ := t.fixings()
	level := math.Exp(f.knownLog(t.Spot))
	return t.optionOn(quote{price: level, delta: f.today * level / t.Spot, gamma: f.today * (f.today - 1) * level / (t.Spot * t.Spot)})
}

func floatingPayoff(t *Trade) answer {
	f, _, _ := t.fixings()
	return t.optionOn(quote{price: t.Spot - f.known(t.Spot), delta: 1 - f.today})
}

func vanillaBounds(call bool, strike, asset float64) (low, high float64) {
	if call {
		return max(asset-strike, 0), asset
	}
	return max(strike-asset, 0), strike
}

func digitalBounds(_ bool, cash, _ float64) (low, high float64) { return 0, cash }

func assetBounds(call bool, strike, asset float64) (low, high float64) {
	if call {
		return max(asset-strike, 0), asset
	}
	return 0, min(strike, asset)
}

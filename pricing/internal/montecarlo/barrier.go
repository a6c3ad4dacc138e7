package montecarlo

import (
	"math"

	"deskpricer/pricing/internal/black"
)

// A Barrier is a sum of claims on whether ln S stays between Lows and Highs, which are as long as the
// dates that are watched. The level of the Brownian motion at expiry is integrated out: given the bridge
// up to it, the barrier is not hit on an interval of that level. This smooths the payoff.
type Barrier struct {
	Lows, Highs []float64

	Strike, Sign float64 // of a call (1) or a put (−1)
	// How much is paid of that option, in any case and if the barrier is not hit; and of cash, in any
	// case and if it is not.
	Option, LiveOption, Cash, LiveCash float64
	// Hits, if set, are paid at expiry for a first hit on each date.
	Hits []float64
}

// Value implements Payoff.
func (b *Barrier) Value(o *Observed) float64 {
	center, deviation := o.last()
	var end float64 // the path's own noise at expiry
	o.walk(func(_ int, log float64) { end = log - center })
	chance := func(low, high float64) float64 {
		scale := 1 / max(deviation, 1e-150)
		return max(black.CDF(high*scale)-black.CDF(low*scale), 0)
	}
	value, alive := b.Cash, 1.0
	low, high := math.Inf(-1), math.Inf(1) // the noise between which it survives
	o.walk(func(k int, log float64) {
		if k >= len(b.Lows) {
			return
		}
		share := max(o.Variance[k]/max(deviation*deviation, 1e-200), 1e-100)
		bridge := log - share*end
		from, to := (b.Lows[k]-bridge)/share, (b.Highs[k]-bridge)/share
		if from > low || to < high {
			low, high = max(low, from), min(high, to)
			if b.Hits != nil {
				left := chance(low, high)
				value += b.Hits[k] * (alive - left)
				alive = left
			}
		}
	})
	if b.LiveCash != 0 {
		value += b.LiveCash * chance(low, high)
	}
	if b.Option != 0 {
		value += b.Option * b.optionWithin(math.Inf(-1), math.Inf(1), center, deviation)
	}
	if b.LiveOption != 0 {
		value += b.LiveOption * b.optionWithin(low, high, center, deviation)
	}
	return value
}

// optionWithin is the mean payoff of the option over an interval of the noise.
func (b *Barrier) optionWithin(low, high, center, deviation float64) float64 {
	if strike := math.Log(b.Strike) - center; b.Sign > 0 {
		low = max(low, strike)
	} else {
		high = min(high, strike)
	}
	if !(low < high) {
		return 0
	}
	below := func(level float64) (cash, asset float64) {
		level = min(max(level, -40*deviation-1), 40*deviation+1)
		cash, asset = black.Below(level, deviation, 1)
		return cash, asset * math.Exp(center+level)
	}
	cashLow, assetLow := below(low)
	cashHigh, assetHigh := below(high)
	return b.Sign * (assetHigh - assetLow - b.Strike*(cashHigh-cashLow))
}

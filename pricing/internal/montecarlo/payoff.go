package montecarlo

import (
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
)

// Observed is a path at a claim's dates. Given the path, ln S at date k is normal
// with mean LogForwards[k] + Mean[k] and variance Variance[k].
type Observed struct {
	LogForwards, Mean, Variance []float64
	Noise                       []float64 // a standard normal for each date
}

// A Payoff is what a claim pays, or its expectation given part of the path.
type Payoff interface{ Value(o *Observed) float64 }

// last returns the mean and the deviation of ln S at expiry.
func (o *Observed) last() (center, deviation float64) {
	k := len(o.Mean) - 1
	return o.LogForwards[k] + o.Mean[k], math.Sqrt(o.Variance[k])
}

type asset struct{}

func (asset) Value(o *Observed) float64 {
	center, deviation := o.last()
	return math.Exp(center + deviation*deviation/2)
}

// A Put pays Notional·g(ln S − LogStrike) at expiry. The normal part of the path
// is integrated out.
type Put struct {
	fourier.Payoff
	Notional, LogStrike float64
}

// Value implements Payoff.
func (p *Put) Value(o *Observed) float64 {
	center, deviation := o.last()
	cash, asset := black.Below(p.LogStrike-center, deviation, p.Power)
	return p.Notional * (p.Cash*cash + p.Asset*asset)
}

package montecarlo

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/black"
)

// A smoothAverage has the mean of its Average, but no kink, so that its differences are
// far less noisy. It costs several times as much, and serves the Greeks.
//
// It integrates out ξ, the standard normal along the weighted sum of the logarithms (Curran
// 1994). Given the rest, ln S_k moves by c_k·ξ with c_k rising, so that the average less the
// strike is F + Σ a_k·exp(c_k·ξ). If those coefficients change sign once, so does that sum
// (Descartes' rule), and the option is exercised on a half-line of ξ.
type smoothAverage struct {
	*Average
	tails        []float64 // the sum of the weights from each date on
	sizes, loads []float64 // a_k and c_k, of the path in hand

	// hedge units of the sum of the future fixings are sold, at their known mean.
	hedge, mean float64
}

// smoothed returns the claim with its kink integrated out, if it is an option on an average.
// hedge is that of the price.
func (c *Claim) smoothed(hedge float64) *Claim {
	a, ok := c.Payoff.(*Average)
	if !ok || !a.Option || c.Spot != 0 { // a model of the price itself leaves no normal part
		return c
	}
	if (a.Fixed > a.Strike && a.isFloating()) || a.Escrows != nil { // two changes of sign, or no sum of exponentials
		return c
	}
	n := len(a.Weights)
	s := &smoothAverage{Average: a, tails: make([]float64, n), sizes: make([]float64, n), loads: make([]float64, n)}
	var tail float64
	for k, weight := range slices.Backward(a.Weights) {
		tail += weight
		s.tails[k] = max(tail, 0)
	}
	if _, onTheSum := c.Control.(*Average); onTheSum && !a.Geometric {
		s.hedge = hedge
		s.mean = c.ControlValue / c.Discount
	}
	smooth := *c
	smooth.Payoff = s
	return &smooth
}

// Value implements Payoff.
func (s *smoothAverage) Value(o *Observed) float64 {
	var sum, variance, covariance, before float64 // of the weighted sum of the logarithms
	for k, tail := range s.tails {
		step := max(o.Variance[k]-before, 0)
		before = o.Variance[k]
		sum += tail * math.Sqrt(step) * o.Noise[k]
		variance += tail * tail * step
		covariance += tail * step
		s.loads[k] = covariance
	}
	if variance < 1e-18 {
		plainSum := Average{Weights: s.Weights, Sign: 1}
		return s.Average.Value(o) - s.hedge*(plainSum.Value(o)-s.mean)
	}
	deviation := math.Sqrt(variance)
	if s.Geometric {
		return s.geometric(o, deviation)
	}
	o.walk(func(k int, log float64) {
		s.loads[k] /= deviation
		s.sizes[k] = s.Weights[k] * math.Exp(log-s.loads[k]*sum/deviation)
	})
	root := s.root()
	value := (s.Fixed - s.Strike) * black.CDF(-s.Sign*root)
	var future float64
	for k, load := range s.loads {
		term := s.sizes[k] * math.Exp(load*load/2)
		future += term
		value += term * black.CDF(s.Sign*(load-root))
	}
	return s.Sign*value - s.hedge*(future-s.mean)
}

// geometric is Black's formula, as the whole of the noise is along ξ.
func (s *smoothAverage) geometric(o *Observed, deviation float64) float64 {
	center := s.Fixed
	for k, weight := range s.Weights {
		center += weight * (o.LogForwards[k] + o.Mean[k])
	}
	d := (center - math.Log(s.Strike)) / deviation
	return s.Sign * (math.Exp(center+deviation*deviation/2)*black.CDF(s.Sign*(d+deviation)) - s.Strike*black.CDF(s.Sign*d))
}

// root returns the ξ at which the average is at the strike, by Newton's method on the logarithm
// of the positive terms over the negative ones, which is nearly straight. An error in it moves
// the value by only its square.
func (s *smoothAverage) root() (x float64) {
	farthest := 10 + s.loads[len(s.loads)-1] // no mass lies beyond
	for range 30 {
		above, below := max(s.Fixed-s.Strike, 0), max(s.Strike-s.Fixed, 0)
		var aboveSlope, belowSlope float64
		for k, load := range s.loads {
			term := s.sizes[k]
			if x != 0 {
				term *= math.Exp(load * x)
			}
			if term > 0 {
				above += term
				aboveSlope += load * term
			} else {
				below -= term
				belowSlope -= load * term
			}
		}
		if above == 0 || below == 0 {
			return math.Copysign(farthest, below-above)
		}
		slope := max(aboveSlope/above-belowSlope/below, 1e-100)
		last := x
		x = min(max(x-math.Log(above/below)/slope, -farthest), farthest)
		if math.Abs(x-last) < 0.01 {
			break
		}
	}
	return x
}

package montecarlo

import (
	"math"
	"slices"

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

// Asset pays the underlying at expiry.
type Asset struct{}

// Value implements Payoff.
func (Asset) Value(o *Observed) float64 {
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

// walk passes ln S at each date to visit.
func (o *Observed) walk(visit func(k int, log float64)) {
	var noise, variance float64
	for k, mean := range o.Mean {
		noise += math.Sqrt(max(o.Variance[k]-variance, 0)) * o.Noise[k]
		variance = o.Variance[k]
		visit(k, o.LogForwards[k]+mean+noise)
	}
}

// An Average pays Sign·(A − Strike), or nothing if that is negative and it is an
// option. A is Fixed + Σ Weights[k]·S_k, or if Geometric, exp(Fixed + Σ Weights[k]·ln S_k).
type Average struct {
	Weights             []float64
	Fixed, Strike, Sign float64
	Geometric, Option   bool
	Escrows             []float64 // of a geometric average, if set: each is added to its S_k
}

// isFloating reports whether the fixings count against the last level.
func (a *Average) isFloating() bool { return slices.Min(a.Weights) < 0 }

// Value implements Payoff.
func (a *Average) Value(o *Observed) float64 {
	sum := a.Fixed
	o.walk(func(k int, level float64) {
		if !a.Geometric {
			level = math.Exp(level)
		} else if a.Escrows != nil {
			level = math.Log(math.Exp(level) + a.Escrows[k])
		}
		sum += a.Weights[k] * level
	})
	if a.Geometric {
		sum = math.Exp(sum)
	}
	sum = a.Sign * (sum - a.Strike)
	if a.Option {
		return max(sum, 0)
	}
	return sum
}

// A Match is an option on an arithmetic average, with G = exp(LogScale + Σ Weights[k]·ln S_k) for
// that average. It pays Sign·(G − Strike) or, if it has a Lead, Sign·(Lead·S_T − G); or else nothing.
type Match struct {
	Weights                      []float64
	LogScale, Strike, Lead, Sign float64
}

// Value implements Payoff.
func (t *Match) Value(o *Observed) float64 {
	sum, last := t.LogScale, 0.0
	o.walk(func(k int, level float64) {
		sum += t.Weights[k] * level
		last = level
	})
	if t.Lead == 0 {
		return max(t.Sign*(math.Exp(sum)-t.Strike), 0)
	}
	return max(t.Sign*(t.Lead*math.Exp(last)-math.Exp(sum)), 0)
}

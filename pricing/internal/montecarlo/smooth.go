package montecarlo

import (
	"cmp"
	"math"
	"slices"

	"deskpricer/pricing/internal/simd"
)

// A smoothAverage has the mean of its Average, but no kink, so that it and its differences are
// far less noisy. It costs several times as much, and is worth it.
//
// It integrates out ξ, the standard normal along the weighted sum of the logarithms (Curran
// 1994). Given the rest, ln S_k moves by c_k·ξ with c_k rising, so that the average less the
// strike is F + Σ a_k·exp(c_k·ξ). If those coefficients change sign once, so does that sum
// (Descartes' rule), and the option is exercised on a half-line of ξ.
type smoothAverage struct {
	*Average
	logStrike      float64   // of a geometric one
	tails          []float64 // the sum of the weights from each date on
	sizes, loads   []float64 // a_k and c_k, of the path in hand
	work, pdf, cdf []float64 // these five are padded for package simd

	// hedge units of the control are sold, at its known mean. It is a match, or the sum of the future fixings.
	hedge, mean float64
	control     Payoff
	match       *Match
	logMatchLeg float64 // of its Lead, or else of its Strike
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
	s, smooth := newSmoothAverage(a), *c
	smooth.Payoff = s
	if _, isAnAverage := c.Control.(*Average); c.hasMatch() || (isAnAverage && !a.Geometric) {
		s.control, s.hedge, s.mean, smooth.hedge = c.Control, hedge, c.ControlValue/c.Discount, 0
	}
	if s.match, _ = c.Control.(*Match); s.match != nil {
		s.logMatchLeg = math.Log(cmp.Or(s.match.Lead, s.match.Strike))
	}
	return &smooth
}

func newSmoothAverage(a *Average) *smoothAverage {
	s := &smoothAverage{Average: a, tails: make([]float64, len(a.Weights)), logStrike: math.Log(a.Strike)}
	for _, padded := range []*[]float64{&s.sizes, &s.loads, &s.work, &s.pdf, &s.cdf} {
		*padded = make([]float64, simd.InLanes(len(a.Weights)+3)) // for the strike, and the two legs of a match
	}
	var tail float64
	for k, weight := range slices.Backward(a.Weights) {
		tail += weight
		s.tails[k] = max(tail, 0)
	}
	return s
}

// Value implements Payoff.
func (s *smoothAverage) Value(o *Observed) float64 {
	var variance, covariance, before float64 // of the weighted sum of the logarithms
	for k, tail := range s.tails {
		step := o.Variance[k] - before
		before = o.Variance[k]
		variance += tail * tail * step
		covariance += tail * step
		s.loads[k], s.work[k] = covariance, step
	}
	if variance < 1e-18 {
		return s.rough(o)
	}
	deviation := math.Sqrt(variance)
	if s.Geometric {
		return s.geometric(o, deviation)
	}
	s.findLogSizes(o, deviation)
	long, short := s.matchLegs()
	simd.RealExp(s.sizes)
	for k, weight := range s.Weights {
		s.sizes[k] *= weight
	}
	root, n := s.root(), len(s.tails)
	for k, load := range s.loads[:n] {
		s.work[k] = s.Sign * (load - root)
	}
	s.work[n] = -s.Sign * root
	spread := max(long.load-short.load, 1e-12)
	d := (long.logSize-short.logSize)/spread + spread/2
	s.work[n+1], s.work[n+2] = s.Sign*d, s.Sign*(d-spread)
	simd.Normal(s.pdf, s.cdf, s.work)
	value := (s.Fixed - s.Strike) * s.cdf[n]
	var control float64
	for k, size := range s.sizes[:n] {
		control += size
		value += size * s.cdf[k]
	}
	if s.match != nil { // Margrabe's formula
		control = s.Sign * (math.Exp(long.logSize)*s.cdf[n+1] - math.Exp(short.logSize)*s.cdf[n+2])
	}
	return s.Sign*value - s.hedge*(control-s.mean)
}

// rough is for a path with no normal part.
func (s *smoothAverage) rough(o *Observed) float64 {
	if s.control == nil {
		return s.Average.Value(o)
	}
	return s.Average.Value(o) - s.hedge*(s.control.Value(o)-s.mean)
}

// A leg is exp(logSize + load·ξ − load²/2).
type leg struct{ logSize, load float64 }

// matchLegs returns what a call on the match receives and pays. They move along the same ξ as the average
// itself, so that the match also takes up the noise that is left.
func (s *smoothAverage) matchLegs() (long, short leg) {
	if s.match == nil {
		return long, short
	}
	average := leg{logSize: s.match.LogScale}
	for k, weight := range s.match.Weights {
		average.logSize += weight * (s.sizes[k] - s.loads[k]*s.loads[k]/2)
		average.load += weight * s.loads[k]
	}
	average.logSize += average.load * average.load / 2
	if s.match.Lead == 0 {
		return average, leg{logSize: s.logMatchLeg}
	}
	last := len(s.tails) - 1
	return leg{logSize: s.logMatchLeg + s.sizes[last], load: s.loads[last]}, average
}

// findLogSizes takes the variance of each step in work. It leaves in sizes the logarithm of the mean of each S_k over ξ.
func (s *smoothAverage) findLogSizes(o *Observed, deviation float64) {
	simd.RealRoot(s.work)
	var xi, noise float64
	for k, tail := range s.tails {
		s.work[k] *= o.Noise[k]
		xi += tail * s.work[k]
	}
	inverse := 1 / deviation
	xi *= inverse
	for k := range s.tails {
		noise += s.work[k]
		s.loads[k] *= inverse
		s.sizes[k] = o.LogForwards[k] + o.Mean[k] + noise + s.loads[k]*(s.loads[k]/2-xi)
	}
	clear(s.sizes[len(s.tails):])
}

// geometric is Black's formula, as the whole of the noise is along ξ.
func (s *smoothAverage) geometric(o *Observed, deviation float64) float64 {
	center := s.Fixed
	for k, weight := range s.Weights {
		center += weight * (o.LogForwards[k] + o.Mean[k])
	}
	d := (center - s.logStrike) / deviation
	x := [simd.Lanes]float64{s.Sign * (d + deviation), s.Sign * d}
	simd.Normal(s.pdf, s.cdf, x[:])
	return s.Sign * (math.Exp(center+deviation*deviation/2)*s.cdf[0] - s.Strike*s.cdf[1])
}

// root returns the ξ at which the average is at the strike, by Newton's method on the logarithm
// of the positive terms over the negative ones, which is nearly straight. An error in it moves
// the value by only its square.
func (s *smoothAverage) root() (x float64) {
	loads := s.loads[:len(s.tails)]
	farthest := 10 + loads[len(loads)-1] // no mass lies beyond
	for range 30 {
		for k, load := range s.loads {
			s.work[k] = load * (x - load/2)
		}
		simd.RealExp(s.work)
		above, below := max(s.Fixed-s.Strike, 0), max(s.Strike-s.Fixed, 0)
		var aboveSlope, belowSlope float64
		for k, load := range loads {
			term := s.sizes[k] * s.work[k]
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

// Package pde prices by finite differences: under Black-Scholes on a line of spots, and under
// Heston and Bates on a sheet of spots and variances.
//
// A life is cut into periods with flat rates. A scheme crosses each backwards in time, and what
// happens on the date between two is applied to each line of spots alone (dates.go). Every level
// of refinement runs the trade with all its time steps and with half, and extrapolates the two.
// Vega, rho and theta are differences between cases that are solved on the same grid.
package pde

import (
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/halt"
)

// A Problem is a trade, less its spot.
type Problem struct {
	// Cases are the trade and its bumps, by lane. They have the same number of periods. With no
	// Bumps, only the price is found.
	Cases [4]Case
	Bumps fourier.Bumps
	// Target is relative to Scale, or to the spot if that is 0.
	Target fourier.Target
	Scale  float64
	// Beside its target, a Greek's error should be within OwnShare of itself, or else within Immaterial of the scale.
	OwnShare, Immaterial float64
	Halt                 halt.Signal
}

// A Case is a claim, with the law and the market of its underlying.
type Case struct {
	Claim
	Model
	Periods []Period // from today to the expiry
	// Escrowed says that the model drives the spot less its cash dividends to come.
	Escrowed bool
}

// A Claim pays Cash + Asset·S at expiry if S is past the strike: above it for a call.
type Claim struct {
	Call                bool
	Strike, Cash, Asset float64
	Exercise            Exercise // an earlier one pays the same
	Barrier             *Barrier
}

// An Exercise says when the holder may take the payoff.
type Exercise uint8

// The rights of exercise.
const (
	AtExpiry Exercise = iota
	WhenWatched
	AnyTime
)

// A Barrier ends the claim when the spot is not between its levels.
type Barrier struct {
	Lower, Upper float64 // 0 and +Inf are none
	Continuous   bool    // and not only when it is watched
	Rebate       float64 // is paid when it ends the claim
}

// A Period is a time of flat rates, and what happens at its end: first the spot drops to
// (1 − Proportion)·S − Amount, but not below 0, and then the contract may be watched.
type Period struct {
	Years, Rate, Yield float64
	Amount, Proportion float64
	Watched            bool

	decisive bool // see Problem.splitForDrift
}

func (p *Period) pays() bool { return p.Amount > 0 || p.Proportion > 0 }

// dropped is the spot after the dividend, before it is held at 0.
func (p *Period) dropped(spot float64) float64 { return (1-p.Proportion)*spot - p.Amount }

// undropped is the inverse of dropped.
func (p *Period) undropped(spot float64) float64 { return (spot + p.Amount) / (1 - p.Proportion) }

func (b *Barrier) isContinuous() bool { return b != nil && b.Continuous }

// rebate is that of the barrier, if there is one, compounded as at a moment.
func (c *Claim) rebate(m moment) float64 {
	if c.Barrier == nil {
		return 0
	}
	return c.Barrier.Rebate * m.compounding
}

// wallRate is how fast the value on a wall grows.
func (c *Claim) wallRate(f *frame) float64 {
	if c.Barrier.isContinuous() && c.Barrier.Rebate != 0 {
		return f.Rate
	}
	return 0
}

// mayExerciseIn reports whether exercise can ever pay within the period: whether it earns carry
// anywhere in the money.
func (c *Claim) mayExerciseIn(p *Period) bool {
	earned, lost := p.Rate, p.Yield
	if c.Call {
		earned, lost = lost, earned
	}
	return c.Exercise == AnyTime && (earned > 0 || earned > lost)
}

// mayHaveTwoBoundaries reports whether the holder may keep the option when it is deepest in the
// money, and exercise it short of that. Its slope is then steeper than the payoff's, which
// takes a negative yield.
func (c *Case) mayHaveTwoBoundaries() bool {
	for i := range c.Periods {
		if c.Periods[i].Yield < 0 {
			return true
		}
	}
	return false
}

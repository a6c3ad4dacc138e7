// Package montecarlo prices by simulation: the check that does not depend on a
// characteristic function, and the method of last resort.
//
// Paths come in antithetic pairs, from scrambled Sobol points on a Brownian bridge, and payoffs
// integrate out what they can; each claim brings a control variate. The error is four standard errors, plus
// twice the change from doubling the time step, plus what an event too rare to have been
// drawn could add. Greeks are differences between bumped claims on the same random numbers.
package montecarlo

import (
	"math"

	"deskpricer/pricing/internal/halt"
)

// A Bump is a claim with one input moved up and down, Width apart.
type Bump struct {
	Up, Down *Claim
	Width    float64
}

// A Job is a claim and its bumps.
type Job struct {
	Claim *Claim
	// Spots are the claim with spot moved by −2, −1, 1 and 2 times SpotStep. Without
	// them, only the price is found.
	Spots    [4]*Claim
	SpotStep float64
	// A bump with no Up leaves its Greek at 0. That of Time changes only the first step.
	Vol, Time, Rate Bump

	// Target is the error wanted in the price; GreekTarget that in a Greek, as a
	// share of its size plus its scale.
	Target, GreekTarget float64
	// Beside those, an error should be within OwnShare of its own number, or else within
	// Immaterial of that number's scale.
	OwnShare, Immaterial float64
	// Scale and SpotScale are those of the price and of the spot.
	Scale, SpotScale float64
	// Largest is the size of payoff that an unseen event is taken to have.
	Largest float64

	Halt  halt.Signal
	Store *Store // may be nil
}

// An Estimate is the price and the Greeks, indexed by the constants below.
type Estimate struct{ Value, Error [6]float64 }

// The measures.
const (
	Value = iota
	Delta
	Gamma
	Vega
	Theta
	Rho
)

const (
	batch = 1024 // pairs of paths
	// budget caps the steps that one estimate simulates, at a second or two.
	budget = 6e7
	// A Greek that could yet be shown may take so many budgets.
	overtime = 3
	// An event of probability unseen/n is missed by n paths less than once in 20,000.
	unseen = 10
)

// Affordable reports whether a few batches of the claim's paths fit the budget.
func Affordable(c *Claim) bool { return newSampler(1, c).cost()*batch <= 2*budget }

// Price runs the job.
func Price(j *Job) (e Estimate) {
	hedged := j.hedged(j.Claim)
	claim := hedged.smoothed(hedged.hedge)
	refinement := 1
	bias := j.bias(claim, refinement)
	for bias.value > j.Target/4+bias.noise && newSampler(2*refinement, claim).cost()*32*batch <= budget {
		refinement *= 2
		bias = j.bias(claim, refinement)
	}
	e.Value[Value], e.Error[Value] = j.price(claim, refinement, bias.value+bias.noise+math.Abs(hedged.hedge)*claim.ControlError)
	if j.Spots[0] != nil {
		d := differencer{Job: j, refinement: refinement, hedge: hedged.hedge}
		d.findAll(&e)
	}
	return e
}

// hedged returns the claim with the hedge that leaves it least variance in a pilot run.
func (j *Job) hedged(c *Claim) *Claim {
	h := *c
	if c.hasMatch() {
		h.hedge = 1
	}
	if c.HeavyTail || c.hasMatch() {
		return &h
	}
	var payoff, control, both mean
	j.sampler(1, c, c.control()).run(func(v []float64) {
		payoff.add(v[0])
		control.add(v[1])
		both.add(v[0] + v[1])
	}, func() bool { return true })
	if control.plainError() > 1e-9*math.Abs(c.ControlValue) {
		h.hedge = (both.squares - payoff.squares - control.squares) / (2 * control.squares)
	}
	return &h
}

// A bias is twice the change from doubling the step, and its sampling error.
type bias struct{ value, noise float64 }

func (j *Job) bias(c *Claim, refinement int) (b bias) {
	s := j.sampler(refinement, c, c)
	if s.scheme.Factors == 0 {
		return b
	}
	s.coarse = 1
	var change mean
	s.run(func(v []float64) { change.add(v[0] - v[1]) }, func() bool {
		b = bias{value: 2 * math.Abs(change.value), noise: change.error() / 2}
		return b.value+b.noise <= j.Target/4 || b.noise <= b.value/4
	})
	return b
}

func (j *Job) price(c *Claim, refinement int, bias float64) (value, err float64) {
	// A standard error means little without a variance, so there the part of the
	// asset that the paths fail to reproduce counts too.
	claims := []*Claim{c}
	if c.HeavyTail && c.Unbounded {
		claims = append(claims, c.control())
	}
	var price, lost mean
	low, high := math.Inf(1), math.Inf(-1)
	j.sampler(refinement, claims...).run(func(v []float64) {
		price.add(v[0])
		low, high = min(low, v[0]), max(high, v[0])
		if len(v) > 1 {
			lost.add(v[1])
		}
	}, func() bool {
		err = price.error() + math.Abs(lost.value) + j.unseenSize(c, &price, high-low)*unseen/price.count
		target := min(j.Target, max(j.OwnShare*math.Abs(price.value), j.Immaterial*j.Scale))
		return err <= max(target-bias, bias/2)
	})
	return price.value, err + bias
}

// unseenSize is what an event that has not been drawn is taken to pay. A tame claim has no surprise far beyond the
// range that was seen, unless it is so far out of the money that a few paths make up its value.
func (j *Job) unseenSize(c *Claim, price *mean, seen float64) float64 {
	const fewestPaying = 100
	paying := price.count * price.count * price.value * price.value / (price.squares + price.count*price.value*price.value)
	if c.isTame() && paying >= fewestPaying && price.value > j.Immaterial*j.Scale {
		return min(seen/4, j.Largest)
	}
	return j.Largest
}

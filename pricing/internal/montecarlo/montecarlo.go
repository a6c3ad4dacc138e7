// Package montecarlo prices by simulation: the check that does not depend on a
// characteristic function.
//
// Paths come in antithetic pairs from a fixed seed, and payoffs integrate out what
// they can; the underlying is a control variate. The error is four standard errors, plus twice the change from doubling
// the time step, plus what an event too rare to have been drawn could add. Greeks
// are differences between bumped claims on the same random numbers.
package montecarlo

import (
	"math"
)

// A Bump is a claim with one input moved up and down, Width apart.
type Bump struct {
	Up, Down *Claim
	Width    float64
}

// A Job is a claim and its bumps.
type Job struct {
	Claim *Claim
	// Spots are the claim with spot moved by −2, −1, 1 and 2 times SpotStep.
	Spots    [4]*Claim
	SpotStep float64
	// Others are for vega, theta and rho. One with no Up is left at 0.
	Others [3]Bump

	// Target is the error wanted in the price; GreekTarget that in a Greek, as a
	// share of its size plus its scale.
	Target, GreekTarget float64
	// Scale and SpotScale are those of the price and of the spot.
	Scale, SpotScale float64
	// Largest is the size of payoff that an unseen event is taken to have.
	Largest float64
}

// An Estimate is the price, delta, gamma and the three other Greeks.
type Estimate struct{ Value, Error [6]float64 }

const (
	batch = 1024 // pairs of paths
	// budget caps the steps that one estimate simulates, at a second or two.
	budget = 6e7
	// An event of probability unseen/n is missed by n paths less than once in 20,000.
	unseen = 10
)

// Affordable reports whether a few batches of the claim's paths fit the budget.
func Affordable(c *Claim) bool { return newSampler(1, c).cost()*batch <= 2*budget }

// Price runs the job.
func Price(j *Job) (e Estimate) {
	claim := hedged(j.Claim)
	refinement := 1
	bias := j.bias(claim, refinement)
	for bias.value > j.Target/4+bias.noise && newSampler(2*refinement, claim).cost()*32*batch <= budget {
		refinement *= 2
		bias = j.bias(claim, refinement)
	}
	e.Value[0], e.Error[0] = j.price(claim, refinement, bias.value+bias.noise)
	j.spotGreeks(&e, refinement)
	for i, bump := range j.Others {
		if bump.Up == nil {
			continue
		}
		var slope mean
		newSampler(refinement, bump.Up, bump.Down).run(func(v []float64) { slope.add((v[0] - v[1]) / bump.Width) }, func() bool {
			return slope.error() <= j.GreekTarget/4*(math.Abs(slope.value)+j.Scale)
		})
		e.Value[3+i], e.Error[3+i] = slope.value, slope.error()
	}
	return e
}

// hedged returns the claim with the hedge that leaves it least variance in a pilot run.
func hedged(c *Claim) *Claim {
	if c.HeavyTail {
		return c
	}
	var payoff, control, both mean
	newSampler(1, c, c.control()).run(func(v []float64) {
		payoff.add(v[0])
		control.add(v[1])
		both.add(v[0] + v[1])
	}, func() bool { return true })
	h := *c
	if control.error() > 1e-9*math.Abs(c.ControlValue) {
		h.hedge = (both.squares - payoff.squares - control.squares) / (2 * control.squares)
	}
	return &h
}

// A bias is twice the change from doubling the step, and its sampling error.
type bias struct{ value, noise float64 }

func (j *Job) bias(c *Claim, refinement int) (b bias) {
	s := newSampler(refinement, c, c)
	if s.scheme.Factors == 0 {
		return b
	}
	s.coarse = 1
	var change mean
	s.run(func(v []float64) { change.add(v[0] - v[1]) }, func() bool {
		b = bias{2 * math.Abs(change.value), change.error() / 2}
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
	newSampler(refinement, claims...).run(func(v []float64) {
		if price.add(v[0]); len(v) > 1 {
			lost.add(v[1])
		}
	}, func() bool {
		err = price.error() + math.Abs(lost.value) + j.Largest*unseen/price.count
		return err <= max(j.Target-bias, bias/2)
	})
	return price.value, err + bias
}

// spotGreeks takes the change from doubling the bump as the bias of a difference.
func (j *Job) spotGreeks(e *Estimate, refinement int) {
	var near, far [2]mean
	h := j.SpotStep
	newSampler(refinement, j.Spots[0], j.Spots[1], j.Claim, j.Spots[2], j.Spots[3]).run(func(v []float64) {
		near[0].add((v[3] - v[1]) / (2 * h))
		far[0].add((v[4] - v[0]) / (4 * h))
		near[1].add((v[3] - 2*v[2] + v[1]) / (h * h))
		far[1].add((v[4] - 2*v[2] + v[0]) / (4 * h * h))
	}, func() bool {
		done, scale := true, j.Scale
		for i := range near {
			scale /= j.SpotScale
			e.Value[1+i], e.Error[1+i] = near[i].value, near[i].error()+math.Abs(near[i].value-far[i].value)
			done = done && near[i].error() <= j.GreekTarget/4*(math.Abs(near[i].value)+scale)
		}
		return done
	})
}

// A mean is a running average, by Welford's update.
type mean struct{ count, value, squares float64 }

func (m *mean) add(x float64) {
	m.count++
	gap := x - m.value
	m.value += gap / m.count
	m.squares += gap * (x - m.value)
}

// error is four standard errors.
func (m *mean) error() float64 {
	if m.count < 2 {
		return 0
	}
	return 4 * math.Sqrt(m.squares/(m.count-1)/m.count)
}

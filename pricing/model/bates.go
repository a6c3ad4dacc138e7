package model

import (
	"slices"

	"deskpricer/pricing/internal/process"
)

// Bates is Heston with normal log jumps (Bates 1996).
type Bates struct {
	Heston Heston
	Jumps  NormalJumps
}

var batesFamily = &Family{
	name:    "bates",
	summary: "Heston with normally distributed log jumps",
	params:  slices.Concat(hestonParams, normalJumpParams),
	build:   func(v []float64) Model { return Bates{Heston: hestonOf(v), Jumps: normalJumpsOf(v[5:])} },
}

// Family implements Model.
func (Bates) Family() *Family { return batesFamily }

// Values implements Model.
func (b Bates) Values() []float64 { return append(b.Heston.Values(), b.Jumps.values()...) }

// AddLogMoments adds the variance and the jumps.
func (b Bates) AddLogMoments(m *Moments, h Horizon) {
	b.Heston.AddLogMoments(m, h)
	b.Jumps.add(m, h.Years)
}

// HasMoment is Heston's: normal jumps have every moment.
func (b Bates) HasMoment(p float64, h Horizon) bool { return b.Heston.HasMoment(p, h) }

// Scheme has the variance as its factor.
func (b Bates) Scheme() Scheme {
	return process.Scheme{Factors: 1, Speed: b.Heston.variance().speed(), Jumps: b.Jumps.Intensity}
}

// Simulate adds the variance and the jumps.
func (b Bates) Simulate(p *Path) {
	b.Heston.Simulate(p)
	b.Jumps.simulate(p)
}

// Split opens the early-exercise and barrier methods to this model.
func (b Bates) Split() (Variance, Levy) {
	variance, _ := b.Heston.Split()
	return variance, Merton{Jumps: b.Jumps}
}

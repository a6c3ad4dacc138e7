package model

// BlackScholes is a lognormal price (Black and Scholes 1973).
type BlackScholes struct {
	Vol float64 // σ
}

var blackScholesFamily = &Family{
	name:    "black_scholes",
	summary: "Lognormal price with constant volatility",
	params:  []Param{volParam},
	build:   func(v []float64) Model { return BlackScholes{Vol: v[0]} },
}

// Family implements Model.
func (BlackScholes) Family() *Family { return blackScholesFamily }

// Values implements Model.
func (b BlackScholes) Values() []float64 { return []float64{b.Vol} }

// AddLogMoments adds T·σ²·z(z−1)/2.
func (b BlackScholes) AddLogMoments(m *Moments, h Horizon) {
	addDiffusion(m, b.Vol, h.Years)
}

// HasMoment is always true.
func (BlackScholes) HasMoment(float64, Horizon) bool { return true }

// LognormalVol opens the closed forms to this model.
func (b BlackScholes) LognormalVol() float64 { return b.Vol }

// Scheme is exact at any step.
func (BlackScholes) Scheme() Scheme { return Scheme{} }

// Simulate adds the diffusion.
func (b BlackScholes) Simulate(p *Path) { simulateDiffusion(p, b.Vol) }

// IndependentIncrements opens the Levy methods to this model.
func (BlackScholes) IndependentIncrements() {}

package pde

import (
	"math"

	"deskpricer/pricing/internal/process"
)

// A Model is a variance, and perhaps jumps. Black-Scholes has only a V0, and is not Stochastic.
type Model struct {
	process.Variance
	Stochastic bool
	Jumps      Jumps
}

// Jumps are Poisson jumps whose logarithm is normal.
type Jumps struct{ Intensity, Mean, Vol float64 }

// memory is ∫exp(−κs) ds up to t.
func (m *Model) memory(t float64) float64 {
	if m.Kappa*t < 1e-9 {
		return t
	}
	return -math.Expm1(-m.Kappa*t) / m.Kappa
}

// totalVariance is that of the diffusion, expected up to t.
func (m *Model) totalVariance(t float64) float64 {
	return m.Theta*(t-m.memory(t)) + m.V0*m.memory(t)
}

// leastDeviation keeps the cells of a spot that hardly moves clear of rounding.
const leastDeviation = 1e-5

// deviation is that of the diffusion of the log spot, between two times.
func (m *Model) deviation(from, to float64) float64 {
	return max(math.Sqrt(max(m.totalVariance(to)-m.totalVariance(from), 0)), leastDeviation)
}

// volSpread is about the deviation of √v at t.
func (m *Model) volSpread(t float64) float64 { return m.Xi / 2 * math.Sqrt(m.memory(t)) }

// reach is how far the log spot strays by t, at so many deviations.
func (m *Model) reach(t, deviations float64) float64 {
	diffusion := m.deviation(0, t) + m.volSpread(t)*math.Sqrt(t)
	if j := &m.Jumps; j.Intensity > 0 {
		jumps := j.Intensity * t * (j.Mean*j.Mean + j.Vol*j.Vol)
		return deviations*(math.Sqrt(diffusion*diffusion+jumps)+j.Vol/2) + math.Abs(j.Mean) + (m.totalVariance(t)+jumps)/2
	}
	return deviations*diffusion + m.totalVariance(t)/2
}

// topVariance is the highest that the variance gets by t, at so many deviations.
func (m *Model) topVariance(t, deviations float64) float64 {
	expected := max(m.V0, m.Theta+(m.V0-m.Theta)*math.Exp(-m.Kappa*t))
	top := 1.1*math.Sqrt(expected) + deviations*m.volSpread(t)
	return top * top
}

// jumpDrift is what the jumps add to the mean growth of the spot.
func (m *Model) jumpDrift() float64 {
	return m.Jumps.Intensity * math.Expm1(m.Jumps.Mean+m.Jumps.Vol*m.Jumps.Vol/2)
}

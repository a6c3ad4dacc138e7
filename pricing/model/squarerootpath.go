package model

import "math"

// A squareRootPath steps a factor by the quadratic-exponential scheme (Andersen
// 2008), which matches the mean and the variance of each step and stays positive.
type squareRootPath struct {
	squareRoot
	x float64

	dt, decay float64 // the last step, and exp(−κ·dt)
	span      float64 // (1 − decay)/κ
}

// A squareRootStep is what happened over one step.
type squareRootStep struct {
	integral float64 // ∫x dt
	shock    float64 // the part of ∫√x dW that the new x reveals
	hidden   float64 // the variance of the rest of it
}

func (f squareRoot) path() squareRootPath { return squareRootPath{squareRoot: f, x: f.start} }

// decaySpan is (1 − exp(−κt))/κ, which is t at κ = 0.
func decaySpan(kappa, t float64) float64 {
	if kappa*t < 1e-100 {
		return t
	}
	return -math.Expm1(-kappa*t) / kappa
}

// speed is the rate at which the factor changes, per year.
func (f squareRoot) speed() float64 { return max(f.reversion/4, f.vol) }

// step advances by dt, driven by the standard normal z. All is written per unit of
// σ, so that σ = 0 is no special case.
func (f *squareRootPath) step(dt, z float64) squareRootStep {
	if dt != f.dt {
		f.dt, f.decay, f.span = dt, math.Exp(-f.reversion*dt), decaySpan(f.reversion, dt)
	}
	gained := f.level * f.reversion * f.span
	mean := f.x*f.decay + gained
	if mean < 1e-100 {
		f.x = 0
		return squareRootStep{}
	}
	expected := f.level*dt + (f.x-f.level)*f.span
	deviation := math.Sqrt(f.span * (f.x*f.decay + gained/2))
	surprise := deviation * standardised(f.vol*deviation/mean, z)
	f.x = max(mean+f.vol*surprise, 0)

	weight := f.span / (1 + f.decay) // of the new x in the integral
	gain := 1 + f.reversion*weight
	return squareRootStep{max(expected+weight*f.vol*surprise, 0), gain * surprise, max(expected-gain*gain*deviation*deviation, 0)}
}

// standardised turns z into a variable of mean 0 and variance 1 that is never below
// −1/ratio: a shifted square of a normal, or an exponential with an atom.
func standardised(ratio, z float64) float64 {
	psi := ratio * ratio
	if psi <= 1.5 {
		b := math.Sqrt(psi / (2 - psi + math.Sqrt(2*(2-psi))))
		return (2*z + b*(z*z-1)) / math.Sqrt(4+2*b*b)
	}
	alive, tail := 2/(psi+1), math.Erfc(z/math.Sqrt2)/2
	if tail >= alive {
		return -1 / ratio
	}
	return (math.Log(alive/tail)/alive - 1) / ratio
}

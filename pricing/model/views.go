package model

import (
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

// These are the types through which the numerical methods see a model. With F the forward and
// X = ln(S_T/F), a model is its log moment function C(z) = ln E[exp(zX)], discounted at the
// part of the rate that is random, if any is.
type (
	// A Horizon is the time at which a model is looked at.
	Horizon = process.Horizon
	// Moments holds C and its derivatives at the points Z. Call Resize, fill in Z, and then call
	// Evaluate, or a model's AddLogMoments.
	Moments = process.Moments
	// Riccati is the working space of Moments.
	Riccati = simd.Riccati
	// A Process is a model with a log moment function.
	Process = process.Process
	// A Levy is a Process with independent, stationary increments.
	Levy = process.Levy
	// Variance is the square-root variance of Heston's model.
	Variance = process.Variance
	// A Scheme says what one simulated path costs.
	Scheme = process.Scheme
	// A Path is one simulated draw. Give it Steps, with as many of Mean, Variance and each
	// factor's Shocks; call Reset, and then a model's Simulate.
	Path = process.Path
)

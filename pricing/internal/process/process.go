// Package process is what numerical methods know about a model.
//
// Models work relative to the forward, so they never see a spot, a strike or a
// dividend. With r the zero rate to time T, F the forward and X = ln(S_T/F),
// a model is its discounted log moment function
//
//	C(z) = ln E[ exp(rT − ∫r_t dt) · exp(zX) ]
//
// which has C(0) = C(1) = 0 unless the short rate is random. What only some
// models offer is a further, optional interface.
package process

import (
	"slices"

	"deskpricer/pricing/internal/simd"
)

// A Horizon is the time at which a model is looked at.
type Horizon struct {
	Years float64

	// Rate and Future matter to a ShortRate model only, and are zero for the
	// others, so that trades with different rates share their transform.
	Rate   float64
	Future bool // the underlying is a futures price, which has no drift
}

// A Process is a model with a log moment function.
type Process interface {
	// AddLogMoments adds C and its derivatives at m.Z to m.
	AddLogMoments(m *Moments, h Horizon)
	// HasMoment reports whether C(p) is finite. Past that strip the formulas
	// still return numbers, which mean nothing.
	HasMoment(p float64, h Horizon) bool
}

// Moments holds C and its derivatives at a slice of points.
type Moments struct {
	Z     []complex128
	Log   []complex128 // C(z)
	DVol  []complex128 // ∂C/∂(the quantity that vega differentiates)
	DTime []complex128 // ∂C/∂T
	DRate []complex128 // ∂C/∂r

	// Revival bounds the decay: Re C + Revival does not grow with |Im z|. It is
	// zero unless |exp C| can die and come back, as under jumps of one size.
	Revival []float64

	riccati *simd.Riccati
}

// Riccati returns working space for a model's equations.
func (m *Moments) Riccati() *simd.Riccati {
	if m.riccati == nil {
		m.riccati = new(simd.Riccati)
	}
	return m.riccati
}

// Resize makes room for n points, which the caller then puts in m.Z.
func (m *Moments) Resize(n int) {
	for _, s := range []*[]complex128{&m.Z, &m.Log, &m.DVol, &m.DTime, &m.DRate} {
		*s = slices.Grow((*s)[:0], n)[:n]
	}
	m.Revival = slices.Grow(m.Revival[:0], n)[:n]
}

// Evaluate sets m to the log moments of p at m.Z.
func (m *Moments) Evaluate(p Process, h Horizon) {
	clear(m.Log)
	clear(m.DVol)
	clear(m.DTime)
	clear(m.DRate)
	clear(m.Revival)
	p.AddLogMoments(m, h)
}

// A Lognormal model has closed forms.
type Lognormal interface {
	Process
	LognormalVol() float64
}

// A ShortRate model makes the interest rate random, starting from Horizon.Rate.
type ShortRate interface {
	Process
	// AllowsRate reports whether the rate can start from r.
	AllowsRate(r float64) bool
}

// A Levy model has independent, stationary increments: C is proportional to T.
type Levy interface {
	Process
	IndependentIncrements()
}

// A StochasticVariance model is Heston's, and perhaps independent Levy jumps.
type StochasticVariance interface {
	Process
	// Split returns the two parts.
	Split() (Variance, Levy)
}

// Variance is dv = Kappa·(Theta − v)dt + Xi·√v dW, where W has correlation Rho with
// the price.
type Variance struct{ V0, Kappa, Theta, Xi, Rho float64 }

// An Affine model is of the price itself, not of its logarithm, and ignores the
// forward. Over a step, E[exp(−z·S(t+dt)) | S(t)] = exp(−α·S(t) − β).
type Affine interface {
	// StepBack replaces each z by α, and adds β to beta.
	StepBack(z, beta []complex128, dt float64)
	// CanStepBack reports whether that expectation is finite for a real z.
	CanStepBack(z, dt float64) bool
	// Mean returns E[S(t)], with its derivatives in the spot and in t.
	Mean(spot, t float64) (mean, perSpot, perYear float64)
	// DriftAtZero is the drift of the diffusion at a price of 0. If it is negative,
	// the formulas are those of no true process.
	DriftAtZero() float64
}

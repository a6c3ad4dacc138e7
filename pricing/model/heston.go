package model

import (
	"math"

	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

// Heston has a square-root variance that is correlated with the price (Heston
// 1993). Feller's condition need not hold.
type Heston struct {
	V0            float64 // today's variance
	MeanReversion float64 // κ
	LongVar       float64 // θ
	VolOfVol      float64 // ξ
	Correlation   float64 // ρ
}

var hestonParams = []Param{
	{
		Name: "v0", Meaning: "today's variance (volatility squared)", Symbols: []string{"initial_variance"},
		Typical: 0.04, Plausible: 25, domain: nonNegative, why: "as it is a variance", vega: isVariance,
	},
	meanReversionParam,
	{
		Name: "long_var", Meaning: "long-run variance", Symbols: []string{"theta", "vbar"},
		Typical: 0.05, Plausible: 25, domain: nonNegative, why: "as it is a variance", vega: isVariance,
	},
	{
		Name: "vol_of_vol", Meaning: "volatility of the variance", Symbols: []string{"xi", "sigma", "sigma_v", "eta", "volvol"},
		Typical: 0.5, Plausible: 20, domain: nonNegative,
	},
	{
		Name: "correlation", Meaning: "correlation of price and variance", Symbols: []string{"rho"}, Typical: -0.7,
		domain: domain{low: -1, high: 1, open: false},
	},
}

var hestonFamily = &Family{
	name:    "heston",
	summary: "Stochastic variance, correlated with the price",
	params:  hestonParams,
	build:   func(v []float64) Model { return hestonOf(v) },
}

func hestonOf(v []float64) Heston {
	return Heston{V0: v[0], MeanReversion: v[1], LongVar: v[2], VolOfVol: v[3], Correlation: v[4]}
}

// Family implements Model.
func (Heston) Family() *Family { return hestonFamily }

// Values implements Model.
func (s Heston) Values() []float64 {
	return []float64{s.V0, s.MeanReversion, s.LongVar, s.VolOfVol, s.Correlation}
}

func (s Heston) variance() squareRoot {
	return squareRoot{start: s.V0, reversion: s.MeanReversion, level: s.LongVar, vol: s.VolOfVol}
}

// hestonCoefficients give s = z(z−1)/2, β = κ − ρξz and the discriminant, in rising powers of z. The
// last is expanded, because its two z² terms cancel when |ρ| is near 1.
type hestonCoefficients [3][3]float64

func (s Heston) coefficients() hestonCoefficients {
	kappa := s.MeanReversion
	return hestonCoefficients{{0, -0.5, 0.5}, {kappa, -s.Correlation * s.VolOfVol}, {kappa * kappa, s.linear(), s.quadratic()}}
}

// linear and quadratic are those of the discriminant.
func (s Heston) linear() float64 { return s.VolOfVol * (s.VolOfVol - 2*s.MeanReversion*s.Correlation) }

func (s Heston) quadratic() float64 {
	return -s.VolOfVol * s.VolOfVol * (1 - s.Correlation) * (1 + s.Correlation)
}

func (c *hestonCoefficients) pose(r *simd.Riccati, points []complex128) {
	r.Pose(points, (*[3][3]float64)(c))
}

// AddLogMoments adds κθ·A + v₀·B. Vega shifts √v₀ and √θ together.
func (s Heston) AddLogMoments(m *Moments, h Horizon) {
	if s.variance().dormant() {
		return
	}
	perA, perB := 2*s.MeanReversion*math.Sqrt(s.LongVar), 2*math.Sqrt(s.V0)
	c := s.coefficients()
	s.variance().add(m, h.Years, c.pose, func(first int, a, b []complex128) {
		simd.AddBoth(m.DVol[first:][:len(a)], perA, a, perB, b)
	})
}

// HasMoment reports whether the moment has not yet exploded.
func (s Heston) HasMoment(p float64, h Horizon) bool {
	beta, linear, quadratic := s.MeanReversion-s.Correlation*s.VolOfVol*p, s.linear(), s.quadratic()
	return s.variance().dormant() || s.variance().staysFinite(p*(p-1)/2, beta, s.MeanReversion*s.MeanReversion+p*(linear+quadratic*p), h.Years)
}

// Scheme has the variance as its factor.
func (s Heston) Scheme() Scheme {
	return process.Scheme{Factors: 1, Speed: s.variance().speed()}
}

// Simulate draws the variance, which reveals the correlated part of the return.
func (s Heston) Simulate(p *Path) {
	variance, rho := s.variance().path(), s.Correlation
	for i, dt := range p.Steps {
		step := variance.step(dt, p.Shocks[0][i])
		p.Mean[i] += rho*step.shock - step.integral/2
		p.Variance[i] += (1-rho*rho)*step.integral + rho*rho*step.hidden
	}
}

// Split opens the early-exercise and barrier methods to this model.
func (s Heston) Split() (Variance, Levy) {
	return process.Variance{V0: s.V0, Kappa: s.MeanReversion, Theta: s.LongVar, Xi: s.VolOfVol, Rho: s.Correlation}, BlackScholes{}
}

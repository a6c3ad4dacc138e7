package pricing

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/montecarlo"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

// A summedLaw is that of Σ w_k·X(t_k) under a stochastic variance, with weights that add up to 1. It has no derivatives.
type summedLaw struct {
	geometricLaw // of the jumps
	model        process.StochasticVariance
	years        float64
}

// HasMoment holds by Jensen's inequality wherever the model's does at the last date.
func (l *summedLaw) HasMoment(p float64, _ process.Horizon) bool {
	return l.model.HasMoment(p, process.Horizon{Years: l.years})
}

// AddLogMoments solves Heston's equation back over each step, from the b at which the next one began. B − b starts at 0,
// and has the same discriminant, with s − βb + ξ²b²/2 for s and β − ξ²b for β.
func (l *summedLaw) AddLogMoments(m *process.Moments, h process.Horizon) {
	l.geometricLaw.AddLogMoments(m, h)
	v, _ := l.model.Split()
	r, xi2 := m.Riccati(), v.Xi*v.Xi
	for first := 0; first < len(m.Z); first += simd.RiccatiBlock {
		points := m.Z[first:min(first+simd.RiccatiBlock, len(m.Z))]
		logs := m.Log[first:][:len(points)]
		var bs [simd.RiccatiBlock]complex128
		for j, dt := range slices.Backward(l.steps) {
			for k, z := range points {
				u, b := cmath.Scale(l.weights[j], z), bs[k]
				s, beta := cmath.Scale(0.5, u*(u-1)), complex(v.Kappa, 0)-cmath.Scale(v.Rho*v.Xi, u)
				r.D2[k] = beta*beta - cmath.Scale(2*xi2, s)
				r.S[k], r.Beta[k] = s+b*(cmath.Scale(xi2/2, b)-beta), beta-cmath.Scale(xi2, b)
			}
			r.Solve(len(points), xi2, dt)
			simd.AddBoth(logs, v.Kappa*v.Theta, r.A[:], v.Kappa*v.Theta*dt, bs[:])
			for k := range points {
				bs[k] += r.B[k]
			}
		}
		simd.AddBoth(logs, v.V0, bs[:], 0, bs[:])
	}
	clear(m.DVol)
	clear(m.DTime)
}

// matchControl makes the control of an arithmetic Asian the same option on a geometric average of the same mean,
// if a short series prices that. Levy models do without, as there the simulation is the check on the transform.
func (w *workspace) matchControl(c *montecarlo.Claim, a *montecarlo.Average, m process.StochasticVariance) {
	const accuracy, mostTerms = 1e-10, 2048 // the first is for differences of bumped claims
	n, left := len(a.Weights), a.Strike-a.Fixed
	forward := c.ControlValue / c.Discount // of the fixings to come
	if !(left > 0 && forward > 0) {
		return
	}
	_, jumps := m.Split()
	law := &summedLaw{geometricLaw: geometricLaw{levy: jumps, steps: make([]float64, n), weights: make([]float64, n), halt: w.law.Halt}, model: m, years: c.Times[n-1]}
	control := &montecarlo.Average{Weights: make([]float64, n), Strike: left, Sign: a.Sign, Geometric: true, Option: true}
	var tail, logLevel float64
	for k := n - 1; k >= 0; k-- {
		control.Weights[k] = a.Weights[k] * math.Exp(c.LogForwards[k]) / forward
		tail += control.Weights[k]
		logLevel += control.Weights[k] * c.LogForwards[k]
		law.weights[k], law.steps[k] = tail, c.Times[k]
		if k > 0 {
			law.steps[k] -= c.Times[k-1]
		}
	}
	w.law.Set(law, process.Horizon{})
	logScale := math.Log(forward / w.law.Moment(1)[fourier.Value])
	control.Fixed = logScale - logLevel
	job := fourier.Job{Law: &w.law, Payoff: fourier.Payoff{Cash: 1, Asset: -1, Power: 1}, Target: fourier.Target{Price: accuracy, Greek: 1e6}, MaxTerms: mostTerms}
	var put [1]fourier.Estimate
	plan := cos.NewPlan(job, cos.Settings{})
	plan.Price([]float64{math.Log(left) - logScale}, put[:])
	if !(put[0].Error[fourier.Value] <= 100*accuracy) {
		return
	}
	value := left * (put[0].Value[fourier.Value] + put[0].CashPole)
	if a.Sign > 0 {
		value += forward - left
	}
	c.Control, c.ControlValue, c.IsMatched = control, c.Discount*value, true
	c.ControlError = c.Discount * (left*put[0].Error[fourier.Value] + 64*fourier.Epsilon*(forward+left))
}

package pricing

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/montecarlo"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

// A summedLaw is a geometricLaw under a stochastic variance: that of Y = Σ w_k·X(t_k), with weights that add up to
// at most 1; or, with a tilt, that of Y − X(T). It has no derivatives.
type summedLaw struct {
	geometricLaw // of the jumps
	model        process.StochasticVariance
	years        float64
}

// HasMoment errs on the safe side. By Jensen's inequality, Y has each moment that X(T) has. With a tilt the
// exponent is p·Y + (1 − p)·X(T), which Hölder's inequality takes apart.
func (l *summedLaw) HasMoment(p float64, _ process.Horizon) bool {
	has := func(p float64) bool { return l.model.HasMoment(p, process.Horizon{Years: l.years}) }
	switch {
	case l.tilt == 0:
		return has(p)
	case p >= 0 && p <= 1:
		return true
	}
	return slices.ContainsFunc([]float64{0.1, 0.25, 0.5, 0.75, 0.9}, func(share float64) bool { return has(p/share) && has((1-p)/(1-share)) })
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
				u, b := l.exponent(j, z), bs[k]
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

// wantsMatch leaves out what a transform prices, as there the simulation is the check on that.
func (t *Trade) wantsMatch() bool {
	return has[process.StochasticVariance](t.Model) || (has[process.Levy](t.Model) && t.product().average == floating && !t.isSymmetric())
}

// addMatch makes the control of an arithmetic Asian the same option on a geometric average of the same mean, if a short
// series prices that. In a floating one, the average takes in all that is paid for the last spot, the strike too.
func (w *workspace) addMatch(c *montecarlo.Claim, a *montecarlo.Average, isFloating bool) {
	n, left := len(a.Weights), a.Strike-a.Fixed
	match := &montecarlo.Match{Weights: make([]float64, n), Strike: left, Sign: a.Sign}
	for k, weight := range a.Weights {
		match.Weights[k] = math.Abs(weight) * math.Exp(c.LogForwards[k])
	}
	// The average's mean is held against another amount: the strike, or the mean of the lead.
	mean, other, tilt, logLevel := floats.Sum(match.Weights), left, 0.0, 0.0
	if isFloating {
		match.Lead, match.Strike, other, match.Weights[n-1] = a.Weights[n-1], 0, match.Weights[n-1], 0
		mean, tilt, logLevel = left+floats.Sum(match.Weights), 1, -c.LogForwards[n-1]
	}
	if !(left >= 0 && mean > 0 && other > 0 && a.Weights[n-1] >= 0) {
		return
	}
	floats.Scale(1/mean, match.Weights)
	logLevel += floats.Dot(match.Weights, c.LogForwards)
	w.law.Set(w.lawOfMatch(c, match.Weights, tilt), process.Horizon{})
	logRatio := math.Log(mean / other / w.law.Moment(1)[fourier.Value])
	match.LogScale = logRatio - logLevel + math.Log(cmp.Or(match.Lead, match.Strike))
	put, err := w.unitPut(-logRatio)
	if math.IsNaN(put) {
		return
	}
	value := other * put
	if (a.Sign > 0) != isFloating {
		value += mean - other
	}
	c.Control, c.ControlValue = match, c.Discount*value
	c.ControlError = c.Discount * (other*err + 64*fourier.Epsilon*(mean+other))
}

func (w *workspace) lawOfMatch(c *montecarlo.Claim, weights []float64, tilt float64) process.Process {
	n := len(weights)
	law := geometricLaw{steps: make([]float64, n), weights: make([]float64, n), tilt: tilt, halt: w.law.Halt}
	tail := -tilt
	for k, time := range slices.Backward(c.Times) {
		tail += weights[k]
		law.weights[k], law.steps[k] = tail, time
		if k > 0 {
			law.steps[k] -= c.Times[k-1]
		}
	}
	m, isStochastic := c.Model.(process.StochasticVariance)
	if !isStochastic {
		law.levy = c.Model.(process.Process)
		return &law
	}
	_, law.levy = m.Split()
	return &summedLaw{geometricLaw: law, model: m, years: c.Times[n-1]}
}

// unitPut returns E(1 − exp(Y − logStrike))⁺ under the workspace's law, or NaN if a short series is not enough.
func (w *workspace) unitPut(logStrike float64) (value, err float64) {
	const accuracy, mostTerms = 1e-10, 2048 // the first is for differences of bumped claims
	job := fourier.Job{Law: &w.law, Payoff: fourier.Payoff{Cash: 1, Asset: -1, Power: 1}, Target: fourier.Target{Price: accuracy, Greek: 1e6}, MaxTerms: mostTerms}
	var put [1]fourier.Estimate
	plan := cos.NewPlan(job, cos.Settings{})
	plan.Price([]float64{logStrike}, put[:])
	if err = put[0].Error[fourier.Value]; !(err <= 100*accuracy) {
		return math.NaN(), err
	}
	return put[0].Value[fourier.Value] + put[0].CashPole, err
}

package pricing

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// A europeanKey is what European-style trades share: the unit problem of package
// fourier, which knows no spot, strike or dividend.
type europeanKey struct {
	horizon process.Horizon
	payoff  fourier.Payoff
	// leverage is the largest payoff of the put over the trade's scale, rounded
	// up to a few steps. Rounding it, rather than taking the largest in the book,
	// keeps a trade's price independent of its neighbours.
	leverage float64
}

// A solver sets b.estimates to the unit puts at b.strikes, and returns the method.
type solver func(b *batch, job fourier.Job) Method

func europeanEngine(method Method, serves func(model.Model) bool, solve solver) *engine {
	return &engine{
		method:    method,
		tolerance: 1e-8,
		serves:    func(t *Trade) bool { return t.product() == European && serves(t.Model) },
		share:     shareEuropean,
		price:     func(b *batch) { b.priceEuropean(solve) },
	}
}

func hasMoments(m model.Model) bool  { _, ok := m.(process.Process); return ok }
func isLognormal(m model.Model) bool { _, ok := m.(process.Lognormal); return ok }

func shareEuropean(t *Trade, key *batchKey) {
	k := &key.european
	k.horizon.Years = t.Years
	if _, ok := t.Model.(process.ShortRate); ok {
		k.horizon.Rate = t.Rate
	}
	k.payoff = fourier.Payoff{Cash: 1, Asset: -1, Power: 1}
	leverage := t.Strike / t.Scale()
	if t.Rate < 0 {
		leverage *= t.carry(t.Years).discount
	}
	for k.leverage = 4; k.leverage < leverage; {
		k.leverage *= 32
	}
}

func solveAnalytic(b *batch, job fourier.Job) Method {
	vol := b.model.(process.Lognormal).LognormalVol()
	for i, h := range b.strikes {
		b.estimates[i] = black.Put(job.Payoff, h, vol, b.european.horizon.Years)
	}
	return Analytic
}

func solveCOS(b *batch, job fourier.Job) Method {
	plan := cos.NewPlan(job, cos.Settings{})
	plan.Price(b.strikes, b.estimates)
	return COS
}

func (b *batch) priceEuropean(solve solver) {
	key := &b.european
	b.law.Set(b.model.(process.Process), key.horizon)
	target := fourier.Target{Price: b.tolerance, Greek: greekTolerance(b.tolerance)}.Scaled(1 / key.leverage)
	target.Price, target.Greek = max(target.Price, 1e-17), max(target.Greek, 1e-15)

	n := len(b.members)
	b.strikes, b.estimates = slices.Grow(b.strikes[:0], n)[:n], slices.Grow(b.estimates[:0], n)[:n]
	for i, member := range b.members {
		b.strikes[i] = logStrike(&b.trades[member])
	}
	method := solve(b, fourier.Job{Law: &b.law, Payoff: key.payoff, Target: target})

	parity := newParity(&b.law, key.payoff)
	hasVol := model.HasVol(b.model)
	for i, member := range b.members {
		t, r := &b.trades[member], &b.results[member]
		c := t.carry(t.Years)
		a := parity.answer(t, c, b.strikes[i], &b.estimates[i])
		a.method = method
		a.judge(t, hasVol, b.tolerance, r)
		r.ImpliedVol = impliedVol(t, c, r)
	}
}

// logStrike is h = ln(K/F). A strike of zero stands far enough out to be the same.
func logStrike(t *Trade) float64 {
	return max(math.Log(t.Strike/t.Spot), -700) - (t.Rate-t.Dividend)*t.Years
}

func impliedVol(t *Trade, c carry, r *Result) float64 {
	forward, strike := c.discount*t.Spot*math.Exp(c.logGrowth), c.discount*t.Strike
	intrinsic := forward - strike
	if t.Type == Put {
		intrinsic = -intrinsic
	}
	timeValue := r.Price - max(intrinsic, 0)
	if !(timeValue >= 100*r.PriceError && timeValue > 0 && t.Years > 0) {
		return math.NaN()
	}
	if r.Method == Analytic {
		return t.Model.(process.Lognormal).LognormalVol()
	}
	return black.ImpliedDeviation(forward, strike, timeValue) / math.Sqrt(t.Years)
}

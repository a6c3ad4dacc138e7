package pricing

import (
	"fmt"
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// pathTolerance is the default of the methods that step from date to date.
const pathTolerance = 1e-5

// lanes are a trade and its three bumped copies; see fourier.Bumps.
type lanes struct {
	trades [4]Trade
	bumps  fourier.Bumps
}

// newLanes moves the law of the log price by about size times its deviation. The life
// is shortened, so that at a point of a curve theta sees the forward rate before it.
func newLanes(t *Trade, deviation, size float64) *lanes {
	deviation = min(max(deviation, 1e-3), 1)
	l := &lanes{[4]Trade{*t, *t, *t, *t}, fourier.Bumps{
		fourier.VolLane: size * deviation / math.Sqrt(t.Years), fourier.TimeLane: -size * t.Years, fourier.RateLane: size * deviation / t.Years,
	}}
	if first := t.future(); t.Dates.Count == 0 && len(first) > 0 { // only the first step shrinks
		l.bumps[fourier.TimeLane] = -size * first[0]
	}
	l.trades[fourier.VolLane].Model = model.ShiftVol(t.Model, l.bumps[fourier.VolLane])
	l.trades[fourier.TimeLane].Contract = t.lengthened(l.bumps[fourier.TimeLane])
	l.trades[fourier.RateLane].Rate += l.bumps[fourier.RateLane]
	return l
}

// processes returns the model, and the one with more volatility.
func (l *lanes) processes() (base, bumped process.Process) {
	return l.trades[fourier.BaseLane].Model.(process.Process), l.trades[fourier.VolLane].Model.(process.Process)
}

// lanes points the worker's law at the batch's model, and bumps its first trade.
func (b *batch) lanes() *lanes {
	t := &b.trades[b.members[0]]
	b.law.Set(t.Model.(process.Process), t.horizon())
	return newLanes(t, b.law.Spread(), 1e-5)
}

func (b *batch) pathTarget() fourier.Target {
	return fourier.Target{Price: b.tolerance, Greek: max(greekTolerance(b.tolerance), goodGreekError)}
}

// sharePath lets trades share if they differ only in spot and strike.
func sharePath(t *Trade, key *batchKey) {
	market := t.Market
	market.Spot = 0
	key.terms = fmt.Sprint(t.Product, " ", t.Type, " ", t.Years, t.Dates, t.Average, market, t.BarrierType, t.Level/t.Strike)
}

// finish judges an answer for member i of the batch.
func (b *batch) finish(i int, a *answer) *Result {
	t, r := &b.trades[b.members[i]], &b.results[b.members[i]]
	if a.method == "" {
		a.method = b.engine.method
	}
	a.judge(t, model.HasVol(t.Model), b.tolerance, r)
	return r
}

// add adds scale times another answer, and its errors.
func (a *answer) add(scale float64, other *answer) {
	a.value.add(scale, &other.value)
	a.err.add(math.Abs(scale), &other.err)
}

func (q *quote) add(scale float64, o *quote) {
	*q = quote{q.price + scale*o.price, q.delta + scale*o.delta, q.gamma + scale*o.gamma, q.vega + scale*o.vega, q.theta + scale*o.theta, q.rho + scale*o.rho}
}

// europeanAnswer prices the trade's European twin, as Auto would.
func (w *workspace) europeanAnswer(t Trade, tolerance float64) answer {
	t.Product, t.Terms, t.RangeL = European, 0, 0
	b := batch{workspace: w, batchKey: batchKey{model: t.Model, auto: true, tolerance: min(tolerance/10, 1e-8)}}
	shareEuropean(&t, &b.batchKey)
	job, u := b.job(), units{[]float64{t.logStrike()}, make([]fourier.Estimate, 1), []Method{COS}}
	if has[process.Lognormal](t.Model) {
		u.methods[0] = Analytic
		solveAnalytic(&b, job, &u)
	} else {
		solveCOS(&b, job, &u)
	}
	parity, legs := newParity(&w.law, job.Payoff), t.legs()
	a := parity.answer(&t, &legs, u.strikes[0], &u.estimates[0])
	a.method = u.methods[0]
	return a
}

package pricing

import (
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

const europeanTolerance = 1e-8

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

func europeanEngine(method Method, serves func(model.Model) bool, solve solver) *engine {
	return &engine{
		method:    method,
		tolerance: europeanTolerance,
		serves:    func(t *Trade) bool { return t.isEuropeanStyle() && serves(t.Model) },
		share:     shareEuropean,
		price:     func(b *batch) { b.priceEuropean(solve) },
	}
}

func (c *Contract) isEuropeanStyle() bool {
	p := c.product()
	return p == European || p == Digital || p == AssetDigital || p == Power
}

// has reports whether a model offers the optional interface I.
func has[I any](m model.Model) bool { _, ok := m.(I); return ok }

// payoff returns the put as a multiple of a unit payoff.
func (c *Contract) payoff() (unit fourier.Payoff, notional float64) {
	switch c.Product {
	case Digital:
		return fourier.Payoff{Cash: 1, Power: 1}, 1
	case AssetDigital:
		return fourier.Payoff{Asset: 1, Power: 1}, c.Strike
	case Power:
		return fourier.Payoff{Cash: 1, Asset: -1, Power: c.Power}, c.Strike
	default:
		return fourier.Payoff{Cash: 1, Asset: -1, Power: 1}, c.Strike
	}
}

func shareEuropean(t *Trade, key *batchKey) {
	k := &key.european
	var notional float64
	k.horizon = t.horizon()
	k.payoff, notional = t.payoff()
	k.leverage = t.leverage(notional)
	key.fixed = cos.Settings{Terms: t.Terms, RangeL: t.RangeL}
}

// continuesChain is a quick way to see that t has the key of another European-style trade.
func (t *Trade) continuesChain(other *Trade, key *batchKey) bool {
	_, notional := t.payoff()
	return t.isEuropeanStyle() && key.european.leverage != 0 && t.Years == other.Years && t.Product == other.Product && t.Power == other.Power &&
		t.Rate == other.Rate && t.Future == other.Future && t.Method == other.Method && t.Tolerance == other.Tolerance &&
		t.Terms == other.Terms && t.RangeL == other.RangeL && t.Model == other.Model && t.leverage(notional) == key.european.leverage
}

func (t *Trade) leverage(notional float64) (rounded float64) {
	leverage := notional / t.Scale()
	if t.Rate < 0 || t.RateCurve != nil {
		leverage *= math.Exp(max(t.carry(t.Years).logDiscount, 0))
	}
	for rounded = 4; rounded < leverage; {
		rounded *= 32
	}
	return rounded
}

// job points the worker's law at the batch's model.
func (b *batch) job() fourier.Job {
	key := &b.european
	b.law.Set(b.model.(process.Process), key.horizon)
	return fourier.Job{Law: &b.law, Payoff: key.payoff, Target: fourier.Target{
		Price: max(b.tolerance/key.leverage, 1e-30), Greek: max(greekTolerance(b.tolerance)/key.leverage, 1e-28),
	}}
}

func (b *batch) priceEuropean(solve solver) {
	job, u := b.job(), b.resizeUnits()
	for i, member := range b.members {
		u.strikes[i] = b.trades[member].logStrike()
	}
	solve(b, job, u)

	parity := newParity(&b.law, job.Payoff)
	hasVol := model.HasVol(b.model)
	var legs legs
	var discount float64
	var last *Trade
	for i, member := range b.members {
		t, r := &b.trades[member], &b.results[member]
		if last == nil || t.Market != last.Market { // the rest is in the key
			last, legs = t, t.legs()
			discount = legs.discount()
		}
		_, notional := t.payoff()
		legs.notional = discount * notional
		a := parity.answer(t, &legs, u.strikes[i], &u.estimates[i])
		a.method = u.methods[i]
		a.judge(t, hasVol, b.tolerance, r)
		b.implyVol(t, &legs, r)
	}
	b.inverter.Flush()
}

// logStrike is h = ln(K)/p − ln F. A strike of zero stands far enough out to be the same.
func (t *Trade) logStrike() float64 {
	h := math.Log(t.Strike / t.power(t.Spot))
	if t.Product == Power {
		h /= t.Power
	}
	return max(h, -700) - t.carry(t.Years).logGrowth
}

// implyVol sets r.ImpliedVol, by the time that the inverter is flushed.
func (w *workspace) implyVol(t *Trade, l *legs, r *Result) {
	intrinsic := l.forward - l.notional
	if t.Type == Put {
		intrinsic = -intrinsic
	}
	timeValue := r.Price - max(intrinsic, 0)
	switch {
	case t.product() != European || !(timeValue >= 100*r.PriceError && timeValue > 0 && t.Years > 0):
	case r.Method == Analytic:
		r.ImpliedVol = t.Model.(process.Lognormal).LognormalVol()
	default:
		w.inverter.Add(black.Query{Forward: l.forward, Strike: l.notional, TimeValue: timeValue, Years: t.Years, Vol: &r.ImpliedVol})
	}
}

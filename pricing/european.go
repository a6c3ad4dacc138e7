package pricing

import (
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
	"deskpricer/pricing/model"
)

const europeanTolerance = 1e-8

func europeanEngine(method Method, solve solver) *engine {
	return &engine{
		method:    method,
		tolerance: europeanTolerance,
		products:  []Product{European, Digital, AssetDigital, Power},
		handles:   anyCarry,
		suits:     modelHas[process.Process],
		share:     shareEuropean,
		price:     func(b *batch) { b.priceEuropean(solve) },
	}
}

// job points the worker's law at the batch's model.
func (b *batch) job() fourier.Job {
	key := &b.european
	b.law.Set(b.model.(process.Process), key.horizon)
	target := fourier.Target{Price: max(b.tolerance/key.leverage, 1e-30), Greek: max(b.greekAim/key.leverage, 1e-28)}
	return fourier.Job{Law: &b.law, Payoff: key.payoff, Target: target}
}

func (b *batch) priceEuropean(solve solver) {
	job := b.job()
	u := b.resizeUnits()
	b.findLogStrikes(u)
	solve(b, job, u)

	parity := newParity(&b.law, job.Payoff)
	hasVol := model.HasVol(b.model)
	var legs legs
	var last *Trade
	for i, member := range b.members {
		t, r := &b.trades[member], &b.results[member]
		if !t.hasMarketOf(last) {
			last = t
			legs = t.legsWith(b.escrows.today(t))
		}
		_, notional := t.unitPayoff()
		legs.notional = legs.bond * notional
		a := parity.answer(t, &legs, u.strikes[i], &u.estimates[i])
		a.method = u.methods[i]
		a.judge(t, hasVol, b.tolerance, r)
		b.implyVol(t, &legs, r)
	}
	b.inverter.Flush()
}

// hasMarketOf reports whether two trades of one batch have the same forward and discount. The rest is in the key.
func (t *Trade) hasMarketOf(other *Trade) bool {
	return other != nil && t.Market == other.Market && t.Settlement == other.Settlement
}

// findLogStrikes is logStrike for a whole batch, with the logarithms taken side by side.
func (b *batch) findLogStrikes(u *units) {
	const block = 64
	var ratios, logs, growths [block]float64
	var last *Trade
	var level, growth float64
	for first := 0; first < len(b.members); first += block {
		members := b.members[first:min(first+block, len(b.members))]
		for k, member := range members {
			t := &b.trades[member]
			if !t.hasMarketOf(last) {
				last, level, growth = t, t.power(t.Spot-b.escrows.today(t).value), t.finalCarry().logGrowth
			}
			ratios[k], growths[k] = t.Strike/level, growth
		}
		for k := len(members); k < simd.InLanes(len(members)); k++ {
			ratios[k] = 1
		}
		simd.RealLog(logs[:], ratios[:simd.InLanes(len(members))])
		for k := range members {
			u.strikes[first+k] = max(logs[k]/b.european.payoff.Power, farthestStrike) - growths[k]
		}
	}
}

// europeanAnswer prices the trade's European twin, as Auto would.
func (b *batch) europeanAnswer(t Trade) answer {
	t.Product = European
	t.Terms, t.RangeL = 0, 0
	if t.features()&spotDividends != 0 {
		return solveOnGrid(b, optionStake, []*Trade{&t}, europeanShare*b.tolerance)[0]
	}
	return b.europeanByTransform(t, b.tolerance)
}

func (w *workspace) europeanByTransform(t Trade, tolerance float64) answer {
	tolerance = min(tolerance/10, europeanTolerance)
	b := batch{workspace: w, batchKey: batchKey{model: t.Model, auto: true, tolerance: tolerance}, greekAim: greekTolerance(tolerance)}
	shareEuropean(&t, &b.batchKey)
	job := b.job()
	u := units{strikes: []float64{t.logStrike()}, estimates: make([]fourier.Estimate, 1), methods: []Method{COS}}
	if has[process.Lognormal](t.Model) {
		u.methods[0] = Analytic
		solveAnalytic(&b, job, &u)
	} else {
		solveCOS(&b, job, &u)
	}
	parity := newParity(&w.law, job.Payoff)
	a := parity.answer(&t, new(t.legs()), u.strikes[0], &u.estimates[0])
	a.method = u.methods[0]
	return a
}

// farthestStrike is the logarithm at which a strike of zero stands, which is far enough out to be the same.
const farthestStrike = -700

// logStrike is h = ln(K)/p − ln F.
func (t *Trade) logStrike() float64 { return t.logStrikeOver(t.drivenSpot()) }

func (t *Trade) logStrikeOver(drivenSpot float64) float64 {
	h := math.Log(t.Strike / t.power(drivenSpot))
	if t.terminal().raised {
		h /= t.Power
	}
	return max(h, farthestStrike) - t.finalCarry().logGrowth
}

// timeValue is 0 unless the price is to give an implied vol.
func (b *batch) timeValue(t *Trade, l *legs, r *Result) float64 {
	timeValue := r.Price - max(t.sign()*(l.forward-l.notional), 0)
	if b.options.SkipGreeks || !t.isVanilla() || !(timeValue >= 100*r.PriceError && t.Years > 0 && l.spot > 0) {
		return 0
	}
	return timeValue
}

// implyVol sets r.ImpliedVol, by the time that the inverter is flushed.
func (b *batch) implyVol(t *Trade, l *legs, r *Result) {
	switch timeValue := b.timeValue(t, l, r); {
	case timeValue == 0:
	case r.Method == Analytic:
		r.ImpliedVol = t.Model.(process.Lognormal).LognormalVol()
	default:
		b.inverter.Add(black.Query{Forward: l.forward, Strike: l.notional, TimeValue: timeValue, Years: t.Years, Vol: &r.ImpliedVol})
	}
}

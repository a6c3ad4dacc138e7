package pricing

import (
	"math"

	"deskpricer/pricing/internal/montecarlo"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

const simulationTolerance = 1e-3

var simulationEngine = &engine{
	method:    MonteCarlo,
	tolerance: simulationTolerance,
	products:  []Product{European, Digital, AssetDigital, Power, Asian, AsianGeometric, AsianFloating, Barrier, Touch},
	handles:   anyCarry | anyBarrier,
	suits: func(t *Trade) bool {
		needsParity := t.isEuropeanStyle() && !t.isVanilla()
		if t.product().knocks && t.recipe().stakes[hitStake] != 0 && has[process.ShortRate](t.Model) {
			return false // a path has its interest only to the expiry
		}
		return has[process.Simulator](t.Model) && !t.isContinuous() && (!needsParity || has[process.Process](t.Model))
	},
	// The trades are slow, so the key spreads them over the workers. Each worker's store shares their paths.
	share: func(t *Trade, key *batchKey) { key.own = [...]float64{t.Strike, t.Years, t.Spot} },
	price: eachTrade((*batch).simulate),
}

func (b *batch) simulate(t *Trade, r *Result) {
	a, affordable := b.simulated(t)
	if !affordable {
		*r = unpriced(refused("unsupported", "method",
			"monte_carlo would take too long over so many jumps or dates; enter another method, or fewer of them"))
		return
	}
	legs := t.legs()
	if m, ok := t.Model.(process.Process); ok && t.isEuropeanStyle() {
		b.law.Set(m, t.horizon())
		unit, _ := t.unitPayoff()
		a.low, a.high = new(newParity(&b.law, unit)).bounds(t, &legs)
	}
	a.judge(t, model.HasVol(t.Model), b.tolerance, r)
	b.implyVol(t, &legs, r)
	b.inverter.Flush()
	r.warnOfModel(t)
	r.warnOfBarrier(t)
	if b.auto {
		var unless string
		if t.product().average == floating && has[process.Levy](t.Model) {
			unless = " with a strike, a past fixing or a cash dividend"
		}
		r.note("monte_carlo", "priced by monte_carlo, as there is no Fourier method for %s under %s%s", t.Product, t.Model.Family().Name(), unless)
	}
}

func (b *batch) simulated(t *Trade) (a answer, affordable bool) {
	if t.IsKnocked() {
		var european answer
		affordable = true
		if t.recipe().european != 0 {
			paying := *t
			paying.Product = European
			european, affordable = b.simulated(&paying)
		}
		a = t.assemble(new([stakes]answer), &european, b.bond(t))
		a.method = MonteCarlo
		return a, affordable
	}
	job := b.simulationJob(t)
	if !montecarlo.Affordable(job.Claim) {
		return a, false
	}
	e := montecarlo.Price(job)
	return answer{value: quoteOf(e.Value), err: quoteOf(e.Error), method: MonteCarlo, high: math.Inf(1)}, true
}

func quoteOf(x [6]float64) quote {
	return quote{
		price: x[montecarlo.Value], delta: x[montecarlo.Delta], gamma: x[montecarlo.Gamma],
		vega: x[montecarlo.Vega], theta: x[montecarlo.Theta], rho: x[montecarlo.Rho],
	}
}

// grain returns the width of the finest features of the law, and the share of the
// life over which they move by that much.
func (w *workspace) grain(t *Trade) (width, share float64) {
	m, ok := t.Model.(process.Process)
	if !ok {
		return min(max(affineSpread(t), 1e-6), 1), 1
	}
	w.law.Set(m, t.horizon())
	width = min(max(w.law.Grain(), 1e-6), 1)
	if !t.isEuropeanStyle() { // a path smooths the peaks, and its Greeks need the larger bump
		width = max(width, min(w.law.Spread(), 1)/2)
	}
	return width, min(width/w.law.Spread(), width/math.Abs(t.carry(t.Years).logGrowth), 1)
}

// simulationJob sizes each bump by the grain of the law: large enough to stand out of
// the noise, and small enough for a central difference.
func (b *batch) simulationJob(t *Trade) *montecarlo.Job {
	spread, share := b.grain(t)
	job := &montecarlo.Job{
		Claim: b.claim(t), Scale: t.Scale(), SpotScale: t.Spot, Largest: t.legs().notional, Halt: b.halt, Store: &b.paths,
		Target: b.tolerance * t.Scale(), GreekTarget: b.greekAim, OwnShare: ownShare, Immaterial: immaterial,
	}
	if t.product().touch {
		job.Largest = t.payout()
	} else if !t.isEuropeanStyle() {
		job.Largest = max(job.Largest, t.Spot, t.Rebate)
	}
	if b.options.SkipGreeks {
		return job
	}
	job.SpotStep = 0.1 * spread * t.drivenSpot()
	if t.isAsian() && has[process.Process](t.Model) { // an average spreads about half as far, and its kink is smoothed
		job.SpotStep /= 2
	}
	for i, steps := range []float64{-2, -1, 1, 2} {
		moved := *t
		moved.Spot += steps * job.SpotStep
		job.Spots[i] = b.claim(&moved)
	}
	bump := func(size float64, change func(*Trade, float64)) montecarlo.Bump {
		var width float64
		side := func(by float64) *montecarlo.Claim {
			other := *t
			change(&other, by)
			if !other.hasValidInputs() { // at the edge of what is valid
				return job.Claim
			}
			width += size
			return b.claim(&other)
		}
		up, down := side(size), side(-size)
		return montecarlo.Bump{Up: up, Down: down, Width: width}
	}
	if model.HasVol(t.Model) {
		job.Vol = bump(min(0.05*spread/math.Sqrt(t.Years), 0.01), func(t *Trade, x float64) { t.Model = model.ShiftVol(t.Model, x) })
	}
	moment := min(0.04*share*t.Years, t.firstStep()/4)
	job.Time = bump(moment, func(t *Trade, x float64) { t.lengthen(-x) })
	if t.startsAfresh() {
		job.Time.Up.Times = job.Claim.Times
		job.Time.Down.Times = job.Claim.Times
	}
	job.Rate = bump(min(0.05*spread/t.Years, 1e-3), func(t *Trade, x float64) { t.Rate += x })
	return job
}

// startsAfresh reports whether the payoff is the level at the first fixing, times something
// independent of it. The wait for that fixing then matters only through the forward.
func (t *Trade) startsAfresh() bool {
	if t.product().average != floating || t.Strike != 0 || len(t.dividends()) > 0 || !has[process.Levy](t.Model) {
		return false
	}
	f, _, _ := t.fixings()
	return f.past == 0 && f.today == 0
}

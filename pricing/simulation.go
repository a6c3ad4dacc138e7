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
	serves: func(t *Trade) bool {
		onDates := t.isAsian() || (t.Product == Barrier && !t.Dates.isEmpty())
		return has[process.Simulator](t.Model) && (onDates || t.product() == European || (t.isEuropeanStyle() && has[process.Process](t.Model)))
	},
	share: func(t *Trade, key *batchKey) { key.apart = t.Strike + t.Years + t.Spot },
	price: eachTrade((*batch).simulate),
}

func (b *batch) simulate(t *Trade, r *Result) {
	job := b.simulationJob(t)
	if !montecarlo.Affordable(job.Claim) {
		*r = unpriced(Problem{Error, "unsupported", "method", "monte_carlo would take too long over so many jumps or dates; enter another method, or fewer of them"})
		return
	}
	e := montecarlo.Price(job)
	of := func(x [6]float64) quote { return quote{x[0], x[1], x[2], x[3], x[4], x[5]} }
	a := answer{value: of(e.Value), err: of(e.Error), method: MonteCarlo, high: math.Inf(1)}
	legs := t.legs()
	if m, ok := t.Model.(process.Process); ok && t.isEuropeanStyle() {
		b.law.Set(m, t.horizon())
		unit, _ := t.payoff()
		a.low, a.high = new(newParity(&b.law, unit)).bounds(t, &legs)
	}
	a.judge(t, model.HasVol(t.Model), b.tolerance, r)
	b.implyVol(t, &legs, r)
	b.inverter.Flush()
	if r.warnOfModel(t); t.Product == Barrier {
		r.warnOfBarrier(t)
	}
	if b.auto {
		r.note("monte_carlo", "priced by monte_carlo, as there is no Fourier method for %s under %s", t.Product, t.Model.Family().Name())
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
	bumped := func(change func(*Trade)) *montecarlo.Claim {
		other := *t
		if change(&other); !other.hasValidInputs() {
			return nil
		}
		return b.claim(&other)
	}
	spread, share := b.grain(t)
	job := &montecarlo.Job{
		Claim: b.claim(t), SpotStep: 0.1 * spread * t.Spot, Scale: t.Scale(), SpotScale: t.Spot,
		Target: b.tolerance * t.Scale(), GreekTarget: greekTolerance(b.tolerance), Largest: t.legs().notional,
	}
	if !t.isEuropeanStyle() {
		job.Largest = max(job.Largest, t.Spot)
	}
	moment := 0.04 * share * t.Years
	if first := t.future(); t.Dates.Count == 0 && len(first) > 0 {
		moment = min(moment, first[0]/2)
	}
	for i, steps := range []float64{-2, -1, 1, 2} {
		moved := *t
		moved.Spot += steps * job.SpotStep
		job.Spots[i] = b.claim(&moved)
	}
	bump := func(size float64, change func(*Trade, float64)) montecarlo.Bump {
		bump := montecarlo.Bump{Up: bumped(func(t *Trade) { change(t, size) }), Down: bumped(func(t *Trade) { change(t, -size) }), Width: 2 * size}
		for _, side := range []**montecarlo.Claim{&bump.Up, &bump.Down} {
			if *side == nil { // at the edge of what is valid
				*side, bump.Width = job.Claim, bump.Width-size
			}
		}
		return bump
	}
	if model.HasVol(t.Model) {
		job.Others[0] = bump(min(0.05*spread/math.Sqrt(t.Years), 0.01), func(t *Trade, x float64) { t.Model = model.ShiftVol(t.Model, x) })
	}
	job.Others[1] = bump(moment, func(t *Trade, x float64) { t.Contract = t.lengthened(-x) })
	job.Others[2] = bump(min(0.05*spread/t.Years, 1e-3), func(t *Trade, x float64) { t.Rate += x })
	return job
}

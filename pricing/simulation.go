package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/montecarlo"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

const simulationTolerance = 1e-3

var simulationEngine = &engine{
	method:    MonteCarlo,
	tolerance: simulationTolerance,
	serves:    func(t *Trade) bool { return t.isEuropeanStyle() && has[process.Simulator](t.Model) },
	share:     func(t *Trade, key *batchKey) { key.apart = t.Strike + t.Years },
	price:     eachTrade((*batch).simulate),
}

func (b *batch) simulate(t *Trade, r *Result) {
	job := b.simulationJob(t)
	if !montecarlo.Affordable(job.Claim) {
		*r = Unpriced(Problem{Error, "unsupported", "method", "monte_carlo would take too long over so many jumps or dates; enter another method, or fewer of them"})
		return
	}
	e := montecarlo.Price(job)
	of := func(x [6]float64) quote { return quote{x[0], x[1], x[2], x[3], x[4], x[5]} }
	a := answer{value: of(e.Value), err: of(e.Error), method: MonteCarlo}
	b.law.Set(t.Model.(process.Process), t.horizon())
	unit, _ := t.payoff()
	parity, legs := newParity(&b.law, unit), t.legs()
	a.low, a.high = parity.bounds(t, &legs)
	a.judge(t, model.HasVol(t.Model), b.tolerance, r)
	r.ImpliedVol = impliedVol(t, &legs, r)
}

// simulationJob sizes each bump by the grain of the law: large enough to stand
// out of the noise, and small enough for a central difference.
func (b *batch) simulationJob(t *Trade) *montecarlo.Job {
	bumped := func(change func(*Trade)) *montecarlo.Claim {
		other := *t
		if change(&other); !other.hasValidInputs() {
			return nil
		}
		return b.claim(&other)
	}
	b.law.Set(t.Model.(process.Process), t.horizon())
	spread := min(max(b.law.Grain(), 1e-6), 1)
	shortest := min(spread/b.law.Spread(), spread/math.Abs(t.carry(t.Years).logGrowth), 1)
	job := &montecarlo.Job{
		Claim: b.claim(t), SpotStep: 0.1 * spread * t.Spot, Scale: t.Scale(), SpotScale: t.Spot,
		Target: b.tolerance * t.Scale(), GreekTarget: greekTolerance(b.tolerance), Largest: t.legs().notional,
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
	job.Others[1] = bump(0.04*shortest*t.Years, func(t *Trade, x float64) { t.Years -= x })
	job.Others[2] = bump(min(0.05*spread/t.Years, 1e-3), func(t *Trade, x float64) { t.Rate += x })
	return job
}

// claim simulates the put, whose payoff is bounded, and leaves a call to parity.
func (w *workspace) claim(t *Trade) *montecarlo.Claim {
	unit, notional := t.payoff()
	l := t.legs()
	logForward := math.Log(t.Spot) + l.logGrowth
	w.law.Set(t.Model.(process.Process), t.horizon())
	parity := newParity(&w.law, unit)
	cash, asset, sign := parity.poles(t, &l, &fourier.Estimate{})
	return &montecarlo.Claim{
		Model: t.Model.(process.Simulator), Horizon: t.horizon(), Discount: l.discount(),
		Times: []float64{t.Years}, LogForwards: []float64{logForward},
		Payoff: &montecarlo.Put{Payoff: unit, Notional: sign * notional, LogStrike: logForward + t.logStrike()},
		Asset:  t.Spot * math.Exp(l.logGrowth+l.logDiscount) * w.law.Moment(1)[fourier.Value], HeavyTail: !w.law.HasMoment(4),
		Certain: sign * (cash*parity.bond[fourier.Value] + asset*parity.asset[fourier.Value]),
	}
}

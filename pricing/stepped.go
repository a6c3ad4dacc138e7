package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/recursion"
	"deskpricer/pricing/internal/variance"
)

// steppedEngine prices early exercise and discrete barriers by package recursion.
func steppedEngine(method Method, kernel variance.Kernel, serves func(*Trade) bool) *engine {
	return &engine{
		method:    method,
		tolerance: pathTolerance,
		serves: func(t *Trade) bool {
			return (t.Product == Bermudan || t.Product == American || (t.Product == Barrier && !t.Dates.isEmpty())) && serves(t)
		},
		share: sharePath,
		price: func(b *batch) { b.priceStepped(kernel) },
	}
}

func hasSteps(t *Trade) bool {
	return has[process.Levy](t.Model) || has[process.StochasticVariance](t.Model)
}

func hasVarianceDensity(t *Trade) bool {
	m, ok := t.Model.(process.StochasticVariance)
	if !ok {
		return false
	}
	v, _ := m.Split()
	return variance.CanIntegrate(v)
}

func (b *batch) priceStepped(kernel variance.Kernel) {
	if first := &b.trades[b.members[0]]; b.auto && first.isHeldToExpiry() {
		for i, member := range b.members {
			a := b.europeanAnswer(b.trades[member], b.tolerance)
			b.finishExercise(i, &a)
		}
		return
	}
	l := b.lanes()
	first := &l.trades[fourier.BaseLane]
	p := &recursion.Problem{
		Law: &b.law, Bumps: l.bumps, Call: first.Type == Call, Steps: l.steps, American: first.Product == American, Target: b.pathTarget(),
	}
	if p.Model, p.Bumped = l.processes(); has[process.StochasticVariance](b.model) {
		p.Kernel = kernel
	}
	if first.Product == Barrier {
		p.Alive = &[2]float64{first.unitLevel(first.Level), math.Inf(1)}
		if first.BarrierType.isUp() != p.Call {
			*p.Alive = [2]float64{math.Inf(-1), p.Alive[0]}
		}
	}
	spots, estimates := b.unitSpots(), make([]fourier.Estimate, len(b.members))
	recursion.Price(p, spots, estimates)
	for i, member := range b.members {
		t := &b.trades[member]
		if a := t.fromUnitPut(&estimates[i]); t.Product == Barrier {
			b.finishBarrier(i, &a)
		} else {
			b.finishExercise(i, &a)
		}
	}
}

// steps returns the contract's steps in each lane; for an American, that many.
func (l *lanes) steps(dates int) []recursion.Step {
	var steps []recursion.Step
	for lane, t := range l.trades {
		if t.Product == American {
			t.Dates = Schedule{Count: dates}
		}
		watched := t.future()
		times := t.toExpiry(watched)
		if steps == nil {
			steps = make([]recursion.Step, len(times))
		}
		var before carry
		last := 0.0
		for i, time := range times {
			c, s := t.carry(time), &steps[i]
			s.Years[lane], s.LogDiscount[lane], s.LogGrowth[lane] = time-last, c.logDiscount-before.logDiscount, c.logGrowth-before.logGrowth
			s.Watched, before, last = i < len(watched), c, time
		}
	}
	return steps
}

// unitStrike stands in for a strike of zero, which has no logarithm.
func (t *Trade) unitStrike() float64 { return max(t.Strike, 1e-15*t.Spot) }

// unitLevel is a level of the underlying as the unit put sees it: ln(S/K) for a put,
// and ln(K/S) for a call.
func (t *Trade) unitLevel(level float64) float64 {
	if t.Type == Call {
		return math.Log(t.unitStrike() / level)
	}
	return math.Log(level / t.unitStrike())
}

func (b *batch) unitSpots() []float64 {
	spots := make([]float64, len(b.members))
	for i, member := range b.members {
		spots[i] = b.trades[member].unitLevel(b.trades[member].Spot)
	}
	return spots
}

// fromUnitPut turns the unit put v into a put, K·v, or a call, S·v.
func (t *Trade) fromUnitPut(e *fourier.Estimate) answer {
	convert := func(v *fourier.Measures, minus float64) quote {
		size, delta := t.unitStrike(), v[fourier.DX]
		if t.Type == Call {
			size, delta = t.Spot, v[fourier.Value]+minus*v[fourier.DX]
		}
		return quote{
			size * v[fourier.Value], size * delta / t.Spot, size * (v[fourier.DXX] + minus*v[fourier.DX]) / (t.Spot * t.Spot),
			size * v[fourier.DVol], minus * size * v[fourier.DTime], size * v[fourier.DRate],
		}
	}
	a := answer{value: convert(&e.Value, -1), err: convert(&e.Error, 1)}
	a.err.price += 2e-15 * t.Spot
	return a
}

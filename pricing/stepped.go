package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/recursion"
	"deskpricer/pricing/internal/variance"
)

// steppedEngine prices early exercise and discrete barriers by package recursion.
func steppedEngine(method Method, kernel variance.Kernel, suits func(*Trade) bool) *engine {
	return &engine{
		method:    method,
		tolerance: pathTolerance,
		products:  []Product{Bermudan, American, Barrier},
		handles:   anyCarry,
		suits:     func(t *Trade) bool { return !t.isContinuous() && suits(t) && t.clearsItsEscrow() },
		share: func(t *Trade, key *batchKey) {
			path := newPathKey(t)
			if t.features()&escrowedDividends != 0 { // which does not scale with the strike
				path.escrowedLevel = t.criticalLevel()
			}
			key.own = path
		},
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
	first := &b.trades[b.members[0]]
	if b.auto && first.isHeldToExpiry() {
		b.priceAsEuropeans()
		return
	}
	open := b.unsettled()
	if open == nil {
		return
	}
	spots := make([]float64, len(open))
	for k, i := range open {
		t := &b.trades[b.members[i]]
		spots[k] = t.unitLevel(t.drivenSpot())
	}
	estimates := make([]fourier.Estimate, len(open))
	recursion.Price(b.recursion(kernel), spots, estimates)
	for k, i := range open {
		t := &b.trades[b.members[i]]
		a := t.fromUnitPut(&estimates[k])
		if t.product().knocks {
			b.finishBarrier(i, &a)
		} else {
			b.finishExercise(i, &a)
		}
	}
}

// recursion returns the unit put that the batch shares.
func (b *batch) recursion(kernel variance.Kernel) *recursion.Problem {
	l := b.lanes()
	first := &l.trades[fourier.BaseLane]
	p := &recursion.Problem{
		Law: &b.law, Bumps: l.bumps, Call: first.Type == Call, Steps: l.steps, Target: b.pathTarget(),
		American: first.product().exercise == anyTime,
	}
	p.Irregular = p.American && (len(first.americanStops()) > 1 || len(first.dividends()) > 0)
	p.Model, p.Bumped = l.processes()
	if has[process.StochasticVariance](b.model) {
		p.Kernel = kernel
	}
	if first.product().knocks {
		level := first.unitLevel(first.Level)
		p.Alive = &[2]float64{level, math.Inf(1)}
		if first.BarrierType.isUp() != p.Call {
			p.Alive = &[2]float64{math.Inf(-1), level}
		}
	}
	return p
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

// fromUnitPut turns the unit put v into a put, K·v, or a call, S·v, where S is the driven spot.
func (t *Trade) fromUnitPut(e *fourier.Estimate) answer {
	escrow := t.escrowToday()
	spot := t.Spot - escrow.value
	convert := func(v *fourier.Measures, minus float64) quote {
		size := t.unitStrike()
		delta := v[fourier.DX]
		if t.Type == Call {
			size = spot
			delta = v[fourier.Value] + minus*v[fourier.DX]
		}
		return quote{
			price: size * v[fourier.Value],
			delta: size * delta / spot,
			gamma: size * (v[fourier.DXX] + minus*v[fourier.DX]) / (spot * spot),
			vega:  size * v[fourier.DVol],
			theta: minus * size * v[fourier.DTime],
			rho:   size * v[fourier.DRate],
		}
	}
	a := answer{value: escrow.complete(convert(&e.Value, -1)), err: escrow.completeError(convert(&e.Error, 1))}
	a.err.price += 2e-15 * t.Spot
	return a
}

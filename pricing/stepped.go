package pricing

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/recursion"
	"deskpricer/pricing/internal/variance"
)

// steppedHandles leaves out a later delivery, which would move the strike against the barrier from lane to lane.
const steppedHandles = anyCarry&^laterDelivery | anyBarrier

// steppedEngine prices early exercise and discrete barriers by package recursion.
func steppedEngine(method Method, kernel variance.Kernel, suits func(*Trade) bool) *engine {
	return &engine{
		method:    method,
		tolerance: pathTolerance,
		products:  []Product{Bermudan, American, Barrier, Touch},
		handles:   steppedHandles,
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
	switch {
	case first.product().knocks:
		b.priceBarriers(func(b *batch, s stake, trades []*Trade, tolerance float64) []answer {
			return b.recurse(kernel, s, trades, tolerance)
		})
	case b.auto && first.isHeldToExpiry():
		b.priceAsEuropeans()
	default:
		for i, a := range b.recurse(kernel, optionStake, b.all(), b.tolerance) {
			b.finishExercise(i, &a)
		}
	}
}

// all returns the trades of the batch.
func (b *batch) all() []*Trade {
	trades := make([]*Trade, len(b.members))
	for i, member := range b.members {
		trades[i] = &b.trades[member]
	}
	return trades
}

// recurse values the trades, or one stake of their barrier. Cash is seen as by a put struck on the barrier.
func (b *batch) recurse(kernel variance.Kernel, s stake, trades []*Trade, tolerance float64) []answer {
	asOption := func(t Trade) *Trade {
		if s != optionStake {
			t.Type, t.Strike = Put, t.Level
		}
		return &t
	}
	spots := make([]float64, len(trades))
	for k, t := range trades {
		spots[k] = asOption(*t).unitLevel(t.drivenSpot())
	}
	p := b.recursion(kernel, s, asOption(*trades[0]))
	p.Target.Price = tolerance
	estimates := make([]fourier.Estimate, len(trades))
	recursion.Price(p, spots, estimates)
	answers := make([]answer, len(trades))
	for k, t := range trades {
		a := asOption(*t).fromUnitPut(&estimates[k])
		if s == optionStake {
			answers[k] = a
		} else {
			answers[k].add(1/t.Level, &a)
		}
	}
	return answers
}

// recursion returns the unit put that a batch shares with a trade.
func (b *batch) recursion(kernel variance.Kernel, s stake, t *Trade) *recursion.Problem {
	l := b.lanesOf(t)
	l.stake = s
	p := &recursion.Problem{
		Law: &b.law, Bumps: l.bumps, Call: t.Type == Call, Steps: l.steps, Target: b.pathTarget(),
		American: t.product().exercise == anyTime,
	}
	p.Irregular = p.American && (len(t.americanStops()) > 1 || len(t.dividends()) > 0)
	p.Model, p.Bumped = l.processes()
	if has[process.StochasticVariance](b.model) {
		p.Kernel = kernel
	}
	if t.product().knocks {
		lower, upper := t.alive()
		p.Alive = &[2]float64{t.unitLevel(lower), t.unitLevel(upper)}
		slices.Sort(p.Alive[:])
	}
	switch s {
	case survivalStake:
		p.Cash = &recursion.Cash{Survived: 1}
	case hitStake:
		p.Cash = &recursion.Cash{Hit: 1}
	default:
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

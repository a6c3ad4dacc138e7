package pricing

import (
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/pde"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// gridEngine prices by package pde. suits may ask more of a trade than a model that the grid knows.
func gridEngine(suits func(*Trade) bool, products ...Product) *engine {
	return &engine{
		method:    FiniteDifference,
		tolerance: pathTolerance,
		products:  products,
		handles:   anyCarry | spotDividends | anyBarrier,
		suits: func(t *Trade) bool {
			_, known := gridModel(routed(t.Model))
			return known && (suits == nil || suits(t))
		},
		share: func(t *Trade, key *batchKey) {
			own := gridKey{pathKey: newPathKey(t), strike: t.Strike / t.gridUnit()}
			if t.product().knocks {
				own.level = t.Level
			}
			if t.terminal().paysCash {
				own.payout = t.payout()
			}
			key.own = own
		},
		price: (*batch).priceOnGrid,
	}
}

// A gridKey is a trade less its spot, in the grid's unit.
type gridKey struct {
	pathKey
	strike, level, payout float64
}

// gridUnit is the strike if the price is proportional to it and the spot together, so that one
// solution serves other strikes too; and else 1.
func (t *Trade) gridUnit() float64 {
	if t.Strike == 0 || t.features()&cashDividends != 0 || t.product().knocks || t.terminal().paysCash {
		return 1
	}
	return t.Strike
}

// gridModel reports whether the model is one that the grid knows.
func gridModel(m model.Model) (g pde.Model, ok bool) {
	switch m := m.(type) {
	case process.Lognormal:
		g.V0 = m.LognormalVol() * m.LognormalVol()
		return g, true
	case process.StochasticVariance:
		variance, jumps := m.Split()
		g.Variance = variance
		g.Stochastic = true
		if merton, isMerton := jumps.(model.Merton); isMerton && merton.Vol == 0 {
			g.Jumps = pde.Jumps(merton.Jumps)
		} else if jumps != process.Levy(model.BlackScholes{}) {
			return g, false
		}
		return g, g.V0+g.Kappa*g.Theta > 0
	}
	return g, false
}

func (b *batch) priceOnGrid() {
	first := &b.trades[b.members[0]]
	switch p := first.product(); {
	case p.knocks:
		b.priceBarriers(solveOnGrid)
	case b.auto && first.isHeldToExpiry() && first.features()&spotDividends == 0:
		b.priceAsEuropeans()
		return
	case p.exercise != atExpiry:
		for i, a := range solveOnGrid(b, optionStake, b.all(), b.tolerance) {
			b.finishExercise(i, &a)
		}
	default:
		for i, a := range solveOnGrid(b, optionStake, b.all(), b.tolerance) {
			b.finishTerminal(i, &a)
		}
	}
	if !b.auto || !first.hasBoundary() || first.isContinuous() || first.features()&^steppedHandles != 0 || !first.clearsItsEscrow() {
		return
	}
	for i, t := range b.all() {
		if !(b.results[b.members[i]].PriceError <= b.tolerance*t.Scale()) {
			b.fallBackToCOS(i)
		}
	}
}

// finishTerminal bounds a European-style trade by what it would be worth with no dividends.
func (b *batch) finishTerminal(i int, a *answer) {
	t := &b.trades[b.members[i]]
	unpaid := *t
	unpaid.Dividends = nil
	most := unpaid.legs()
	_, a.high = t.terminal().bounds(t.Type == Call, most.notional, most.forward)
	b.implyVol(t, new(t.legs()), b.finish(i, a))
	b.inverter.Flush()
}

// solveOnGrid is a stakeSolver, which also takes trades with no barrier as their optionStake.
func solveOnGrid(b *batch, s stake, trades []*Trade, tolerance float64) []answer {
	spots := make([]float64, len(trades))
	for k, t := range trades {
		spots[k] = t.Spot / t.gridUnit()
	}
	p := b.gridProblem(trades[0], s)
	p.Target.Price = tolerance
	estimates := make([]fourier.Estimate, len(trades))
	pde.Price(p, spots, estimates)
	answers := make([]answer, len(trades))
	for k, t := range trades {
		answers[k] = t.fromGrid(&estimates[k])
	}
	return answers
}

func (t *Trade) fromGrid(e *fourier.Estimate) answer {
	unit := t.gridUnit()
	convert := func(v *fourier.Measures, minus float64) quote {
		return quote{
			price: unit * v[fourier.Value],
			delta: unit * v[fourier.DX] / t.Spot,
			gamma: unit * v[fourier.DXX] / (t.Spot * t.Spot),
			vega:  unit * v[fourier.DVol],
			theta: unit * minus * v[fourier.DTime],
			rho:   unit * v[fourier.DRate],
		}
	}
	return answer{value: convert(&e.Value, -1), err: convert(&e.Error, 1), method: FiniteDifference}
}

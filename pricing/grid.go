package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/pde"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// gridEngine prices by package pde.
func gridEngine(products ...Product) *engine {
	return &engine{
		method:    FiniteDifference,
		tolerance: pathTolerance,
		products:  products,
		handles:   anyCarry | spotDividends,
		suits: func(t *Trade) bool {
			_, ok := gridModel(t.Model)
			return ok
		},
		share: func(t *Trade, key *batchKey) {
			own := gridKey{pathKey: newPathKey(t), strike: t.Strike / t.gridUnit()}
			if t.product().knocks {
				own.level = t.Level
			}
			key.own = own
		},
		price: (*batch).priceOnGrid,
	}
}

// A gridKey is a trade less its spot, in the grid's unit.
type gridKey struct {
	pathKey
	strike, level float64
}

// gridUnit is the strike if the price is proportional to it and the spot together, so that one
// solution serves other strikes too; and else 1.
func (t *Trade) gridUnit() float64 {
	if t.Strike == 0 || t.features()&cashDividends != 0 || t.product().knocks || t.terminal().paysOne {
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
	if b.auto && first.isHeldToExpiry() && first.features()&spotDividends == 0 {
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
		spots[k] = t.Spot / t.gridUnit()
	}
	target := b.pathTarget()
	if first.product().knocks && first.features()&spotDividends != 0 {
		target.Price *= 1 - europeanShare
	}
	estimates := make([]fourier.Estimate, len(open))
	pde.Price(b.gridProblem(first, target), spots, estimates)
	for k, i := range open {
		t := &b.trades[b.members[i]]
		a := t.fromGrid(&estimates[k])
		b.finishOnGrid(i, &a)
	}
}

func (b *batch) finishOnGrid(i int, a *answer) {
	t, r := &b.trades[b.members[i]], &b.results[b.members[i]]
	switch p := t.product(); {
	case p.knocks:
		b.finishBarrier(i, a)
	case p.exercise != atExpiry:
		b.finishExercise(i, a)
	default:
		unpaid := *t
		unpaid.Dividends = nil
		most := unpaid.legs()
		_, a.high = p.terminal.bounds(t.Type == Call, most.notional, most.forward)
		b.implyVol(t, new(t.legs()), b.finish(i, a))
		b.inverter.Flush()
	}
	hasRecursion := t.product().exercise == anyTime && t.features()&spotDividends == 0 && t.clearsItsEscrow()
	if b.auto && hasRecursion && !(r.PriceError <= b.tolerance*t.Scale()) {
		b.fallBackToCOS(i)
	}
}

// europeanShare is the part of a barrier's tolerance that is left to its European, if that is on the grid too.
const europeanShare = 0.25

// europeanOnGrid prices a European under SpotDrop.
func (b *batch) europeanOnGrid(t *Trade) answer {
	target := b.pathTarget()
	target.Price *= europeanShare
	estimates := make([]fourier.Estimate, 1)
	pde.Price(b.gridProblem(t, target), []float64{t.Spot / t.gridUnit()}, estimates)
	a := t.fromGrid(&estimates[0])
	a.method = FiniteDifference
	return a
}

// gridProblem bumps the trade by so little that its differences are derivatives.
func (b *batch) gridProblem(t *Trade, target fourier.Target) *pde.Problem {
	const size = 1e-7
	stops := t.stops()
	p := &pde.Problem{Target: target, OwnShare: ownShare, Immaterial: immaterial, Halt: b.halt}
	if t.terminal().paysOne {
		p.Scale = t.Scale()
	}
	base := t.gridCase(stops, 0)
	p.Cases[fourier.BaseLane] = base
	if b.options.SkipGreeks {
		return p
	}
	deviation := min(max(model.Vol(t.Model)*math.Sqrt(t.Years), 0.02), 1)
	p.Bumps[fourier.VolLane] = size * deviation / math.Sqrt(t.Years)
	p.Cases[fourier.VolLane] = base
	p.Cases[fourier.VolLane].Model, _ = gridModel(model.ShiftVol(t.Model, p.Bumps[fourier.VolLane]))

	dearer := *t
	p.Bumps[fourier.RateLane] = size * deviation / t.Years
	dearer.Rate += p.Bumps[fourier.RateLane]
	p.Cases[fourier.RateLane] = dearer.gridCase(stops, 0)

	if base.Stochastic || t.hasCurve() { // else the equation itself gives theta
		p.Bumps[fourier.TimeLane] = -min(size*t.Years, shortestGap(stops)/4)
		p.Cases[fourier.TimeLane] = t.gridCase(stops, p.Bumps[fourier.TimeLane])
	}
	return p
}

var gridExercises = map[exercise]pde.Exercise{atExpiry: pde.AtExpiry, onDates: pde.WhenWatched, anyTime: pde.AnyTime}

// gridCase returns the trade with its dates so many years further off.
func (t *Trade) gridCase(stops []stop, later float64) pde.Case {
	c := pde.Case{Claim: t.gridClaim(), Escrowed: t.DividendModel != SpotDrop, Periods: make([]pde.Period, len(stops))}
	c.Model, _ = gridModel(t.Model)
	var from float64
	for i, s := range stops {
		to := s.moved(later)
		p := pde.Period{Years: to - from, Amount: s.Amount, Proportion: s.Proportion, Watched: s.watched}
		p.Rate, p.Yield = t.forwardRates(from, to)
		c.Periods[i] = p
		from = to
	}
	return c
}

func (t *Trade) gridClaim() pde.Claim {
	c := pde.Claim{Call: t.Type == Call, Strike: t.Strike / t.gridUnit(), Exercise: gridExercises[t.product().exercise]}
	put, _ := t.unitPayoff()
	c.Cash, c.Asset = put.Cash, put.Asset
	if !t.terminal().paysOne {
		c.Cash *= c.Strike
	}
	if c.Call && !put.Jumps() {
		c.Cash, c.Asset = -c.Cash, -c.Asset
	}
	if t.product().knocks {
		c.Barrier = &pde.Barrier{Lower: t.Level, Upper: math.Inf(1), Continuous: t.isContinuous()}
		if t.BarrierType.isUp() {
			c.Barrier.Lower, c.Barrier.Upper = 0, t.Level
		}
	}
	return c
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
	return answer{value: convert(&e.Value, -1), err: convert(&e.Error, 1)}
}

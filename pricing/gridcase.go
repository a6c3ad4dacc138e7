package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/pde"
	"deskpricer/pricing/model"
)

// gridProblem bumps the trade by so little that its differences are derivatives.
func (b *batch) gridProblem(t *Trade, s stake) *pde.Problem {
	const size = 1e-7
	stops := t.stops()
	p := &pde.Problem{Target: b.pathTarget(), OwnShare: ownShare, Immaterial: immaterial, Halt: b.halt}
	if s != optionStake {
		p.Scale = 1
	} else if t.terminal().paysCash {
		p.Scale = t.payout()
	}
	base := t.gridCase(s, stops, 0)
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
	p.Cases[fourier.RateLane] = dearer.gridCase(s, stops, 0)

	if base.Stochastic || t.hasCurve() || t.Settlement != nil { // else the equation itself gives theta
		aged := *t
		p.Bumps[fourier.TimeLane] = -min(size*t.Years, shortestGap(stops)/4)
		aged.lengthen(p.Bumps[fourier.TimeLane])
		p.Cases[fourier.TimeLane] = aged.gridCase(s, stops, p.Bumps[fourier.TimeLane])
	}
	return p
}

// gridCase takes the stops of a trade whose dates were so many years nearer.
func (t *Trade) gridCase(s stake, stops []stop, later float64) pde.Case {
	c := pde.Case{Claim: t.gridClaim(s), Escrowed: t.DividendModel != SpotDrop, Periods: make([]pde.Period, len(stops))}
	c.Model, _ = gridModel(t.Model)
	var from float64
	for i, stop := range stops {
		to := stop.moved(later)
		p := pde.Period{Years: to - from, Amount: stop.Amount, Proportion: stop.Proportion, Watched: stop.watched}
		p.Rate, p.Yield = t.forwardRates(from, to)
		c.Periods[i] = p
		from = to
	}
	return c
}

var gridExercises = map[exercise]pde.Exercise{atExpiry: pde.AtExpiry, onDates: pde.WhenWatched, anyTime: pde.AnyTime}

// gridClaim has the waits for settlement in its amounts, as the periods have only the rates between spot days.
func (t *Trade) gridClaim(s stake) pde.Claim {
	c := pde.Claim{Call: true, Strike: math.Inf(-1)}
	if t.product().knocks {
		c.Barrier = &pde.Barrier{Continuous: t.isContinuous()}
		c.Barrier.Lower, c.Barrier.Upper = t.alive()
	}
	toSpotDay := new(t.Market.carry(t.spotDay(0))).discount()
	growth, discount := t.delays()
	switch s {
	case hitStake:
		c.Barrier.Rebate = toSpotDay
	case survivalStake:
		c.Cash = toSpotDay * discount
	default:
		put, notional := t.unitPayoff()
		size := toSpotDay * discount
		if t.Type == Call && !put.Jumps() {
			size = -size
		}
		c.Call, c.Strike = t.Type == Call, t.Strike/t.gridUnit()/growth
		c.Cash, c.Asset = size*put.Cash*(notional/t.gridUnit()), size*put.Asset*growth
		c.Exercise = gridExercises[t.product().exercise]
	}
	return c
}

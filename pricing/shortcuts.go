package pricing

import (
	"cmp"
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/pde"
	"deskpricer/pricing/model"
)

// hasFlatVol reports whether the trade is priced under black_scholes at one vol, be that from a surface.
func (t *Trade) hasFlatVol() bool { return has[model.BlackScholes](t.Model) }

// followsSmile reports whether the trade's vol moves with the spot.
func (t *Trade) followsSmile() bool {
	m, isOnSurface := t.Model.(OnSurface)
	return isOnSurface && m.Dynamics == StickyMoneyness
}

// volAfter is VolUsed after a move, given that of today.
func (t *Trade) volAfter(m Move, today float64) (vol float64, floored bool) {
	if t.followsSmile() {
		moved := *t
		moved.Spot = m.spot(t.Spot)
		today = moved.VolUsed()
	}
	floor := min(today, LeastVol)
	return max(today+m.Vol, floor), today+m.Vol < floor
}

func (o *Options) isBlacks(t *Trade) bool {
	e, _ := o.route(t)
	return e == closedFormEngine && t.isVanilla() && t.hasFlatVol() && t.Strike > 0
}

// revalueByBlack is the fast path of closedFormEngine for calls and puts. A move of the rate is linear in the
// logarithms of the growth and the discount.
func (t *Trade) revalueByBlack(moves []Move, r *Revaluation) {
	type escrowed struct{ value, perRate float64 }
	var dividends []escrowed
	for _, d := range t.dividends() {
		c := t.carry(d.Years)
		dividends = append(dividends, escrowed{value: d.Amount * math.Exp(-c.logGrowth), perRate: c.growthPerRate})
	}
	c, today, largest := t.finalCarry(), t.VolUsed(), t.escrowToday().largest
	root, sign := math.Sqrt(t.Years), t.sign()
	for k, m := range moves {
		spot := m.spot(t.Spot)
		driven := spot
		for _, d := range dividends {
			driven -= d.value * math.Exp(-m.Rate*d.perRate)
		}
		vol, floored := t.volAfter(m, today)
		if !(driven > 0 && spot >= largest && vol > 0) {
			continue
		}
		forward, deviation := driven*math.Exp(c.logGrowth+m.Rate*c.growthPerRate), vol*root
		d := math.Log(forward/t.Strike)/deviation + deviation/2
		undiscounted := sign * (forward*black.CDF(sign*d) - t.Strike*black.CDF(sign*(d-deviation)))
		r.Prices[k] = math.Exp(c.logDiscount-m.Rate*c.years) * undiscounted
		if floored {
			r.Floored++
		}
	}
}

func (o *Options) isOnOneFactor(t *Trade) bool {
	e, _ := o.route(t)
	return e.method == FiniteDifference && t.hasFlatVol() && !t.product().knocks && !t.terminal().paysCash &&
		(t.features()&spotDividends != 0 || !t.isHeldToExpiry())
}

// Anchors lie volStep apart in the logarithm of the vol. In the rate they lie rateStep apart, or less if that would
// move the forward by over forwardStep deviations.
const volStep, rateStep, forwardStep = 0.2, 0.005, 0.05

// anchors are the markets on whose grids the moves of one trade are solved. They depend on that trade alone.
type anchors struct {
	batch
	trade         Trade
	vol, rateStep float64
	byPlace       map[[2]float64]pde.Nearby
}

func (b *book) newAnchors(t *Trade) *anchors {
	a := &anchors{batch: batch{book: b}, trade: *t, vol: t.VolUsed(), byPlace: map[[2]float64]pde.Nearby{}}
	a.tolerance = cmp.Or(t.Tolerance, b.options.Tolerance, pathTolerance)
	a.rateStep = min(rateStep, forwardStep*a.vol/math.Sqrt(t.Years))
	return a
}

func (a *anchors) nearest(vol, rateMove float64) pde.Nearby {
	place := [2]float64{math.Round(math.Log(vol/a.vol) / volStep), math.Round(rateMove / a.rateStep)}
	anchor, known := a.byPlace[place]
	if !known {
		t := a.trade
		t.Model = model.BlackScholes{Vol: a.vol * math.Exp(place[0]*volStep)}
		t.Rate += place[1] * a.rateStep
		anchor = pde.NewNearby(a.gridProblem(&t, optionStake))
		a.byPlace[place] = anchor
	}
	return anchor
}

// revalueNearby is the fast path of gridEngine for moves that would each need grids of their own.
func (b *book) revalueNearby(t *Trade, moves []Move, r *Revaluation) {
	a, stops, unit := b.newAnchors(t), t.stops(), t.gridUnit()
	for k, m := range moves {
		vol, floored := t.volAfter(m, a.vol)
		moved := *t
		moved.Spot = m.spot(t.Spot)
		moved.Rate += m.Rate
		moved.Model = model.BlackScholes{Vol: vol}
		if floored || !(min(vol, a.vol) > 0) || !moved.hasValidInputs() {
			continue
		}
		value, ok := a.nearest(vol, m.Rate).Price(new(moved.gridCase(optionStake, stops, 0)), moved.Spot/unit)
		if !ok {
			continue
		}
		r.Prices[k] = max(unit*value, 0)
		if moved.mayExerciseToday() {
			r.Prices[k] = max(r.Prices[k], moved.dueToday(moved.payoffToday()).value.price)
		}
	}
}

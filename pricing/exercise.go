package pricing

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/boundary"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/variance"
)

// unitRates are the rate and the yield of the unit put: a call swaps them.
func (t *Trade) unitRates() (rate, yield float64) { return t.unitRatesBefore(t.Years) }

// unitRatesBefore are the forward ones, just before a time.
func (t *Trade) unitRatesBefore(years float64) (rate, yield float64) {
	_, rate = t.RateCurve.at(years)
	_, yield = t.DividendCurve.at(years)
	rate += t.Rate
	yield += t.Dividend
	if t.Future {
		yield = rate
	}
	if t.Type == Call {
		return yield, rate
	}
	return rate, yield
}

// isHeldToExpiry reports whether exercise before the expiry can never pay: it earns no carry at
// any time, and takes no dividend.
func (t *Trade) isHeldToExpiry() bool {
	if t.product().exercise == atExpiry || (t.Type == Call && len(t.dividends()) > 0) {
		return false
	}
	ends := append(t.rateJumps(), t.Years)
	return !slices.ContainsFunc(ends, func(end float64) bool {
		earned, lost := t.unitRatesBefore(t.spotDay(end) - sameDay)
		return earned > 0 || earned > lost
	})
}

// priceAsEuropeans is for a batch that is held to expiry.
func (b *batch) priceAsEuropeans() {
	for i, member := range b.members {
		a := b.europeanAnswer(b.trades[member])
		b.finishExercise(i, &a)
	}
}

// mayExerciseToday reports whether the holder can take the payoff now, before the expiry.
func (c *Contract) mayExerciseToday() bool {
	right := c.product().exercise
	return right == anyTime || (right == onDates && c.hasDateToday())
}

// finishExercise bounds the answer, and lets the holder exercise today where the contract does.
func (b *batch) finishExercise(i int, a *answer) {
	t := &b.trades[b.members[i]]
	l := t.legs()
	a.low, a.high = 0, max(t.Strike, l.notional)
	if t.Type == Call {
		a.high = max(t.Spot, l.forward)
	}
	if now := t.dueToday(t.payoffToday()); t.mayExerciseToday() && now.value.price > 0 {
		b.exerciseIfBetter(t, a, &now)
	}
	b.finish(i, a)
}

// exerciseIfBetter replaces a by the payoff, now, if holding on is worth no more.
func (b *batch) exerciseIfBetter(t *Trade, a, now *answer) {
	a.low = now.value.price
	gain := a.value.price - now.value.price
	// Within the exercise region a recursion gives the payoff's Greeks, but for its noise.
	noise := math.Abs(a.value.delta-now.value.delta) + t.Spot*math.Abs(a.value.gamma)
	blurred := gain <= a.err.price && noise <= greekTolerance(b.tolerance)
	onDate := t.product().exercise == onDates
	switch {
	case onDate && gain < -a.err.price:
		a.value, a.err = now.value, now.err
	case blurred && a.err.price <= max(b.tolerance, immaterial)*t.Scale():
		a.value = now.value
		a.err = quote{price: a.err.price + max(gain, 0)}
	case blurred || (onDate && gain < 0):
		a.value = now.value
		a.err.price += max(gain, 0)
	case gain <= a.err.price && a.method != IntegralEquation: // on the boundary, where gamma jumps
		a.err.gamma += math.Abs(a.value.gamma)
	}
}

// boundaryEngine prices Black-Scholes Americans that have flat rates and one exercise
// boundary.
var boundaryEngine = &engine{
	method:    IntegralEquation,
	tolerance: pathTolerance,
	products:  []Product{American},
	handles:   futuresPrice,
	suits: func(t *Trade) bool {
		m, ok := routed(t.Model).(process.Lognormal)
		rate, yield := t.unitRates()
		return ok && m.LognormalVol() > 0 && (rate >= 0 || yield >= rate)
	},
	share: func(t *Trade, key *batchKey) {
		rate, yield := t.unitRates()
		key.own = americanKey{rate: rate, yield: yield, years: t.Years, call: t.Type == Call, future: t.Future}
	},
	price: (*batch).priceByBoundary,
}

// An americanKey is what trades that share an exercise boundary have in common.
type americanKey struct {
	rate, yield, years float64
	call, future       bool
}

func (b *batch) priceByBoundary() {
	first := b.trades[b.members[0]]
	if first.isHeldToExpiry() {
		for i, member := range b.members {
			a := b.europeanAnswer(b.trades[member])
			a.method = IntegralEquation
			b.finishExercise(i, &a)
		}
		return
	}
	base := boundary.Params{Vol: b.model.(process.Lognormal).LognormalVol(), Years: first.Years}
	base.Rate, base.Yield = first.unitRates()
	p := &boundary.Problem{
		Params: [3]boundary.Params{base, base, base}, Target: b.pathTarget(), PerSpot: first.Type == Put, Halt: b.halt,
		VolBump: 1e-6 * base.Vol, RateBump: 1e-6 * min(base.Vol/math.Sqrt(base.Years), max(base.Rate, 1e-3)),
	}
	p.Params[1].Vol += p.VolBump
	first.Rate += p.RateBump
	p.Params[2].Rate, p.Params[2].Yield = first.unitRates()
	estimates := make([]fourier.Estimate, len(b.members))
	boundary.Price(p, b.unitSpots(), estimates)
	for i, member := range b.members {
		a := b.trades[member].fromUnitPut(&estimates[i])
		a.method = IntegralEquation
		b.finishExercise(i, &a)
		if b.auto && b.results[member].Problems != nil {
			b.fallBackToCOS(i)
		}
	}
}

// fallBackToCOS prices member i again, and keeps the better result.
func (b *batch) fallBackToCOS(i int) {
	r := &b.results[b.members[i]]
	first := *r
	alone := *b
	alone.members = b.members[i : i+1]
	alone.engine = &engine{method: COS}
	alone.priceStepped(variance.Collocation)
	if len(r.Problems) >= len(first.Problems) && first.PriceError <= r.PriceError {
		*r = first
	}
}

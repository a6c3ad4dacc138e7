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
func (t *Trade) unitRates() (rate, yield float64) {
	rate, yield = t.Rate, t.Dividend
	if t.Future {
		yield = rate
	}
	if t.Type == Call {
		return yield, rate
	}
	return rate, yield
}

// isHeldToExpiry reports whether exercise before the expiry can never pay.
func (t *Trade) isHeldToExpiry() bool {
	rate, yield := t.unitRates()
	return t.Product != Barrier && !t.hasCurve() && rate <= 0 && yield >= rate
}

// finishExercise lets the holder exercise today, where the contract does.
func (b *batch) finishExercise(i int, a *answer) {
	t := &b.trades[b.members[i]]
	l := t.legs()
	if a.low, a.high = 0, max(t.Strike, l.notional); t.Type == Call {
		a.high = max(t.Spot, l.forward)
	}
	if t.Product == American || slices.Contains(t.Dates.Years, 0) {
		now := t.payoffToday().value
		gain := a.value.price - now.price
		// Within the exercise region a recursion gives the payoff's Greeks, but for its noise.
		blurred := gain <= a.err.price && math.Abs(a.value.delta-now.delta)+t.Spot*math.Abs(a.value.gamma) <= greekTolerance(b.tolerance)
		if a.low = now.price; now.price > 0 && (blurred || (t.Product == Bermudan && gain < 0)) {
			a.value, a.err.price = now, a.err.price+max(gain, 0)
		} else if now.price > 0 && gain <= a.err.price && a.method != IntegralEquation { // on the boundary, where gamma jumps
			a.err.gamma += math.Abs(a.value.gamma)
		}
	}
	b.finish(i, a)
}

// boundaryEngine prices Black-Scholes Americans that have flat rates and one exercise
// boundary.
var boundaryEngine = &engine{
	method:    IntegralEquation,
	tolerance: pathTolerance,
	serves: func(t *Trade) bool {
		m, ok := t.Model.(process.Lognormal)
		if !ok || t.Product != American || t.hasCurve() {
			return false
		}
		rate, yield := t.unitRates()
		return m.LognormalVol() > 0 && (rate >= 0 || yield >= rate)
	},
	share: func(t *Trade, key *batchKey) {
		key.american.rate, key.american.yield = t.unitRates()
		key.american.years, key.american.call, key.american.future = t.Years, t.Type == Call, t.Future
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
			a := b.europeanAnswer(b.trades[member], b.tolerance)
			a.method = IntegralEquation
			b.finishExercise(i, &a)
		}
		return
	}
	base := boundary.Params{Vol: b.model.(process.Lognormal).LognormalVol(), Rate: b.american.rate, Yield: b.american.yield, Years: first.Years}
	p := &boundary.Problem{
		Params: [3]boundary.Params{base, base, base}, Target: b.pathTarget(), PerSpot: first.Type == Put,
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
		if b.finishExercise(i, &a); b.auto && b.results[member].Problems != nil {
			b.fallBackToCOS(i)
		}
	}
}

// fallBackToCOS prices member i again, and keeps the better result.
func (b *batch) fallBackToCOS(i int) {
	r := &b.results[b.members[i]]
	first := *r
	alone := *b
	alone.members, alone.engine = b.members[i:i+1], &engine{method: COS}
	alone.priceStepped(variance.Collocation)
	if len(r.Problems) >= len(first.Problems) && first.PriceError <= r.PriceError {
		*r = first
	}
}

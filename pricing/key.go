package pricing

import (
	"cmp"
	"math"
	"reflect"

	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/pack"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// A batchKey is what trades must have in common to share a computation. It holds the very
// numbers that the shared work is done with, so that company cannot change a bit of a result.
type batchKey struct {
	model     model.Model
	engine    *engine
	auto      bool // the engine may hand over to another
	tolerance float64
	fixed     cos.Settings
	european  europeanKey
	own       any // a comparable key of the engine's, such as a pathKey
}

// A europeanKey is what European-style trades share: the unit problem of package
// fourier, which knows no spot, strike or dividend.
type europeanKey struct {
	horizon process.Horizon
	payoff  fourier.Payoff
	// leverage is the largest payoff of the put over the trade's scale, rounded
	// up to a few steps. Rounding it, rather than taking the largest in the book,
	// keeps a trade's price independent of its neighbours.
	leverage float64
}

// A pathKey is a trade less its strike and, unless the engine puts it back, its spot.
type pathKey struct {
	product   Product
	kind      OptionType
	years     float64
	market    Market
	dividends string // in place of the market's pointer

	count          int
	dates, weights string // the bits of each list

	includeSpot bool
	pastFixings int
	pastAverage float64

	barrierType BarrierType
	barrier     barrierKey
	settlement  Settlement

	escrowedLevel float64 // the strike or the barrier itself, for an engine that takes an escrow from it
}

func newPathKey(t *Trade) pathKey {
	key := pathKey{product: t.Product, kind: t.Type, years: t.Years, market: t.Market}
	key.market.Spot = 0
	key.market.Dividends = nil
	if len(t.dividends()) > 0 {
		key.dividends = t.Dividends.key
	}
	p := t.product()
	if p.dates != "" {
		key.count = t.Dates.Count
		key.dates = bitsOf(t.Dates.Years)
	}
	if a := t.Average; a != nil && p.average != noAverage {
		key.weights = bitsOf(a.Weights)
		key.includeSpot = a.IncludeSpot
		key.pastFixings = a.PastFixings
		key.pastAverage = a.PastAverage
	}
	if p.knocks {
		key.barrierType = t.BarrierType
		key.barrier = t.barrierKey()
	}
	if !p.perpetual {
		key.settlement = t.Settlement.value()
	}
	return key
}

// A barrierKey has the levels as the unit put sees them and, where cash is at stake, as they are.
type barrierKey struct {
	unitLevel, unitUpper float64
	level, upper, cash   float64
	atHit                bool
}

func (t *Trade) barrierKey() (key barrierKey) {
	if t.BarrierType.IsDouble() {
		key.upper = t.UpperLevel
	}
	key.cash = t.cash()
	if key.cash != 0 {
		key.level = t.Level
		key.atHit = t.paysAtHit()
	}
	if t.product().touch {
		return key
	}
	key.unitLevel = t.unitLevel(t.Level)
	if key.upper != 0 {
		key.unitUpper = t.unitLevel(key.upper)
	}
	return key
}

func bitsOf(numbers []float64) string {
	return string(pack.Numbers(make([]byte, 0, 8*len(numbers)), numbers...))
}

// shareNothing is for an engine that is quick, and prices each member from its own trade.
func shareNothing(*Trade, *batchKey) {}

// sharePath lets trades share if they differ only in spot and strike.
func sharePath(t *Trade, key *batchKey) { key.own = newPathKey(t) }

func shareEuropean(t *Trade, key *batchKey) {
	unit, notional := t.unitPayoff()
	key.european = europeanKey{horizon: t.horizon(), payoff: unit, leverage: t.leverage(notional)}
	key.fixed = cos.Settings{Terms: t.Terms, RangeL: t.RangeL}
}

func (t *Trade) leverage(notional float64) float64 {
	leverage := notional / t.Scale()
	if t.Rate < 0 || t.RateCurve != nil {
		leverage *= math.Exp(max(t.finalCarry().logDiscount, 0))
	}
	rounded := 4.0
	for rounded < leverage {
		rounded *= 32
	}
	return rounded
}

// A keyer finds the keys of one trade after another.
type keyer struct {
	key  batchKey
	last *Trade
}

// next sets the key to that of t, and reports whether it has changed.
func (k *keyer) next(o *Options, t *Trade) (changed bool) {
	if k.last != nil && t.continuesChain(k.last, &k.key) {
		return false
	}
	before := k.key
	k.last = t
	k.key = batchKey{model: t.Model}
	k.key.engine, k.key.auto = o.route(t)
	k.key.tolerance = cmp.Or(t.Tolerance, o.Tolerance, k.key.engine.tolerance)
	k.key.engine.share(t, &k.key)
	return k.key != before
}

// continuesChain is a quick way to see that t has the key of another European-style trade.
func (t *Trade) continuesChain(other *Trade, key *batchKey) bool {
	sameRoute := t.Product == other.Product && t.features() == other.features() &&
		t.Method == other.Method && t.Tolerance == other.Tolerance && t.Terms == other.Terms && t.RangeL == other.RangeL
	switch {
	case !sameRoute:
		return false
	case key.engine == closedFormEngine:
		return reflect.TypeOf(t.Model) == key.own
	case key.own != nil || key.european.leverage == 0:
		return false
	}
	_, notional := t.unitPayoff()
	return t.Years == other.Years && t.Power == other.Power && t.Rate == other.Rate && t.Model == other.Model &&
		t.leverage(notional) == key.european.leverage
}

package pricing

import (
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/model"
)

// normalEngine is the closed form under Bachelier.
var normalEngine = &engine{
	method:    Analytic,
	tolerance: europeanTolerance,
	products:  []Product{European, Digital, AssetDigital},
	handles:   anyCarry,
	suits:     modelHas[model.Bachelier],
	share:     func(_ *Trade, key *batchKey) { key.model = nil },
	price: eachTrade(func(b *batch, t *Trade, r *Result) {
		a := t.normalAnswer()
		a.judge(t, true, b.tolerance, r)
		if t.isVanilla() {
			r.ImpliedVol = t.Model.(model.Bachelier).NormalVol
		}
	}),
}

// spotUnit is the size of the spot: itself, or under Bachelier at least the normal vol.
func (t *Trade) spotUnit() float64 {
	if m, isNormal := t.Model.(model.Bachelier); isNormal {
		return max(math.Abs(t.Spot), m.NormalVol, 1e-100)
	}
	return t.Spot
}

// VolUnit is what the model's vol must move by to move by 100 points: 1, or under Bachelier the larger
// of the normal vol and the size of the spot.
func (t *Trade) VolUnit() float64 {
	if has[model.Bachelier](t.Model) {
		return t.spotUnit()
	}
	return 1
}

func (t *Trade) normalAnswer() answer {
	l := t.legs()
	vol := t.Model.(model.Bachelier).NormalVol
	growth := math.Exp(l.logGrowth)
	forward, deviation, sign := l.spot*growth, vol*math.Sqrt(t.Years), t.sign()

	// In the money it pays cash + asset·(F − K).
	cash, asset := 0.0, sign
	switch t.Product {
	case Digital:
		cash, asset = t.payout(), 0
	case AssetDigital:
		cash, asset = t.Strike, 1
	default:
	}
	o := black.Normal(sign, forward-t.Strike, deviation, cash, asset)
	undiscounted := answer{value: l.escrow.complete(quote{
		price: o.Value, delta: growth * o.Slope, gamma: growth * growth * o.Bend, vega: vol * t.Years * o.Bend,
		theta: -vol*vol/2*o.Bend - l.drift*forward*o.Slope, rho: l.growthPerRate * forward * o.Slope,
	})}
	undiscounted.err.price = 8 * fourier.Epsilon * (math.Abs(o.Value) + math.Abs(o.Slope)*(math.Abs(forward)+math.Abs(t.Strike)+deviation))
	if deviation == 0 && forward == t.Strike { // no slope exists
		undiscounted.err = quote{price: math.Abs(cash) / 2, delta: math.Inf(1), gamma: math.Inf(1), vega: math.Inf(1)}
	}
	a := l.discountedAnswer(&undiscounted)
	a.method = Analytic
	a.high = math.Inf(1)
	if t.Product == AssetDigital {
		a.low = math.Inf(-1)
	}
	return a
}

// impliedNormalVol is ImpliedVol for a European under Bachelier.
func (t *Trade) impliedNormalVol(price float64) (float64, error) {
	l := t.legs()
	moneyness := (l.forward - l.notional) / l.bond
	intrinsic := l.bond * max(t.sign()*moneyness, 0)
	switch timeValue := price - intrinsic; {
	case intrinsic > 0 && math.Abs(timeValue) <= 0x1p-50*(math.Abs(l.forward)+math.Abs(l.notional)):
		return math.NaN(), ErrAtIntrinsic
	case !(timeValue > 0):
		return math.NaN(), errNoVol(intrinsic, math.Inf(1))
	default:
		return black.ImpliedNormalDeviation(moneyness, timeValue/l.bond) / math.Sqrt(t.Years), nil
	}
}

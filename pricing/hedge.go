package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// hedgeEngine prices forwards and stock.
var hedgeEngine = &engine{
	method:    Analytic,
	tolerance: europeanTolerance,
	products:  []Product{Forward, Stock},
	handles:   anyCarry,
	share:     shareNothing,
	price: eachTrade(func(b *batch, t *Trade, r *Result) {
		a := t.product().payoff(t)
		if t.Product.Expires() {
			a = b.forward(t)
		}
		a.method = Analytic
		a.low, a.high = math.Inf(-1), math.Inf(1)
		a.judge(t, true, b.tolerance, r)
	}),
}

// forward is a call less a put. The model matters only if it has its own forward or bond.
func (w *workspace) forward(t *Trade) answer {
	l := t.legs()
	if m, ok := t.Model.(process.Affine); ok {
		mean, perSpot, perYear := m.Mean(t.Spot, t.Years)
		var e fourier.Estimate
		e.Value = fourier.Measures{fourier.Value: (mean - t.Strike) / t.Spot, fourier.DX: perSpot, fourier.DTime: perYear / t.Spot}
		e.Error[fourier.Value] = 8 * fourier.Epsilon * (mean + t.Strike) / t.Spot
		return l.discounted(t, &e)
	}
	if has[model.Bachelier](t.Model) { // whose spot may be 0
		growth := math.Exp(l.logGrowth)
		forward := l.spot * growth
		return l.discountedAnswer(&answer{
			value: l.escrow.complete(quote{price: forward - t.Strike, delta: growth, theta: -l.drift * forward, rho: l.growthPerRate * forward}),
			err:   quote{price: 8 * fourier.Epsilon * (math.Abs(forward) + math.Abs(t.Strike))},
		})
	}
	bond, asset := fourier.Measures{1}, fourier.Measures{1, 1, 1}
	if m, ok := t.Model.(process.ShortRate); ok {
		w.law.Set(m, t.horizon())
		bond, asset = w.law.Moment(0), w.law.Moment(1)
	}
	var value fourier.Measures
	value.Add(l.forward, &asset)
	value.Add(-l.notional, &bond)
	rounding := 8 * fourier.Epsilon * (1 + math.Abs(l.logGrowth) + math.Abs(l.logDiscount))
	return answer{value: l.greeks(&value), err: quote{price: rounding * (l.forward + math.Abs(l.notional))}}
}

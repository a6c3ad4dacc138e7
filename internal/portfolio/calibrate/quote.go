package calibrate

import (
	"errors"
	"math"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A Quote is a European option with its market price and the vol that this implies.
type Quote struct {
	pricing.Trade
	Price, Vol, Weight float64

	low, high tangent
}

// A tangent continues implied vol as a straight line in price, so that a model that
// is far off, even past the no-arbitrage bounds, still has an error with a slope.
type tangent struct{ price, vol, vega float64 }

func (t tangent) volAt(price float64) float64 { return t.vol + (price-t.price)/t.vega }

// leastTimeValue, as a share of spot, is a thousand times the tolerance of a fit's prices.
const leastTimeValue = 1e3 * tolerance

// NewQuote completes a quote from its price or, if that is NaN, from its vol. With no
// option type, it is the one that is out of the money. An American becomes the European at its vol.
func NewQuote(t pricing.Trade, price, vol, weight float64) (q Quote, err error) {
	t.Model = nil // its vol is Black-Scholes's, whatever is fitted
	if t.Product == pricing.American && !math.IsNaN(price) {
		if vol, err = pricing.ImpliedVol(t, price); err != nil {
			return q, err
		}
		price = math.NaN()
	}
	t.Product = ""
	q = Quote{Trade: t, Price: price, Vol: vol, Weight: weight}
	if t.Type == "" {
		forward := t
		forward.Product = pricing.Forward
		if q.Type = pricing.Call; pricing.Price(forward).Price > 0 {
			q.Type = pricing.Put
		}
	}
	if math.IsNaN(price) {
		q.Price = q.tangentAt(vol).price
	} else if q.Vol, err = pricing.ImpliedVol(q.Trade, price); err != nil {
		return q, err
	}
	intrinsic := q.tangentAt(0).price
	q.low, q.high = q.tangentAt(q.Vol/4), q.tangentAt(min(4*q.Vol, max(q.Vol, 4/math.Sqrt(q.Years))))
	if !(q.Price-intrinsic >= leastTimeValue*q.Spot && q.high.vega >= leastTimeValue*q.Spot) {
		return q, errors.New("its price hardly depends on vol, as it is so far from the money")
	}
	for q.low.price-intrinsic < leastTimeValue/10*q.Spot {
		q.low = q.tangentAt(1.05 * q.low.vol)
	}
	return q, nil
}

func (q *Quote) tangentAt(vol float64) tangent {
	t := q.Trade
	t.Model = model.BlackScholes{Vol: vol}
	r := pricing.Price(t)
	return tangent{r.Price, vol, r.Vega}
}

func (q *Quote) volOf(r *pricing.Result) float64 {
	if !math.IsNaN(r.ImpliedVol) {
		return r.ImpliedVol
	}
	vol, _ := pricing.ImpliedVol(q.Trade, r.Price) // NaN if there is none
	return vol
}

// miss is the model's vol less the market's.
func (q *Quote) miss(r *pricing.Result) float64 {
	switch {
	case r.Price < q.low.price:
		return q.low.volAt(r.Price) - q.Vol
	case r.Price > q.high.price:
		return q.high.volAt(r.Price) - q.Vol
	}
	return q.volOf(r) - q.Vol
}

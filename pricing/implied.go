package pricing

import (
	"errors"
	"fmt"
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/model"
)

// ImpliedVol returns the Black-Scholes volatility at which a European, American,
// Bermudan or Asian trade is worth price. The trade's own model and method are not used.
func ImpliedVol(t Trade, price float64) (float64, error) {
	t.Model, t.Method, t.Terms, t.RangeL = model.BlackScholes{Vol: 0.3}, Auto, 0, 0
	switch p := t.product(); {
	case p != European && p != American && p != Bermudan && p != Asian:
		return math.NaN(), fmt.Errorf("the price of a %s does not rise steadily with vol, so it implies none", p)
	case t.Validate() != nil || t.isSettled():
		return math.NaN(), errors.New("only a valid trade that has not expired implies a vol")
	case p != European:
		return t.searchVol(price)
	}
	l := t.legs()
	low, high := max(l.forward-l.notional, 0), l.forward
	if t.Type == Put {
		low, high = max(l.notional-l.forward, 0), l.notional
	}
	if vol := black.ImpliedDeviation(l.forward, l.notional, price-low) / math.Sqrt(t.Years); !math.IsNaN(vol) {
		return vol, nil
	}
	return math.NaN(), errNoVol(low, high)
}

// ErrNoVol is in the error of a price that is outside its no-arbitrage bounds.
var ErrNoVol = errors.New("no vol gives that price")

func errNoVol(low, high float64) error {
	return fmt.Errorf("%w: it must lie strictly between %.8g and %.8g", ErrNoVol, low, high)
}

// searchVol takes Newton's steps along vega, within a bracket that it halves when they fail.
func (t Trade) searchVol(price float64) (float64, error) {
	const least, most = 1e-3, 5
	t.Tolerance = 1e-7
	at := func(vol float64) Result {
		t.Model = model.BlackScholes{Vol: vol}
		return Price(t)
	}
	low, high, vol := least, float64(most), 0.3
	for range 60 {
		r := at(vol)
		gap := r.Price - price
		if math.Abs(gap) <= max(r.PriceError/10, 1e-12*t.Spot) && r.Vega*vol > 100*r.PriceError {
			return vol - gap/r.Vega, nil
		}
		if gap > 0 || (gap == 0 && vol < 1) {
			high = vol
		} else {
			low = vol
		}
		if high < low*(1+1e-9) || (low == least && high < 2*least) || (high == most && low > 0.9*most) {
			break
		}
		if vol -= gap / r.Vega; !(vol > low && vol < high) {
			vol = math.Sqrt(low * high)
		}
	}
	if r := at(vol); math.Abs(r.Price-price) <= 2*r.PriceError && r.Vega*vol > 100*r.PriceError {
		return vol, nil
	}
	return math.NaN(), errNoVol(at(least).Price, at(most).Price)
}

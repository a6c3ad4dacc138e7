package pricing

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/model"
)

// ErrNoVol is in the error of a price that no one vol gives, as it is on or outside its
// no-arbitrage bounds.
var ErrNoVol = errors.New("no vol gives that price")

// ErrAtIntrinsic is the ErrNoVol of a price that is the intrinsic value. LeastVol gives that
// price, but so does every vol up to some level, so the price tells none.
var ErrAtIntrinsic error = atIntrinsic{}

type atIntrinsic struct{}

func (atIntrinsic) Unwrap() error { return ErrNoVol }
func (atIntrinsic) Error() string {
	return "that is the intrinsic value, which every low enough vol gives, so it implies none"
}

// LeastVol is the lowest vol that is searched, and the least that a Move leaves.
const LeastVol = 1e-3

const (
	mostVol         = 5.0
	firstVol        = 0.3
	searchTolerance = 1e-7
)

// ImpliedVol returns the Black-Scholes volatility at which a European, American,
// Bermudan or Asian trade is worth price. The trade's own model and method are not used; but
// under Bachelier it returns the normal vol of a European.
func ImpliedVol(t Trade, price float64) (float64, error) {
	return ImpliedVolContext(context.Background(), t, price, nil)
}

// ImpliedVolContext is ImpliedVol that stops when ctx does. log, which may be nil, gets the
// stack of a panic.
func ImpliedVolContext(ctx context.Context, t Trade, price float64, log *slog.Logger) (vol float64, err error) {
	s := volSearch{ctx: ctx, log: log, price: price}
	s.trade = Trade{Contract: t.Contract, Market: t.Market, Model: model.BlackScholes{Vol: firstVol}, Tolerance: searchTolerance}
	if has[model.Bachelier](t.Model) {
		s.trade.Model = t.Model.Family().Typical()
	}
	if failure := guard(log, "implying a vol", func() { vol, err = s.run() }); failure != nil {
		return math.NaN(), failure
	}
	if s.failure != nil {
		return math.NaN(), s.failure
	}
	return vol, err
}

// A volSearch looks for the vol of one price.
type volSearch struct {
	ctx     context.Context
	log     *slog.Logger
	trade   Trade
	price   float64
	failure error // a panic, or the end of ctx
}

func (s *volSearch) run() (float64, error) {
	t := &s.trade
	switch {
	case !t.product().impliesVol:
		return math.NaN(), fmt.Errorf("the price of a %s does not rise steadily with vol, so it implies none", t.Product)
	case t.Validate() != nil || t.isSettled():
		return math.NaN(), errors.New("only a valid trade that has not expired implies a vol")
	case has[model.Bachelier](t.Model):
		return t.impliedNormalVol(s.price)
	case t.isVanilla() && t.features()&spotDividends == 0:
		return s.invert()
	case t.mayExerciseToday() && s.isAt(t.payoffToday().value.price) && s.isAt(s.at(LeastVol).Price):
		// A search would end at the exercise boundary, on the highest of those vols.
		return math.NaN(), ErrAtIntrinsic
	}
	return s.search()
}

// at prices the trade at a vol. After a failure, every price is NaN.
func (s *volSearch) at(vol float64) Result {
	if s.failure != nil {
		return unpriced()
	}
	s.trade.Model = model.BlackScholes{Vol: vol}
	results, err := PriceAll(s.ctx, []Trade{s.trade}, Options{Workers: 1, Log: s.log})
	if err != nil {
		s.failure = err
		return unpriced()
	}
	s.failure = results[0].InternalError()
	return results[0]
}

// isAt reports whether the price is an amount above 0, as nearly as a search could tell.
func (s *volSearch) isAt(amount float64) bool {
	slack := searchTolerance * s.trade.Spot
	return amount > slack && math.Abs(s.price-amount) <= slack
}

func (s *volSearch) invert() (float64, error) {
	const rounding = 0x1p-50 // of a difference of typed amounts, relative to the larger
	l := s.trade.legs()
	low, high := vanillaBounds(s.trade.Type == Call, l.notional, l.forward)
	timeValue := s.price - low
	if low > 0 && math.Abs(timeValue) <= rounding*max(l.forward, l.notional) && s.isAt(s.at(LeastVol).Price) {
		return math.NaN(), ErrAtIntrinsic
	}
	if vol := black.ImpliedDeviation(l.forward, l.notional, timeValue) / math.Sqrt(s.trade.Years); !math.IsNaN(vol) {
		return vol, nil
	}
	return math.NaN(), errNoVol(low, high)
}

func errNoVol(low, high float64) error {
	return fmt.Errorf("%w: it must lie strictly between %.8g and %.8g", ErrNoVol, low, high)
}

// search takes Newton's steps along vega, within a bracket that it halves when they fail.
func (s *volSearch) search() (float64, error) {
	low, high := LeastVol, mostVol
	vol := firstVol
	tellsVol := func(r *Result) bool { return r.Vega*vol > 100*r.PriceError }
	for range 60 {
		r := s.at(vol)
		gap := r.Price - s.price
		if math.Abs(gap) <= max(r.PriceError/10, 1e-12*s.trade.Spot) && tellsVol(&r) {
			return vol - gap/r.Vega, nil
		}
		if gap > 0 || (gap == 0 && vol < 1) {
			high = vol
		} else {
			low = vol
		}
		if high < low*(1+1e-9) || (low == LeastVol && high < 2*LeastVol) || (high == mostVol && low > 0.9*mostVol) {
			break
		}
		vol -= gap / r.Vega
		if !(vol > low && vol < high) {
			vol = math.Sqrt(low * high)
		}
	}
	if r := s.at(vol); math.Abs(r.Price-s.price) <= 2*r.PriceError && tellsVol(&r) {
		return vol, nil
	}
	floor := s.at(LeastVol).Price
	if s.isAt(floor) {
		return math.NaN(), ErrAtIntrinsic
	}
	return math.NaN(), errNoVol(floor, s.at(mostVol).Price)
}

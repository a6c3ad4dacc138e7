package pricing

import (
	"context"
	"math"
)

// mayTakeDividend reports whether the trade is an American call in the money.
func (t *Trade) mayTakeDividend() bool {
	return t.product().exercise == anyTime && t.Type == Call && t.Spot > t.Strike
}

// gainsOnTheEve returns what exercise gains over holding on, beyond the error of that, for American
// calls whose next dividend is about to go ex. It is 0 where it does not, or if that cannot be told.
func gainsOnTheEve(ctx context.Context, calls []*Trade, o Options) ([]float64, error) {
	gains := make([]float64, len(calls))
	for i := range gains {
		gains[i] = math.Inf(1)
	}
	for _, product := range []Product{European, American} { // the first is quick, and settles most
		var held []Trade
		var indexes []int
		for i, t := range calls {
			if gains[i] > 0 {
				held = append(held, t.exDividend())
				held[len(held)-1].Product = product
				held[len(held)-1].Method = ""
				indexes = append(indexes, i)
			}
		}
		results, err := PriceAll(ctx, held, o)
		if err != nil {
			return nil, err
		}
		for k, i := range indexes {
			gains[i] = 0
			if gain := calls[i].Spot - calls[i].Strike - results[k].Price; gain > results[k].PriceError {
				gains[i] = gain
			}
		}
	}
	return gains, nil
}

// adviseExercise notes the American calls that should be exercised before their next ex-date, if the
// spot is then where it is now.
func (b *book) adviseExercise(ctx context.Context) error {
	var calls []*Trade
	var indexes []int
	for i := range b.trades {
		t := &b.trades[i]
		if t.Dividends == nil || !t.mayTakeDividend() || !b.results[i].Priced() {
			continue
		}
		if next, found := t.nextExDate(t.Years); found && t.dividendOutweighsInterest() {
			calls = append(calls, new(t.after(next.Years)))
			indexes = append(indexes, i)
		}
	}
	if calls == nil {
		return nil
	}
	gains, err := gainsOnTheEve(ctx, calls, Options{Tolerance: b.options.Tolerance, Workers: b.options.Workers, Log: b.options.Log, SkipGreeks: true})
	for k, gain := range gains {
		if gain > 0 {
			b.results[indexes[k]].note("exercise_before_dividend",
				"at today's spot it should be exercised before the next ex-date; holding it through that would lose %.3g", gain)
		}
	}
	return err
}

// dividendOutweighsInterest is a quick test that exercise before the next ex-date could pay: the
// dividend must beat the interest on the strike until the chance after that.
func (t *Trade) dividendOutweighsInterest() bool {
	counted := t.dividends()
	next, until := counted[0], t.Years
	if len(counted) > 1 {
		until = counted[1].Years
	}
	if until <= next.Years+sameDay {
		return true
	}
	rate, yield := t.forwardRates(0, until-next.Years)
	return yield > 0 || t.Spot-next.Drop(t.Spot) > -t.Strike*math.Expm1(-rate*(until-next.Years))
}

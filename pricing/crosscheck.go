package pricing

import (
	"context"
	"math"
	"slices"
)

// crossCheck prices each trade again, by the first method that can and has not.
func (b *book) crossCheck(ctx context.Context) error {
	var again []Trade
	var indexes []int
	for i, t := range b.trades {
		if !b.results[i].Priced() || t.isSettled() {
			continue
		}
		others := slices.DeleteFunc(t.Methods(), func(m Method) bool { return m == b.results[i].Method })
		if len(others) == 0 {
			if t.Product.IsOption() {
				b.results[i].note("no_cross_check", "there is no second method to check this price with")
			}
			continue
		}
		t.Method = others[0]
		t.Terms, t.RangeL = 0, 0
		if t.Method == MonteCarlo {
			t.Tolerance = max(t.Tolerance, simulationTolerance)
		}
		again = append(again, t)
		indexes = append(indexes, i)
	}
	options := *b.options
	options.CrossCheck = false
	options.SkipGreeks = true
	checks, err := PriceAll(ctx, again, options)
	for k := range checks {
		b.results[indexes[k]].compare(again[k].Method, &checks[k])
	}
	return err
}

func (r *Result) compare(method Method, check *Result) {
	if !check.Priced() {
		r.note("no_cross_check", "%s could not check this price", method)
		return
	}
	r.Check = &Check{Method: check.Method, Price: check.Price, PriceError: check.PriceError}
	if gap, allowed := math.Abs(r.Price-check.Price), r.PriceError+check.PriceError; gap > allowed {
		r.warn("cross_check", "", "%s gives %.10g, which is %.2g away, though the two estimates allow only %.2g; do not trade on this price",
			check.Method, check.Price, gap, allowed)
	}
}

package portfolio

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"deskpricer/pricing"
)

// A Group is the positions that are added up. It always has one currency.
type Group struct {
	Currency, Book, Underlying string
	Bucket                     int // an index into Buckets
}

func (g Group) compare(other Group) int {
	return cmp.Or(cmp.Compare(g.Currency, other.Currency), cmp.Compare(g.Book, other.Book), cmp.Compare(g.Underlying, other.Underlying), g.Bucket-other.Bucket)
}

// ByCurrency puts all positions of a currency in one group.
func ByCurrency(p *Position, _ *pricing.Trade) Group { return Group{Currency: p.Currency} }

// ByBook groups positions by book and underlying.
func ByBook(p *Position, _ *pricing.Trade) Group {
	return Group{Currency: p.Currency, Book: p.Book, Underlying: p.Underlying}
}

// ByUnderlying groups positions across books.
func ByUnderlying(p *Position, _ *pricing.Trade) Group {
	return Group{Currency: p.Currency, Underlying: p.Underlying}
}

// Buckets are the ranges of time to expiry, up to bucketEnds; the first is for what has none.
var (
	Buckets    = [...]string{"no expiry", "to 1M", "1M-3M", "3M-6M", "6M-1Y", "1Y-2Y", "over 2Y"}
	bucketEnds = []float64{31.5 / 365, 92.5 / 365, 184.5 / 365, 366.5 / 365, 731.5 / 365}
)

// ByExpiry groups positions by Buckets.
func ByExpiry(p *Position, t *pricing.Trade) Group {
	if math.IsNaN(t.Years) {
		return Group{Currency: p.Currency}
	}
	return Group{Currency: p.Currency, Bucket: 1 + sort.SearchFloat64s(bucketEnds, t.Years)}
}

// A Total is the risk of a group.
type Total struct {
	Group
	Rows    int
	Risk    Risk             // NaN where no row has the measure
	Lacking [len(Risk{})]int // rows without each measure; those without a value failed, or have no exchange rate

	sums [len(Risk{})]sum
}

// Totals adds up the positions by group, sorted by currency, book and underlying.
func (v *Valuation) Totals(by func(*Position, *pricing.Trade) Group) []*Total {
	return v.totals(by, func(currency string) (string, float64) { return currency, 1 })
}

func (v *Valuation) totals(by func(*Position, *pricing.Trade) Group, convert func(string) (string, float64)) []*Total {
	groups := map[Group]*Total{}
	var totals []*Total
	var total *Total
	for i := range v.Positions {
		group := by(&v.Positions[i], &v.Trades[i])
		var rate float64
		group.Currency, rate = convert(group.Currency)
		if total == nil || group != total.Group {
			total = groups[group]
			if total == nil {
				total = &Total{Group: group}
				groups[group] = total
				totals = append(totals, total)
			}
		}
		total.Rows++
		for m, x := range v.Risk(i) {
			if math.IsNaN(rate * x) {
				total.Lacking[m]++
			} else {
				total.sums[m].add(rate * x)
			}
		}
	}
	for _, total := range totals {
		for m := range total.Risk {
			total.Risk[m] = total.sums[m].value()
			if total.Lacking[m] == total.Rows {
				total.Risk[m] = math.NaN()
			}
		}
	}
	slices.SortFunc(totals, func(a, b *Total) int { return a.compare(b.Group) })
	return totals
}

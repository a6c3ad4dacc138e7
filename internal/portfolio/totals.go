package portfolio

import (
	"cmp"
	"math"
	"slices"
)

// A Group is the positions that are added up. It always has one currency.
type Group struct{ Currency, Book, Underlying string }

func (g Group) compare(other Group) int {
	return cmp.Or(cmp.Compare(g.Currency, other.Currency), cmp.Compare(g.Book, other.Book), cmp.Compare(g.Underlying, other.Underlying))
}

// ByCurrency puts all positions of a currency in one group.
func ByCurrency(p *Position) Group { return Group{Currency: p.Currency} }

// ByBook groups positions by book and underlying.
func ByBook(p *Position) Group { return Group{p.Currency, p.Book, p.Underlying} }

// A Total is the risk of a group.
type Total struct {
	Group
	Rows    int
	Risk    Risk             // NaN where no row has the measure
	Lacking [len(Risk{})]int // rows without each measure; those without a value failed

	sums [len(Risk{})]sum
}

// Totals adds up the positions by group, sorted by currency, book and underlying.
func (v *Valuation) Totals(by func(*Position) Group) []*Total {
	groups := map[Group]*Total{}
	var totals []*Total
	var total *Total
	for i := range v.Positions {
		if group := by(&v.Positions[i]); total == nil || group != total.Group {
			if total = groups[group]; total == nil {
				total = &Total{Group: group}
				groups[group], totals = total, append(totals, total)
			}
		}
		total.Rows++
		for m, x := range v.Risk(i) {
			if math.IsNaN(x) {
				total.Lacking[m]++
			} else {
				total.sums[m].add(x)
			}
		}
	}
	for _, total := range totals {
		for m := range total.Risk {
			if total.Risk[m] = total.sums[m].value(); total.Lacking[m] == total.Rows {
				total.Risk[m] = math.NaN()
			}
		}
	}
	slices.SortFunc(totals, func(a, b *Total) int { return a.compare(b.Group) })
	return totals
}

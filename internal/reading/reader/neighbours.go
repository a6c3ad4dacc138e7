package reader

import (
	"fmt"
	"math"
	"slices"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A ledger is the rows of Trades once each has been read, for what only their neighbours show.
type ledger struct {
	*portfolio.Portfolio
	rows  []table.Row
	facts []facts
	vols  []*volSource // nil for a trade that is on no surface
	any   facts        // of all the rows together
}

func (l *ledger) compareRows() {
	for _, f := range l.facts {
		l.any |= f
	}
	warnOfDuplicateIDs(l.Positions)
	l.warnOfBlankTerms()
	l.warnOfUnsharedDividends()
	l.warnOfBlankSides()
	l.warnOfSums()
	l.warnOfStrategyRows()
	l.warnOfUnreadSizes()
	l.warnOfAssumedMultipliers()
	l.warnOfShortHeadings()
	l.warnOfAmountsInSecondCurrency()
	l.settleStockCurrency()
}

func (l *ledger) warn(i int, code string, c *catalog.Column, format string, args ...any) {
	p := &l.Positions[i]
	if portfolio.Worst(p.Problems) < pricing.Error {
		p.Problems = append(p.Problems, portfolio.Problem{
			Severity: pricing.Warning, Code: code, Cell: p.Cell(c.Name), Column: c.Name, Fix: fmt.Sprintf(format, args...),
		})
	}
}

// An asset is an underlying, known by its spot if it has no name.
type asset struct {
	name string
	spot float64
}

func (l *ledger) assetOf(i int) asset {
	if name := l.Positions[i].Underlying; name != "" {
		return asset{name: name}
	}
	return asset{spot: l.Trades[i].Spot}
}

// warnOfBlankTerms finds a default that other options on the same underlying do not share.
func (l *ledger) warnOfBlankTerms() {
	const anyMultiplier = defaultMultiplier | listedMultiplier
	if l.any&(defaultProduct|anyMultiplier) == 0 {
		return
	}
	american, sized := map[asset]int{}, map[asset][]int{} // the first row; and the first with each of two sizes
	for i := range l.Positions {
		a, product, multiplier := l.assetOf(i), l.Trades[i].Product, l.Positions[i].Multiplier
		if math.IsNaN(a.spot) || product == "" || !product.IsOption() {
			continue
		}
		if product == pricing.American && american[a] == 0 {
			american[a] = l.Positions[i].Row
		}
		if l.facts[i]&defaultMultiplier != 0 || !(multiplier > 0) {
			continue
		}
		if rows := sized[a]; len(rows) == 0 || (len(rows) == 1 && l.Positions[rows[0]].Multiplier != multiplier) {
			sized[a] = append(rows, i)
		}
	}
	for i := 0; i < len(l.Positions) && len(american)+len(sized) > 0; i++ {
		if l.facts[i]&defaultProduct != 0 && american[l.assetOf(i)] > 0 {
			l.warn(i, "blank_value", catalog.Product,
				"product is blank, so it is european, but row %d has an american on that underlying; enter it",
				american[l.assetOf(i)])
		}
		if l.facts[i]&anyMultiplier == 0 {
			continue
		}
		own, others := l.Positions[i].Multiplier, sized[l.assetOf(i)]
		if k := slices.IndexFunc(others, func(other int) bool { return l.Positions[other].Multiplier != own }); k >= 0 {
			other := &l.Positions[others[k]]
			l.warn(i, "blank_value", catalog.Multiplier, "multiplier is blank, so it is %g, but row %d has %g on that underlying; enter it",
				own, other.Row, other.Multiplier)
		}
	}
}

// warnOfUnreadSizes finds the rows that count as one option, beside a header such as Order Qty.
func (l *ledger) warnOfUnreadSizes() {
	unread := map[*table.Layout][]string{}
	for i := 0; i < len(l.rows) && l.any&noQuantity != 0; i++ {
		layout := l.rows[i].Layout
		if _, known := unread[layout]; !known {
			unread[layout] = unreadSizes(layout)
		}
		if l.facts[i]&noQuantity != 0 && unread[layout] != nil && len(l.Positions[i].Problems) == 0 {
			l.warn(i, "no_quantity", catalog.Quantity, "it was priced as one option; not used: %s", literal.SomeOf(unread[layout]))
		}
	}
}

// warnOfSums finds a row of an export whose quantity is that of the next few in the same
// contract, which may then be its lots; or a bare ticker that may be the heading of its options.
func (l *ledger) warnOfSums() {
	same := func(i, k int) bool {
		a, b, s, t := &l.Positions[i], &l.Positions[k], &l.Trades[i], &l.Trades[k]
		isSame := s.Product == t.Product && s.Type == t.Type && (s.Product == pricing.Stock || (s.Strike == t.Strike && s.Years == t.Years))
		return a.Underlying == b.Underlying && a.Book == b.Book && (isSame || l.facts[i]&bareTicker != 0)
	}
	for first := 0; first < len(l.rows); {
		end, sum := first+1, 0.0
		for ; l.rows[first].Layout.IsExport && end < len(l.rows) && same(first, end); end++ {
			sum += l.Positions[end].Quantity
		}
		if end > first+2 && sum != 0 && math.Abs(sum-l.Positions[first].Quantity) <= 1e-9*math.Abs(sum) {
			l.warn(first, "doubtful_size", catalog.Quantity,
				"rows %d to %d add up to this one, and all are priced; if they are the same position twice, delete one of the two",
				l.Positions[first+1].Row, l.Positions[end-1].Row)
		}
		if l.facts[first]&bareTicker != 0 {
			end = first + 1
			for end < len(l.rows) && l.facts[end]&bareTicker != 0 && same(first, end) {
				end++
			}
		}
		first = end
	}
}

// warnOfStrategyRows finds a row whose market value is that of the next few on its underlying,
// as where an export lists a covered call and then its two legs.
func (l *ledger) warnOfStrategyRows() {
	const mostLegs, cents = 4, 0.005
	if !slices.ContainsFunc(l.rows[0].Layout.Table.Layouts, func(layout *table.Layout) bool { return layout.Has(catalog.MarketValue) }) {
		return
	}
	values := make([]float64, len(l.rows))
	for i, row := range l.rows {
		values[i] = math.NaN()
		if fields := row.Layout.Of(catalog.MarketValue); fields != nil {
			values[i] = l.figure(i, fields[0])
		}
	}
	for first := range l.rows {
		sum, hasShort, hasLong := 0.0, false, false
		for last := first + 1; last < min(first+1+mostLegs, len(l.rows)) && math.Abs(values[last]) > 0; last++ {
			if l.Positions[last].Underlying != l.Positions[first].Underlying {
				break
			}
			sum += values[last]
			hasShort, hasLong = hasShort || values[last] < 0, hasLong || values[last] > 0
			if hasShort && hasLong && sum != 0 && math.Abs(sum-values[first]) <= cents {
				l.warn(first, "doubtful_size", catalog.MarketValue,
					"the values of rows %d to %d add up to this one, and all are priced; if they are its legs, delete this row",
					l.Positions[first+1].Row, l.Positions[last].Row)
			}
		}
	}
}

func warnOfDuplicateIDs(positions []portfolio.Position) {
	first := make(map[string]int32, len(positions))
	warned := map[int32]bool{}
	warn := func(p, twin *portfolio.Position) {
		p.Problems = append(p.Problems, portfolio.Problem{
			Severity: pricing.Warning, Code: "duplicate_id", Cell: p.Cell(catalog.TradeID.Name), Column: catalog.TradeID.Name, Value: p.ID,
			Fix: fmt.Sprintf("row %d has the same, and both are priced; delete one, or give each its own id", twin.Row),
		})
	}
	for i := range positions {
		p := &positions[i]
		if earlier, seen := first[p.ID]; !seen {
			first[p.ID] = int32(i)
		} else if p.ID != "" {
			warn(p, &positions[earlier])
			if !warned[earlier] {
				warned[earlier] = true
				warn(&positions[earlier], p)
			}
		}
	}
}

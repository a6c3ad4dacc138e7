package reader

import (
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// tableProblems are the doubts about the columns of Trades, and about what was left out.
func (l *ledger) tableProblems(t *table.Table) []portfolio.Problem {
	var doubts tables
	lacking := l.lackingColumns()
	for _, layout := range t.Layouts[:min(len(t.Layouts), 20)] {
		corner := cornerOf(layout)
		if missing := lacking[layout]; missing != nil {
			used, unused := layout.Headers()
			doubts.warn("missing_column", corner, fmt.Sprintf("there is no column for %s; recognised: %s; not recognised: %s; "+
				"rename the right ones, or say what they mean on a Columns tab", strings.Join(missing, ", "), literal.SomeOf(used),
				literal.SomeOf(unused)))
		}
		doubts.warnOfQuantity(layout, corner, l.any&noQuantity != 0)
	}
	doubts.warnOfTitles(t, l.any)
	for _, part := range t.LeftOut {
		if part.Doubtful {
			doubts.warn("part_not_read", portfolio.Cell{Tab: t.Name, Row: part.First}, partName(part)+
				" lists options too, and was skipped as it seems not to hold the positions; if it does, give it a file of its own")
		}
	}
	return doubts.problems
}

// lackingColumns are those that rows have failed for want of, where an unused one might be it.
func (l *ledger) lackingColumns() map[*table.Layout][]string {
	lacking := map[*table.Layout][]string{}
	for i := range l.Positions {
		layout := l.rows[i].Layout
		for _, problem := range l.Positions[i].Problems {
			if problem.Code != "missing_value" || slices.Contains(lacking[layout], problem.Column) {
				continue
			}
			c := catalog.Trades.Column(problem.Column)
			isBasic := c == catalog.Underlying || c == catalog.OptionType || c == catalog.Strike || c == catalog.Expiry
			if isBasic && !layout.Has(c) && slices.ContainsFunc(layout.Fields, func(f *table.Field) bool { return f.Ground == table.Unknown }) {
				lacking[layout] = append(lacking[layout], c.Name)
			}
		}
	}
	return lacking
}

// The patterns are for a header as literal.Words gives it.
var (
	isNoSize = literal.NewPattern(`\b(?:prices?|px|premium|bid|ask|offer|mid|last|close|delta|gamma|vega|theta|rho|vol|volatility|iv|` +
		`dates?|years?|days?|id|\w+ no$|ref|reference|published|expected|error|tol|pnl|fees?|commissions?|change|percent)\b`)
	isSize         = literal.NewPattern(`\b(?:qty|quantity|pos|positions?|size|contracts|lots|units|balance|net|holdings?)\b`)
	isOpenInterest = literal.NewPattern(`^(?:open ?int\w*|oi)$`)
)

// unreadSizes names the unused columns of numbers whose headers speak of a size.
func unreadSizes(layout *table.Layout) (names []string) {
	for _, field := range layout.Fields {
		if field.Ground == table.Unknown && isSize.MatchString(literal.Words(field.Header)) && layout.IsNumeric(field) {
			names = append(names, fieldName(field))
		}
	}
	return names
}

func (t *tables) warnOfQuantity(layout *table.Layout, corner portfolio.Cell, isAssumed bool) {
	var numeric []string
	sizes := unreadSizes(layout)
	isQuotes := false
	for _, field := range layout.Fields {
		words := literal.Words(field.Header)
		isQuotes = isQuotes || (field.Ground == table.Unknown && isOpenInterest.MatchString(words))
		couldBeSize := isSize.MatchString(words) || (field.Caveat == nil && !isNoSize.MatchString(words))
		isUnused := field.Ground == table.Unknown || (field.Header == "C" && !layout.Has(catalog.Model)) // contracts, and not CGMY's
		if isAssumed && isUnused && couldBeSize && layout.IsNumeric(field) {
			numeric = append(numeric, fieldName(field))
		}
	}
	if !layout.HasSize() && numeric != nil {
		t.warn("no_quantity", corner, "there is no quantity column, so each row is one option; these hold numbers and were not used: "+
			literal.SomeOf(numeric)+"; if one is the position, rename it quantity, or say so on a Columns tab")
	}
	if long := layout.Of(catalog.LongQuantity); long != nil && long[0].Ground == table.ByGuess && sizes != nil {
		t.warn("doubtful_column", corner, "quantity is what was bought less what was sold, which may be only the day's trades; if "+
			literal.SomeOf(sizes)+" has the position, say so on a Columns tab")
	}
	for _, field := range layout.Of(catalog.Quantity) {
		if isQuotes && literal.Key(field.Header) == "contracts" && field.Ground != table.ByMapping {
			corner.Column = field.Index
			t.warn("doubtful_column", corner, fieldName(field)+" was taken as quantity, but beside open interest it may be the day's volume, "+
				"and the rows quotes; say which on a Columns tab")
		}
	}
}

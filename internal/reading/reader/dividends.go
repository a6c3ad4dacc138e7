package reader

import (
	"regexp"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A dividendKind is what a cell under Dividend seems to be.
type dividendKind uint8

const (
	yield dividendKind = iota
	doubtfulYield
	cashAmount
)

var namesYield = regexp.MustCompile(`(?i)yield|yld|rate|%|pct|percent|bp`)

// kindOfDividend is a yield, unless its table has ex-dates and nothing else says so.
func kindOfDividend(v *table.Value) dividendKind {
	const largestYield = 0.1
	if !v.Filled() || exDateOf(v.Row).Field == nil || v.Field.Ground == table.ByMapping || namesYield.MatchString(v.Field.Header) {
		return yield
	}
	switch x, written, fault := v.Written(); {
	case fault != nil || written.Relative || x == 0:
		return yield
	case written.Money || x > largestYield:
		return cashAmount
	}
	return doubtfulYield
}

// takeYield takes the first dividend that is no amount of cash.
func (r *tradeReader) takeYield() *table.Value {
	if v := r.take(catalog.Dividend, r.sources...); !v.Filled() || v.Row.Layout.Doubtful == nil { // so there is no ex-date
		return v
	}
	for i := range r.sources {
		v := r.take(catalog.Dividend, r.sources[i:]...)
		switch kindOfDividend(v) {
		case yield:
			return v
		case doubtfulYield:
			r.report(pricing.Warning, "doubtful_unit", v,
				"it was read as a yield, but beside an ex-date it may be cash, which cannot be priced; "+
					"if it is a yield, write it with a % sign")
			return v
		case cashAmount:
			r.report(pricing.Warning, "unpriced_term", v, "beside an ex-date that is an amount of cash and no yield; "+catalog.NoCashDividends)
		}
	}
	return r.take(catalog.Dividend)
}

// A dividendList is a tab of cash dividends, which is not read but for the names in it.
type dividendList struct {
	title string
	names map[string]bool // by literal.NameKey
}

func newDividendList(g *grid.Grid, title string) dividendList {
	list := dividendList{title: title, names: map[string]bool{}}
	for i := range g.Rows {
		for _, e := range g.Rows[i].Entries {
			list.names[literal.NameKey(g.Cell(&e).String())] = true
		}
	}
	return list
}

// warnOfDividends tells each trade on an underlying that a list of cash dividends names.
func (l *ledger) warnOfDividends(lists []dividendList) {
	for _, list := range lists {
		for i := range l.Positions {
			if name := l.Positions[i].Underlying; name != "" && l.Trades[i].Product != pricing.Stock && list.names[literal.NameKey(name)] {
				l.warn(i, "unpriced_term", catalog.Underlying, "%s lists dividends of %s; %s", list.title, name, catalog.NoCashDividends)
			}
		}
	}
}

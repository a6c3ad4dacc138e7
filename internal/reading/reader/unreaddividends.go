package reader

import (
	"slices"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A dividendList is a tab of dividends that cannot be read, but for the names and the dates in it.
type dividendList struct {
	title  string
	names  map[string]bool // by literal.NameKey
	latest time.Time       // of its dates; zero if it has none
}

func newDividendList(source table.Source, title string) dividendList {
	list := dividendList{title: title, names: map[string]bool{}}
	for i := range source.Rows {
		for _, e := range source.Rows[i].Entries {
			cell := source.Cell(&e)
			list.names[literal.NameKey(cell.String())] = true
			date, _ := literal.ParseDate(cell.Text)
			if cell.Kind == grid.Number && cell.Format == grid.Date {
				date.DayFirst = literal.SerialDate(cell.Number, source.Date1904)
			}
			list.latest = slices.MaxFunc([]time.Time{list.latest, date.DayFirst, date.MonthFirst}, time.Time.Compare)
		}
	}
	return list
}

// warnOfDividends tells each trade with no dividends whose underlying a list names, unless that is all history.
func (l *ledger) warnOfDividends(lists []dividendList) {
	for _, list := range lists {
		if !list.latest.IsZero() && !list.latest.After(l.Settings.ValuationDate) {
			continue
		}
		for i := range l.Positions {
			name := l.Positions[i].Underlying
			if name != "" && l.Trades[i].Product != pricing.Stock && l.facts[i]&hasDividends == 0 && list.names[literal.NameKey(name)] {
				l.warn(i, "unpriced_term", catalog.Underlying, "%s lists dividends of %s, but was not used: %s", list.title, name, table.CashDividends)
			}
		}
	}
}

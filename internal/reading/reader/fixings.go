package reader

import (
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// fixings are the past prices of each underlying. For each day, the first file that has one prevails.
type fixings struct{ byTicker[series] }

type series struct {
	first     table.Row
	byDay     map[time.Time]*fixing
	days      []time.Time // rising
	isUsed    atomic.Bool // by some trade, so that Market Used must have it
	isHistory bool        // which goes back further than any trade
}

type fixing struct {
	level    float64
	cell     table.Value
	problems []portfolio.Problem // which every trade that needs it inherits
}

func (*fixings) tab() *catalog.Tab { return catalog.FixingsTab }
func (*fixings) ages() bool        { return false }

func (f *fixings) read(in *inputs, tables []*table.Table) []portfolio.Problem {
	dates := cellReader{calendar: &in.dates}
	for _, t := range tables {
		names, groups := groupRows(catalog.Underlying, t)
		for _, name := range names {
			rows := groups[literal.NameKey(name)]
			s := f.named(name)
			if s == nil {
				s = &series{first: rows[0], byDay: map[time.Time]*fixing{}}
				f.add(name, s)
			}
			for _, row := range rows {
				s.add(&dates, row)
			}
		}
	}
	for _, name := range f.names {
		s := f.named(name)
		s.days = slices.SortedFunc(maps.Keys(s.byDay), time.Time.Compare)
	}
	return asWarnings(dates.worstFew())
}

// add passes over a row with no price, which may be waiting for its day.
func (s *series) add(dates *cellReader, row table.Row) {
	r := cellReader{calendar: dates.calendar}
	v := row.Get(catalog.Fixing)
	if !v.Filled() {
		return
	}
	when := dates.need(catalog.Day, "enter the day of the fixing", row)
	if !when.Filled() {
		return
	}
	day, level := dates.fullDate(&when), r.number(&v, 0)
	if level <= 0 {
		r.report(pricing.Error, "invalid_value", &v, "enter a price above 0")
	}
	switch earlier := s.byDay[day]; {
	case day.IsZero():
	case earlier == nil:
		s.byDay[day] = &fixing{level: level, cell: v, problems: r.problems}
	case earlier.cell.Row.Layout.Table == row.Layout.Table && earlier.level != level:
		r.report(pricing.Error, "duplicate_row", &v, fmt.Sprintf("row %d has another fixing for that day; delete one of the two",
			earlier.cell.Row.Number()))
		earlier.problems = r.problems
	}
}

func (f *fixings) entries() (entries []entry) {
	for _, name := range f.names {
		entries = append(entries, entry{name: name, row: f.named(name).first})
	}
	return entries
}

// list has those of the underlyings that a trade has looked up.
func (f *fixings) list(*inputs) (items []MarketItem) {
	for _, name := range f.names {
		s := f.named(name)
		if !s.isUsed.Load() {
			continue
		}
		for _, day := range s.days {
			item := itemOf(catalog.FixingsTab, name, &s.byDay[day].cell)
			item.Maturity = Figure{Date: day}
			if portfolio.Worst(s.byDay[day].problems) == pricing.Error {
				item.Value = notAvailable
			}
			items = append(items, item)
		}
	}
	return items
}

func (*fixings) rebuild(items []storedItem) [][]grid.Cell {
	return datedRows(catalog.FixingsTab, items)
}

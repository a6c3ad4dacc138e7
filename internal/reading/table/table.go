// Package table finds a table on a tab, and reads its cells by their meaning.
//
// It is the one place that copes with workbooks as people save them: titles and
// totals, headers in other words, and numbers and dates in any local form. What
// is truly ambiguous becomes a Fault that names the cause and the fix.
package table

import (
	"slices"
	"sync"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
)

// A Source is a tab to read.
type Source struct {
	*grid.Grid
	File     string // empty for the book itself
	Name     string
	Date1904 bool
	Mapping  Mapping
	Dated    time.Time // the day that the title of a chain gives, if any

	origins [][]Place // by row and column
}

// A Table is the data rows of one tab.
type Table struct {
	Source
	Tab     *catalog.Tab
	Layouts []*Layout // more than one if a later header differs from the first
	Rows    []Row

	// The numbers of the rows that are no positions: totals and notes, cash, and lots that
	// another row sums up.
	Skipped, Cash, Lots []int
	// LeftOut are the parts of a statement that were not read.
	LeftOut []Part

	merges                  map[int][]grid.Range // by column, from the top down
	used, unused, ofSymbols habits
}

// A Layout is the meaning of the columns under one header.
type Layout struct {
	Table     *Table
	HeaderRow int
	Fields    []*Field // every column with a header, from left to right
	// HasSuspects says that some field has a Suspect.
	HasSuspects bool
	// Doubtful are the unused fields that could change a trade.
	Doubtful []*Field
	// Strategy is the field that names the strategy of each trade, in use or not; or nil.
	Strategy *Field
	// Currencies are the unused fields that may give the currency of a row's prices.
	Currencies []*Field
	// IsExport says that its rows may be shares, cash or lots as well as options.
	IsExport bool
	// IsBrokers says that it has tickers, and headers that brokers write, such as Bid.
	IsBrokers bool
	// ListsTrades says that its headers are those of dealings, such as Trade Date.
	ListsTrades bool

	byColumn [catalog.MaxColumns][]*Field
	level    *Field // tells a position from its lots
	from, to int    // its rows in the grid
}

// A Field is one column of the sheet.
type Field struct {
	Index   int // from 0
	Header  string
	Column  *catalog.Column // nil if it is not used
	Ground  Ground
	Suspect *catalog.Column // what an unused header may be a slip for
	Caveat  *catalog.Caveat // what an unused header may do to a trade
	// IsUnsure says that its values may be about something else than its column.
	IsUnsure bool
	Keep     bool // it is to be copied into Results

	unit   unit
	habits habits
	sample []grid.Cell
	varies bool

	sampled, compared sync.Once
}

// IsPeriod reports whether the header gives a unit of time, as DTE does.
func (f *Field) IsPeriod() bool { return f.unit.period != 0 }

// IsInDays reports whether that unit is the day.
func (f *Field) IsInDays() bool { return f.unit.period == 'd' }

// IsScaled reports whether the header gives a power of ten, as (000s) does.
func (f *Field) IsScaled() bool { return f.unit.shift != 0 }

// IsPercent reports whether the header says that.
func (f *Field) IsPercent() bool { return f.unit.shift == -2 }

// IsMoney reports whether the header gives a currency as the unit.
func (f *Field) IsMoney() bool { return f.unit.money }

// A Ground is why a field has its meaning, or has none.
type Ground uint8

// The grounds.
const (
	Unknown   Ground = iota
	ByName           // its header is the column's name, or an alias
	ByHint           // its header suggests it, and its values fit
	ByGuess          // the same, more faintly
	ByContent        // its values alone
	ByMapping        // the Columns tab
)

// Of returns the fields that claim a meaning, the one with its very name first.
func (l *Layout) Of(c *catalog.Column) []*Field { return l.byColumn[c.ID] }

// Has reports whether some field claims one of those meanings.
func (l *Layout) Has(columns ...*catalog.Column) bool {
	for _, c := range columns {
		if l.byColumn[c.ID] != nil {
			return true
		}
	}
	return false
}

// UnusedFor returns the first unused field whose caveat has that test, or nil.
func (l *Layout) UnusedFor(test catalog.Test) *Field {
	for _, field := range l.Doubtful {
		if field.Caveat != nil && field.Caveat.Test == test {
			return field
		}
	}
	return nil
}

func isSize(c *catalog.Column) bool {
	return c == catalog.Quantity || c == catalog.LongQuantity || c == catalog.ShortQuantity
}

// HasSize reports whether some field gives the number of options.
func (l *Layout) HasSize() bool {
	return l.Has(catalog.Quantity, catalog.LongQuantity, catalog.ShortQuantity)
}

// Find returns the table on a tab, or nil if there is no header of that kind.
func Find(source Source, tab *catalog.Tab) *Table {
	f := newFinder(source, tab)
	t := newTable(source, tab)
	var sections []section
	if tab == catalog.Trades {
		sections = t.statement(f)
	}
	if sections == nil {
		sections = f.sections()
	}
	if sections == nil {
		return nil
	}
	t.Rows = make([]Row, 0, sections[len(sections)-1].end-sections[0].last)
	for i := range sections {
		t.add(&sections[i], f.words)
	}
	return t
}

func newTable(source Source, tab *catalog.Tab) *Table {
	const widest = 64 // a wider block is a banner, whose far cells are empty
	t := &Table{Source: source, Tab: tab, merges: map[int][]grid.Range{}}
	for _, m := range source.Merges {
		for column := m.Left; column <= min(m.Right, m.Left+widest); column++ {
			t.merges[column] = append(t.merges[column], m)
		}
	}
	for _, merges := range t.merges {
		slices.SortFunc(merges, func(a, b grid.Range) int { return a.Top - b.Top })
	}
	return t
}

// add sorts the rows of a section.
func (t *Table) add(s *section, words *vocabulary) {
	layout := t.layoutOf(s, words)
	t.Layouts = append(t.Layouts, layout)
	first := len(t.Rows)
	for i := layout.from; i < layout.to; i++ {
		if s.repeats[i] {
			continue
		}
		row := Row{Layout: layout, cells: &t.Grid.Rows[i]}
		switch row.class() {
		case data:
			t.Rows = append(t.Rows, row)
		case aside:
			t.Skipped = append(t.Skipped, row.Number())
		case cash:
			t.Cash = append(t.Cash, row.Number())
		case blank:
		}
	}
	if layout.IsExport {
		t.Rows = t.Rows[:first+len(t.dropLots(layout, t.Rows[first:]))]
	}
}

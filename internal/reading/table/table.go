// Package table finds a table on a tab, and reads its cells by their meaning.
//
// It is the one place that copes with workbooks as people save them: titles and
// totals, headers in other words, and numbers and dates in any local form. What
// is truly ambiguous becomes a Fault that names the cause and the fix.
package table

import (
	"maps"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A Source is a tab to read.
type Source struct {
	*grid.Grid
	File     string // empty for the book itself
	Name     string
	Date1904 bool
}

// A Table is the data rows of one tab.
type Table struct {
	Source
	Tab     *catalog.Tab
	Layouts []*Layout // more than one if a later header differs from the first
	Rows    []Row
	Skipped []int // the numbers of rows that are totals or notes

	merges map[int][]grid.Range // by left column, from the top down
	habits habits
}

// A Layout is the meaning of the columns under one header.
type Layout struct {
	Table     *Table
	HeaderRow int
	Fields    []*Field // every column with a header, from left to right
	// HasSuspects says that some field has a Suspect.
	HasSuspects bool

	byColumn [catalog.MaxColumns][]*Field
	from, to int // its rows in the grid
}

// A Field is one column of the sheet.
type Field struct {
	Index   int // from 0
	Header  string
	Column  *catalog.Column // nil if it is not used
	Suspect *catalog.Column // what an unused header may be a slip for

	unit   unit
	habits habits
}

// Of returns the fields that claim a meaning, the one with its very name first.
func (l *Layout) Of(c *catalog.Column) []*Field { return l.byColumn[c.ID] }

// Find returns the table on a tab, or nil if there is no header of that kind.
func Find(source Source, tab *catalog.Tab) *Table {
	f := finder{source.Grid, tab, vocabularyOf(tab)}
	h := f.firstHeading()
	if h.score == 0 {
		return nil
	}
	t := newTable(source, tab)
	layout := t.addLayout(h)
	t.Rows = make([]Row, 0, len(t.Grid.Rows)-h.last-1)
	for i := h.last + 1; i < len(t.Grid.Rows); i++ {
		if next := f.laterHeading(i, h); next.score > 0 {
			if i = next.last; !maps.Equal(next.texts, h.texts) {
				layout.to = next.first
				h, layout = next, t.addLayout(next)
			}
			continue
		}
		row := Row{layout, &t.Grid.Rows[i]}
		switch row.class() {
		case data:
			t.Rows = append(t.Rows, row)
		case aside:
			t.Skipped = append(t.Skipped, row.Number())
		case blank:
		}
	}
	return t
}

func newTable(source Source, tab *catalog.Tab) *Table {
	t := &Table{Source: source, Tab: tab, merges: map[int][]grid.Range{}}
	for _, m := range source.Merges {
		if m.Bottom > m.Top {
			t.merges[m.Left] = append(t.merges[m.Left], m)
		}
	}
	for _, merges := range t.merges {
		slices.SortFunc(merges, func(a, b grid.Range) int { return a.Top - b.Top })
	}
	return t
}

// laterHeading finds a header inside the table: the same again, or another.
func (f finder) laterHeading(i int, current heading) heading {
	first := &f.Rows[current.last].Entries[0]
	repeated := f.Cell(first).Kind == grid.Text && f.At(&f.Rows[i], int(first.Column)) == f.Cell(first)
	if !repeated && f.numbers(i, 1) > 0 {
		return heading{}
	}
	if h := f.headingAt(i); h.score >= min(current.score, 3) {
		return h
	}
	return heading{}
}

func (t *Table) addLayout(h heading) *Layout {
	l := &Layout{Table: t, HeaderRow: t.Grid.Rows[h.last].Number, from: h.last + 1, to: len(t.Grid.Rows)}
	t.Layouts = append(t.Layouts, l)
	words := vocabularyOf(t.Tab)
	for _, index := range slices.Sorted(maps.Keys(h.texts)) {
		field := &Field{Index: index, Header: h.texts[index]}
		l.Fields = append(l.Fields, field)
		if columns, sure := words.meanings(field.Header); sure {
			l.assign(field, l.byValues(field, columns[0]))
		}
	}
	claimed := l.byColumn
	for _, field := range l.Fields {
		if field.Column != nil {
			continue
		}
		hinted, _ := words.meanings(field.Header)
		if i := slices.IndexFunc(hinted, func(c *catalog.Column) bool { return claimed[c.ID] == nil && l.fits(field, c) }); i >= 0 {
			l.assign(field, hinted[i])
		}
	}
	for _, field := range l.Fields {
		if field.Column == nil {
			field.Suspect = suspect(t.Tab, field.Header, func(c *catalog.Column) bool { return l.Of(c) == nil })
			l.HasSuspects = l.HasSuspects || field.Suspect != nil
		}
	}
	return l
}

func (l *Layout) assign(field *Field, c *catalog.Column) {
	field.Column, field.unit = c, unitOf(field.Header, c)
	at := len(l.byColumn[c.ID])
	if literal.Key(field.Header) == literal.Key(c.Name) && (at == 0 || literal.Key(l.byColumn[c.ID][0].Header) != literal.Key(c.Name)) {
		at = 0
	}
	l.byColumn[c.ID] = slices.Insert(l.byColumn[c.ID], at, field)
}

// byValues returns c, unless the values under its header are plainly the choices
// of another column, as with call and put under Style.
func (l *Layout) byValues(field *Field, c *catalog.Column) *catalog.Column {
	confusable := []*catalog.Column{catalog.OptionType, catalog.Product, catalog.Side, catalog.SpotKind}
	if slices.Contains(confusable, c) && !l.fits(field, c) {
		for _, other := range confusable {
			if slices.Contains(l.Table.Tab.Columns, other) && l.fits(field, other) {
				return other
			}
		}
	}
	return c
}

// fits reports whether some of the first values under a header suit column c.
func (l *Layout) fits(field *Field, c *catalog.Column) bool {
	filled := false
	for i := l.from; i < min(l.to, l.from+HeadRows); i++ {
		if cell := l.Table.At(&l.Table.Grid.Rows[i], field.Index); cell.Kind != grid.Empty {
			if filled = true; c.Kind == catalog.Label || suits(cell, c) {
				return true
			}
		}
	}
	return !filled && c.Kind != catalog.Choice
}

// suits reports whether a cell looks like a value of a typed column.
func suits(cell grid.Cell, c *catalog.Column) bool {
	if c.Choices != nil {
		_, ok := c.Choose(cell.String())
		return ok
	}
	return c.Kind != catalog.Label && cell.Kind != grid.Empty &&
		(cell.Kind != grid.Text || startsWithDigit(cell.Text) || (len(cell.Text) < 25 && strings.ContainsAny(cell.Text, "0123456789#")))
}

package table

import (
	"math"
	"strings"
	"sync"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

type dateOrder uint8

const (
	unknownOrder dateOrder = iota
	dayFirst
	monthFirst
)

// habits are what a whole column shows about how it was typed. They are worked
// out only when a cell is ambiguous.
type habits struct {
	once sync.Once

	point, comma         bool // some number can only have that decimal mark
	dayFirst, monthFirst bool // some date can only have that order
	eitherOrder          bool // some text date has both
	lateSerial           bool // some real date has a day above 12
	largest              float64
	filled               bool
}

func (l *Layout) habitsOf(field *Field) *habits {
	h := &field.habits
	h.once.Do(func() {
		for i := l.from; i < l.to; i++ {
			v := Row{l, &l.Table.Grid.Rows[i]}.Value(field)
			h.observe(&v)
		}
	})
	return h
}

// marks says which decimal marks the numbers of the whole table show.
func (t *Table) marks() *habits {
	t.habits.once.Do(func() {
		for _, row := range t.Rows {
			for _, field := range row.Layout.Fields {
				if field.Column == nil || field.Column.Kind == catalog.Label {
					continue
				}
				if v := row.Value(field); strings.Contains(v.Text, ",") || strings.Count(v.Text, ".") > 1 ||
					(!t.habits.point && field.Column.Kind != catalog.Term && strings.Contains(v.Text, ".")) {
					t.habits.observe(&v)
				}
			}
		}
	})
	return &t.habits
}

func (h *habits) observe(v *Value) {
	h.filled = h.filled || v.Filled()
	if v.Kind == grid.Number {
		h.largest = max(h.largest, math.Abs(v.Number))
		h.lateSerial = h.lateSerial || (v.Format == grid.Date && literal.SerialDate(v.Number, v.Row.Layout.Table.Date1904).Day() > 12)
	}
	if v.Kind != grid.Text {
		return
	}
	for _, item := range v.Items() {
		if n, ok := literal.ParseNumber(item.Text); ok {
			h.point, h.comma = h.point || math.IsNaN(n.Comma), h.comma || math.IsNaN(n.Point)
			h.largest = max(h.largest, math.Abs(n.Value()))
		} else if d, ok := literal.ParseDate(item.Text); ok {
			h.dayFirst, h.monthFirst = h.dayFirst || d.MonthFirst.IsZero(), h.monthFirst || d.DayFirst.IsZero()
			h.eitherOrder = h.eitherOrder || (!d.DayFirst.IsZero() && !d.MonthFirst.IsZero() && !d.DayFirst.Equal(d.MonthFirst))
		}
	}
}

// AnyFilled reports whether some row of data has a value in that column.
func (l *Layout) AnyFilled(c *catalog.Column) bool {
	for _, field := range l.Of(c) {
		if l.habitsOf(field).filled {
			return true
		}
	}
	return false
}

// Items returns the values in a cell: its own, or in a List column those between
// its semicolons.
func (v *Value) Items() []Value {
	if v.Kind != grid.Text {
		return []Value{*v}
	}
	var items []Value
	for text := range strings.FieldsFuncSeq(v.Text, func(r rune) bool { return (r == ';' || r == '\n') && v.Field.Column.Kind == catalog.List }) {
		item := *v
		if item.Text = grid.Trim(text); item.Text != "" {
			items = append(items, item)
		}
	}
	return items
}

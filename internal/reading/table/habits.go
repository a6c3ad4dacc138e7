package table

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"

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
// out when they are first asked for, as that takes a pass over the column.
type habits struct {
	once sync.Once

	point, comma         bool // some number can only have that decimal mark
	dayFirst, monthFirst bool // some date can only have that order
	eitherOrder          bool // some text date has both
	lateSerial           bool // some real date has a day above 12
	largest              float64
	filled, negative     bool
	namesOptions         bool // as an asset class

	// lentMark and lentOrder say that the rest of the file has settled one of its cells.
	lentMark, lentOrder atomic.Bool
}

func (l *Layout) habitsOf(field *Field) *habits {
	h := &field.habits
	h.once.Do(func() {
		for i := l.from; i < l.to; i++ {
			v := Row{Layout: l, cells: &l.Table.Grid.Rows[i]}.Value(field)
			if field.Column == catalog.AssetClass {
				h.namesOptions = h.namesOptions || isOptionClass(v.Cell)
			} else {
				h.observe(&v)
			}
		}
	})
	return h
}

// usedHabits are what the numbers and dates of all the columns in use show.
func (t *Table) usedHabits() *habits {
	h := &t.used
	h.once.Do(func() {
		for _, row := range t.Rows {
			for _, field := range row.Layout.Fields {
				c := field.Column
				if c == nil || c.Kind == catalog.Label || c.Kind == catalog.Choice {
					continue
				}
				v := row.Value(field)
				mayTell := strings.ContainsAny(v.Text, ",/") || strings.Count(v.Text, ".") > 1 ||
					(!h.point && c.Kind != catalog.Term && strings.Contains(v.Text, "."))
				if mayTell {
					h.observe(&v)
				}
			}
		}
	})
	return h
}

// unusedHabits are what the other columns of numbers or dates show, and the dates in the titles.
func (t *Table) unusedHabits() *habits {
	h := &t.unused
	h.once.Do(func() {
		for _, l := range t.Layouts {
			for _, field := range l.Fields {
				if field.Column != nil || 2*(l.count(field, isNumeric)+l.count(field, isDate)) <= l.count(field, isAny) {
					continue
				}
				for _, cell := range l.sample(field) {
					h.observe(&Value{Cell: cell, Row: Row{Layout: l}, Field: field})
				}
			}
		}
		for i := range min(t.Layouts[0].from, HeadRows) {
			for _, e := range t.Grid.Rows[i].Entries {
				for word := range strings.FieldsSeq(t.Cell(&e).Text) {
					h.observeDate(word)
				}
			}
		}
	})
	return h
}

// fileMarks returns the decimal marks that the file shows, looking first where it matters.
func (t *Table) fileMarks() (point, comma bool) {
	h := t.usedHabits()
	if !h.point && !h.comma {
		h = t.unusedHabits()
	}
	return h.point, h.comma
}

// fileOrder is fileMarks for the order of day and month.
func (t *Table) fileOrder() (day, month bool) {
	used, unused := t.usedHabits(), t.unusedHabits()
	return used.dayFirst || unused.dayFirst, used.monthFirst || unused.monthFirst
}

func (h *habits) observe(v *Value) {
	h.filled = h.filled || v.Filled()
	if v.Kind == grid.Number {
		h.largest = max(h.largest, math.Abs(v.Number))
		h.negative = h.negative || v.Number < 0
		h.lateSerial = h.lateSerial || (v.Format == grid.Date && literal.SerialDate(v.Number, v.Row.Layout.Table.Date1904).Day() > 12)
	}
	if v.Kind != grid.Text {
		return
	}
	for _, item := range v.Items() {
		if date, amount, found := strings.Cut(item.Text, "="); found {
			h.observeDate(grid.Trim(date))
			item.Text = grid.Trim(amount)
		}
		n, ok := literal.ParseNumber(item.Text)
		if !ok {
			h.observeDate(item.Text)
			continue
		}
		h.point = h.point || math.IsNaN(n.Comma)
		h.comma = h.comma || math.IsNaN(n.Point)
		h.largest = max(h.largest, math.Abs(n.Value()))
		h.negative = h.negative || n.Value() < 0
	}
}

func (h *habits) observeDate(text string) {
	if d, ok := literal.ParseDate(text); ok {
		h.dayFirst = h.dayFirst || d.MonthFirst.IsZero()
		h.monthFirst = h.monthFirst || d.DayFirst.IsZero()
		h.eitherOrder = h.eitherOrder || d.Ambiguous()
	}
}

// A Loan is a way of writing that a column did not show, and the rest of the file did.
type Loan struct {
	Field *Field
	What  string // "decimal mark" or "order of day and month"
	Rows  int    // whose reading it settled
}

// Loans lists those that reading the table has needed so far.
func (t *Table) Loans() (loans []Loan) {
	for _, l := range t.Layouts {
		for _, field := range l.Fields {
			if field.Column == nil && field.Suspect == nil { // it moves no number
				continue
			}
			add := func(what string, isAmbiguous func(string) bool) {
				loan := Loan{Field: field, What: what}
				for i := l.from; i < l.to; i++ {
					if isAmbiguous(t.At(&t.Grid.Rows[i], field.Index).Text) {
						loan.Rows++
					}
				}
				loans = append(loans, loan)
			}
			if field.habits.lentMark.Load() {
				add("decimal mark", func(text string) bool {
					n, _ := literal.ParseNumber(grid.Trim(text))
					return n.Ambiguous()
				})
			}
			if field.habits.lentOrder.Load() {
				add("order of day and month", func(text string) bool {
					d, _ := literal.ParseDate(grid.Trim(text))
					return d.Ambiguous()
				})
			}
		}
	}
	return loans
}

// Varies reports whether a field has more than one date or number.
func (l *Layout) Varies(field *Field) bool {
	field.compared.Do(func() {
		first := ""
		for i := l.from; i < l.to && !field.varies; i++ {
			if text := l.Table.At(&l.Table.Grid.Rows[i], field.Index).String(); strings.ContainsFunc(text, unicode.IsDigit) {
				first = cmp.Or(first, text)
				field.varies = text != first
			}
		}
	})
	return field.varies
}

// ShowsDayFirst reports whether some date in the file, or in its symbols, has the day first.
func (t *Table) ShowsDayFirst() bool {
	h := &t.ofSymbols
	h.once.Do(func() {
		for _, l := range t.Layouts {
			for _, field := range l.Of(catalog.Symbol) {
				for _, cell := range l.sample(field) {
					for word := range strings.FieldsSeq(cell.Text) {
						h.observeDate(word)
					}
				}
			}
		}
	})
	day, _ := t.fileOrder()
	return day || h.dayFirst
}

// AnyNegative reports whether some number in that column is below 0.
func (l *Layout) AnyNegative(c *catalog.Column) bool {
	return slices.ContainsFunc(l.Of(c), func(field *Field) bool { return l.habitsOf(field).negative })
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

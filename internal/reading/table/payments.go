package table

import (
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

var eachQuarter = literal.NewPattern(`^(?:quarterly|per (?:quarter|qtr))$`)

// Payment reads a dividend: an amount of cash or, if it is written as a percentage, a share of the spot.
func (v *Value) Payment() (x float64, isShare bool, fault *Fault) {
	x, written, fault := v.Written()
	switch u := v.Field.unit; {
	case fault != nil:
		return x, false, fault
	case u.foreign != "" && !eachQuarter.MatchString(u.foreign):
		x, fault = wrongUnit("the header says %q, a unit that is not converted; enter each dividend in the unit of spot", u.foreign)
		return x, false, fault
	case x < 0:
		return math.NaN(), false, &Fault{Code: "invalid_value", Fix: "enter a dividend of 0 or more"}
	case written.Relative:
		return x, true, nil
	case u.shift < 0:
		return literal.Shift(x, u.shift), true, nil
	}
	return x, false, v.doubtPoint(written)
}

// ListsPayments reports whether the cell gives amounts with their own dates, as 2027-02-08=0.24 does.
func (v *Value) ListsPayments() bool { return listsPayments(v.Cell) }

func listsPayments(cell grid.Cell) bool {
	return cell.Kind == grid.Text && strings.Index(cell.Text, "=") > 0
}

// NamesYield reports whether the header says that it holds no cash.
func (f *Field) NamesYield() bool {
	return f.Ground == ByMapping || slices.ContainsFunc([]string{"yield", "yld", "rate", "%", "pct", "percent", "bp"},
		func(word string) bool { return strings.Contains(strings.ToLower(f.Header), word) })
}

// pairDividends lets go of amounts with no dates and of dates with no amounts, which are then doubted
// like any unused column.
func (l *Layout) pairDividends() {
	if l.Table.Tab == catalog.Dividends {
		return
	}
	if !l.Has(catalog.ExDates) {
		l.release(catalog.CashDividends, func(f *Field) bool {
			return l.count(f, listsPayments) == 0 && literal.Key(f.Header) != literal.Key(catalog.CashDividends.Name)
		})
	}
	if !l.Has(catalog.CashDividends) && !slices.ContainsFunc(l.Of(catalog.Dividend), func(f *Field) bool { return !f.NamesYield() }) {
		l.release(catalog.ExDates, func(*Field) bool { return true })
	}
}

// release takes its meaning from each field of a column that fails a test, unless the analyst gave it.
func (l *Layout) release(c *catalog.Column, fails func(*Field) bool) {
	var kept []*Field
	for _, field := range l.Of(c) {
		if field.Ground == ByMapping || !fails(field) {
			kept = append(kept, field)
		} else {
			field.Column, field.Ground, field.unit = nil, Unknown, unit{}
		}
	}
	l.byColumn[c.ID] = kept
}

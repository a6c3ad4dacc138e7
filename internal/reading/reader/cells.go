package reader

import (
	"fmt"
	"math"
	"slices"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A calendar turns dates into years.
type calendar struct {
	settings portfolio.Settings
	// dateProblems are those of the settings that it rests on.
	dateProblems []portfolio.Problem
	bookDays     businessDays
}

// A cellReader reads typed values, and collects what is wrong with them.
type cellReader struct {
	*calendar
	problems []portfolio.Problem
	ownDays  businessDays // of the trade that is being read, if it has a calendar
}

func cellAt(row table.Row, column int) portfolio.Cell {
	t := row.Layout.Table
	at := t.Origin(row.Number(), column)
	return portfolio.Cell{File: t.File, Tab: t.Name, Row: at.Row, Column: at.Column}
}

func firstCell(row table.Row) portfolio.Cell { return cellAt(row, row.Layout.Fields[0].Index) }

// cornerOf returns the first cell of a header of Trades.
func cornerOf(layout *table.Layout) portfolio.Cell {
	return portfolio.Cell{Tab: layout.Table.Name, Row: layout.HeaderRow, Column: layout.Fields[0].Index}
}

// cellOf returns the row's cell of a column, or else its first.
func cellOf(row table.Row, c *catalog.Column) portfolio.Cell {
	if c == nil || !row.Layout.Has(c) {
		return firstCell(row)
	}
	return cellAt(row, row.Layout.Of(c)[0].Index)
}

// columnName is the name to call a field by: that of its column, or the other
// official name of expiry.
func columnName(field *table.Field) string {
	switch {
	case field.Column == nil:
		return field.Header
	case field.Column == catalog.Expiry && literal.Key(field.Header) == "maturity":
		return "maturity"
	}
	return field.Column.Name
}

// shown returns a value much as the sheet shows it.
func shown(v *table.Value) string {
	switch {
	case v.Kind == grid.Uncalculated:
		return "a formula"
	case v.Kind == grid.Number && v.Format == grid.Percent:
		return grid.Cell{Kind: grid.Number, Number: literal.Shift(v.Number, 2)}.String() + "%"
	case v.Kind == grid.Number && v.Format == grid.Date && v.Number > 60 && v.Number < 1e6:
		return literal.SerialDate(v.Number, v.Row.Layout.Table.Date1904).Format(time.DateOnly)
	}
	return v.String()
}

func (r *cellReader) report(severity pricing.Severity, code string, v *table.Value, fix string) {
	r.add(portfolio.Problem{Severity: severity, Code: code, Cell: cellAt(v.Row, v.Field.Index), Column: columnName(v.Field),
		Value: shown(v), Fix: fix})
}

func (r *cellReader) add(p portfolio.Problem) {
	if recent := r.problems[max(len(r.problems)-50, 0):]; !slices.Contains(recent, p) {
		r.problems = append(r.problems, p)
	}
}

// accept reports a fault, if there is one, and returns whether the value is usable.
func (r *cellReader) accept(v *table.Value, fault *table.Fault) bool {
	switch {
	case fault == nil:
		return true
	case fault.Doubt:
		r.report(pricing.Warning, fault.Code, v, fault.Fix)
		return true
	}
	r.report(pricing.Error, fault.Code, v, fault.Fix)
	return false
}

// missing reports an empty value at the first of the rows that has its column.
func (r *cellReader) missing(c *catalog.Column, fix string, rows ...table.Row) {
	cell := cellAt(rows[0], rows[0].Layout.Fields[0].Index)
	for _, row := range slices.Backward(rows) {
		if row.Layout != nil && row.Layout.Of(c) != nil {
			cell = cellAt(row, row.Layout.Of(c)[0].Index)
		}
	}
	for _, row := range rows {
		if field := suspectFor(row, c); field != nil {
			fix = fmt.Sprintf("did you mean the column headed %q? Rename it %s", field.Header, c.Name)
		}
	}
	r.add(portfolio.Problem{Severity: pricing.Error, Code: "missing_value", Cell: cell, Column: c.Name, Fix: c.Name + " is missing; " + fix})
}

// suspectFor returns the field whose header may be a slip for c, or nil.
func suspectFor(row table.Row, c *catalog.Column) *table.Field {
	if row.Layout != nil {
		for _, field := range row.Layout.Fields {
			if field.Suspect == c {
				return field
			}
		}
	}
	return nil
}

// get returns the first value of a column in the rows. Where a row has several
// fields with that meaning, they must agree; where it has a near miss instead, the
// value that is passed over gets a warning.
func (r *cellReader) get(c *catalog.Column, rows ...table.Row) (v table.Value) {
	r.find(&v, c, rows)
	return v
}

// find is get, without copying the value about.
func (r *cellReader) find(v *table.Value, c *catalog.Column, rows []table.Row) {
	for _, row := range rows {
		if row.Layout == nil {
			continue
		}
		fields := row.Layout.Of(c)
		if fields == nil && row.Layout.HasSuspects {
			r.doubtSuspect(row, c)
		}
		for i, field := range fields {
			row.Read(field, v)
			if v.Hides {
				r.report(pricing.Warning, "hidden_value", v,
					"the cell is merged, and hides another value than it shows; what shows was used; unmerge it")
			}
			if v.Filled() {
				for _, rival := range fields[i+1:] {
					r.compare(*v, row.Value(rival))
				}
				return
			}
		}
	}
	if v.Field != nil {
		*v = table.Value{}
	}
}

// need is get, with an error if the cell is empty.
func (r *cellReader) need(c *catalog.Column, fix string, row table.Row) table.Value {
	v := r.get(c, row)
	if !v.Filled() {
		r.missing(c, fix, row)
	}
	return v
}

func (r *cellReader) doubtSuspect(row table.Row, c *catalog.Column) {
	if field := suspectFor(row, c); field != nil {
		if v := row.Value(field); v.Filled() {
			fix := "this column was not used; did you mean " + c.Name + "? If so, rename it"
			if c == catalog.Quantity {
				fix += ", as long as it is a number of options and no amount of money"
			}
			r.report(pricing.Warning, "unknown_column", &v, fix)
		}
	}
}

func (r *cellReader) compare(taken, rival table.Value) {
	if !rival.Filled() || (taken.Field.Column.Kind == catalog.Label && taken.Field.Column != catalog.Model) {
		return
	}
	quiet := cellReader{calendar: r.calendar}
	severity := pricing.Error
	switch taken.Field.Column.Kind {
	case catalog.Amount, catalog.Fraction:
		if a, b := quiet.number(&taken, 0), quiet.number(&rival, 0); math.Abs(a-b) <= 1e-12*math.Abs(a) {
			return
		}
	case catalog.Term:
		a, _ := quiet.years(&taken)
		b, _ := quiet.years(&rival)
		if gap := math.Abs(a - b); gap <= sameDay {
			return
		} else if gap <= 3.0/365+0.015*math.Abs(a) { // another day count, or the day before
			severity = pricing.Warning
		}
	case catalog.Choice:
		a, b := pricing.Product(quiet.choice(&taken)), pricing.Product(quiet.choice(&rival))
		if taken.Field.Column == catalog.Product && (isStyleOf(a, b) || isStyleOf(b, a)) {
			return
		}
		if a == b || (rival.Field.Ground != table.ByName && b == "") {
			return
		}
	case catalog.Label, catalog.List:
		if literal.NameKey(taken.String()) == literal.NameKey(rival.String()) {
			return
		}
	}
	r.report(severity, "conflicting_columns", &taken, fmt.Sprintf("column %s (%s) says %q instead; clear or rename one of the two",
		grid.ColumnName(rival.Field.Index), rival.Field.Header, shown(&rival)))
}

// label returns "" for a cell that is empty or faulty.
func (r *cellReader) label(v *table.Value) string {
	text, fault := v.Label()
	r.accept(v, fault)
	return text
}

// choice returns "" for a cell that is empty or faulty.
func (r *cellReader) choice(v *table.Value) string {
	if !v.Filled() {
		return ""
	}
	choice, fault := v.Choice()
	r.accept(v, fault)
	return choice
}

// number returns NaN for a cell that is empty or faulty.
func (r *cellReader) number(v *table.Value, plausible float64) float64 {
	if !v.Filled() {
		return math.NaN()
	}
	x, fault := v.Float(plausible)
	r.accept(v, fault)
	return x
}

// numberOr is number, with a default for an empty cell.
func (r *cellReader) numberOr(v *table.Value, empty float64) float64 {
	if !v.Filled() {
		return empty
	}
	return r.number(v, v.Field.Column.Plausible)
}

// failed reports whether there is an error about that column, or about any for "".
func (r *cellReader) failed(column string) bool {
	return slices.ContainsFunc(r.problems, func(p portfolio.Problem) bool {
		return p.Severity == pricing.Error && (column == "" || p.Column == column)
	})
}

// worstFew returns the first few problems, errors first, for many trades to inherit.
func (r *cellReader) worstFew() []portfolio.Problem {
	slices.SortStableFunc(r.problems, func(a, b portfolio.Problem) int { return int(b.Severity) - int(a.Severity) })
	return r.problems[:min(len(r.problems), 10)]
}

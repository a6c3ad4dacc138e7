package table

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

func format(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }

func notANumber(fix string) (float64, *Fault) {
	return math.NaN(), &Fault{Code: "not_a_number", Fix: fix}
}

func wrongUnit(format string, args ...any) (float64, *Fault) {
	return math.NaN(), &Fault{Code: "wrong_unit", Fix: fmt.Sprintf(format, args...)}
}

// isBare reports whether the cell is a number with no unit, from its format or its header.
func (v *Value) isBare() bool {
	u := &v.Field.unit
	return v.Kind == grid.Number && v.Format == grid.General && u.shift == 0 && !u.money && u.foreign == "" && u.doubt == ""
}

// Float reads a number, as a plain decimal whatever unit it was written in. A bare
// one larger than plausible is a fault, unless plausible is 0.
func (v *Value) Float(plausible float64) (float64, *Fault) {
	if v.isBare() && (plausible == 0 || math.Abs(v.Number) <= plausible) {
		return v.Number, nil
	}
	x, written, fault := v.Written()
	if fault != nil {
		return x, fault
	}
	c, u := v.Field.Column, v.Field.unit
	switch {
	case u.foreign != "":
		return wrongUnit("the header says %q, a unit that is not converted; convert the column and take the unit out of its header", u.foreign)
	case c.Kind == catalog.Amount && (written.Relative || u.shift < 0):
		return wrongUnit("a percentage cannot be used here; enter the amount itself")
	case c.Kind == catalog.Fraction && (written.Money || u.money):
		return wrongUnit("an amount of money cannot be used here; enter a decimal or a percentage")
	case written.Relative:
		return x, u.fault()
	case u.shift != 0:
		return literal.Shift(x, u.shift), cmp.Or(u.fault(), v.doubtCash(x), v.doubtPercentHeader(x), v.doubtPoint(written))
	case c == catalog.Dividend && plausible > 0 && x > plausible:
		return wrongUnit("that would be a yield of %s%%; if a yield is meant, enter %s or %s%%, and enter cash under cash_dividends",
			format(100*x), format(x/100), format(x))
	case plausible > 0 && math.Abs(x) > plausible:
		return wrongUnit("that would be %s%%; enter %s or %s%%", format(100*x), format(x/100), format(x))
	}
	return x, cmp.Or(u.fault(), v.doubtCash(x), v.doubtMultiple(x), v.doubtPoint(written))
}

// doubtCash asks about a dividend in a currency format.
func (v *Value) doubtCash(x float64) *Fault {
	if v.Format != grid.Money || v.Field.Column != catalog.Dividend || x == 0 {
		return nil
	}
	return &Fault{Code: "doubtful_unit", Doubt: true, Fix: "it was read as a yield, but it is formatted as money, so it may be cash, " +
		"which goes under cash_dividends; if it is a yield, format it as a percentage"}
}

// doubtMultiple asks about a quantity that shows as 5k or 5m, and holds 5.
func (v *Value) doubtMultiple(x float64) *Fault {
	if (v.Format != grid.Multiple && v.Format != grid.MonthsOrMillions) || !isSize(v.Field.Column) || x == 0 {
		return nil
	}
	return &Fault{Code: "doubtful_unit", Doubt: true, Fix: fmt.Sprintf(
		"its format shows thousands or millions, but the cell holds %s, and that was taken; enter the whole number, or change the format",
		format(x))}
}

// doubtPoint asks about a text such as 5.550, if no other shows what a point means.
func (v *Value) doubtPoint(n literal.Number) *Fault {
	if v.Kind != grid.Text || v.Field.Column.Kind != catalog.Amount || !n.Ambiguous() {
		return nil
	}
	if point, comma := v.Row.Layout.Table.fileMarks(); point || comma {
		return nil
	}
	return &Fault{Code: "ambiguous_number", Doubt: true,
		Fix: fmt.Sprintf("it is text, and was read as %s, not %s; enter it as a number", format(n.Point), format(n.Comma))}
}

// doubtPercentHeader asks about decimals under a header that says percent.
func (v *Value) doubtPercentHeader(x float64) *Fault {
	small := 0.1
	if v.Field.Column == catalog.Vol {
		small = 1
	}
	if v.Field.unit.shift != -2 || x == 0 || math.Abs(x) >= small ||
		(v.Field.Column != catalog.Vol && v.Row.Layout.habitsOf(v.Field).largest >= small) {
		return nil
	}
	return &Fault{Code: "doubtful_unit", Doubt: true, Fix: fmt.Sprintf(
		"the header says percent, so it was read as %s%%; if %s%% is meant, enter %[2]s", format(x), format(100*x))}
}

// Written returns the number in the cell, with the unit that the cell itself gives.
func (v *Value) Written() (x float64, written literal.Number, fault *Fault) {
	if fault := v.broken(); fault != nil {
		return math.NaN(), written, fault
	}
	if v.Kind == grid.Number {
		x = v.Number
		switch v.Format {
		case grid.Date:
			x, fault = notANumber("the cell is formatted as a date; enter a number and format it as one")
		case grid.PercentSign:
			x = literal.Shift(x, -2)
		case grid.BasisPoints:
			x = literal.Shift(x, -4)
		default: // the number is as it is stored
		}
		return x, literal.Number{Relative: v.Format.IsRelative()}, fault
	}
	written, ok := literal.ParseNumber(grid.Trim(v.Text))
	if !ok {
		x, fault = notANumber("enter a number")
		return x, written, fault
	}
	x, fault = v.decide(written)
	return x, written, fault
}

// decide lets the column settle the decimal mark, or else the rest of the file. Where
// nothing does, a point is a decimal point.
func (v *Value) decide(n literal.Number) (float64, *Fault) {
	if !n.Ambiguous() {
		return n.Value(), nil
	}
	h := v.Row.Layout.habitsOf(v.Field)
	point, comma := h.point, h.comma
	hasPoint := math.Abs(n.Point) < math.Abs(n.Comma)
	if !point && !comma {
		point, comma = v.Row.Layout.Table.fileMarks()
		isThousands := point != comma && hasPoint == comma
		switch {
		case isThousands && v.Field.Column != nil && v.Field.Column.Kind != catalog.Amount: // no rate or life is in the thousands
			point, comma = true, true
		case isThousands || (comma && !point):
			h.lentMark.Store(true)
		}
	}
	switch {
	case comma && !point:
		return n.Comma, nil
	case !comma && (point || hasPoint):
		return n.Point, nil
	}
	return math.NaN(), &Fault{Code: "ambiguous_number", Fix: fmt.Sprintf(
		"that could be %s or %s, and the file does not say which; enter it as a number, or with more or fewer than three decimals",
		format(n.Point), format(n.Comma))}
}

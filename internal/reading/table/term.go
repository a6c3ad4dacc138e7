package table

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/literal"
)

// A Term is a point in time: a date, or else a tenor from the valuation date.
type Term struct {
	Date  time.Time
	Tenor literal.Tenor
}

// A bare number is years up to maxYears, and a serial date from 1954 to 2199.
const (
	maxYears    = 100
	FirstSerial = 20_000
	lastSerial  = 109_574
)

func badTerm(fix string) (Term, *Fault) { return Term{}, &Fault{Code: "not_a_date", Fix: fix} }

const termFix = "enter a date such as 2027-12-17, a tenor such as 6M or 90D, or years from 0 to 100"

// Term reads a date, a tenor or a number of years.
func (v *Value) Term() (Term, *Fault) {
	if fault := v.broken(); fault != nil {
		return Term{}, fault
	}
	if v.Kind == grid.Number && v.Format == grid.Date {
		if v.Number < FirstSerial || v.Number > lastSerial {
			return badTerm("the cell is formatted as a date, but holds none in range; " + termFix)
		}
		return v.serial(v.Number)
	}
	x, written, fault := v.Written()
	switch {
	case fault == nil && (written.Relative || written.Money):
		return badTerm(termFix)
	case fault == nil:
		return v.termOfNumber(x)
	case fault.Code != "not_a_number":
		return Term{}, fault
	}
	text := grid.Trim(v.Text)
	if date, ok := literal.ParseDate(text); ok {
		return v.order(date)
	}
	if tenor, ok := literal.ParseTenor(text); ok {
		return Term{Tenor: tenor}, nil
	}
	return badTerm(termFix)
}

// formatPeriods are the number formats that give a unit as a header does.
var formatPeriods = map[grid.Format]byte{grid.Days: 'd', grid.Weeks: 'w', grid.Months: 'm', grid.MonthsOrMillions: 'm', grid.Years: 'y'}

func (v *Value) termOfNumber(x float64) (Term, *Fault) {
	u, shown := v.Field.unit, formatPeriods[v.Format]
	u.period = cmp.Or(u.period, shown)
	switch {
	case v.Format == grid.UnclearPeriod:
		return badTerm("the cell's format shows a unit that is not plainly calendar days, weeks, months or years; " +
			"enter a date, or a tenor such as 6M or 90D")
	case shown != 0 && shown != u.period:
		return badTerm("the cell's format shows another unit than its header; make them agree, or enter a tenor such as 6M or 90D")
	case u.foreign != "":
		return badTerm(fmt.Sprintf("the header says %q, which is not counted; enter dates or calendar days", u.foreign))
	case u.period != 0 && u.period != 'y' && x < FirstSerial:
		return Term{Tenor: literal.Tenor{}.Plus(x, u.period)}, nil
	case x > 0 && x <= maxYears && u.period == 0:
		return Term{Tenor: literal.Tenor{Years: x}}, u.fault()
	case x >= 0 && x <= maxYears:
		return Term{Tenor: literal.Tenor{Years: x}}, nil
	case x >= FirstSerial && x <= lastSerial && u.period == 0:
		return v.serial(x)
	}
	if date, ok := literal.ParseDate(strconv.FormatFloat(x, 'f', -1, 64)); ok {
		return v.order(date)
	}
	if x > maxYears && x < 1900 && x == math.Trunc(x) {
		return badTerm(fmt.Sprintf("that is too many years; if days are meant, enter %gD", x))
	}
	return badTerm(termFix)
}

// serial reads a real date. Excel, given dates in the other order than its own,
// swaps day and month where it can and leaves the rest as text; a column that
// looks like that gets a doubt.
func (v *Value) serial(number float64) (Term, *Fault) {
	date := literal.SerialDate(number, v.Row.Layout.Table.Date1904)
	if date.Day() <= 12 && date.Day() != int(date.Month()) {
		if h := v.Row.Layout.habitsOf(v.Field); h.dayFirst != h.monthFirst && !h.eitherOrder && !h.lateSerial {
			return Term{Date: date}, &Fault{Code: "doubtful_date", Doubt: true, Fix: "it was read as " + date.Format("2 January 2006") +
				", but other dates of the column are text, so Excel may have swapped day and month; check it, and enter all as dates"}
		}
	}
	return Term{Date: date}, nil
}

// order lets the header, the column or else the rest of the file settle whether the day comes first.
func (v *Value) order(d literal.Date) (Term, *Fault) {
	switch {
	case d.MonthFirst.IsZero() || d.DayFirst.Equal(d.MonthFirst):
		return Term{Date: d.DayFirst}, nil
	case d.DayFirst.IsZero():
		return Term{Date: d.MonthFirst}, nil
	}
	h, said := v.Row.Layout.habitsOf(v.Field), v.Field.unit.order
	day, month := h.dayFirst || said == dayFirst, h.monthFirst || said == monthFirst
	if !day && !month && !d.Dotted {
		day, month = v.Row.Layout.Table.fileOrder()
		if day != month {
			h.lentOrder.Store(true)
		}
	}
	switch {
	case month && !day:
		return Term{Date: d.MonthFirst}, nil
	case !month && (day || d.Dotted):
		return Term{Date: d.DayFirst}, nil
	}
	return Term{}, &Fault{Code: "ambiguous_date", Fix: fmt.Sprintf("that could be %s or %s, and the file does not say which; enter %s or %s",
		d.DayFirst.Format("2 January"), d.MonthFirst.Format("2 January"), d.DayFirst.Format(time.DateOnly), d.MonthFirst.Format(time.DateOnly))}
}

// HasTimeOfDay reports whether a date has a time other than midnight, which Term drops.
func (v *Value) HasTimeOfDay() bool {
	if v.Kind == grid.Number {
		return v.Number >= FirstSerial && math.Abs(v.Number-math.Round(v.Number)) > 1.0/1440
	}
	before, after, found := strings.Cut(v.Text, ":")
	return found && (!strings.HasSuffix(before, "00") || !strings.HasPrefix(after, "00"))
}

// Clock reads a time of day, alone or after a date, as the time since midnight.
func (v *Value) Clock() (time.Duration, *Fault) {
	if fault := v.broken(); fault != nil {
		return 0, fault
	}
	isFraction := v.Number >= 0 && v.Number < 1 // as Excel keeps a time
	if v.Kind == grid.Number && (isFraction || v.HasTimeOfDay()) {
		return time.Duration(math.Mod(math.Round(v.Number*86400), 86400)) * time.Second, nil
	}
	if clock, ok := literal.ParseClock(cmp.Or(literal.ClockAfterDate(v.Text), v.Text)); ok {
		return clock, nil
	}
	return 0, &Fault{Code: "not_a_time", Fix: "enter a time of day such as 16:00, with no time zone: all times are on one clock"}
}

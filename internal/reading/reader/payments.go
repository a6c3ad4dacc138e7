package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// payments are the dividends of one underlying or trade, as one place gives them.
type payments struct {
	*pricing.Dividends // nil if none is to come, or if they have errors
	list               []payment
	row                table.Row           // the first that gives them
	problems           []portfolio.Problem // which every trade that uses them inherits
	units              []paymentUnit       // that those to come are said to be in

	isPair bool // they are amounts beside ex-dates, which is how a broker gives only the next or the last
	isNone bool // the analyst says that there are none
}

// A payment is one dividend. Its figures are NaN if it cannot be read.
type payment struct {
	pricing.Dividend
	when       Figure
	date, size table.Value
}

// prevailing returns the first, unless it is nil or only a dividend of the past.
func prevailing(first, second *payments) *payments {
	if first == nil || (second != nil && first.isPair && !first.isNone && first.Dividends == nil && portfolio.Worst(first.problems) < pricing.Error) {
		return second
	}
	return first
}

// within returns those that go ex in a trade's life.
func (p *payments) within(t *pricing.Trade) []pricing.Dividend {
	if p == nil {
		return nil
	}
	return slices.DeleteFunc(p.List(), func(d pricing.Dividend) bool { return !(d.Years <= t.Years+sameDay) })
}

func (p *payments) paysCashIn(t *pricing.Trade) bool {
	return slices.ContainsFunc(p.within(t), func(d pricing.Dividend) bool { return d.Amount > 0 })
}

// largestIn returns the cell of the largest in a trade's life, which must have one.
func (p *payments) largestIn(t *pricing.Trade) *table.Value {
	largest := &p.list[0]
	isCounted := func(d *payment) bool { return d.Years > 0 && d.Years <= t.Years+sameDay }
	for i := range p.list {
		if d := &p.list[i]; isCounted(d) && (!isCounted(largest) || d.Amount > largest.Amount) {
			largest = d
		}
	}
	return &largest.size
}

// endsBefore reports whether another dividend would be due by a time, at the pace of the last ones.
func (p *payments) endsBefore(years float64) bool {
	const quarter = 0.3 // and some slack
	n := len(p.list)
	if n == 0 {
		return false
	}
	gap := quarter
	if n > 1 {
		gap = max(1.2*(p.list[n-1].Years-p.list[n-2].Years), 0.1)
	}
	return years > p.list[n-1].Years+gap
}

func (p *payments) spelling() string {
	var parts []string
	for _, d := range p.list {
		when, size := d.when.Text, strconv.FormatFloat(d.Amount, 'g', -1, 64)
		if !d.when.Date.IsZero() {
			when = d.when.Date.Format(time.DateOnly)
		}
		if d.Proportion != 0 {
			size = strconv.FormatFloat(literal.Shift(d.Proportion, 2), 'g', -1, 64) + "%"
		}
		parts = append(parts, when+"="+size)
	}
	return strings.Join(parts, "; ")
}

// A paymentReader collects the dividends of one place.
type paymentReader struct {
	cellReader
	list []payment
}

// A bare number above this is no count of years to a dividend.
const mostBareYears = 10

const paymentFix = "enter each dividend as its ex-date and its amount, separated by semicolons: 2027-02-08=0.24; 128D=0.24"

// read adds one. whole is the cell to blame if a part is missing.
func (r *paymentReader) read(date, size table.Value, whole *table.Value) {
	if !date.Filled() || !size.Filled() {
		r.report(pricing.Error, "invalid_value", whole, paymentFix)
		return
	}
	d := payment{date: date, size: size}
	d.Years, d.when = r.exDate(&date)
	x, isShare, fault := size.Payment()
	if size.Field.Column == catalog.Proportion {
		x, fault = size.Float(catalog.Proportion.Plausible)
		isShare = true
	}
	r.accept(&size, fault)
	d.Amount = x
	if isShare {
		d.Amount, d.Proportion = 0, x
	}
	if isShare && (x < 0 || x >= 1) {
		r.report(pricing.Error, "invalid_value", &size, "enter a proportion from 0 to under 100%")
	}
	r.list = append(r.list, d)
}

// exDate reads a bare whole number as days, if the expiry is given so.
func (r *paymentReader) exDate(v *table.Value) (float64, Figure) {
	x, _, fault := v.Written()
	if fault == nil && x == math.Trunc(x) && x < table.FirstSerial && slices.ContainsFunc(v.Row.Layout.Of(catalog.Expiry), (*table.Field).IsInDays) {
		v = new(v.Part(fmt.Sprintf("%gD", x)))
	} else if fault == nil && x > mostBareYears && x <= 100 {
		r.report(pricing.Error, "not_a_date", v, fmt.Sprintf("that would be years; enter a date, or %gD if days are meant", x))
		return math.NaN(), notAvailable
	}
	ex := r.instant(v)
	years, date := ex.years, ex.date()
	if !ex.day.IsZero() { // as that day begins
		years += r.settings.YearsUntil(0)
	}
	if term, _ := v.Term(); date.IsZero() && !math.IsNaN(years) {
		return years, Figure{Text: term.Tenor.String()}
	}
	return years, Figure{Date: date, Text: shown(v)}
}

// finish puts them in order, and finds one that is given twice.
func (r *paymentReader) finish(first table.Row) *payments {
	slices.SortStableFunc(r.list, func(a, b payment) int { return cmp.Compare(a.Years, b.Years) })
	var list []pricing.Dividend
	for i := range r.list {
		d := &r.list[i]
		if d.Years > 0 && slices.ContainsFunc(list[max(len(list)-4, 0):], d.isAlike) {
			r.report(pricing.Warning, "duplicate_row", &d.size,
				"much the same dividend is given twice for about this ex-date, and both were counted; delete one, or enter their sum")
		}
		list = append(list, d.Dividend)
	}
	p := &payments{list: r.list, row: first, units: unitsOf(r.list)}
	if !r.failed("") {
		var err error
		if p.Dividends, err = pricing.NewDividends(list); err != nil {
			r.report(pricing.Error, "invalid_value", &r.list[0].size, err.Error())
		}
	}
	p.problems = r.worstFew()
	return p
}

package reader

import (
	"fmt"
	"math"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

const scheduleFix = "enter daily, weekly or monthly; the dates, separated by semicolons; or how many are still to come, such as 12"

// schedule reads a frequency, a count, or a list of dates, tenors or years.
func (r *tradeReader) schedule(p *portfolio.Position, c *pricing.Contract, v *table.Value) (s pricing.Schedule) {
	if !v.Filled() {
		return s
	}
	if step, isFrequency := catalog.Frequencies[literal.Key(v.Text)]; isFrequency {
		s.Years = r.regularDates(c, step)
		if r.facts&startsTomorrow != 0 && (step.Days != 1 || c.Average != nil) && len(s.Years) > 1 {
			r.report(pricing.Note, "no_start", v, fmt.Sprintf("that is %d dates, from %s; enter start_date for another first one",
				len(s.Years), r.timing.dates[0].Format(time.DateOnly)))
		}
		return s
	}
	items := v.Items()
	if x, _, fault := v.Written(); len(items) == 1 && fault == nil && x == math.Trunc(x) && x < table.FirstSerial {
		s.Count = int(max(x, 1))
		if x < 1 {
			r.report(pricing.Error, "invalid_value", v, scheduleFix)
		} else if x > 1 && !p.Expiry.IsZero() {
			r.report(pricing.Warning, "count_beside_date", v,
				"a count is spread evenly from today, so the dates move from day to day; list them, or enter daily, weekly or monthly")
		}
		return s
	}
	for i := range items {
		before := len(r.problems)
		date := r.instant(&items[i])
		s.Years = append(s.Years, r.timed(date))
		r.timing.dates = append(r.timing.dates, date.day)
		if math.IsNaN(date.years) {
			if len(r.problems) > before && r.problems[before].Code == "not_a_date" {
				r.problems[before].Fix = scheduleFix
			}
			break
		}
	}
	if s.Years == nil {
		r.report(pricing.Error, "invalid_value", v, scheduleFix)
	}
	return s
}

// regularDates are business days a step apart, from the start, and then the expiry; but not one that is closed,
// if the business day before it is the last of the schedule already.
func (r *tradeReader) regularDates(c *pricing.Contract, step literal.Tenor) (years []float64) {
	const tooMany = 5001 // pricing refuses that many
	days := r.countDays()
	start := r.start(c)
	isMonthEnd := func(day time.Time) bool { return days.After(day, 1).Month() != day.Month() }
	keepsToMonthEnds := step.Months > 0 && isMonthEnd(start) && !r.expiry.day.IsZero() && isMonthEnd(r.expiry.day)
	for k := 0; len(years) < tooMany && !start.IsZero(); k++ {
		day := literal.Tenor{Months: k * step.Months, Days: k * step.Days}.From(start)
		if keepsToMonthEnds && k > 0 {
			day = day.AddDate(0, 1, 1-day.Day()).AddDate(0, 0, -1)
		}
		switch {
		case step.Days == 1 && !days.IsOpen(day):
			continue
		case k > 0:
			day = days.ModifiedFollowing(day)
		default:
			day = days.Following(day)
		}
		if !r.expiry.day.IsZero() && !day.Before(r.expiry.day) {
			break
		}
		date := r.timed(instant{years: r.yearsTo(day), day: day})
		if r.expiry.day.IsZero() && !(date < c.Years-sameDay) {
			break
		}
		if n := len(years); n == 0 || day.After(r.timing.dates[n-1]) { // a long closure can roll two onto one day
			years = append(years, date)
			r.timing.dates = append(r.timing.dates, day)
		}
	}
	if (step.Days == 1 || keepsToMonthEnds) && years != nil && !r.expiry.day.IsZero() && !days.IsOpen(r.expiry.day) {
		return years
	}
	r.timing.dates = append(r.timing.dates, r.expiry.day)
	return append(years, c.Years)
}

// start returns the first day of a regular schedule, or zero if its cell is faulty.
func (r *tradeReader) start(c *pricing.Contract) time.Time {
	v := r.own(catalog.StartDate)
	r.isStartUsed = true
	if !v.Filled() {
		r.facts |= startsTomorrow
		return r.needDays().After(r.settings.ValuationDate, 1)
	}
	start := r.instant(v)
	switch {
	case start.years == 0 && start.day.IsZero():
		return r.settings.ValuationDate
	case start.day.IsZero() && !math.IsNaN(start.years):
		r.report(pricing.Error, "not_a_date", v, "enter a date, or a tenor such as 1M")
	case r.timed(start) > c.Years && c.Years >= 0:
		r.report(pricing.Error, "invalid_value", v, "that is after the expiry; correct one of the two")
	}
	return start.day
}

// doubtStart finds a later start that no schedule has used.
func (r *tradeReader) doubtStart() {
	if r.isStartUsed || !r.row.Layout.Has(catalog.StartDate) {
		return
	}
	v := r.row.Get(catalog.StartDate)
	if !v.Filled() {
		return
	}
	quiet := cellReader{calendar: r.calendar}
	start := quiet.instant(&v)
	if start.years > 0 && (len(r.timing.dates) == 0 || r.timing.dates[0].Before(start.day)) {
		r.report(pricing.Warning, "unpriced_term", &v, "it was not used, as it is only for a schedule such as daily; this price is for a trade that has begun")
	}
}

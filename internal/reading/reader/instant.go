package reader

import (
	"math"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/table"
)

// An instant is a date, a tenor or a number of years, once it has been placed in time.
type instant struct {
	years  float64   // in whole days, if it has a day; NaN if it cannot be read
	day    time.Time // zero for years and hours
	isDate bool      // and no tenor
}

// date is the day, if it was written as one.
func (i instant) date() time.Time {
	if i.isDate {
		return i.day
	}
	return time.Time{}
}

// instant rolls a tenor to a business day, if there is a calendar.
func (r *cellReader) instant(v *table.Value) instant {
	term, fault := v.Term()
	switch {
	case !r.accept(v, fault):
		return instant{years: math.NaN()}
	case !term.Date.IsZero():
		return instant{years: r.yearsTo(term.Date), day: term.Date, isDate: true}
	case term.Tenor.Months == 0 && term.Tenor.Days == 0 && (term.Tenor.Years != 0 || r.settings.ValuationTime == nil):
		return instant{years: term.Tenor.Years}
	}
	today := r.settings.ValuationDate
	day := term.Tenor.From(today)
	if term.Tenor.Years != 0 {
		return instant{years: r.yearsTo(day) + term.Tenor.Years}
	}
	if days := r.days(); days.Calendar != nil && day.After(today) {
		if rolled := days.ModifiedFollowing(day); rolled.After(today) {
			day = rolled
		} else {
			day = days.Following(day)
		}
	}
	return instant{years: r.yearsTo(day), day: day}
}

// years returns the time to a date or a tenor, or NaN, and the date if it is one.
func (r *cellReader) years(v *table.Value) (float64, time.Time) {
	i := r.instant(v)
	return i.years, i.date()
}

// yearsTo passes on the problems of the valuation date and the day count.
func (r *cellReader) yearsTo(day time.Time) float64 {
	for _, p := range r.dateProblems {
		r.add(p)
	}
	if r.settings.DayCount == portfolio.Bus252 {
		return portfolio.YearsOn(&r.settings, r.needDays(), day)
	}
	return r.settings.Years(day)
}

// fullDate reads a date, for which no tenor will do. It returns zero for a cell that is faulty.
func (r *cellReader) fullDate(v *table.Value) time.Time {
	term, fault := v.Term()
	if term.Date.IsZero() && (fault == nil || fault.Code == "not_a_date") {
		fault = &table.Fault{Code: "not_a_date", Fix: "enter a date such as 2027-12-17"}
	}
	r.accept(v, fault)
	return term.Date
}

const sameDay = portfolio.SameDay

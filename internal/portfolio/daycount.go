package portfolio

import (
	"cmp"
	"time"

	"deskpricer/internal/holidays"
)

// SameDay is how close two times must be to count as one date.
const SameDay = 1e-9

// A DayCount turns dates into years.
type DayCount string

// The day counts. ActAct is ISDA's: each day is a share of its own year.
const (
	Act365 DayCount = "ACT/365F"
	Act360 DayCount = "ACT/360"
	ActAct DayCount = "ACT/ACT"
	Bus252 DayCount = "BUS/252"
)

// Years returns the time between two days, negative if to is the earlier. Its business days are
// Monday to Friday.
func (d DayCount) Years(from, to time.Time) float64 { return d.yearsOn(nil, from, to) }

func (d DayCount) yearsOn(days *holidays.Calendar, from, to time.Time) float64 {
	switch d {
	case ActAct:
		return float64(to.Year()-from.Year()) + (shareOfYear(to) - shareOfYear(from))
	case Bus252:
		return float64(cmp.Or(days, &holidays.Calendar{}).Count(from, to)) / d.daysInYear(from)
	default:
		return float64((to.Unix()-from.Unix())/86400) / d.daysInYear(from)
	}
}

// daysInYear is how many of the day that begins then would make a year.
func (d DayCount) daysInYear(day time.Time) float64 {
	switch d {
	case Act360:
		return 360
	case Bus252:
		return 252
	case ActAct:
		return float64(time.Date(day.Year(), time.December, 31, 0, 0, 0, 0, time.UTC).YearDay())
	case Act365:
	}
	return 365
}

func shareOfYear(day time.Time) float64 { return float64(day.YearDay()-1) / ActAct.daysInYear(day) }

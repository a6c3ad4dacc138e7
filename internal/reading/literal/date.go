package literal

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// A Date is a calendar day read from text. Days are midnight UTC throughout.
type Date struct {
	// DayFirst and MonthFirst are the two readings of a text such as 01/02/2027.
	// The one that the text rules out is zero. Where the order is plain, as in
	// 2027-02-01 or 1-Feb-27, they are equal.
	DayFirst, MonthFirst time.Time
	// Dotted is set for 01.02.2027, which only day-first countries write.
	Dotted bool
}

// Ambiguous reports whether the order of day and month changes the date.
func (d Date) Ambiguous() bool {
	return !d.DayFirst.IsZero() && !d.MonthFirst.IsZero() && !d.DayFirst.Equal(d.MonthFirst)
}

var (
	timeOfDay = NewPattern(`(?:t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$`)
	weekday   = NewPattern(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? `)
	yearFirst = NewPattern(`^(\d{4})(?:[-/. ]|年)(\d\d?|\pL+)(?:[-/. ]|月)(\d\d?)[.日]?$`)
	compact   = NewPattern(`^(\d{4})(\d\d)(\d\d)$`)
	yearLast  = NewPattern(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)$`)
	dayName   = NewPattern(`^(\d\d?)(?:st|nd|rd|th)?[-/. ]*(\pL+)[-/., ]*(\d{4}|\d\d)$`)
	nameDay   = NewPattern(`^(\pL+)[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)$`)
)

// monthNames are English, German, French, Spanish, Italian and Dutch.
var monthNames = [12]string{
	"january januar janvier enero gennaio januari", "february februar février febrero febbraio februari",
	"march märz mrz mars marzo maart mrt", "april avril abril aprile", "may mai mayo maggio mei",
	"june juni juin junio giugno", "july juli juillet julio luglio", "august août agosto augustus",
	"september septembre septiembre settembre", "october oktober octobre octubre ottobre",
	"november novembre noviembre", "december dezember décembre diciembre dicembre",
}

// monthOf reads a month's number, or at least three letters that begin one month only.
func monthOf(text string) int {
	if n, err := strconv.Atoi(text); err == nil || len(text) < 3 {
		return n
	}
	month := 0
	for i, names := range monthNames {
		if strings.Contains(" "+names, " "+text) {
			if month != 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}

// day returns the date, or zero if there is no such day.
func day(yearText, monthText, dayText string) time.Time {
	year, _ := strconv.Atoi(yearText) // the patterns allow only digits
	number, _ := strconv.Atoi(dayText)
	month := monthOf(monthText)
	if len(yearText) == 2 {
		year += 2000
	}
	t := time.Date(year, time.Month(month), number, 0, 0, 0, 0, time.UTC)
	if year < 1900 || year > 2999 || int(t.Month()) != month || t.Day() != number {
		return time.Time{}
	}
	return t
}

// ParseDate reads forms such as 2027-12-21, 21-Dec-27, Dec 21 2027, 21.12.2027
// and 20271221. A time of day is dropped, and a year of two digits is 20xx.
func ParseDate(text string) (Date, bool) {
	if t, err := time.Parse(time.DateOnly, text); err == nil && t.Year() >= 1900 {
		return Date{DayFirst: t, MonthFirst: t}, true
	}
	if len(text) < 6 || len(text) > 60 {
		return Date{}, false
	}
	text = strings.Join(strings.Fields(strings.ToLower(strings.Map(plainRune, text))), " ")
	text = weekday.ReplaceAllString(timeOfDay.ReplaceAllString(strings.TrimPrefix(text, "'"), ""), "")
	if m := yearLast.FindStringSubmatch(text); m != nil {
		d := Date{DayFirst: day(m[4], m[3], m[1]), MonthFirst: day(m[4], m[1], m[3]), Dotted: m[2] == "."}
		return d, !d.DayFirst.IsZero() || !d.MonthFirst.IsZero()
	}
	for _, form := range []struct {
		*Pattern
		year, month, day int
	}{{yearFirst, 1, 2, 3}, {compact, 1, 2, 3}, {dayName, 3, 2, 1}, {nameDay, 3, 1, 2}} {
		if m := form.FindStringSubmatch(text); m != nil {
			t := day(m[form.year], m[form.month], m[form.day])
			return Date{DayFirst: t, MonthFirst: t}, !t.IsZero()
		}
	}
	return Date{}, false
}

// SerialDate returns the day that a workbook's serial number stands for.
func SerialDate(serial float64, date1904 bool) time.Time {
	const halfSecond = 0.5 / 86400 // a midnight that was computed may fall just short
	days := int64(math.Floor(serial+halfSecond)) - 25569
	if date1904 {
		days += 1462
	}
	return time.Unix(days*86400, 0).UTC()
}

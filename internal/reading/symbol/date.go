package symbol

import (
	"strings"
	"time"
)

// The years in which an expiry may fall. The OCC's symbols began in 2010; the limits keep strikes from being read as years.
const (
	firstYear = 2010
	lastYear  = 2069
)

var months = func() map[string]int {
	names := map[string]int{"SEPT": 9}
	for m := time.January; m <= time.December; m++ {
		name := strings.ToUpper(m.String())
		names[name] = int(m)
		names[name[:3]] = int(m)
	}
	return names
}()

// calendarDay is midnight UTC of a day, and zero if there is no such day.
func calendarDay(year, month, day int) time.Time {
	if year < firstYear || year > lastYear || month < 1 || month > 12 {
		return time.Time{}
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if t.Day() != day {
		return time.Time{}
	}
	return t
}

// yearOf reads two digits or four, and is 0 for anything else.
func yearOf(text string) int {
	if !all(text, isDigit) || len(text) != 2 && len(text) != 4 {
		return 0
	}
	year := whole(text)
	if len(text) == 2 {
		year += 2000
	}
	if year < firstYear || year > lastYear {
		return 0
	}
	return year
}

// dayOf reads a number from 1 to 31, and is 0 for anything else.
func dayOf(text string) int {
	if len(text) > 2 || !all(text, isDigit) || whole(text) > 31 {
		return 0
	}
	return whole(text)
}

// A date is a run of tokens that reads as an expiry.
type date struct {
	from, to int       // it is tokens[from:to]
	parts    int       // how many of the day, the month and the year it has
	day      time.Time // zero if it lacks a part, or has two readings
}

// fullestDates finds the runs of tokens with the most parts of a date. So in "MAR 19 27" no part is left over to be a strike.
func fullestDates(tokens []token, monthFirst bool) []date {
	var dates []date
	for from := range tokens {
		for to := from + 1; to <= min(from+3, len(tokens)) && !tokens[to-1].dollar; to++ {
			parts, day := readDate(tokens[from:to], monthFirst)
			if parts == 0 || len(dates) > 0 && parts < dates[0].parts {
				continue
			}
			if len(dates) > 0 && parts > dates[0].parts {
				dates = dates[:0]
			}
			dates = append(dates, date{from: from, to: to, parts: parts, day: day})
		}
	}
	return dates
}

// readDate reads all of one, two or three tokens. It has no parts if they are no date.
func readDate(t []token, monthFirst bool) (parts int, day time.Time) {
	switch len(t) {
	case 1:
		return readOne(t[0].text)
	case 2:
		if isPartDate(t[0], t[1]) {
			return 2, time.Time{}
		}
		return 0, time.Time{}
	}
	a, b, c := t[0].text, t[1].text, t[2].text
	joint := t[1].joint
	switch {
	case t[2].joint != joint && t[2].joint != '\'':
		return 0, time.Time{}
	case !t[0].isNumber():
		return settled(calendarDay(yearOf(c), months[a], dayOf(b)))
	case !t[1].isNumber() && len(a) == 4:
		return settled(calendarDay(yearOf(a), months[b], dayOf(c)))
	case !t[1].isNumber():
		return settled(calendarDay(yearOf(c), months[b], dayOf(a)))
	case joint == '/' || joint == '-':
		return readNumbers(a, b, c, monthFirst && joint == '/')
	}
	return 0, time.Time{}
}

// readOne reads MARCH, 270319, 20270319 or 19.03.2027.
func readOne(text string) (parts int, day time.Time) {
	switch n := len(text); {
	case !isDigit(text[0]):
		return min(months[text], 1), time.Time{}
	case strings.Count(text, ".") == 2:
		numbers := strings.Split(text, ".")
		return readNumbers(numbers[0], numbers[1], numbers[2], false)
	case n == 6 || n == 8:
		return settled(calendarDay(yearOf(text[:n-4]), dayOf(text[n-4:n-2]), dayOf(text[n-2:])))
	}
	return 0, time.Time{}
}

// isPartDate reports whether two tokens are a month with a day or a year: MAR27, 19 MAR, 3/19.
func isPartDate(a, b token) bool {
	dayOrYear := dayOf(b.text) != 0 || yearOf(b.text) != 0
	switch {
	case !a.isNumber():
		return months[a.text] != 0 && dayOrYear
	case !b.isNumber():
		return months[b.text] != 0 && dayOf(a.text) != 0
	}
	month := dayOf(a.text)
	return b.joint == '/' && 1 <= month && month <= 12 && dayOrYear
}

// readNumbers reads a date that is all numbers. Unless monthFirst settles it, 05/03/27 has two readings.
func readNumbers(a, b, c string, monthFirst bool) (parts int, day time.Time) {
	if len(a) == 4 {
		return settled(calendarDay(yearOf(a), dayOf(b), dayOf(c)))
	}
	american := calendarDay(yearOf(c), dayOf(a), dayOf(b))
	european := calendarDay(yearOf(c), dayOf(b), dayOf(a))
	switch {
	case american.IsZero():
		return settled(european)
	case monthFirst || european.IsZero() || european.Equal(american):
		return settled(american)
	}
	return 3, time.Time{}
}

func settled(day time.Time) (parts int, _ time.Time) {
	if day.IsZero() {
		return 0, day
	}
	return 3, day
}

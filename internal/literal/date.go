package literal

import (
	"math"
	"regexp"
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

var (
	timeOfDay = regexp.MustCompile(`(?:t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$`)
	weekday   = regexp.MustCompile(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? `)
	yearFirst = regexp.MustCompile(`^(\d{4})(?:[-/. ]|年)(\d\d?|\pL+)(?:[-/. ]|月)(\d\d?)[.日]?$`)
	compact   = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)$`)
	dayName   = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th)?[-/. ]*(\pL+)[-/., ]*(\d{4}|\d\d)$`)
	nameDay   = regexp.MustCompile(`^(\pL+)[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)$`)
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
		*regexp.Regexp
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

// A Tenor is a length of time such as 6M. Years holds what is no whole number of
// months or days, such as 0.3Y or 6H.
type Tenor struct {
	Months, Days int
	Years        float64
}

var tenorPart = regexp.MustCompile(`^(\d{1,6}(?:[.,]\d+)?) ?(?:(y)(?:ears?|rs?)?|(m)(?:onths?|ths?|os?)?|(w)(?:eeks?|ks?)?|(d)(?:ays?)?|(h)(?:ours?|rs?)?) ?`)

// ParseTenor reads forms such as 6M, 1Y6M, 90 days and ON.
func ParseTenor(text string) (Tenor, bool) {
	text = strings.ToLower(strings.Map(plainRune, text))
	if text == "on" || text == "o/n" {
		return Tenor{Days: 1}, true
	}
	var t Tenor
	for rest := text; rest != ""; {
		m := tenorPart.FindStringSubmatch(rest)
		if m == nil || len(text) > 40 {
			return Tenor{}, false
		}
		n, _ := ParseNumber(m[1])
		if n.Ambiguous() && strings.Contains(m[1], ",") {
			return Tenor{}, false
		}
		t, rest = t.Plus(n.Value(), strings.Join(m[2:], "")[0]), rest[len(m[0]):]
	}
	return t, text != ""
}

// Plus adds n of a unit: 'y', 'm', 'w', 'd' or 'h'.
func (t Tenor) Plus(n float64, unit byte) Tenor {
	var months, days float64
	switch unit {
	case 'y':
		months = 12 * n
	case 'm':
		months = n
	case 'w':
		days = 7 * n
	case 'd':
		days = n
	default:
		days = n / 24
	}
	if months != math.Trunc(months) || days != math.Trunc(days) || math.Abs(n) > 1e6 {
		t.Years += months/12 + days/365
		return t
	}
	t.Months, t.Days = t.Months+int(months), t.Days+int(days)
	return t
}

// From returns the day that the whole months and days lead to. A month that is
// too short gives its last day.
func (t Tenor) From(start time.Time) time.Time {
	last := time.Date(start.Year(), start.Month()+time.Month(t.Months)+1, 0, 0, 0, 0, 0, time.UTC)
	return last.AddDate(0, 0, min(start.Day()-last.Day(), 0)+t.Days)
}

package literal

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A Tenor is a length of time such as 6M. Years holds what is no whole number of
// months or days, such as 0.3Y or 6H.
type Tenor struct {
	Months, Days int
	Years        float64
}

var tenorPart = NewPattern(`^(\d{1,6}(?:[.,]\d+)?) ?(?:(y)(?:ears?|rs?)?|(m)(?:onths?|ths?|os?)?|(w)(?:eeks?|ks?)?|(d)(?:ays?)?|(h)(?:ours?|rs?)?) ?`)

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

// String writes the tenor as ParseTenor reads it, or as bare years.
func (t Tenor) String() string {
	years := strconv.FormatFloat(t.Years, 'f', -1, 64)
	switch {
	case t.Months == 0 && t.Days == 0:
		if _, fraction, _ := strings.Cut(years, "."); len(fraction) == 3 { // or it could be thousands
			years += "0"
		}
		return years
	case t.Years != 0:
		return fmt.Sprintf("%dM%dD%sY", t.Months, t.Days, years)
	case t.Months == 0:
		return fmt.Sprint(t.Days, "D")
	case t.Days == 0 && t.Months%12 == 0:
		return fmt.Sprint(t.Months/12, "Y")
	case t.Days == 0:
		return fmt.Sprint(t.Months, "M")
	}
	return fmt.Sprintf("%dM%dD", t.Months, t.Days)
}

var daysAgo = NewPattern(`^[Tt] ?- ?(\d{1,5})$`)

// ParseDaysAgo reads the number of business days in T-5.
func ParseDaysAgo(text string) (days int, ok bool) {
	m := daysAgo.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	days, _ = strconv.Atoi(m[1]) // the pattern has only digits
	return days, true
}

package literal

import (
	"strconv"
	"strings"
	"time"
)

var clock = NewPattern(`^(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.?m\.?)?$`)

// ParseClock reads a time of day such as 16:00, 9:30:15 or 4 pm, as the time since midnight.
func ParseClock(text string) (time.Duration, bool) {
	m := clock.FindStringSubmatch(strings.ToLower(strings.TrimSpace(strings.Map(plainRune, text))))
	if m == nil || m[2]+m[4] == "" {
		return 0, false
	}
	hours, _ := strconv.Atoi(m[1]) // the pattern allows only digits, or nothing
	minutes, _ := strconv.Atoi(m[2])
	seconds, _ := strconv.Atoi(m[3])
	if hours > 23 || minutes > 59 || seconds > 59 || (m[4] != "" && (hours < 1 || hours > 12)) {
		return 0, false
	}
	if m[4] != "" {
		hours %= 12
	}
	if m[4] == "p" {
		hours += 12
	}
	return time.Duration(3600*hours+60*minutes+seconds) * time.Second, true
}

// ClockAfterDate returns what ParseDate drops from the end of a text, with any time zone.
func ClockAfterDate(text string) string {
	return strings.TrimLeft(timeOfDay.FindString(strings.ToLower(strings.TrimSpace(text))), "t, ")
}

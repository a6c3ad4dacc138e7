// Package holidays knows which days are business days. Days are midnight UTC.
package holidays

import (
	"slices"
	"time"
)

// A Calendar is closed on Saturdays, Sundays and its holidays. The zero one has no holidays.
type Calendar struct {
	closed []int // the holidays that fall on weekdays, rising, as dayNumber gives them
}

// dayNumber counts from Monday 1 January 1900.
func dayNumber(day time.Time) int { return int(day.Unix()/86400) + 25567 }

func isWeekday(number int) bool { return number%7 < 5 }

// Of returns the calendar with those holidays.
func Of(days ...time.Time) *Calendar {
	c := &Calendar{}
	for _, day := range days {
		if n := dayNumber(day); n >= 0 && isWeekday(n) {
			c.closed = append(c.closed, n)
		}
	}
	return Join(c)
}

// Join returns the calendar that is closed whenever one of them is.
func Join(all ...*Calendar) *Calendar {
	var closed []int
	for _, c := range all {
		closed = append(closed, c.closed...)
	}
	slices.Sort(closed)
	return &Calendar{closed: slices.Compact(closed)}
}

// IsOpen reports whether a day is a business day.
func (c *Calendar) IsOpen(day time.Time) bool {
	n := dayNumber(day)
	_, isHoliday := slices.BinarySearch(c.closed, n)
	return isWeekday(n) && !isHoliday
}

// before is the number of business days before a day.
func (c *Calendar) before(number int) int {
	holidays, _ := slices.BinarySearch(c.closed, number)
	return 5*(number/7) + min(number%7, 5) - holidays
}

// Count returns the business days from one day to another, with the last and without the first. It is
// negative if the last is the earlier.
func (c *Calendar) Count(first, last time.Time) int {
	from, to := dayNumber(first), dayNumber(last)
	if to < from {
		return c.before(to) - c.before(from)
	}
	return c.before(to+1) - c.before(from+1)
}

// nearest returns the day if it is open, or else the first that is, going a day at a time that way.
func (c *Calendar) nearest(day time.Time, step int) time.Time {
	for !c.IsOpen(day) {
		day = day.AddDate(0, 0, step)
	}
	return day
}

// Following returns the first business day on or after a day.
func (c *Calendar) Following(day time.Time) time.Time { return c.nearest(day, 1) }

// ModifiedFollowing is Following, but goes back instead if that would leave the month.
func (c *Calendar) ModifiedFollowing(day time.Time) time.Time {
	if next := c.Following(day); next.Month() == day.Month() {
		return next
	}
	return c.nearest(day, -1)
}

// After returns the day that is n business days later.
func (c *Calendar) After(day time.Time, n int) time.Time {
	for range n {
		day = c.Following(day.AddDate(0, 0, 1))
	}
	return day
}

// Before returns the day that is n business days earlier.
func (c *Calendar) Before(day time.Time, n int) time.Time {
	for range n {
		day = c.nearest(day.AddDate(0, 0, -1), -1)
	}
	return day
}

// IsWeekend reports whether a day is a Saturday or a Sunday.
func IsWeekend(day time.Time) bool {
	return day.Weekday() == time.Saturday || day.Weekday() == time.Sunday
}

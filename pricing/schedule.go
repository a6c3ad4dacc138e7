package pricing

import (
	"fmt"
	"math"
	"slices"
)

// A Schedule is the fixing, exercise or monitoring dates of a contract: a count, or
// a list.
type Schedule struct {
	// Count is the number of dates still to come, evenly spread: T/Count … T. As time
	// passes, for theta and in After, those dates stay put.
	Count int
	// Years lists the dates from today, in any order. Those below 0 are past.
	Years []float64
}

// maxDates is the longest schedule: daily for twenty years.
const maxDates = 5000

// sameDay is how close two times must be to count as one date.
const sameDay = 1e-9

func (s *Schedule) isEmpty() bool { return s.Count == 0 && len(s.Years) == 0 }

// listed returns every date, in the order given, or nil for a product that has none.
func (c *Contract) listed() []float64 {
	switch {
	case c.product().dates == "":
		return nil
	case c.Dates.Count <= 0:
		return c.Dates.Years
	}
	times := make([]float64, c.Dates.Count)
	for k := range times {
		times[k] = c.Years * (float64(k+1) / float64(len(times)))
	}
	return times
}

// hasDateToday reports whether today is in the schedule. A count always includes the expiry.
func (c *Contract) hasDateToday() bool {
	return (c.Dates.Count > 0 && c.Years == 0) || slices.Contains(c.Dates.Years, 0)
}

// future returns the dates after today, rising and each once.
func (c *Contract) future() []float64 {
	times := slices.DeleteFunc(slices.Clone(c.listed()), func(t float64) bool { return t <= 0 })
	slices.Sort(times)
	return slices.CompactFunc(times, func(a, b float64) bool { return math.Abs(a-b) < sameDay })
}

// firstStep is the time to the next date, or else to the expiry.
func (c *Contract) firstStep() float64 {
	if times := c.future(); len(times) > 0 {
		return times[0]
	}
	return c.Years
}

// toExpiry returns times with the expiry as the last.
func (c *Contract) toExpiry(times []float64) []float64 {
	if n := len(times); n > 0 && times[n-1] > c.Years-sameDay {
		times = times[:n-1]
	}
	return append(slices.Clone(times), c.Years)
}

// lengthen makes the trade what it was a little earlier: the dates and ex-dates to come keep their
// distance from the expiry.
func (t *Trade) lengthen(years float64) {
	t.Dates = Schedule{Years: slices.Clone(t.listed())}
	t.Years += years
	for i, date := range t.Dates.Years {
		if date > 0 {
			t.Dates.Years[i] += years
		}
	}
	t.Dividends = t.Dividends.nearer(0, -years)
}

// checkSchedule reports whether the dates are good.
func (v *validator) checkSchedule(c *Contract, mayBeEmpty bool) bool {
	var fix string
	switch count, listed := c.Dates.Count, len(c.Dates.Years); {
	case count < 0 || count > maxDates || listed > maxDates || (count > 0 && listed > 0):
		fix = fmt.Sprintf("enter a count or a list, of at most %d dates", maxDates)
	case c.Dates.isEmpty() && !mayBeEmpty:
		fix = "enter a count, such as 12, or a list of dates"
	case slices.ContainsFunc(c.Dates.Years, func(t float64) bool { return t > c.Years+sameDay || math.IsNaN(t) }):
		fix = "a date is after the expiry; correct it, or the expiry"
	}
	v.require(fix == "", c.product().dates, fix)
	return fix == ""
}

func checkExerciseDates(v *validator, t *Trade) { v.checkSchedule(&t.Contract, false) }

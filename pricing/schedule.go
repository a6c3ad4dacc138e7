package pricing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Schedule is the fixing, exercise or monitoring dates of a contract: a count, or
// a list.
type Schedule struct {
	// Count is the number of dates still to come, evenly spread: T/Count … T.
	Count int
	// Years lists the dates from today, in any order. Those below 0 are past.
	Years []float64
}

// maxDates is the longest schedule: daily for twenty years.
const maxDates = 5000

// sameDay is how close two times must be to count as one date.
const sameDay = 1e-9

func (s *Schedule) isEmpty() bool { return s.Count == 0 && len(s.Years) == 0 }

// listed returns every date, in the order given.
func (c *Contract) listed() []float64 {
	if c.Dates.Count == 0 {
		return c.Dates.Years
	}
	times := make([]float64, c.Dates.Count)
	for k := range times {
		times[k] = c.Years * (float64(k+1) / float64(len(times)))
	}
	return times
}

// future returns the dates after today, rising and each once.
func (c *Contract) future() []float64 {
	times := slices.DeleteFunc(slices.Clone(c.listed()), func(t float64) bool { return t <= 0 })
	slices.Sort(times)
	return slices.CompactFunc(times, func(a, b float64) bool { return math.Abs(a-b) < sameDay })
}

// toExpiry returns times with the expiry as the last.
func (c *Contract) toExpiry(times []float64) []float64 {
	if n := len(times); n > 0 && times[n-1] > c.Years-sameDay {
		times = times[:n-1]
	}
	return append(slices.Clone(times), c.Years)
}

// lengthened returns the contract as it was a little earlier: listed dates keep
// their distance from the expiry, and counted ones spread out.
func (c Contract) lengthened(years float64) Contract {
	c.Years += years
	c.Dates.Years = slices.Clone(c.Dates.Years)
	for i, t := range c.Dates.Years {
		if t > 0 {
			c.Dates.Years[i] += years
		}
	}
	return c
}

// An Average says how the fixings of an Asian are weighted. The zero value weights
// the scheduled fixings equally.
type Average struct {
	IncludeSpot bool // today's spot is one more fixing

	// Weights has one for each fixing: those in PastFixings that are not listed, then
	// today's if IncludeSpot adds it, then the schedule's. They are scaled to add up to
	// 1. Those of the past fixings may be left out if the rest add up to less than 1.
	Weights []float64

	PastFixings int     // zero is the number of past dates in the schedule
	PastAverage float64 // their average, of the same kind and with the same weights
}

// fixings are the dates and weights of an Asian. The weights add up to 1.
type fixings struct {
	past, today    float64
	pastAverage    float64
	times, weights []float64 // of the future fixings, rising
}

// fixings sorts out an Asian's terms, or says what is wrong with them.
func (c *Contract) fixings() (f fixings, field, fault string) {
	a, dates := cmp.Or(c.Average, &Average{}), c.listed()
	var before, onTheDay int
	for _, t := range c.Dates.Years {
		if t < 0 {
			before++
		} else if t == 0 {
			onTheDay++
		}
	}
	var unlisted []float64
	todayIsPast := before+onTheDay == a.PastFixings && before > 0
	switch {
	case before == 0:
		unlisted = slices.Repeat([]float64{-1}, a.PastFixings)
	case a.PastFixings != 0 && a.PastFixings != before && !todayIsPast:
		return f, "past_fixings", fmt.Sprintf("%d of the listed fixings are past; enter that number, or clear the cell", before)
	}
	if a.IncludeSpot && onTheDay == 0 {
		unlisted = append(unlisted, 0)
	}
	dates = slices.Concat(unlisted, dates)
	isPast := func(t float64) bool { return t < 0 || (t == 0 && todayIsPast) }
	weights, fault := spreadWeights(a.Weights, dates, isPast)
	if fault != "" {
		return f, "weights", fault
	}
	order := make([]int, len(dates))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(dates[i], dates[j]) })
	for _, i := range order {
		switch t, last := dates[i], len(f.times)-1; {
		case isPast(t):
			f.past += weights[i]
		case t == 0:
			f.today += weights[i]
		case weights[i] == 0:
		case last >= 0 && t-f.times[last] < sameDay:
			f.weights[last] += weights[i]
		default:
			f.times, f.weights = append(f.times, min(t, c.Years)), append(f.weights, weights[i])
		}
	}
	f.pastAverage = a.PastAverage
	switch hasPast := slices.ContainsFunc(dates, isPast); {
	case hasPast && !within(a.PastAverage, 1e-100, 1e100):
		return f, "past_average", "some fixings are past; enter their average, a number above 0"
	case !hasPast && a.PastAverage != 0:
		return f, "past_average", "no fixing is past; enter past_fixings as well, or clear the cell"
	}
	return f, "", ""
}

// spreadWeights returns a weight for each date.
func spreadWeights(given, dates []float64, isPast func(float64) bool) (weights []float64, fault string) {
	if given == nil {
		return slices.Repeat([]float64{1 / float64(len(dates))}, len(dates)), ""
	}
	var sum float64
	for _, w := range given {
		if sum += w; !within(w, 0, 1e100) {
			return nil, "enter weights of 0 or more"
		}
	}
	past := len(dates) - len(slices.DeleteFunc(slices.Clone(dates), isPast))
	switch {
	case sum == 0:
		return nil, "enter at least one weight above 0"
	case len(given) == len(dates):
		for _, w := range given {
			weights = append(weights, w/sum)
		}
	case len(given) == len(dates)-past && sum < 1-1e-6:
		for _, t := range dates {
			if isPast(t) {
				weights = append(weights, (1-sum)/float64(past))
			} else {
				weights, given = append(weights, given[0]), given[1:]
			}
		}
	default:
		return nil, fmt.Sprintf("there are %d fixings, counting today's and the past ones; enter a weight for each", len(dates))
	}
	return weights, ""
}

// known is the part of the sum that has been fixed: past and today.
func (f *fixings) known(spot float64) float64 { return f.past*f.pastAverage + f.today*spot }

// knownLog is known for a geometric average.
func (f *fixings) knownLog(spot float64) float64 {
	if f.past == 0 {
		return f.today * math.Log(spot)
	}
	return f.past*math.Log(f.pastAverage) + f.today*math.Log(spot)
}

func (c *Contract) isAsian() bool {
	return c.Product == Asian || c.Product == AsianGeometric || c.Product == AsianFloating
}

// datesField is the column of the contract's schedule, or "" if it has none.
func (c *Contract) datesField() string {
	switch {
	case c.isAsian():
		return "fixings"
	case c.Product == Bermudan:
		return "exercise_dates"
	case c.Product == Barrier:
		return "monitoring_dates"
	}
	return ""
}

func (v *validator) checkSchedule(c *Contract) {
	field, before := c.datesField(), len(v.problems)
	past := cmp.Or(c.Average, &Average{}).PastFixings
	switch {
	case field == "":
		return
	case c.Dates.Count < 0 || c.Dates.Count+len(c.Dates.Years) > maxDates || (c.Dates.Count > 0 && len(c.Dates.Years) > 0):
		v.require(false, field, fmt.Sprintf("enter a count or a list, of at most %d dates", maxDates))
	case c.Dates.isEmpty() && c.Product != Barrier && past == 0:
		v.require(false, field, "enter a count, such as 12, or a list of dates")
	case slices.ContainsFunc(c.Dates.Years, func(t float64) bool { return t > c.Years+sameDay || math.IsNaN(t) }):
		v.require(false, field, "a date is after the expiry; correct it, or the expiry")
	}
	v.require(past >= 0 && past <= 10*maxDates, "past_fixings", "enter a whole number from 0 to 50000")
	if c.isAsian() && len(v.problems) == before && c.Years >= 0 {
		_, field, fault := c.fixings()
		v.require(fault == "", field, fault)
	}
}

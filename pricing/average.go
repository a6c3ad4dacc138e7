package pricing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// An Average says how the fixings of an Asian are weighted. The zero value weights
// the scheduled fixings equally.
type Average struct {
	IncludeSpot bool // today's spot is one more fixing

	// Weights has one for each fixing: those in PastFixings that are not listed, then
	// today's if IncludeSpot adds it, then the schedule's. They are scaled to add up to
	// 1. Those of the past fixings may be left out if the rest add up to less than 1.
	Weights []float64

	// PastFixings, if zero, is the number of past dates in the schedule. If it is the
	// number of listed dates up to and including today, today's fixing is in PastAverage.
	PastFixings int
	PastAverage float64 // their average, of the same kind and with the same weights
}

const maxPastFixings = 10 * maxDates

// fixings are the dates and weights of an Asian. The weights add up to 1.
type fixings struct {
	past, today    float64
	pastAverage    float64
	times, weights []float64 // of the future fixings, rising
}

func checkAverage(v *validator, t *Trade) {
	past := cmp.Or(t.Average, &Average{}).PastFixings
	goodDates := v.checkSchedule(&t.Contract, past != 0)
	goodCount := past >= 0 && past <= maxPastFixings
	v.require(goodCount, "past_fixings", "enter a whole number from 0 to 50000")
	if goodDates && goodCount && t.Years >= 0 {
		_, field, fault := t.fixings()
		v.require(fault == "", field, fault)
	}
}

// Fixed returns the share of a valid Asian's weight that is in its PastAverage, and that
// average. Both are 0 for any other contract.
func (c *Contract) Fixed() (share, average float64) {
	if !c.isAsian() {
		return 0, 0
	}
	f, _, _ := c.fixings()
	return f.past, f.pastAverage
}

// fixings sorts out an Asian's terms, or says what is wrong with them.
func (c *Contract) fixings() (f fixings, field, fault string) {
	a := cmp.Or(c.Average, &Average{})
	dates, todayIsPast, fault := c.fixingDates(a)
	if fault != "" {
		return f, "past_fixings", fault
	}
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
			f.times = append(f.times, min(t, c.Years))
			f.weights = append(f.weights, weights[i])
		}
	}
	f.pastAverage = a.PastAverage
	switch hasPast := slices.ContainsFunc(dates, isPast); {
	case hasPast && !within(a.PastAverage, 1e-100, 1e100):
		return f, "past_average", "some fixings are past; enter their average, a number above 0, or list them on a Fixings tab"
	case !hasPast && a.PastAverage != 0:
		return f, "past_average", "no fixing is past; enter past_fixings as well, or clear the cell"
	}
	return f, "", ""
}

// fixingDates returns a date for each fixing, in the order of the weights, and whether a
// listed fixing today is already in the past average.
func (c *Contract) fixingDates(a *Average) (dates []float64, todayIsPast bool, fault string) {
	var before, onTheDay int
	for _, t := range c.Dates.Years {
		if t < 0 {
			before++
		} else if t == 0 {
			onTheDay++
		}
	}
	todayIsPast = a.PastFixings == before+onTheDay && (before > 0 || !a.weighsUnlisted(len(c.Dates.Years)))
	switch {
	case todayIsPast:
	case before == 0:
		dates = slices.Repeat([]float64{-1}, max(a.PastFixings, 0))
	case a.PastFixings != 0 && a.PastFixings != before:
		return nil, false, fmt.Sprintf("%d of the listed fixings are past; enter that number, or clear the cell", before)
	}
	if a.IncludeSpot && onTheDay == 0 {
		dates = append(dates, 0)
	}
	return append(dates, c.listed()...), todayIsPast && onTheDay > 0, ""
}

// weighsUnlisted reports whether the weights make room for fixings beside the listed ones.
func (a *Average) weighsUnlisted(listed int) bool {
	return len(a.Weights) > listed || (len(a.Weights) == listed && leavesRoom(total(a.Weights)))
}

// leavesRoom reports whether weights with that sum fall short of 1 by more than the rounding
// of a typed fraction.
func leavesRoom(sum float64) bool { return sum < 1-1e-6 }

func total(weights []float64) (sum float64) {
	for _, w := range weights {
		sum += w
	}
	return sum
}

// spreadWeights returns a weight for each date.
func spreadWeights(given, dates []float64, isPast func(float64) bool) (weights []float64, fault string) {
	if given == nil {
		return slices.Repeat([]float64{1 / float64(len(dates))}, len(dates)), ""
	}
	sum := total(given)
	past := len(dates) - len(slices.DeleteFunc(slices.Clone(dates), isPast))
	switch {
	case slices.ContainsFunc(given, func(w float64) bool { return !within(w, 0, 1e100) }):
		return nil, "enter weights of 0 or more"
	case sum == 0:
		return nil, "enter at least one weight above 0"
	case len(given) == len(dates):
		for _, w := range given {
			weights = append(weights, w/sum)
		}
	case len(given) == len(dates)-past && leavesRoom(sum):
		for _, t := range dates {
			if isPast(t) {
				weights = append(weights, (1-sum)/float64(past))
			} else {
				weights = append(weights, given[0])
				given = given[1:]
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

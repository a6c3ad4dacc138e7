package pricing

import (
	"cmp"
	"math"
	"slices"
)

// A stop is a time at which a method that steps has to: the expiry, a date of the contract, an
// ex-date, or a point of a curve at which a forward rate jumps.
type stop struct {
	Dividend      // with the time of the stop
	watched  bool // it is an exercise or a monitoring date
	// byTenor is a point of a curve, which keeps its distance as time passes.
	byTenor bool
}

// sameMoment is how near a point of a curve may be to a date, and count as on it: three seconds.
const sameMoment = 1e-7

// stops returns them in order. The points of a curve matter only to a contract that can end at any
// moment: to any other, the mean rate between its dates is as good.
func (t *Trade) stops() []stop {
	all := []stop{{Dividend: Dividend{Years: t.Years}}}
	for _, years := range t.future() {
		all = append(all, stop{Dividend: Dividend{Years: years}, watched: true})
	}
	for _, d := range t.dividends() {
		all = append(all, stop{Dividend: d})
	}
	if t.product().exercise == anyTime || t.isContinuous() {
		for _, years := range t.rateJumps() {
			all = append(all, stop{Dividend: Dividend{Years: years}, byTenor: true})
		}
	}
	slices.SortStableFunc(all, func(a, b stop) int { return cmp.Compare(a.Years, b.Years) })
	stops := all[:1]
	for _, next := range all[1:] {
		last := &stops[len(stops)-1]
		switch gap := next.Years - last.Years; {
		case next.byTenor && gap < sameMoment:
		case last.byTenor && gap < sameMoment:
			*last = next
		case gap < sameDay:
			last.Amount += next.Amount
			last.Proportion += next.Proportion
			last.watched = last.watched || next.watched
		default:
			stops = append(stops, next)
		}
	}
	stops[len(stops)-1].Years = t.Years
	return stops
}

// rateJumps returns the times within the life at which the forward rate or yield changes.
func (t *Trade) rateJumps() []float64 {
	first, last := t.spotDay(0), t.spotDay(t.Years)
	jumps := t.RateCurve.jumps(first, last)
	if !t.Future {
		jumps = append(jumps, t.DividendCurve.jumps(first, last)...)
	}
	for i := 0; i < len(jumps) && t.Settlement != nil; i++ { // to the time whose spot day that is
		jumps[i] = t.Years * (jumps[i] - first) / (last - first)
	}
	return jumps
}

func (c *Curve) jumps(after, before float64) (times []float64) {
	for i := 1; c != nil && i < len(c.years) && c.years[i] < before; i++ {
		_, earlier := c.at(c.years[i])
		_, later := c.at(math.Nextafter(c.years[i], math.Inf(1)))
		if math.Abs(later-earlier) > 1e-12 && c.years[i] > after+sameMoment {
			times = append(times, c.years[i])
		}
	}
	return times
}

// moved returns the time of the stop once the dates are so many years further off.
func (s *stop) moved(years float64) float64 {
	if s.byTenor {
		return s.Years
	}
	return s.Years + years
}

// shortestGap is the least time from today or a stop to the next.
func shortestGap(stops []stop) float64 {
	gap := stops[0].Years
	for i := 1; i < len(stops); i++ {
		gap = min(gap, stops[i].Years-stops[i-1].Years)
	}
	return gap
}

// forwardRates returns the mean rate and yield between two times, without the Dividends.
func (t *Trade) forwardRates(from, to float64) (rate, yield float64) {
	first, last := t.spotDay(from), t.spotDay(to)
	mean := func(flat float64, c *Curve) float64 {
		before, _ := c.at(first)
		after, _ := c.at(last)
		return flat*((last-first)/(to-from)) + (after-before)/(to-from)
	}
	rate = mean(t.Rate, t.RateCurve)
	if t.Future {
		return rate, rate
	}
	return rate, mean(t.Dividend, t.DividendCurve)
}

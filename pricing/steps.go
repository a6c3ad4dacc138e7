package pricing

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/recursion"
)

// criticalLevel is what the spot is compared with on a date: the barrier, or else the strike.
func (t *Trade) criticalLevel() float64 {
	if t.product().knocks {
		return t.Level
	}
	return t.Strike
}

// clearsItsEscrow reports whether the critical level stays above the escrow, as the recursion needs.
// It cannot follow two levels.
func (t *Trade) clearsItsEscrow() bool {
	return t.features()&escrowedDividends == 0 || (t.features()&secondBarrier == 0 && t.largestEscrow() < 0.99*t.criticalLevel())
}

// steps returns the contract's steps in each lane. An American has about so many, which are even
// between one stop and the next, and double with that number.
func (l *lanes) steps(dates int) []recursion.Step {
	base := &l.trades[fourier.BaseLane]
	var steps []recursion.Step
	for lane := range l.trades {
		t := &l.trades[lane]
		var times []float64
		var eves map[int]Dividend
		if base.product().exercise == anyTime {
			times, eves = l.americanDates(lane, dates)
		} else {
			times = t.toExpiry(t.future())
		}
		if lane == fourier.BaseLane {
			steps = l.newSteps(times)
		}
		l.setCarries(steps, lane, times, eves)
	}
	return steps
}

// newSteps returns steps with their lengths in every lane.
func (l *lanes) newSteps(times []float64) []recursion.Step {
	steps := make([]recursion.Step, len(times))
	watched := len(l.trades[fourier.BaseLane].future())
	for i := range steps {
		steps[i] = recursion.Step{Years: l.stepYears(times, i), Watched: i < watched}
	}
	return steps
}

// americanStops adds one shortly before the expiry if there are two boundaries, as those may meet so
// soon that even dates would all miss the region between them.
func (t *Trade) americanStops() []stop {
	stops := t.stops()
	if rate, _ := t.unitRates(); rate >= 0 {
		return stops
	}
	last, length := len(stops)-1, t.Years
	if last > 0 {
		length -= stops[last-1].Years
	}
	return slices.Insert(stops, last, stop{Dividend: Dividend{Years: t.Years - length/16}})
}

// americanDates returns the exercise dates of a lane and, by their index, the dividends that a call
// is exercised just before.
func (l *lanes) americanDates(lane, dates int) (times []float64, eves map[int]Dividend) {
	base := &l.trades[fourier.BaseLane]
	var later float64
	if lane == fourier.TimeLane {
		later = l.bumps[lane]
	}
	eves = map[int]Dividend{}
	var from, baseFrom float64
	for _, s := range base.americanStops() {
		count := max(int(math.Round(recursion.FewestDates*(s.Years-baseFrom)/base.Years)), 1) * dates / recursion.FewestDates
		to := s.moved(later)
		for k := 1; k < count; k++ {
			times = append(times, from+(to-from)*(float64(k)/float64(count)))
		}
		if base.Type == Call {
			eves[len(times)] = s.Dividend
		}
		times = append(times, to)
		from, baseFrom = to, s.Years
	}
	return times, eves
}

// setCarries fills in a lane of the steps to those times.
//
// The spot is at the critical level when the driven spot is at that level less the escrow. So on each
// date the recursion takes that as its unit of money, and sees a change of unit as growth and discount.
func (l *lanes) setCarries(steps []recursion.Step, lane int, times []float64, eves map[int]Dividend) {
	t := &l.trades[lane]
	escrows := t.escrowsAt(times)
	var before carry
	var earlier float64
	for i, time := range times {
		c, s := t.carry(time), &steps[i]
		if t.product().exercise == anyTime { // each of its steps may shrink
			s.Years[lane] = time - earlier
		}
		if i == len(times)-1 && l.stake != hitStake {
			c = t.finalCarry()
		}
		c.logGrowth -= math.Log1p(-eves[i].Proportion)
		if escrow := eves[i].eve(escrows[i]); escrow > 0 {
			logUnit := math.Log1p(-escrow / t.criticalLevel())
			c.logGrowth -= logUnit
			if l.stake == optionStake { // cash is worth the same in any unit
				c.logDiscount += logUnit
			}
		}
		s.LogDiscount[lane] = c.logDiscount - before.logDiscount
		s.LogGrowth[lane] = c.logGrowth - before.logGrowth
		before, earlier = c, time
	}
}

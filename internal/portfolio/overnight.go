package portfolio

import (
	"fmt"
	"math"
	"time"

	"deskpricer/pricing"
)

// A passage is one trade on its way from the earlier run to today's.
type passage struct {
	line            *Explained
	previous        int // its index in the earlier run
	before, now     *Position
	earlier, latest *pricing.Trade

	years float64 // that pass for it
	// aged is the earlier trade after those years, on the earlier market; or on the date on
	// the way when it was exercised.
	aged      *pricing.Trade
	exercised bool
}

func (p *passage) isOpen() bool { return p.line.Status == "open" }

// newPassage finds whether the deal has changed, and how much it has aged.
func (x *explainer) newPassage(pair Pair, line *Explained) passage {
	p := passage{
		line: line, previous: pair.Was, before: &x.was.Positions[pair.Was], now: line.Position,
		earlier: &x.was.Trades[pair.Was], latest: &x.now.Trades[pair.Now],
	}
	dated := !p.before.Expiry.IsZero()
	sameText := p.before.input("expiry") == p.now.input("expiry")
	// A time left that the analyst keeps up to date is the same expiry too.
	shortenedBy := p.earlier.Years - p.latest.Years
	keptUp := !dated && x.elapsed != 0 && math.Abs(shortenedBy-x.elapsed) < 0.5/365+0.015*math.Abs(x.elapsed)
	if p.before.deal() != p.now.deal() || (!sameText && !keptUp) {
		line.Status = "changed"
	}
	moved, _ := p.listedDates()
	switch {
	case x.elapsed == 0 || !p.earlier.Product.Expires():
	case dated:
		p.years = x.elapsed
	case !sameText && keptUp:
		p.years = shortenedBy
	case p.isOpen():
		x.unaged.add(p.before.Label())
		line.Messages = append(line.Messages, "its expiry is a tenor or years, which does not age")
		if moved > 0 {
			p.years = x.elapsed
		}
	}
	return p
}

// listedDates counts the listed dates that are nearer than they were, and those still to come
// that are not, as they are tenors.
func (p *passage) listedDates() (moved, stayed int) {
	earlier, latest := p.earlier.Dates.Years, p.latest.Dates.Years
	for k := range min(len(earlier), len(latest)) {
		if latest[k] != earlier[k] {
			moved++
		} else if latest[k] > 0 {
			stayed++
		}
	}
	return moved, stayed
}

// contracts returns the contract after the step of time, and in the steps after that. They
// are today's as far as today's row follows from the earlier run. Where it does not, the row
// is warned, and the gap is left to no step.
func (x *explainer) contracts(p *passage) (afterTime, afterSpot pricing.Contract) {
	aged := p.aged.Contract
	if p.isOpen() && p.years > 0 && !p.exercised {
		aged.Years = p.latest.Years // also if only its dates age
	}
	_, stayed := p.listedDates()
	switch followsOn := x.elapsed < 0 || x.checkHistory(p); {
	case !followsOn || !p.isOpen() || p.exercised || x.elapsed == 0:
		return aged, aged
	case x.elapsed < 0:
		return p.latest.Contract, p.latest.Contract
	case aged.Hit:
		hit := p.latest.Contract
		hit.Hit = true
		return hit, hit
	case p.years > 0 && (p.latest.Dates.Count > 1 || stayed > 0):
		p.line.Messages = append(p.line.Messages, "its dates are a count or tenors, so they have moved; that is in other, and not in time")
		return aged, aged
	}
	agedShare, agedAverage := aged.Fixed()
	share, average := p.latest.Fixed()
	if isNear(agedShare, share) && isNear(agedAverage, average) {
		return p.latest.Contract, p.latest.Contract
	}
	return aged, p.latest.Contract // where it has fixed, beside the earlier spot, is a move of the spot
}

func isNear(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }

// checkHistory reports whether today's row reflects what the earlier run shows to have
// happened, and warns on it if not.
func (x *explainer) checkHistory(p *passage) (reflected bool) {
	earlier, latest := p.earlier, p.latest
	sameOption := earlier.Strike == latest.Strike && earlier.Type == latest.Type
	sameBarrier := earlier.Level == latest.Level && earlier.BarrierType == latest.BarrierType
	since := x.was.Settings.ValuationDate.Format(time.DateOnly)
	var problem pricing.Problem
	switch {
	case p.now.Quantity == 0 || !sameOption:
		return true
	case p.exercised:
		problem = pricing.Problem{Code: "missed_exercise", Field: "exercise_dates", Message: fmt.Sprintf(
			"on the market of %s it would have been exercised on a date that has passed, but it is priced as still held; "+
				"if it was exercised, remove it", since)}
	case p.aged.Hit && sameBarrier && !latest.IsKnocked():
		problem = pricing.Problem{Code: "missed_barrier", Field: "barrier", Message: fmt.Sprintf(
			"the spot of %s, %.8g, hit the barrier, but it is priced as not hit; remove a knock-out, or book a knock-in as a european",
			since, earlier.Spot)}
	case p.hasStaleAverage():
		problem = pricing.Problem{Code: "stale_average", Field: "past_average", Message: fmt.Sprintf(
			"a fixing has passed since the run of %s, but past_average has not moved, so the price leaves it out; enter the new average", since)}
	default:
		return true
	}
	problem.Severity = pricing.Warning
	p.now.add([]pricing.Problem{problem})
	p.line.Messages = append(p.line.Messages, problem.Message)
	return false
}

// hasStaleAverage reports whether more has fixed, at a level that should have moved the past
// average, while that has stood still.
func (p *passage) hasStaleAverage() bool {
	earlierShare, earlierAverage := p.earlier.Fixed()
	agedShare, agedAverage := p.aged.Fixed()
	share, average := p.latest.Fixed()
	switch {
	case average != earlierAverage:
		return false
	case !isNear(agedShare, earlierShare):
		return !isNear(agedAverage, average)
	}
	// Today's own fixing may have been counted as past.
	return p.isOpen() && share > earlierShare && !isNear(share, earlierShare) && p.latest.Spot != average
}

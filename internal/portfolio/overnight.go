package portfolio

import (
	"fmt"
	"math"
	"slices"
	"strings"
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
	steps     []step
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
	case dated && sameText && math.Abs(shortenedBy-x.elapsed) > SameDay: // it has its own calendar, or only one run has a time
		p.years = shortenedBy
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
	for k := 1; k <= min(len(earlier), len(latest)); k++ { // from the end, as a schedule with no start loses its first
		if date := latest[len(latest)-k]; date != earlier[len(earlier)-k] {
			moved++
		} else if date > 0 {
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
	followsOn := x.elapsed < 0 || x.checkHistory(p)
	switch {
	case !followsOn || !p.isOpen() || p.exercised || x.elapsed == 0:
		return aged, aged
	case x.elapsed < 0:
		return p.latest.Contract, p.latest.Contract
	case aged.Hit:
		hit := p.latest.Contract
		hit.Hit = true
		return hit, hit
	case p.latest.Hit: // by a spot that neither run has
		return aged, p.latest.Contract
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

// A lapse is something that has happened to a trade, and that its row does not show.
type lapse struct {
	code, column string
	// opening begins its message, by which it is known again in the next run. The rest has the
	// date of the run that showed it.
	opening, rest string
	happened      func(*passage) bool
	unmended      func(*passage) bool
	// ofFixings is one that holds whatever the strike and the type have become.
	ofFixings bool
}

var lapses = []lapse{
	{
		code: "missed_exercise", column: "exercise_dates", opening: "it is priced as still held, but would have been exercised",
		rest:     " on a date that has passed, on the market of %s; if it was, remove it, and if not, take that date out",
		happened: func(p *passage) bool { return p.exercised },
		unmended: func(p *passage) bool {
			return p.before.input("exercise_dates") == p.now.input("exercise_dates")
		},
	},
	{
		code: "missed_barrier", column: "barrier", opening: "it is priced as not hit, but the barrier was hit",
		rest:     " by the spot of %s; enter yes as barrier_hit",
		happened: func(p *passage) bool { return p.aged.Hit && p.earlier.IsKnocked() },
		unmended: (*passage).hasItsBarrier,
	},
	{
		code: "missed_barrier", column: "monitoring_dates", opening: "it is priced as not hit, but the barrier may have been",
		rest:     " hit on a date that has passed, as the spot of %s was past it; enter yes or no as barrier_hit",
		happened: func(p *passage) bool { return (p.aged.Hit || p.wasPastBeforeItsStart()) && !p.earlier.IsKnocked() },
		unmended: func(p *passage) bool {
			return p.hasItsBarrier() && !p.latest.NeverHit && p.before.input("monitoring_dates") == p.now.input("monitoring_dates")
		},
	},
	{
		code: "missed_barrier", column: "barrier", opening: "it is priced as not hit, but the spot has crossed its barrier",
		rest:     " since the run of %s; enter barrier_type, and barrier_hit",
		happened: func(p *passage) bool { return p.earlier.BarrierType != p.latest.BarrierType && p.isOpen() },
		unmended: func(p *passage) bool { return p.isOpen() && !p.latest.Hit },
	},
	{
		code: "stale_average", column: "past_average", opening: "past_average has not moved, but a fixing has passed",
		rest: " since the run of %s, so the price leaves it out; enter the average and the number of the past fixings, " +
			"or give start_date and a Fixings tab",
		happened: (*passage).missesAFixing, ofFixings: true,
		unmended: func(p *passage) bool {
			_, earlier := p.earlier.Fixed()
			_, latest := p.latest.Fixed()
			return latest == earlier
		},
	},
	{
		code: "doubtful_average", column: "past_average", opening: "past_average has moved further than the new fixings can explain",
		rest:     ", going by today's spot and that of %s; check it",
		happened: (*passage).hasOddFixings, unmended: (*passage).hasOddFixings, ofFixings: true,
	},
}

// wasPastBeforeItsStart is of a daily barrier with no start_date, whose dates leave out the day of each run.
func (p *passage) wasPastBeforeItsStart() bool {
	return p.years > 0 && p.earlier.IsPastBarrier() && p.before.input("start_date") == "" &&
		strings.HasPrefix(strings.ToLower(p.before.input("monitoring_dates")), "daily")
}

func (p *passage) hasItsBarrier() bool {
	return p.earlier.Level == p.latest.Level && p.earlier.UpperLevel == p.latest.UpperLevel &&
		p.earlier.BarrierType == p.latest.BarrierType && !p.latest.IsKnocked()
}

// hasOddFixings reports whether the new past average implies fixings far from both spots.
func (p *passage) hasOddFixings() bool {
	const overnight, perRootYear = 0.2, 1.5 // in log price; three deviations at a vol of 50%
	earlierShare, earlier := p.earlier.Fixed()
	share, latest := p.latest.Fixed()
	if !p.isOpen() || share <= earlierShare || isNear(share, earlierShare) || latest == earlier {
		return false
	}
	implied := latest + earlierShare*(latest-earlier)/(share-earlierShare)
	if p.latest.Product == pricing.AsianGeometric && earlierShare > 0 {
		implied = latest * math.Pow(latest/earlier, earlierShare/(share-earlierShare))
	}
	reach := math.Exp(max(overnight, perRootYear*math.Sqrt(p.years)))
	return implied < min(p.earlier.Spot, p.latest.Spot)/reach || implied > max(p.earlier.Spot, p.latest.Spot)*reach
}

// checkHistory reports whether today's row reflects what has happened since the earlier run,
// and warns on it if not. A warning of the earlier run's is given again until the row is mended.
func (x *explainer) checkHistory(p *passage) (reflected bool) {
	if p.now.Quantity == 0 {
		return true
	}
	isRestruck := p.earlier.Strike != p.latest.Strike || p.earlier.Type != p.latest.Type
	for _, l := range lapses {
		_, rest, warned := strings.Cut(x.now.Previous.Messages[p.previous], l.opening)
		happened := l.happened(p)
		if (!warned && !happened) || !l.unmended(p) || (isRestruck && !l.ofFixings) {
			continue
		}
		rest, _, _ = strings.Cut(rest, " | ")
		if !warned {
			rest = fmt.Sprintf(l.rest, x.was.Settings.ValuationDate.Format(time.DateOnly))
		}
		p.now.add([]pricing.Problem{{Severity: pricing.Warning, Code: l.code, Field: l.column, Message: l.opening + rest}})
		p.line.Messages = append(p.line.Messages, l.opening+rest)
		return !happened
	}
	return true
}

// missesAFixing reports whether more of an Asian has fixed, at a level that should have moved
// its past average.
func (p *passage) missesAFixing() bool {
	earlierShare, earlierAverage := p.earlier.Fixed()
	agedShare, agedAverage := p.aged.Fixed()
	share, _ := p.latest.Fixed() // which may count today's own fixing as past
	dates := p.latest.Dates.Years
	if isNear(share, earlierShare) && len(dates) == len(p.earlier.Dates.Years) && slices.Contains(dates, 0) {
		return false // only the hour of today's has passed, and the spot stands in for it
	}
	if !isNear(agedShare, earlierShare) {
		return !isNear(agedAverage, earlierAverage)
	}
	return p.isOpen() && share > earlierShare && !isNear(share, earlierShare) && p.latest.Spot != earlierAverage
}

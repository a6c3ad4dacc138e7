package portfolio

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"deskpricer/pricing"
)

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

package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/pricing"
)

// A past is what the Fixings tab has for the dates of a trade that have come.
type past struct {
	indexes []int // in the schedule
	days    []time.Time
	fixings []*fixing
	missing []string // dates
}

// fixingsOf returns those of the trade's underlying, or else its history, or nil.
func (r *tradeReader) fixingsOf(p *portfolio.Position) *series {
	s := r.fixings.find(p.Underlying)
	if s == nil {
		return r.histories.asFixings(p.Underlying)
	}
	s.isUsed.Store(true)
	return s
}

// pastOf looks up the listed dates. Today's may be missing, as the spot stands in for it.
func (r *tradeReader) pastOf(s *series, c *pricing.Contract) (found past) {
	for i, day := range r.timing.dates {
		switch f := s.byDay[day]; {
		case day.IsZero() || c.Dates.Years[i] > 0 || day.After(r.settings.ValuationDate):
		case f != nil:
			found.indexes = append(found.indexes, i)
			found.days = append(found.days, day)
			found.fixings = append(found.fixings, f)
		case c.Dates.Years[i] < 0:
			found.missing = append(found.missing, day.Format(time.DateOnly))
		}
	}
	return found
}

func (r *tradeReader) reportMissing(p *portfolio.Position, found *past, schedule, instead *catalog.Column) {
	r.report(pricing.Error, "missing_fixing", &r.values[schedule.ID], fmt.Sprintf(
		"there is no fixing of %s for %s; add it to Fixings, or check the calendar, or enter %s", p.Underlying,
		literal.SomeOf(found.missing), instead.Name))
}

// use passes on the problems of fixings that a price rests on, and doubts one that is far from the spot.
func (r *tradeReader) use(fixings []*fixing) {
	const farthest = 5
	spot := r.spotSoFar()
	var theirs cellReader
	for _, f := range fixings {
		theirs.problems = append(theirs.problems, f.problems...)
		if ratio := f.level / spot; ratio > farthest || (ratio > 0 && ratio < 1.0/farthest) {
			r.report(pricing.Warning, "doubtful_unit", &f.cell, fmt.Sprintf("that is %.4g times the spot; check it, and its unit", ratio))
			spot = math.NaN() // once is enough
		}
	}
	r.problems = append(r.problems, theirs.worstFew()...)
}

// findPastAverage gives an Asian the average of its listed dates that are past, unless its row has one.
func (r *tradeReader) findPastAverage(p *portfolio.Position, c *pricing.Contract) {
	a := c.Average
	if !slices.ContainsFunc(c.Dates.Years, func(years float64) bool { return years <= 0 }) || c.Years < 0 || r.failed("") {
		return
	}
	s := r.fixingsOf(p)
	if s == nil || (a.Weights != nil && len(a.Weights) != len(c.Dates.Years)) {
		return
	}
	found := r.pastOf(s, c)
	isGiven := r.values[catalog.PastAverage.ID].Filled()
	if n := len(found.days); n > 0 && c.Dates.Years[found.indexes[n-1]] == 0 && (isGiven || a.PastFixings != 0) && a.PastFixings != n {
		found.indexes, found.fixings = found.indexes[:n-1], found.fixings[:n-1] // the row does not count today's
	}
	switch {
	case found.missing != nil && !isGiven:
		r.reportMissing(p, &found, catalog.Fixings, catalog.PastAverage)
	case found.missing != nil || len(found.fixings) == 0 || (a.PastFixings != 0 && a.PastFixings != len(found.fixings)):
	case !isGiven:
		r.use(found.fixings)
		a.PastFixings, a.PastAverage = len(found.fixings), found.average(c)
		r.facts |= pastFromFixings
		r.report(pricing.Note, "past_average", &r.values[catalog.Fixings.ID], fmt.Sprintf(
			"%s past, with an average of %.6g", literal.Count(a.PastFixings, "fixing"), a.PastAverage))
		r.derived = append(r.derived, portfolio.Input{Name: catalog.PastAverage.Name, Value: fmt.Sprint(a.PastAverage)})
	case math.Abs(found.average(c)/a.PastAverage-1) > 1e-3:
		r.report(pricing.Warning, "conflicting_fixings", &r.values[catalog.PastAverage.ID], fmt.Sprintf(
			"it was used, but Fixings gives %.6g; clear the cell to use that", found.average(c)))
	}
}

func (found *past) average(c *pricing.Contract) float64 {
	var levels, weights []float64
	for k, f := range found.fixings {
		levels = append(levels, f.level)
		if c.Average.Weights != nil {
			weights = append(weights, c.Average.Weights[found.indexes[k]])
		}
	}
	if !slices.ContainsFunc(weights, func(weight float64) bool { return weight != 0 }) {
		weights = nil
	}
	if c.Product == pricing.AsianGeometric {
		return stat.GeometricMean(levels, weights)
	}
	return stat.Mean(levels, weights)
}

// findPastHit settles from the fixings whether a barrier has been hit, unless its row says so.
func (r *tradeReader) findPastHit(p *portfolio.Position, c *pricing.Contract) {
	// Like a continuous one, a schedule with no start may have had any past date.
	isOpenEnded := (c.Dates.Count == 0 && c.Dates.Years == nil) || r.facts&startsTomorrow != 0
	if c.Years < 0 || (!isOpenEnded && !slices.ContainsFunc(c.Dates.Years, func(years float64) bool { return years <= 0 })) {
		return
	}
	s := r.fixingsOf(p)
	if s == nil {
		return
	}
	found, hasStart := r.pastOf(s, c), true
	if isOpenEnded {
		found, hasStart = r.pastSinceStart(s)
	}
	isBeyond := func(f *fixing) bool { return f.problems == nil && c.IsBeyond(f.level) }
	if closes := r.continuousPast(p, c); closes != nil && !slices.ContainsFunc(found.fixings, isBeyond) {
		s = closes
		found, hasStart = r.pastSinceStart(s)
	}
	k := slices.IndexFunc(found.fixings, isBeyond)
	if k < 0 {
		if !c.NeverHit && !isOpenEnded {
			r.settleUnhit(p, c, &found)
		}
		return
	}
	hit := fmt.Sprintf("the fixing of %s, %.6g, is at or past the barrier", found.days[k].Format(time.DateOnly), found.fixings[k].level)
	if v := &found.fixings[k].cell; s.isHistory {
		hit += ", by the history at " + cellAt(v.Row, v.Field.Index).String()
	}
	switch {
	case !hasStart && (c.NeverHit || s.isHistory):
	case !hasStart:
		r.warnOfRow("conflicting_fixings", catalog.Barrier, "it is priced as not hit, but "+hit+"; enter start_date or barrier_hit")
	case c.NeverHit:
		r.report(pricing.Warning, "conflicting_fixings", &r.values[catalog.BarrierHit.ID], "it was used, but "+hit+"; clear the cell to use that")
	default:
		if r.facts&wayFromSpot != 0 {
			r.warnOfRow("conflicting_fixings", catalog.Barrier, "the fixings are on the other side of the barrier than the spot; enter barrier_type")
		}
		r.use(found.fixings[k : k+1])
		c.Hit, c.Unpaid = true, found.days[k].Equal(r.settings.ValuationDate)
		r.facts |= pastFromFixings
		r.derived = append(r.derived, portfolio.Input{Name: catalog.BarrierHit.Name, Value: "yes"})
		r.add(portfolio.Problem{
			Severity: pricing.Note, Code: "barrier_hit", Cell: cellOf(r.row, catalog.Barrier), Column: catalog.Barrier.Name, Fix: "it has been hit: " + hit,
		})
	}
}

// continuousPast returns the history of a barrier that any close can show to be hit, or nil.
func (r *tradeReader) continuousPast(p *portfolio.Position, c *pricing.Contract) *series {
	if c.Dates.Count != 0 || c.Dates.Years != nil {
		return nil
	}
	return r.histories.asFixings(p.Underlying)
}

func (r *tradeReader) settleUnhit(p *portfolio.Position, c *pricing.Contract, found *past) {
	if found.missing != nil {
		r.reportMissing(p, found, catalog.MonitoringDates, catalog.BarrierHit)
		return
	}
	r.use(found.fixings)
	const justPast = -1e-6            // years
	for _, i := range found.indexes { // today's is settled too, wherever the spot is now
		c.Dates.Years[i] = min(c.Dates.Years[i], justPast)
	}
	c.NeverHit = true
	r.facts |= pastFromFixings
}

// pastSinceStart is for a continuous barrier: a fixing can show that it was hit, but not that it was not.
func (r *tradeReader) pastSinceStart(s *series) (found past, hasStart bool) {
	var start time.Time
	if v := r.own(catalog.StartDate); v.Filled() {
		start = cmp.Or(r.instant(v).day, r.settings.ValuationDate)
	}
	for _, day := range s.days {
		if !day.Before(start) && !day.After(r.settings.ValuationDate) {
			found.days = append(found.days, day)
			found.fixings = append(found.fixings, s.byDay[day])
		}
	}
	return found, !start.IsZero()
}

// firstFixing returns the first on or after the trade's start_date, if both are given.
func (r *tradeReader) firstFixing(p *portfolio.Position) (level float64, found bool) {
	if s := r.fixingsOf(p); s != nil {
		if since, hasStart := r.pastSinceStart(s); hasStart && since.fixings != nil {
			return since.fixings[0].level, true
		}
	}
	return 0, false
}

package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A revaluation is the scenarios of a valuation, as they are being run.
type revaluation struct {
	*Valuation
	pricer   Pricer
	table    *shiftTable
	groupOf  []int     // by position
	outcomes []Outcome // by scenario, then group
	groups   int
	tallies  [][incidents]tally // by scenario

	// The trades in hand, each with its place and the years that are to pass.
	shifted []pricing.Trade
	places  []place
	years   []float64
	early   []bool // they are exercised on the way, if any time passes
	vols    volShifter
}

// A place is one position in one scenario.
type place struct{ scenario, position int }

// Limits: on the rows of Scenario Results, and on the trades priced at one time.
const (
	maxOutcomes = 1_000_000
	maxShifted  = 1 << 16
)

func (v *Valuation) revalue(ctx context.Context, m Machine) ([]Outcome, error) {
	if len(v.Scenarios) == 0 {
		return nil, nil
	}
	totals := v.Totals(ByBook)
	if len(totals)*len(v.Scenarios) > maxOutcomes {
		v.Problems = append(v.Problems, Problem{
			Severity: pricing.Warning, Code: "too_many_scenarios", Cell: v.Scenarios[0].Cell,
			Fix: fmt.Sprintf("the scenarios were not run: %d of them for %d books and underlyings is past the limit of %d results; use fewer",
				len(v.Scenarios), len(totals), maxOutcomes),
		})
		return nil, nil
	}
	r := v.newRevaluation(totals)
	r.pricer = m.pricer()
	options := v.options(m)
	options.SkipGreeks = true
	done := 0
	if m.Progress != nil {
		options.Progress = func(n, _ int) { m.Progress(done+n, len(v.Scenarios)*len(v.Positions)) }
	}
	for _, family := range r.table.families() {
		step := max(maxShifted/len(family), 1)
		for from := 0; from < len(v.Positions); from += step {
			to := min(from+step, len(v.Positions))
			if err := r.run(ctx, family, from, to, options); err != nil {
				return nil, err
			}
			done += len(family) * (to - from)
		}
	}
	r.report()
	return r.outcomes, nil
}

func (v *Valuation) newRevaluation(totals []*Total) *revaluation {
	r := &revaluation{
		Valuation: v,
		table:     newShiftTable(v.Positions, v.Scenarios),
		groupOf:   make([]int, len(v.Positions)),
		outcomes:  make([]Outcome, 0, len(totals)*len(v.Scenarios)),
		groups:    len(totals),
		tallies:   make([][incidents]tally, len(v.Scenarios)),
	}
	for i := range v.Positions {
		r.groupOf[i], _ = slices.BinarySearchFunc(totals, ByBook(&v.Positions[i], nil), (*Total).compare)
	}
	for s := range v.Scenarios {
		scenario := &v.Scenarios[s]
		var rate float64
		for g, total := range totals {
			if g == 0 || total.Currency != totals[g-1].Currency { // they are sorted by currency
				rate = v.reportedRateAfter(scenario, total.Currency)
			}
			r.outcomes = append(r.outcomes, Outcome{Scenario: scenario, Group: total.Group, rate: rate})
		}
	}
	return r
}

// run prices some positions under a family of scenarios. The market moves at once, and then
// time passes.
func (r *revaluation) run(ctx context.Context, family []int, from, to int, options pricing.Options) error {
	r.shifted = r.shifted[:0]
	r.places = r.places[:0]
	r.years = r.years[:0]
	for i := from; i < to; i++ {
		for _, s := range family {
			r.move(place{scenario: s, position: i})
		}
	}
	r.early = nil
	if slices.ContainsFunc(r.years, func(years float64) bool { return years > 0 }) {
		exercised, err := pricing.Age(ctx, r.shifted, r.years, options)
		if err != nil {
			return err
		}
		r.early = exercised
	}
	results, err := r.pricer.PriceAll(ctx, r.shifted, options)
	for k := range results {
		r.record(k, &results[k])
	}
	return err
}

// move takes in hand a trade with its market shifted, unless it need not be priced.
func (r *revaluation) move(at place) {
	shift := r.table.on(at.scenario, at.position)
	today, result := &r.Trades[at.position], &r.Results[at.position]
	switch {
	case !result.Priced():
		r.note(at, unpriced, "")
		return
	case shift == Shift{} || today.Years < 0:
		r.add(at, result.Price)
		return
	}
	moved, _ := today.Moved(pricing.Move{Spot: shift.Spot, Rate: shift.Rate}) // a vol that falls too far is an error here
	r.shifted = append(r.shifted, moved)
	r.places = append(r.places, at)
	r.years = append(r.years, shift.Years)
	t := &r.shifted[len(r.shifted)-1]
	if r.isAtIntrinsic(at.position) {
		r.note(at, leastVol, "")
		shift.Vol = max(shift.Vol, 0)
	}
	if shift.Vol != 0 && t.Product.IsOption() {
		if model.HasVol(t.Model) {
			t.Model = r.vols.shift(t.Model, shift.Vol*today.VolUnit())
		} else {
			r.note(at, lacksVol, "")
		}
	}
}

// A volShifter lets neighbouring trades share one shifted model.
type volShifter struct {
	original, shifted model.Model
	by                float64
}

func (v *volShifter) shift(m model.Model, by float64) model.Model {
	if m != v.original || by != v.by {
		*v = volShifter{original: m, shifted: model.ShiftVol(m, by), by: by}
	}
	return v.shifted
}

// record adds the result of trade k of those in hand, and says what befell it.
func (r *revaluation) record(k int, result *pricing.Result) {
	at, t := r.places[k], &r.shifted[k]
	if !result.Priced() {
		r.note(at, fails, reasonOf(&result.Problems[0]))
		return
	}
	today := &r.Trades[at.position]
	price := result.Price
	if drop := r.table.on(at.scenario, at.position).spot(today.Spot) - t.Spot; today.Dividends != nil && drop > 1e-12*math.Abs(t.Spot) {
		r.note(at, goesEx, "")
		if t.Product == pricing.Stock {
			price += drop
		}
	}
	r.add(at, price)
	if slices.ContainsFunc(result.Problems, func(p pricing.Problem) bool { return p.Code == "tolerance_missed" }) {
		r.note(at, inexact, "")
	}
	fate := t.Fate(result.Price)
	if r.early != nil && r.early[k] {
		fate = pricing.Exercised
	}
	if r.years[k] > 0 && t.Years == 0 && t.Product.Expires() && fate != pricing.KnockedOut && fate != pricing.Exercised {
		r.note(at, expires, "")
	}
	switch {
	case fate == pricing.Exercised && today.Fate(r.Results[at.position].Price) != fate:
		r.note(at, exercised, "")
	case today.IsKnocked():
		if !t.IsKnocked() {
			r.note(at, revived, "")
		}
	case fate == pricing.KnockedOut:
		r.note(at, knockedOut, "")
	case fate == pricing.KnockedIn:
		r.note(at, knockedIn, "")
	case t.IsPastBarrier() && !today.IsPastBarrier():
		r.note(at, crosses, "")
	}
}

func (r *revaluation) outcome(at place) *Outcome {
	return &r.outcomes[at.scenario*r.groups+r.groupOf[at.position]]
}

func (r *revaluation) add(at place, price float64) {
	o := r.outcome(at)
	size := r.Positions[at.position].Size()
	o.priced++
	o.value.add(size * price)
	o.pnl.add(size * (price - r.Results[at.position].Price))
}

// note names the position under an incident. The first of its group also gives why, if any.
func (r *revaluation) note(at place, kind incident, why string) {
	o := r.outcome(at)
	label := r.Positions[at.position].Label()
	r.tallies[at.scenario][kind].add(label)
	if o.tallies == nil {
		o.tallies = new([incidents]tally)
	}
	o.tallies[kind].addWithReason(label, why)
}

// report lists on Errors the incidents that make a scenario's figures less than they seem.
func (r *revaluation) report() {
	for s := range r.tallies {
		for kind := fails; kind < incidents; kind++ {
			if t := &r.tallies[s][kind]; t.count > 0 {
				r.Problems = append(r.Problems, Problem{
					Severity: pricing.Warning, Code: incidentTexts[kind].code, Cell: r.Scenarios[s].Cell, Column: "scenario",
					Fix: fmt.Sprintf("in scenario %q, %s: %s", r.Scenarios[s].Name, incidentTexts[kind].text, t),
				})
			}
		}
	}
}

package portfolio

import (
	"context"
	"fmt"
	"slices"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A revaluation is the scenarios of a valuation, as they are being run.
type revaluation struct {
	*Valuation
	groupOf  []int     // by position
	outcomes []Outcome // by scenario, then group
	groups   int
	tallies  [][incidents]tally // by scenario
}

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
		v.Problems = append(v.Problems, Problem{Severity: pricing.Warning, Code: "too_many_scenarios", Cell: v.Scenarios[0].Cell, Fix: fmt.Sprintf(
			"the scenarios were not run: %d of them for %d books and underlyings is past the limit of %d results; use fewer", len(v.Scenarios), len(totals), maxOutcomes)})
		return nil, nil
	}
	r := &revaluation{Valuation: v, groups: len(totals), groupOf: make([]int, len(v.Positions)), tallies: make([][incidents]tally, len(v.Scenarios))}
	for i := range v.Positions {
		r.groupOf[i], _ = slices.BinarySearchFunc(totals, ByBook(&v.Positions[i], nil), (*Total).compare)
	}
	for s := range v.Scenarios {
		for _, total := range totals {
			r.outcomes = append(r.outcomes, Outcome{Scenario: &v.Scenarios[s], Group: total.Group})
		}
	}
	done, options := 0, v.options(m)
	if m.Progress != nil {
		options.Progress = func(n, _ int) { m.Progress(done+n, len(v.Scenarios)*len(v.Positions)) }
	}
	for _, family := range v.families() {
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

// families groups the scenarios that differ only in spot. Priced together, they share
// their transforms, which do not depend on it.
func (v *Valuation) families() (families [][]int) {
	index := map[string]int{}
	for s, scenario := range v.Scenarios {
		var rest []Shift
		for _, shift := range scenario.Shifts {
			if shift.Spot = 0; shift != (Shift{Underlying: shift.Underlying}) {
				rest = append(rest, shift)
			}
		}
		key := fmt.Sprint(rest)
		if _, known := index[key]; !known && scenario.Fault == "" {
			index[key], families = len(families), append(families, nil)
		}
		if scenario.Fault == "" {
			families[index[key]] = append(families[index[key]], s)
		}
	}
	return families
}

// run prices some positions under a family of scenarios.
func (r *revaluation) run(ctx context.Context, family []int, from, to int, options pricing.Options) error {
	type place struct{ scenario, position int }
	trades, places := make([]pricing.Trade, 0, len(family)*(to-from)), make([]place, 0, len(family)*(to-from))
	var original, shifted model.Model
	var shiftedBy float64
	for i := from; i < to; i++ {
		for _, s := range family {
			shift, t := r.Scenarios[s].on(r.Positions[i].Underlying), r.Trades[i]
			switch {
			case !r.Results[i].Priced():
				r.note(s, i, unpriced)
				continue
			case shift == Shift{} || t.Years < 0:
				r.add(s, i, r.Results[i].Price)
				continue
			case shift.Vol == 0 || !t.Product.IsOption():
			case !model.HasVol(t.Model):
				r.note(s, i, lacksVol)
			default:
				if t.Model != original || shift.Vol != shiftedBy {
					original, shifted, shiftedBy = t.Model, model.ShiftVol(t.Model, shift.Vol), shift.Vol
				}
				t.Model = shifted
			}
			r.move(s, i, &t, shift)
			trades, places = append(trades, t), append(places, place{s, i})
		}
	}
	results, err := pricing.PriceAll(ctx, trades, options)
	for k := range results {
		s, i := places[k].scenario, places[k].position
		if !results[k].Priced() {
			r.note(s, i, fails, results[k].Problems[0].Field+": "+results[k].Problems[0].Message)
			continue
		}
		if r.add(s, i, results[k].Price); slices.ContainsFunc(results[k].Problems, func(p pricing.Problem) bool { return p.Code == "tolerance_missed" }) {
			r.note(s, i, inexact)
		}
	}
	return err
}

// move shifts the market at once, and then lets time pass.
func (r *revaluation) move(s, i int, t *pricing.Trade, shift Shift) {
	t.Spot, t.Rate = t.Spot*(1+shift.Spot), t.Rate+shift.Rate
	if t.IsPastBarrier() && !r.Trades[i].IsPastBarrier() {
		r.note(s, i, crosses)
	}
	if shift.Years > 0 && t.Product != pricing.Stock {
		if t.Contract = t.After(min(shift.Years, t.Years), t.Spot); t.Years == 0 {
			r.note(s, i, expires)
		}
	}
}

func (r *revaluation) outcome(s, i int) *Outcome { return &r.outcomes[s*r.groups+r.groupOf[i]] }

func (r *revaluation) add(s, i int, price float64) {
	o, size := r.outcome(s, i), r.Positions[i].Size()
	o.priced++
	o.value.add(size * price)
	o.pnl.add(size * (price - r.Results[i].Price))
}

func (r *revaluation) note(s, i int, kind incident, why ...string) {
	o, label := r.outcome(s, i), r.Positions[i].Label()
	if o.tallies == nil {
		o.tallies = new([incidents]tally)
	}
	if r.tallies[s][kind].add(label); why != nil && o.tallies[kind].count == 0 {
		label += " (" + why[0] + ")"
	}
	o.tallies[kind].add(label)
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

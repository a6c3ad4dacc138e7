package portfolio

import (
	"fmt"
	"math"
	"strings"

	"deskpricer/pricing"
)

// A Scenario is a move of the market, under which the book is priced again in full.
type Scenario struct {
	Name   string
	Cell   Cell
	Shifts []Shift
	Fault  string // why it cannot be run, if it cannot
}

// A Shift is one row of a scenario.
type Shift struct {
	Underlying string  // as the positions have it; empty is all
	Spot       float64 // relative
	Vol, Rate  float64 // added
	Years      float64 // forward
}

// on combines the rows that apply to an underlying. Spot shifts compound.
func (s *Scenario) on(underlying string) (all Shift) {
	for _, row := range s.Shifts {
		if row.Underlying == "" || strings.EqualFold(row.Underlying, underlying) {
			all = Shift{Spot: all.Spot + row.Spot + all.Spot*row.Spot, Vol: all.Vol + row.Vol, Rate: all.Rate + row.Rate, Years: all.Years + row.Years}
		}
	}
	return all
}

// An incident is something that befalls a trade in a scenario.
type incident int

const (
	unpriced incident = iota
	fails
	expires
	crosses
	lacksVol
	inexact
	incidents
)

var incidentTexts = [incidents]struct{ code, text string }{
	unpriced: {"", "not priced today, so left out"},
	fails:    {"scenario_fails", "cannot be priced, so left out"},
	expires:  {"scenario_expires", "expired, and valued at the payoff"},
	crosses:  {"scenario_barrier", "past the barrier"},
	lacksVol: {"scenario_no_vol", "no vol to shift"},
	inexact:  {"scenario_tolerance", "less exact than the tolerance"},
}

// A tally counts the trades that an incident befalls, and keeps the first few.
type tally struct {
	count int
	first []string
}

func (t *tally) add(label string) {
	if t.count++; len(t.first) < 5 {
		t.first = append(t.first, label)
	}
}

func (t *tally) String() string {
	if more := t.count - len(t.first); more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(t.first, ", "), more)
	}
	return strings.Join(t.first, ", ")
}

// An Outcome is one group of positions in one scenario.
type Outcome struct {
	Scenario *Scenario
	Group
	value, pnl sum
	priced     int
	tallies    *[incidents]tally
}

// Amounts returns the group's value and its change from today, over the trades that have
// both, or NaN if none has.
func (o *Outcome) Amounts() (value, pnl float64) {
	if o.priced == 0 {
		return math.NaN(), math.NaN()
	}
	return o.value.value(), o.pnl.value()
}

// Status is Error if some trade is left out, and Warning if there is anything else to say.
func (o *Outcome) Status() pricing.Severity {
	switch {
	case o.Scenario.Fault != "" || (o.tallies != nil && o.tallies[unpriced].count+o.tallies[fails].count > 0):
		return pricing.Error
	case o.tallies != nil:
		return pricing.Warning
	}
	return pricing.Note
}

// Message says what befell the group's trades.
func (o *Outcome) Message() string {
	if o.tallies == nil {
		return o.Scenario.Fault
	}
	var parts []string
	for kind := range o.tallies {
		if t := &o.tallies[kind]; t.count > 0 {
			parts = append(parts, incidentTexts[kind].text+": "+t.String())
		}
	}
	return strings.Join(parts, " | ")
}

// A ScenarioTotal is the change in value of one currency in one scenario.
type ScenarioTotal struct {
	*Scenario
	Value, PnL float64
	Complete   bool
}

// ScenarioTotals adds up the outcomes in a currency, in the order of the scenarios.
func (v *Valuation) ScenarioTotals(currency string) []ScenarioTotal {
	var totals []ScenarioTotal
	for i := range v.Outcomes {
		o := &v.Outcomes[i]
		if o.Currency != currency || o.Scenario.Fault != "" {
			continue
		}
		if len(totals) == 0 || totals[len(totals)-1].Scenario != o.Scenario {
			totals = append(totals, ScenarioTotal{Scenario: o.Scenario, Complete: true})
		}
		t := &totals[len(totals)-1]
		t.Value, t.PnL, t.Complete = t.Value+o.value.value(), t.PnL+o.pnl.value(), t.Complete && o.Status() != pricing.Error
	}
	return totals
}

package portfolio

import (
	"math"
	"slices"
	"sort"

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
	Underlying string       // as the positions have it; empty is all
	Spot       float64      // relative
	Vol, Rate  float64      // added
	Years      float64      // forward
	Pair       CurrencyPair // if the underlying is one
}

// An incident is something that befalls a trade in a scenario.
type incident int

const (
	goesEx incident = iota
	unpriced
	fails
	expires
	exercised
	knockedOut
	knockedIn
	crosses
	revived
	lacksVol
	leastVol
	inexact
	incidents
)

var incidentTexts = [incidents]wording{
	goesEx:     {text: "the spot drops by a dividend on the way (a stock keeps the cash)"},
	unpriced:   {text: "not priced today, so left out"},
	fails:      {code: "scenario_fails", text: "cannot be priced, so left out"},
	expires:    {code: "scenario_expires", text: "expired, and valued at the payoff"},
	exercised:  {code: "scenario_exercised", text: "exercised, and valued at the payoff"},
	knockedOut: {code: "scenario_barrier", text: "knocked out, as the spot is past the barrier"},
	knockedIn:  {code: "scenario_barrier", text: "knocked in, as the spot is past the barrier"},
	crosses:    {code: "scenario_barrier", text: "not hit, as no monitoring date has come, though past the barrier"},
	revived:    {code: "scenario_barrier", text: "not hit on today's monitoring date after all"},
	lacksVol:   {code: "scenario_no_vol", text: "no vol to shift"},
	leastVol:   {code: "scenario_no_vol", text: "may be worth more, as a market price at the intrinsic value tells no vol"},
	inexact:    {code: "scenario_tolerance", text: "less exact than the tolerance"},
}

// An Outcome is one group of positions in one scenario.
type Outcome struct {
	Scenario *Scenario
	Group
	value, pnl sum
	rate       float64 // to the currency that it is Reported in, once the scenario has moved that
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

// Status is Error if some trade is left out, and Warning if anything but a dividend befalls one.
func (o *Outcome) Status() pricing.Severity {
	switch {
	case o.Scenario.Fault != "" || (o.tallies != nil && o.tallies[unpriced].count+o.tallies[fails].count > 0):
		return pricing.Error
	case o.tallies != nil && slices.ContainsFunc(o.tallies[fails:], func(t tally) bool { return t.count > 0 }):
		return pricing.Warning
	}
	return pricing.Note
}

// Message says what befell the group's trades.
func (o *Outcome) Message() string {
	if o.tallies == nil {
		return o.Scenario.Fault
	}
	return describeTallies(o.tallies[:], incidentTexts[:])
}

// A ScenarioTotal is the change in value of one currency in one scenario.
type ScenarioTotal struct {
	*Scenario
	Value, PnL float64
	Complete   bool
}

// ScenarioTotals adds up the outcomes in a currency, in the order of the scenarios.
func (v *Valuation) ScenarioTotals(currency string) []ScenarioTotal {
	if len(v.Outcomes) == 0 {
		return nil
	}
	// Every scenario has the same groups, sorted by currency.
	groups := len(v.Outcomes) / len(v.Scenarios)
	from := sort.Search(groups, func(g int) bool { return v.Outcomes[g].Currency >= currency })
	to := sort.Search(groups, func(g int) bool { return v.Outcomes[g].Currency > currency })
	var totals []ScenarioTotal
	for s := range v.Scenarios {
		if from == to || v.Scenarios[s].Fault != "" {
			continue
		}
		total := ScenarioTotal{Scenario: &v.Scenarios[s], Complete: true}
		for _, o := range v.Outcomes[s*groups+from : s*groups+to] {
			total.Value += o.value.value()
			total.PnL += o.pnl.value()
			total.Complete = total.Complete && o.Status() != pricing.Error
		}
		totals = append(totals, total)
	}
	return totals
}

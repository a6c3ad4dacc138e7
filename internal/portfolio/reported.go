package portfolio

import (
	"math"
	"slices"

	"deskpricer/pricing"
)

// Reported returns the currency that one is reported in, and the rate to that. With no reporting currency, each is its own.
func (p *Portfolio) Reported(currency string) (in string, rate float64) {
	if p.Settings.ReportingCurrency == "" {
		return currency, 1
	}
	return p.Settings.ReportingCurrency, p.FXRate(currency)
}

// ReportedTotals is Totals, in the currencies that are Reported. A row with no rate has no measure.
func (v *Valuation) ReportedTotals(by func(*Position, *pricing.Trade) Group) []*Total {
	return v.totals(by, v.Reported)
}

// ReportedAmounts returns the outcome's rate to the currency that it is Reported in, and its Amounts in that. The
// change includes what the move of the rate does to today's value.
func (p *Portfolio) ReportedAmounts(o *Outcome) (rate, value, pnl float64) {
	_, today := p.Reported(o.Currency)
	value, pnl = o.Amounts()
	return o.rate, value * o.rate, pnl*o.rate + (value-pnl)*(o.rate-today)
}

// reportedRateAfter is the rate of Reported, in a scenario.
func (p *Portfolio) reportedRateAfter(s *Scenario, currency string) float64 {
	if c, known := p.Conversions[currency]; known {
		return c.rateAfter(s)
	}
	_, rate := p.Reported(currency)
	return rate
}

// ReportedScenarios is ScenarioTotals, of all that is Reported in a currency.
func (v *Valuation) ReportedScenarios(currency string) (totals []ScenarioTotal) {
	if v.Settings.ReportingCurrency == "" || len(v.Outcomes) == 0 {
		return v.ScenarioTotals(currency)
	}
	for outcomes := range slices.Chunk(v.Outcomes, len(v.Outcomes)/len(v.Scenarios)) {
		total, counted := ScenarioTotal{Scenario: outcomes[0].Scenario, Complete: true}, false
		for i := range outcomes {
			_, value, pnl := v.ReportedAmounts(&outcomes[i])
			total.Complete = total.Complete && outcomes[i].Status() != pricing.Error && !math.IsNaN(value)
			if !math.IsNaN(value) {
				total.Value += value
				total.PnL += pnl
				counted = true
			}
		}
		if counted {
			totals = append(totals, total)
		}
	}
	return totals
}

// FXChange returns today's rate for an explained trade, and what the move of that rate has done to its previous value.
func (p *Portfolio) FXChange(line *Explained) (rate, change float64) {
	rate = p.FXRate(line.Position.Currency)
	switch {
	case math.IsNaN(rate + line.Now):
		return rate, math.NaN()
	case line.Was == 0: // so it needs no earlier rate
		return rate, 0
	}
	return rate, line.Was * (rate - p.Previous.FXRate(line.Position.Currency))
}

// ReportedChanges is Changes, in the currencies that are Reported. A trade that lacks a rate on either day is left out.
func (v *Valuation) ReportedChanges() []Change {
	if v.Settings.ReportingCurrency == "" {
		return v.Changes()
	}
	c := Change{Currency: v.Settings.ReportingCurrency}
	for i := range v.Explained {
		rate, fx := v.FXChange(&v.Explained[i])
		c.add(&v.Explained[i], rate, fx)
	}
	return []Change{c}
}

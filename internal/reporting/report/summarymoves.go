package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A cause is one part of the change in value. Its estimate may be NaN.
type cause struct {
	name             string
	change, estimate float64
}

// causesOf has the moves of the market before those of the book.
func (s *summary) causesOf(c *portfolio.Change) (causes []cause) {
	add := func(indexes ...int) {
		for _, k := range indexes {
			estimate := math.NaN()
			if k < len(c.Estimates) {
				estimate = c.Estimates[k]
			}
			causes = append(causes, cause{name: portfolio.PartNames[k], change: c.Causes[k], estimate: estimate})
		}
	}
	add(portfolio.Time, portfolio.Spot, portfolio.Volatility, portfolio.Rates, portfolio.Dividends)
	if s.valuation.Conversions != nil {
		causes = append(causes, cause{name: "fx", change: c.FX, estimate: math.NaN()})
	}
	add(portfolio.New, portfolio.Changed, portfolio.Closed, portfolio.Other)
	return causes
}

func (s *summary) changeTitle(w *whole) string {
	return "Change in value since " + s.valuation.Previous.Settings.ValuationDate.Format(time.DateOnly) + inCurrency(w.Currency)
}

func (s *summary) addChange(w *whole) {
	c := w.change
	if c == nil {
		return
	}
	s.heading(s.changeTitle(w))
	s.row(plain("previous value"), number(c.Was, xlsx.AmountBold))
	s.row(headers(1, "Cause", "Change", "Greek estimate")...)
	for _, part := range s.causesOf(c) {
		s.row(plain(part.name), number(part.change, xlsx.Amount), number(part.estimate, xlsx.Amount))
	}
	s.row(text("total", xlsx.Bold), number(c.Now-c.Was, xlsx.AmountBold))
	s.row(plain("value"), number(c.Now, xlsx.AmountBold))
	if c.LeftOut > 0 {
		lack := "price"
		if s.valuation.Conversions != nil {
			lack += " or exchange rate"
		}
		s.line(text(fmt.Sprintf("Incomplete: it leaves out %s with no %s on one of the two days.", literal.Count(c.LeftOut, "trade"), lack), xlsx.Muted))
	}
}

const mostLosses = 5

func (s *summary) addWorstDays(w *whole) {
	l, v := w.risk, s.valuation
	if l == nil || l.PnL == nil {
		return
	}
	dates, style := v.History.Dates, xlsx.AmountBold
	if !l.Complete() {
		style = xlsx.AmountDoubtful
	}
	s.heading(fmt.Sprintf("Value at risk over %s, %s to %s%s", literal.Count(len(dates), "day"), dates[0].Format(time.DateOnly),
		dates[len(dates)-1].Format(time.DateOnly), inCurrency(w.Currency)))
	s.row(plain("VaR, "+percent(v.Settings.VaRConfidence)), number(l.VaR, style))
	s.link(s.tabName(catalog.Risk), "A1", " by book and underlying")
	s.line(plain("Expected shortfall, " + percent(v.Settings.ESConfidence)))
	if len(s.wholes) == 1 {
		s.name("es")
	}
	s.extend(number(l.ES, style))
	s.row(headers(1, "Worst days", "P&L")...)
	for _, k := range l.WorstDays()[:min(len(dates), mostLosses)] {
		s.row(plain(dates[k].Format(time.DateOnly)), number(l.PnL[k], xlsx.Amount))
	}
	if !l.Complete() {
		s.paragraph(text("Incomplete", xlsx.Doubtful), l.Message())
	}
}

// addScenarios shows those that lose most, and the grid if there is one.
func (s *summary) addScenarios(w *whole) {
	all := w.scenarios
	if all == nil {
		return
	}
	s.heading("Worst scenarios" + inCurrency(w.Currency))
	losses := slices.DeleteFunc(slices.Clone(all), func(t portfolio.ScenarioTotal) bool { return t.PnL > -0.005 })
	slices.SortStableFunc(losses, func(a, b portfolio.ScenarioTotal) int { return cmp.Compare(a.PnL, b.PnL) })
	switch {
	case len(losses) > 0:
		s.row(headers(3, "Scenario", "In currency", "Complete", "Value", "P&L")...)
	case slices.ContainsFunc(all, func(t portfolio.ScenarioTotal) bool { return !t.Complete }):
		s.line(plain("None is a loss, but some trades are left out. See " + s.tabName(catalog.ScenarioResults) + "."))
	default:
		s.line(plain("None is a loss."))
	}
	for _, t := range losses[:min(len(losses), mostLosses)] {
		complete, style := plain("yes"), xlsx.Amount
		if !t.Complete {
			complete, style = text("incomplete", xlsx.Doubtful), xlsx.AmountDoubtful
		}
		s.row(plain(t.Name), plain(orNone(w.Currency)), complete, number(t.Value, style), number(t.PnL, style))
	}
	if w.grid != nil {
		w.grid.addHeatMap(s.page, w.Currency)
	}
}

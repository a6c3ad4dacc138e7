package web

import (
	"math"
	"slices"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
)

// A figure is an amount of money.
type figure struct {
	Amount       float64 // NaN if there is none
	IsIncomplete bool
}

// A whole is all that a run reports in one currency.
type whole struct {
	Currency       string
	Value, VaR, ES figure
	Greeks         []figure
}

func figureOf(total *audit.Total, name string, isIncomplete bool) figure {
	amount, ok := total.Risk[name]
	if !ok {
		return figure{Amount: math.NaN()}
	}
	return figure{Amount: amount, IsIncomplete: isIncomplete}
}

// wholesOf returns a run's one total, or else one for each currency. A record says only that a total
// lacks something; its value is in doubt if a row failed, or an exchange rate may be missing.
func wholesOf(r *audit.Record) (wholes []whole) {
	totals := r.Totals
	// A failed row that names no currency may belong in any.
	hasStrays := r.Errors > 0 && slices.ContainsFunc(totals, func(t audit.Total) bool { return t.Currency == "" && !t.Complete })
	if r.ReportingTotal != nil {
		totals = []audit.Total{*r.ReportingTotal}
	}
	for _, total := range totals {
		name := portfolio.RiskNames[portfolio.Value]
		if len(totals) > 1 && total.Currency == "" && hasStrays && total.Risk[name] == 0 {
			continue
		}
		lacksValue := hasStrays || (!total.Complete && (r.Errors > 0 || r.ReportingTotal != nil))
		w := whole{Currency: total.Currency, Value: figureOf(&total, name, lacksValue)}
		for _, name := range portfolio.RiskNames[portfolio.CashDelta:] {
			w.Greeks = append(w.Greeks, figureOf(&total, name, hasStrays || !total.Complete))
		}
		var risk audit.Total
		if i := slices.IndexFunc(r.ValueAtRisk, func(t audit.Total) bool { return t.Currency == total.Currency }); i >= 0 {
			risk = r.ValueAtRisk[i]
		}
		w.VaR, w.ES = figureOf(&risk, "var", !risk.Complete), figureOf(&risk, "es", !risk.Complete)
		wholes = append(wholes, w)
	}
	return wholes
}

// wholeIn has no amounts if the run has no total in that currency.
func wholeIn(wholes []whole, currency string) whole {
	if i := slices.IndexFunc(wholes, func(w whole) bool { return w.Currency == currency }); i >= 0 {
		return wholes[i]
	}
	return whole{Value: figure{Amount: math.NaN()}, VaR: figure{Amount: math.NaN()}}
}

// A move is one total, in two runs.
type move struct {
	Name, Currency   string
	Was, Now, Change figure
}

// movesBetween gives no change unless both figures are of the whole book, as a row that fails is no loss.
func movesBetween(first, second *audit.Record) (moves []move) {
	was, now := wholesOf(first), wholesOf(second)
	isAlike := (first.ReportingTotal == nil) == (second.ReportingTotal == nil)
	add := func(m move) {
		m.Change.Amount = math.NaN()
		if isAlike && !m.Was.IsIncomplete && !m.Now.IsIncomplete {
			m.Change.Amount = m.Now.Amount - m.Was.Amount
		}
		if !math.IsNaN(m.Was.Amount) || !math.IsNaN(m.Now.Amount) {
			moves = append(moves, m)
		}
	}
	for _, w := range slices.Concat(now, was) {
		if !slices.ContainsFunc(moves, func(m move) bool { return m.Currency == w.Currency }) {
			before, after := wholeIn(was, w.Currency), wholeIn(now, w.Currency)
			add(move{Name: "Value", Currency: w.Currency, Was: before.Value, Now: after.Value})
			add(move{Name: "VaR", Currency: w.Currency, Was: before.VaR, Now: after.VaR})
		}
	}
	return moves
}

package pricing

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// maxYears is the longest life of a contract.
const maxYears = 100

// Validate returns every error that would stop the trade from being priced.
func (t *Trade) Validate() []Problem {
	var v validator
	return v.check(t)
}

// A validator remembers the last good model, as neighbours mostly share one.
type validator struct {
	goodModel model.Model
	problems  []Problem
}

func (v *validator) require(ok bool, field, fix string) {
	if !ok {
		v.problems = append(v.problems, Problem{Error, "invalid_value", field, fix})
	}
}

func within(x, low, high float64) bool { return low <= x && x <= high }

func (v *validator) check(t *Trade) []Problem {
	v.problems = nil
	v.checkContract(&t.Contract)
	v.require(within(t.Spot, 1e-100, 1e100), "spot", "enter a number above 0")
	v.require(within(t.Rate, -5, 5), "rate", "enter a decimal rate, such as 0.05 for 5%")
	v.require(within(t.Dividend, -5, 5), "dividend", "enter a decimal yield, such as 0.02 for 2%")
	v.require(t.Tolerance == 0 || within(t.Tolerance, 1e-16, 0.1), "tolerance", "enter a number from 1e-16 to 0.1, such as 1e-8")
	if v.checkModel(t) {
		v.checkMethod(t)
	}
	return v.problems
}

func (v *validator) checkContract(c *Contract) {
	if !slices.Contains(Products(), c.product()) {
		v.require(false, "product", "enter one of "+list(Products()))
	}
	v.require(c.Type == Call || c.Type == Put, "option_type", "enter call or put")
	v.require(within(c.Strike, 0, 1e100), "strike", "enter a number of 0 or more")
	v.require(within(c.Years, math.Inf(-1), maxYears), "maturity", "enter a life of at most 100 years")
}

// checkModel reports whether there is a model, good or not.
func (v *validator) checkModel(t *Trade) bool {
	if t.Model == nil {
		v.require(false, "model", "name a model, or enter a vol for black_scholes")
		return false
	}
	if t.Model != v.goodModel {
		faults := model.Check(t.Model)
		for _, f := range faults {
			v.problems = append(v.problems, Problem{Error, "invalid_parameter", f.Param, f.Reason})
		}
		if faults == nil {
			v.goodModel = t.Model
		}
	}
	if m, ok := t.Model.(process.ShortRate); ok {
		v.require(m.AllowsRate(t.Rate), "rate", "enter a rate of 0 or more, or set rate_vol to 0: a square-root rate cannot be negative")
	}
	return true
}

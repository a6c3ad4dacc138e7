package pricing

import (
	"fmt"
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
	if v.checkInputs(t); t.Model != nil || !t.Product.IsOption() {
		v.checkMethod(t)
	}
	return v.problems
}

// hasValidInputs is for a bumped copy of a valid trade.
func (t *Trade) hasValidInputs() bool {
	var v validator
	v.checkInputs(t)
	return v.problems == nil
}

func (v *validator) checkInputs(t *Trade) {
	v.problems = nil
	v.checkContract(&t.Contract)
	v.require(within(t.Spot, 1e-100, 1e100), "spot", "enter a number above 0")
	if t.Product != Stock {
		v.require(within(t.Rate, -5, 5), "rate", "enter a decimal rate, such as 0.05 for 5%")
		v.require(within(t.Dividend, -5, 5), "dividend", "enter a decimal yield, such as 0.02 for 2%")
	}
	v.require(t.Tolerance == 0 || within(t.Tolerance, 1e-16, 0.1), "tolerance", "enter a number from 1e-16 to 0.1, such as 1e-8")
	v.require(t.Terms == 0 || within(float64(t.Terms), 2, 1<<18), "terms", "enter a whole number from 2 to 262144, or clear the cell")
	v.require(t.RangeL == 0 || within(t.RangeL, 0.1, 1000), "range_l", "enter a number from 0.1 to 1000, such as 10, or clear the cell")
	v.checkModel(t)
	if v.problems == nil && t.Product == Power {
		v.checkPower(t)
	}
}

func (v *validator) checkContract(c *Contract) {
	if !slices.Contains(products, c.product()) {
		v.require(false, "product", "enter one of "+list(products))
	}
	if c.Product == Stock {
		return
	}
	v.require(c.Type == Call || c.Type == Put || c.Product == Forward, "option_type", "enter call or put")
	v.require(within(c.Strike, 0, 1e100) || (c.Product == AsianFloating && within(c.Strike, -1e100, 0)), "strike", "enter a number of 0 or more")
	v.require(within(c.Years, math.Inf(-1), maxYears), "maturity", "enter a life of at most 100 years")
	v.require(c.Product != Power || within(c.Power, 1e-3, 100), "power", "enter a number from 0.001 to 100")
	if v.checkSchedule(c); c.Product == Barrier {
		v.checkBarrier(c)
	}
}

// checkPower refuses a call with no finite price. The put always has one.
func (v *validator) checkPower(t *Trade) {
	v.require(within(t.Scale(), 1e-100, 1e100), "power", "spot to this power is out of range; enter a smaller one")
	if m, ok := t.Model.(process.Process); ok && t.Type == Call && t.Years > 0 && !m.HasMoment(t.Power, t.horizon()) {
		v.problems = append(v.problems, Problem{Error, "infinite_moment", "power", fmt.Sprintf(
			"the moment of order %g is infinite under this %s model at this maturity, so the call has no finite price; lower the power, or thin the model's upper tail",
			t.Power, t.Model.Family().Name())})
	}
}

func (v *validator) checkModel(t *Trade) {
	if t.Model == nil {
		v.require(!t.Product.IsOption(), "model", "name a model, or enter a vol for black_scholes")
		return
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
		v.require(t.RateCurve == nil, "rate", "this model makes its own curve; enter today's short rate as a number")
		v.require(m.AllowsRate(t.Rate), "rate", "enter a rate of 0 or more, or set rate_vol to 0: a square-root rate cannot be negative")
	}
}

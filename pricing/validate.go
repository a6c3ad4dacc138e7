package pricing

import (
	"fmt"
	"math"
	"reflect"
	"sync"

	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// maxYears is the longest life of a contract.
const maxYears = 100

const orBachelier = "; only the model bachelier takes negative prices"

// Validate returns every error that would stop the trade from being priced.
func (t *Trade) Validate() []Problem {
	v := validators.Get().(*validator)
	if err := guard(nil, "checking a trade", func() { v.check(t) }); err != nil {
		return []Problem{internalProblem(err)}
	}
	problems := v.problems
	if v.goodModel != nil && reflect.TypeOf(v.goodModel).Kind() == reflect.Pointer { // what it points to may change
		v.goodModel = nil
	}
	v.escrows = escrowCache{}
	validators.Put(v)
	return problems
}

// validators spare a reader of a million trades as many allocations.
var validators = sync.Pool{New: func() any { return new(validator) }}

// A validator remembers the last good model, as neighbours mostly share one.
type validator struct {
	goodModel model.Model
	escrows   escrowCache
	problems  []Problem
}

func (v *validator) require(ok bool, field, fix string) {
	if !ok {
		v.problems = append(v.problems, refused("invalid_value", field, fix))
	}
}

func within(x, low, high float64) bool { return low <= x && x <= high }

func isTolerance(x float64) bool { return x == 0 || within(x, 1e-16, 0.1) }

func (v *validator) check(t *Trade) []Problem {
	v.checkInputs(t)
	return v.checkRest(t)
}

// checkRest follows checkInputs.
func (v *validator) checkRest(t *Trade) []Problem {
	if t.Model != nil || !t.Product.IsOption() {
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
	p := t.product()
	if p == &unknownProduct {
		v.require(false, "product", "enter one of "+list(Products()))
	}
	isNormal := has[model.Bachelier](t.Model)
	if !p.perpetual && !p.touch {
		v.require(t.Type == Call || t.Type == Put || p.linear, "option_type", "enter call or put")
		maybeNegative := isNormal || p.average == floating
		v.require(within(t.Strike, 0, 1e100) || (maybeNegative && within(t.Strike, -1e100, 0)), "strike", "enter a number of 0 or more"+orBachelier)
	}
	if !p.perpetual {
		v.require(within(t.Years, math.Inf(-1), maxYears), "maturity", "enter a life of at most 100 years")
	}
	if p.check != nil {
		p.check(v, t)
	}
	v.require(within(t.Spot, 1e-100, 1e100) || (isNormal && within(t.Spot, -1e100, 1e-100)), "spot", "enter a number above 0"+orBachelier)
	if !p.perpetual {
		v.require(within(t.Rate, -5, 5), "rate", "enter a decimal rate, such as 0.05 for 5%")
		v.require(within(t.Dividend, -5, 5), "dividend", "enter a decimal yield, such as 0.02 for 2%")
	}
	v.require(t.RateCurve.isBuilt(), "rate", "make the curve with NewCurve")
	v.require(t.DividendCurve.isBuilt(), "dividend", "make the curve with NewCurve")
	v.require(isTolerance(t.Tolerance), "tolerance", "enter a number from 1e-16 to 0.1, such as 1e-8")
	v.require(t.Terms == 0 || within(float64(t.Terms), 2, 1<<18), "terms", "enter a whole number from 2 to 262144, or clear the cell")
	v.require(t.RangeL == 0 || within(t.RangeL, 0.1, 1000), "range_l", "enter a number from 0.1 to 1000, such as 10, or clear the cell")
	v.checkModel(t)
	if t.Settlement != nil {
		v.checkSettlement(t)
	}
	v.checkDividends(t)
	if v.problems == nil && p.terminal != nil && p.terminal.raised {
		v.checkMoment(t)
	}
}

func checkPower(v *validator, t *Trade) {
	v.require(within(t.Power, 1e-3, 100), "power", "enter a number from 0.001 to 100")
}

// checkMoment refuses a call on a power with no finite price. The put always has one.
func (v *validator) checkMoment(t *Trade) {
	v.require(within(t.Scale(), 1e-100, 1e100), "power", "spot to this power is out of range; enter a smaller one")
	if m, ok := t.Model.(process.Process); ok && t.Type == Call && t.Years > 0 && !m.HasMoment(t.Power, t.horizon()) {
		v.problems = append(v.problems, refused("infinite_moment", "power", fmt.Sprintf(
			"the moment of order %g is infinite under this %s model at this maturity, so the call has no finite price; "+
				"lower the power, or thin the model's upper tail", t.Power, t.Model.Family().Name())))
	}
}

func (v *validator) checkModel(t *Trade) {
	if t.Model == nil {
		v.require(!t.Product.IsOption(), "model", "name a model, or enter a vol for black_scholes")
		return
	}
	if t.Model != v.goodModel {
		before := len(v.problems)
		v.require(reflect.TypeOf(t.Model).Comparable(), "model", "a model must be a comparable value; pass a pointer to this one")
		if m, isOnSurface := t.Model.(OnSurface); isOnSurface {
			v.checkSurface(m)
		}
		for _, f := range model.Check(routed(t.Model)) {
			v.problems = append(v.problems, refused("invalid_parameter", f.Param, f.Reason))
		}
		if len(v.problems) == before {
			v.goodModel = t.Model
		}
	}
	if m, ok := t.Model.(process.ShortRate); ok {
		v.require(t.RateCurve == nil, "rate", "this model makes its own curve; enter today's short rate as a number")
		v.require(m.AllowsRate(t.Rate), "rate", "enter a rate of 0 or more, or set rate_vol to 0: a square-root rate cannot be negative")
	}
}

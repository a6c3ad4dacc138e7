// Package model has the models of the underlying price.
//
// A model is a small comparable value with no market data in it. Write one as a
// struct literal, or build it by name from the catalogue, Families. Parameters
// are annual decimals: a volatility of 20% is 0.2.
//
// Beside Family and Values, a model's methods are how the numerical methods see it: its
// log moments, as in Moments, and its paths, as in Path.
package model

import (
	"math"
	"slices"
)

// A Model is one of the struct types of this package, or pricing.OnSurface.
type Model interface {
	// Family describes the kind of model.
	Family() *Family
	// Values returns the parameters in the order of Family().Params().
	Values() []float64
}

// A Family is a kind of model: an entry of the catalogue.
type Family struct {
	name, summary string
	params        []Param
	build         func(values []float64) Model
}

// Families returns the catalogue. A new model is one file and one entry here.
func Families() []*Family {
	return []*Family{
		blackScholesFamily,
		mertonFamily,
		kouFamily,
		varianceGammaFamily,
		nigFamily,
		cgmyFamily,
		hestonFamily,
		batesFamily,
		hestonKouRateFamily,
		hestonKouIntensityFamily,
		meanRevertingJumpFamily,
		bachelierFamily,
	}
}

// Name returns the family's name in a workbook, such as "heston".
func (f *Family) Name() string { return f.name }

// Summary describes the family in one line.
func (f *Family) Summary() string { return f.summary }

// Params returns the family's parameters.
func (f *Family) Params() []Param { return slices.Clone(f.params) }

// New returns the model with these values, one for each of Params. It does not
// check them; Check does.
func (f *Family) New(values []float64) Model { return f.build(values) }

// Typical returns the model with every parameter at its typical value.
func (f *Family) Typical() Model {
	values := make([]float64, len(f.params))
	for i, p := range f.params {
		values[i] = p.Typical
	}
	return f.build(values)
}

// A Fault says which parameter is wrong, and why.
type Fault struct{ Param, Reason string }

// constrained is a model whose parameters restrict each other.
type constrained interface{ constraints() []Fault }

// Check returns every fault in the parameters of m.
func Check(m Model) []Fault {
	var faults []Fault
	params := m.Family().params
	for i, value := range m.Values() {
		if p := &params[i]; !p.domain.contains(value) {
			faults = append(faults, Fault{Param: p.Name, Reason: p.rule()})
		}
	}
	if c, ok := m.(constrained); ok && faults == nil {
		return c.constraints()
	}
	return faults
}

// HasVol reports whether m has a volatility for vega to differentiate.
func HasVol(m Model) bool {
	params := m.Family().params
	for i := range params {
		if p := &params[i]; p.vega != notVol && (!p.Optional || m.Values()[i] != 0) {
			return true
		}
	}
	return false
}

// ShiftVol adds shift to the quantity that vega differentiates: vol, or the
// square roots of both v0 and long_var. A volatility that falls below zero
// gives a model that fails Check.
func ShiftVol(m Model, shift float64) Model {
	if surface, ok := m.(interface{ ShiftVol(float64) Model }); ok {
		return surface.ShiftVol(shift)
	}
	family, values := m.Family(), m.Values()
	for i := range values {
		switch family.params[i].vega {
		case isVol:
			values[i] += shift
		case isVariance:
			vol := math.Sqrt(values[i]) + shift
			values[i] = vol * math.Abs(vol)
		case notVol:
		}
	}
	return family.build(values)
}

// LeastVol returns the smallest of the quantities that ShiftVol shifts, or +Inf if there is none.
func LeastVol(m Model) float64 {
	least := math.Inf(1)
	for i, value := range m.Values() {
		switch m.Family().params[i].vega {
		case isVol:
			least = min(least, value)
		case isVariance:
			least = min(least, math.Sqrt(value))
		case notVol:
		}
	}
	return least
}

// Vol returns the quantity that ShiftVol shifts, or the mean of the two, or 0.
func Vol(m Model) float64 {
	var sum, count float64
	for i, value := range m.Values() {
		switch m.Family().params[i].vega {
		case isVol:
			sum += value
			count++
		case isVariance:
			sum += math.Sqrt(value)
			count++
		case notVol:
		}
	}
	return sum / max(count, 1)
}

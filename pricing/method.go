package pricing

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Method is a way to compute a price.
type Method string

// The methods.
const (
	Auto     Method = "auto"     // the fastest that meets the tolerance
	Analytic Method = "analytic" // a closed form
	COS      Method = "cos"      // a cosine expansion
)

// Methods lists every method.
func Methods() []Method { return []Method{Auto, Analytic, COS} }

// An engine is one method for one kind of trade.
type engine struct {
	method    Method
	tolerance float64 // its default
	serves    func(*Trade) bool
	// share fills in what, beside the model and the tolerance, trades must have
	// in common to be priced in one batch.
	share func(t *Trade, key *batchKey)
	price func(*batch)
}

// engines are in the order that Auto prefers.
var engines = []*engine{
	europeanEngine(Analytic, isLognormal, solveAnalytic),
	europeanEngine(COS, hasMoments, solveCOS),
}

// Methods lists the methods that can price the trade, Auto's choice first.
func (t *Trade) Methods() []Method {
	var methods []Method
	for _, e := range engines {
		if e.serves(t) && !slices.Contains(methods, e.method) {
			methods = append(methods, e.method)
		}
	}
	return methods
}

// engineFor returns the engine of that method for the trade, or nil.
func engineFor(t *Trade, method Method) *engine {
	for _, e := range engines {
		if (method == Auto || e.method == method) && e.serves(t) {
			return e
		}
	}
	return nil
}

// route chooses the engine for a valid trade, and reports whether Auto did.
func (o *Options) route(t *Trade) (e *engine, auto bool) {
	method := cmp.Or(t.Method, o.Method, Auto)
	if e := engineFor(t, method); e != nil {
		return e, method == Auto
	}
	return engineFor(t, Auto), true
}

func (v *validator) checkMethod(t *Trade) {
	method := cmp.Or(t.Method, Auto)
	if engineFor(t, method) != nil || !slices.Contains(Products(), t.product()) {
		return
	}
	v.problems = append(v.problems, Problem{Error, "unsupported", "method", fmt.Sprintf(
		"%s cannot price %s under %s; enter auto or one of %s", method, t.product(), t.Model.Family().Name(), list(t.Methods()))})
}

func list[S ~string](names []S) string {
	text := make([]string, len(names))
	for i, name := range names {
		text[i] = string(name)
	}
	return strings.Join(text, ", ")
}

package calibrate

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// tolerance is that of the prices, which are differenced.
const tolerance = 1e-10

// A problem turns a place on the axes into weighted errors.
type problem struct {
	ctx    context.Context
	log    *slog.Logger
	family *model.Family
	given  []float64
	axes   []axis
	quotes []Quote
	trades []pricing.Trade
	roots  []float64 // of the weights, which add up to 1
	fault  error     // why the first point that failed did
	ended  error     // that of the context, or a panic in pricing
}

func newProblem(ctx context.Context, family *model.Family, given []float64, quotes []Quote, log *slog.Logger) *problem {
	p := &problem{ctx: ctx, log: log, family: family, given: given, quotes: quotes}
	var total, spot, vol float64
	for _, q := range quotes {
		total += q.Weight
	}
	for _, q := range quotes {
		share := q.Weight / total
		spot += share * q.Spot
		vol += share * q.Vol
		p.trades = append(p.trades, q.Trade)
		p.roots = append(p.roots, math.Sqrt(share))
	}
	for i, param := range family.Params() {
		if math.IsNaN(given[i]) {
			p.axes = append(p.axes, newAxis(i, param, spot, vol))
		}
	}
	return p
}

func (p *problem) values(x []float64) []float64 {
	values := slices.Clone(p.given)
	for i, a := range p.axes {
		values[a.param] = a.value(x[i])
	}
	return values
}

// price returns nil once the fit has ended.
func (p *problem) price(x []float64) []pricing.Result {
	if p.ended != nil {
		return nil
	}
	m := p.family.New(p.values(x))
	for i := range p.trades {
		p.trades[i].Model = m
	}
	results, err := pricing.PriceAll(p.ctx, p.trades, pricing.Options{Tolerance: tolerance, Workers: 1, Log: p.log})
	for i := 0; i < len(results) && err == nil; i++ {
		err = results[i].InternalError()
		if _, isNormal := m.(model.Bachelier); isNormal { // its own implied vol is in units of price
			results[i].ImpliedVol = math.NaN()
		}
	}
	if err != nil {
		p.ended = err
		return nil
	}
	return results
}

// A point is a place with its errors.
type point struct {
	x, errors []float64
	rms       float64
}

// at reports false where the parameters are not valid together, or give no good price.
func (p *problem) at(x []float64) (point, bool) {
	results := p.price(x)
	at := point{x: x, errors: make([]float64, len(results))}
	for i := range results {
		r := &results[i]
		at.errors[i] = p.roots[i] * p.quotes[i].miss(r)
		if math.IsNaN(at.errors[i]) || r.PriceError > 1e-5*p.quotes[i].Spot {
			p.noteFault(r)
			return at, false
		}
	}
	at.rms = floats.Norm(at.errors, 2)
	return at, results != nil
}

func (p *problem) noteFault(r *pricing.Result) {
	switch {
	case p.fault != nil:
	case len(r.Problems) > 0:
		p.fault = fmt.Errorf("no valid parameters were found; %s: %s", r.Problems[0].Field, r.Problems[0].Message)
	default:
		p.fault = errors.New("no parameters were found that price every quote; check the ones that are filled in")
	}
}

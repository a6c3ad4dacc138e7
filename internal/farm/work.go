package farm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"deskpricer/pricing"
)

// work is one call of pricing.PriceAll or, if it has moves, of pricing.Revalue.
type work struct {
	trades  []pricing.Trade
	moves   [][]pricing.Move
	options pricing.Options
}

// An outcome is what that call returns.
type outcome struct {
	Results      []pricing.Result
	Revaluations []pricing.Revaluation
}

func perform(ctx context.Context, w *work) (o outcome, err error) {
	if w.moves == nil {
		o.Results, err = pricing.PriceAll(ctx, w.trades, w.options)
	} else {
		o.Revaluations, err = pricing.Revalue(ctx, w.trades, w.moves, w.options)
	}
	return o, err
}

// only returns the work of one part, for one core.
func (w *work) only(p pricing.Part) *work {
	some := w.among(p.Trades)
	some.options.Workers, some.options.Progress = 1, nil
	for k, moves := range some.moves {
		some.moves[k] = moves[p.From:p.To]
	}
	return some
}

func (w *work) among(indexes []int) *work {
	some := &work{trades: make([]pricing.Trade, len(indexes)), options: w.options}
	if w.moves != nil {
		some.moves = make([][]pricing.Move, len(indexes))
	}
	for k, i := range indexes {
		some.trades[k] = w.trades[i]
		if w.moves != nil {
			some.moves[k] = w.moves[i]
		}
	}
	return some
}

// rest returns the trades that are in no part.
func (w *work) rest(parts []pricing.Part) (indexes []int) {
	isInAPart := make([]bool, len(w.trades))
	for _, p := range parts {
		for _, i := range p.Trades {
			isInAPart[i] = true
		}
	}
	for i, isTaken := range isInAPart {
		if !isTaken {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// prices is what Progress counts up to.
func (w *work) prices() (n int) {
	if w.moves == nil {
		return len(w.trades)
	}
	for _, moves := range w.moves {
		n += len(moves)
	}
	return n
}

// isAnsweredBy reports whether an outcome has the shape of this work's.
func (w *work) isAnsweredBy(o outcome) bool {
	if w.moves == nil {
		isMute := func(r pricing.Result) bool { return !r.Priced() && len(r.Problems) == 0 }
		return len(o.Results) == len(w.trades) && !slices.ContainsFunc(o.Results, isMute)
	}
	return slices.EqualFunc(o.Revaluations, w.moves, func(r pricing.Revaluation, moves []pricing.Move) bool { return len(r.Prices) == len(moves) })
}

// failed returns an outcome with no price, for that reason.
func (w *work) failed(why pricing.Problem) (o outcome) {
	nan := math.NaN()
	for k := range w.trades {
		if w.moves != nil {
			o.Revaluations = append(o.Revaluations, pricing.Revaluation{Prices: slices.Repeat([]float64{nan}, len(w.moves[k])), Fault: &why})
			continue
		}
		o.Results = append(o.Results, pricing.Result{
			Price: nan, PriceError: nan, Delta: nan, Gamma: nan, Vega: nan, Theta: nan, Rho: nan, ImpliedVol: nan, Problems: []pricing.Problem{why},
		})
	}
	return o
}

// blank returns an outcome to add the parts' to.
func (w *work) blank() outcome {
	if w.moves == nil {
		return outcome{Results: make([]pricing.Result, len(w.trades))}
	}
	return outcome{Revaluations: make([]pricing.Revaluation, len(w.trades))}
}

// add takes in the outcome of some trades. The ranges of a trade's moves must come in order.
func (o outcome) add(indexes []int, some outcome) {
	for k, i := range indexes {
		if o.Results != nil {
			o.Results[i] = some.Results[k]
			continue
		}
		r, more := &o.Revaluations[i], &some.Revaluations[k]
		r.Prices = append(r.Prices, more.Prices...)
		r.Inexact += more.Inexact
		r.Floored += more.Floored
		r.Fault = cmp.Or(r.Fault, more.Fault)
	}
}

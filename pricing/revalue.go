package pricing

import (
	"context"
	"errors"
	"math"
	"slices"

	"deskpricer/internal/parallel"
)

// A Revaluation is one trade under each of some moves.
type Revaluation struct {
	Prices []float64 // NaN where there is none
	// Inexact and Floored count the moves under which the price misses its tolerance, and the vol stops at LeastVol.
	Inexact, Floored int
	Fault            *Problem // why a price is missing, if one is
}

// Revalue prices trades[i] under each of moves[i], without Greeks. It gives what PriceAll would for each Moved trade,
// to within twice the tolerance, and is several times faster. A trade's prices do not depend on the others.
// Progress counts prices.
func Revalue(ctx context.Context, trades []Trade, moves [][]Move, o Options) ([]Revaluation, error) {
	if len(moves) != len(trades) {
		return nil, errors.New("there must be one list of moves for each trade")
	}
	if err := o.validate(); err != nil {
		return nil, err
	}
	o.SkipGreeks, o.CrossCheck = true, false
	b := &book{options: &o, halt: ctx.Done()}
	all := make([]Revaluation, len(trades))
	parallel.Each(o.Workers, len(trades), func(_, i int) {
		all[i].Prices = slices.Repeat([]float64{math.NaN()}, len(moves[i]))
		if ctx.Err() == nil && trades[i].Validate() == nil {
			// Whatever a panic leaves undone is priced the plain way, which reports it.
			_ = guard(o.Log, "revaluing", func() { b.takeShortcuts(&trades[i], moves[i], &all[i]) })
		}
	})
	return all, revalueRest(ctx, trades, moves, all, o)
}

// takeShortcuts fills in the prices that need no batch of their own.
func (b *book) takeShortcuts(t *Trade, moves []Move, r *Revaluation) {
	switch {
	case t.isSettled():
	case t.Product == Stock:
		for k, m := range moves {
			if m.Spot > -1 {
				r.Prices[k] = m.spot(t.Spot)
			}
		}
	case b.options.isBlacks(t):
		t.revalueByBlack(moves, r)
	case b.options.isOnOneFactor(t) && slices.ContainsFunc(moves, func(m Move) bool { return m.Vol != 0 || m.Rate != 0 || t.followsSmile() }):
		b.revalueNearby(t, moves, r)
	}
}

func revalueRest(ctx context.Context, trades []Trade, moves [][]Move, all []Revaluation, o Options) error {
	type place struct{ trade, move int }
	var places []place
	var total int
	for i := range all {
		total += len(moves[i])
		for k, price := range all[i].Prices {
			if math.IsNaN(price) {
				places = append(places, place{trade: i, move: k})
			}
		}
	}
	if progress := o.Progress; progress != nil {
		progress(total-len(places), total)
		o.Progress = func(done, _ int) { progress(total-len(places)+done, total) }
	}
	moved, floored := make([]Trade, len(places)), make([]bool, len(places))
	parallel.Chunks(o.Workers, len(places), 1024, func(from, to int) {
		for n := from; n < to; n++ {
			moved[n], floored[n] = trades[places[n].trade].Moved(moves[places[n].trade][places[n].move])
		}
	})
	results, err := PriceAll(ctx, moved, o)
	for n := range results {
		r := &all[places[n].trade]
		r.take(places[n].move, &results[n], floored[n])
	}
	return err
}

func (r *Revaluation) take(move int, result *Result, floored bool) {
	r.Prices[move] = result.Price
	if floored {
		r.Floored++
	}
	if !result.Priced() && r.Fault == nil {
		r.Fault = &result.Problems[0]
	}
	if slices.ContainsFunc(result.Problems, func(p Problem) bool { return p.Code == "tolerance_missed" }) {
		r.Inexact++
	}
}

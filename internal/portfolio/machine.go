package portfolio

import (
	"context"
	"log/slog"

	"deskpricer/pricing"
)

// Machine is what a valuation may use. It has no effect on the numbers.
type Machine struct {
	Workers  int
	Progress func(done, total int)
	Log      *slog.Logger // gets the stack of a panic; may be nil
	// Stage, if set, is told in a few words what Progress will count next.
	Stage func(name string)
	// Pricer prices the batches; nil is this machine's cores.
	Pricer Pricer
}

func (m Machine) begin(stage string) {
	if m.Stage != nil {
		m.Stage(stage)
	}
}

func (p *Portfolio) options(m Machine) pricing.Options {
	return pricing.Options{Method: p.Settings.Method, Tolerance: p.Settings.Tolerance, Workers: m.Workers, Progress: m.Progress, Log: m.Log}
}

// A Pricer does what the functions of its methods' names do in package pricing, wherever it likes.
type Pricer interface {
	PriceAll(ctx context.Context, trades []pricing.Trade, o pricing.Options) ([]pricing.Result, error)
	Revalue(ctx context.Context, trades []pricing.Trade, moves [][]pricing.Move, o pricing.Options) ([]pricing.Revaluation, error)
}

func (m Machine) pricer() Pricer {
	if m.Pricer == nil {
		return localCores{}
	}
	return m.Pricer
}

type localCores struct{}

func (localCores) PriceAll(ctx context.Context, trades []pricing.Trade, o pricing.Options) ([]pricing.Result, error) {
	return pricing.PriceAll(ctx, trades, o)
}

func (localCores) Revalue(ctx context.Context, trades []pricing.Trade, moves [][]pricing.Move, o pricing.Options) ([]pricing.Revaluation, error) {
	return pricing.Revalue(ctx, trades, moves, o)
}

package farm

import (
	"cmp"
	"context"
	"crypto/rand"
	"log/slog"
	"maps"
	"slices"
	"sync"

	"deskpricer/internal/parallel"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
	"deskpricer/pricing"
)

// A share is one run's use of the farm. Its calls come one after another.
type share struct {
	*Farm
	log *slog.Logger
	id  string // tells nothing of the run
	sender

	mutex  sync.Mutex
	tasks  map[audit.Worker]int // by the build and the processor
	warned map[string]bool
}

// Share implements run.Farm. It connects only if there are slow trades.
func (f *Farm) Share(log *slog.Logger, do func(portfolio.Pricer)) (workers []audit.Worker) {
	s := &share{
		Farm: f, log: cmp.Or(log, slog.New(slog.DiscardHandler)), id: rand.Text(),
		tasks: map[audit.Worker]int{}, warned: map[string]bool{},
	}
	defer s.hangUp()
	do(s)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	byName := func(a, b audit.Worker) int {
		return cmp.Or(cmp.Compare(a.Version, b.Version), cmp.Compare(a.Processor, b.Processor))
	}
	for _, w := range slices.SortedFunc(maps.Keys(s.tasks), byName) {
		w.Tasks = s.tasks[w]
		workers = append(workers, w)
	}
	return workers
}

// warn says each thing once in a run.
func (s *share) warn(message string, details ...any) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !s.warned[message] {
		s.warned[message] = true
		s.log.Warn(message, append([]any{"server", s.hosts}, details...)...)
	}
}

func (s *share) PriceAll(ctx context.Context, trades []pricing.Trade, o pricing.Options) ([]pricing.Result, error) {
	all, err := s.do(ctx, &work{trades: trades, options: o})
	return all.Results, err
}

func (s *share) Revalue(ctx context.Context, trades []pricing.Trade, moves [][]pricing.Move, o pricing.Options) ([]pricing.Revaluation, error) {
	if len(moves) == 0 {
		return pricing.Revalue(ctx, trades, moves, o)
	}
	all, err := s.do(ctx, &work{trades: trades, moves: moves, options: o})
	return all.Revaluations, err
}

func (s *share) do(ctx context.Context, w *work) (outcome, error) {
	parts := pricing.Divide(w.trades, w.moves, w.options)
	if len(parts) <= 1 { // which would be done here as soon
		return perform(ctx, w)
	}
	b := newBoard(w, parts, 2*s.ackWait)
	sending, stop := context.WithCancel(ctx)
	var sender sync.WaitGroup
	sender.Go(func() {
		if failure := parallel.Try(func() { s.send(sending, b) }); failure != nil {
			failure.Log(s.log, "sending tasks")
			b.recall()
		}
	})
	defer sender.Wait()
	defer stop()

	all := w.blank()
	if err := b.priceRest(ctx, w.rest(parts), all); err != nil {
		return outcome{}, err
	}
	cores := parallel.Count(w.options.Workers)
	parallel.Each(cores, cores, func(_, _ int) { s.priceHere(ctx, b) })
	if err := ctx.Err(); err != nil {
		return outcome{}, err
	}
	for _, t := range b.tasks {
		all.add(t.Trades, t.outcome)
	}
	return all, nil
}

// priceRest prices the quick trades, on all the cores.
func (b *board) priceRest(ctx context.Context, indexes []int, all outcome) error {
	rest := b.among(indexes)
	if rest.options.Progress != nil {
		counted := 0
		rest.options.Progress = func(done, _ int) {
			b.Lock()
			defer b.Unlock()
			b.advance(done - counted)
			counted = done
		}
	}
	o, err := perform(ctx, rest)
	if err == nil {
		all.add(indexes, o)
	}
	return err
}

// priceHere is one core's part.
func (s *share) priceHere(ctx context.Context, b *board) {
	const forEver = -1
	for {
		t := b.await(ctx, b.takeHere, forEver)
		if t == nil {
			return
		}
		if len(t.begunBy) > 0 {
			s.warn("a worker has fallen silent and no other took its task, so that is priced here")
		}
		o, err := s.perform(ctx, b.only(t.Part))
		if err != nil { // only that of ctx, as Divide has checked the options
			return
		}
		b.finish(t, o)
	}
}

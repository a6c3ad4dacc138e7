package pricing

import (
	"context"
	"fmt"
	"hash/maphash"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"

	"deskpricer/internal/parallel"
	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/montecarlo"
)

// Options are the settings of a whole book. The zero value is ready to use.
type Options struct {
	// Method prices the trades that name none, where it can; Auto does the rest.
	Method Method
	// Tolerance serves the trades that have none: 1e-16 to 0.1, or zero for each
	// method's default.
	Tolerance float64
	// CrossCheck prices each trade again by another method, where there is one, and
	// warns if the two differ by more than their estimates.
	CrossCheck bool
	// Workers is the number of goroutines; zero or less is one for each core.
	Workers int
	// Progress, if set, is told how many trades are done, one call at a time.
	Progress func(done, total int)
	// Log, if set, gets the stack of a panic, which fails only the trades of its batch.
	Log *slog.Logger
	// SkipGreeks leaves the Greeks and ImpliedVol NaN, gives no advice on exercise, and saves the
	// work that only those need. The prices are the same to the bit.
	SkipGreeks bool
}

func (o *Options) validate() error {
	if o.Method != "" && !slices.Contains(Methods(), o.Method) {
		return fmt.Errorf("the method of the options is %q; it must be one of %s", o.Method, list(Methods()))
	}
	if !isTolerance(o.Tolerance) {
		return fmt.Errorf("the tolerance of the options is %g; it must be from 1e-16 to 0.1, or 0 for the default", o.Tolerance)
	}
	return nil
}

// Price prices one trade with the default Options.
func Price(t Trade) Result {
	results, _ := PriceAll(context.Background(), []Trade{t}, Options{Workers: 1}) // valid, and never cancelled
	return results[0]
}

// PriceAll returns a result for each trade, in order. A bad trade gets its problems and
// stops no other. The only errors are invalid Options and that of ctx, which is heeded
// within a trade too.
func PriceAll(ctx context.Context, trades []Trade, o Options) ([]Result, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	b := book{trades: trades, options: &o, halt: ctx.Done()}
	if err := b.price(ctx); err != nil {
		return nil, err
	}
	if !o.SkipGreeks && b.hasDividends.Load() {
		if err := b.adviseExercise(ctx); err != nil {
			return nil, err
		}
	}
	if o.CrossCheck {
		if err := b.crossCheck(ctx); err != nil {
			return nil, err
		}
	}
	return b.results, nil
}

// A book is one call of PriceAll.
type book struct {
	trades  []Trade
	results []Result
	options *Options
	halt    halt.Signal

	continues    []bool      // the trade has the key of the one before it
	hasDividends atomic.Bool // some trade has
}

func (b *book) price(ctx context.Context) error {
	o := b.options
	b.results = make([]Result, len(b.trades))
	b.continues = make([]bool, len(b.trades))
	hashes := b.prepare(ctx)
	var waiting []int
	for i, hash := range hashes {
		if hash == awaitsFlatVol {
			waiting = append(waiting, i)
			hashes[i] = 0
		}
	}
	groups := group(hashes)
	workspaces := make([]workspace, min(parallel.Count(o.Workers), len(groups.tasks)))
	var progress sync.Mutex
	done := len(b.trades) - len(groups.members) - len(waiting)
	parallel.Each(o.Workers, len(groups.tasks), func(worker, task int) {
		if ctx.Err() != nil {
			return
		}
		members := groups.task(task)
		b.priceMembers(&workspaces[worker], members)
		if o.Progress != nil && ctx.Err() == nil {
			progress.Lock()
			defer progress.Unlock()
			done += len(members)
			o.Progress(done, len(b.trades))
		}
	})
	if err := ctx.Err(); err != nil || waiting == nil {
		return err
	}
	return b.priceAtFlatVols(ctx, waiting)
}

// A batch is the trades with one key.
type batch struct {
	*book
	*workspace
	batchKey
	members  []int32 // indexes into the book
	greekAim float64 // the error wanted in a Greek, relative to its size plus the trade's scale
}

// A workspace holds one worker's buffers.
type workspace struct {
	law      fourier.Law
	units    units
	keys     keyer
	escrows  escrowCache
	inverter black.Inverter
	paths    montecarlo.Store
	running  batch
}

// prepare settles the trades that are invalid or expired, and returns for each of
// the others a hash of its key, which is odd, or else awaitsFlatVol.
func (b *book) prepare(ctx context.Context) []uint64 {
	hashes := make([]uint64, len(b.trades))
	seed := maphash.MakeSeed()
	parallel.Chunks(b.options.Workers, len(b.trades), 1024, func(i, to int) {
		for i < to && ctx.Err() == nil {
			err := guard(b.options.Log, "checking a trade", func() {
				p := preparer{book: b, seed: seed}
				for ; i < to; i++ {
					b.halt.Check()
					hashes[i] = p.prepare(i)
				}
			})
			if err != nil {
				b.results[i] = unpriced(internalProblem(err))
				i++
			}
		}
	})
	return hashes
}

const awaitsFlatVol = 2

// A preparer remembers what neighbouring trades mostly share.
type preparer struct {
	*book
	validator validator
	keys      keyer
	seed      maphash.Seed
	hash      uint64
}

func (p *preparer) prepare(i int) (hash uint64) {
	t := &p.trades[i]
	if t.Dividends != nil && !p.hasDividends.Load() {
		p.hasDividends.Store(true)
	}
	p.validator.checkInputs(t)
	if p.validator.problems == nil && p.continuesChain(t) { // so its method is sound too
		p.continues[i] = p.keys.last == &p.trades[i-1]
		p.keys.last = t
		return p.hash
	}
	if problems := p.validator.checkRest(t); problems != nil {
		p.results[i] = unpriced(problems...)
		return 0
	}
	if t.isSettled() {
		p.results[i] = settled(t)
		if p.options.SkipGreeks {
			p.results[i].dropGreeks()
		}
		return 0
	}
	if p.options.needsFlatVol(t) {
		return awaitsFlatVol
	}
	if p.keys.next(p.options, t) {
		p.hash = maphash.Comparable(p.seed, p.keys.key) | 1
	}
	return p.hash
}

func (p *preparer) continuesChain(t *Trade) bool {
	return p.keys.last != nil && t.continuesChain(p.keys.last, &p.keys.key) && !t.isSettled() && !p.options.needsFlatVol(t)
}

// sharesKey reports whether a member has the key of the one before it, which is the keyer's.
func (b *book) sharesKey(k *keyer, member, before int32) bool {
	if member == before+1 && b.continues[member] {
		k.last = &b.trades[member]
		return true
	}
	return !k.next(b.options, &b.trades[member])
}

// priceMembers prices each run of trades with equal keys as a batch. There is but one run,
// unless two keys have the same hash.
func (b *book) priceMembers(w *workspace, members []int32) {
	for len(members) > 0 {
		size := 1
		w.law.Halt = b.halt
		err := guard(b.options.Log, "pricing", func() {
			w.keys.next(b.options, &b.trades[members[0]])
			key := w.keys.key
			for size < len(members) && b.sharesKey(&w.keys, members[size], members[size-1]) {
				size++
			}
			w.running = batch{book: b, workspace: w, batchKey: key, members: members[:size], greekAim: greekTolerance(key.tolerance)}
			w.running.run()
		})
		if err != nil {
			*w = workspace{}
			for _, member := range members[:size] {
				b.results[member] = unpriced(internalProblem(err))
			}
		}
		members = members[size:]
	}
}

func (b *batch) run() {
	b.engine.price(b)
	if !b.options.SkipGreeks {
		b.sharpenGreeks()
		return
	}
	for _, member := range b.members {
		b.results[member].dropGreeks()
	}
}

package pricing

import (
	"cmp"
	"context"
	"hash/maphash"
	"log/slog"
	"sync"

	"deskpricer/internal/parallel"
	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/model"
)

// Options are the settings of a whole book. The zero value is ready to use.
type Options struct {
	// Method prices the trades that name none, where it can; Auto does the rest.
	Method Method
	// Tolerance serves the trades that have none. Zero is each method's default.
	Tolerance float64
	// CrossCheck prices each trade again by another method, where there is one, and
	// warns if the two differ by more than their estimates.
	CrossCheck bool
	// Workers is the number of goroutines; zero is one for each core.
	Workers int
	// Progress, if set, is told how many trades are done, one call at a time.
	Progress func(done, total int)
	// Log, if set, gets the stack of a fault in the program itself.
	Log *slog.Logger
}

// Price prices one trade with the default Options.
func Price(t Trade) Result {
	results, _ := PriceAll(context.Background(), []Trade{t}, Options{Workers: 1}) // cannot be cancelled
	return results[0]
}

// PriceAll returns a result for each trade, in order. A bad trade gets its
// problems and stops no other. The only error is that of ctx.
func PriceAll(ctx context.Context, trades []Trade, o Options) ([]Result, error) {
	b := book{trades: trades, results: make([]Result, len(trades)), options: &o}
	groups := group(b.prepare())
	workspaces := make([]workspace, parallel.Count(o.Workers))
	var progress sync.Mutex
	done := len(trades) - len(groups.members)
	parallel.Each(o.Workers, len(groups.tasks), func(worker, task int) {
		if ctx.Err() != nil {
			return
		}
		members := groups.task(task)
		b.priceMembers(&workspaces[worker], members)
		if o.Progress != nil {
			progress.Lock()
			defer progress.Unlock()
			done += len(members)
			o.Progress(done, len(trades))
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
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
}

// A batchKey is what trades must have in common to share a computation.
type batchKey struct {
	model     model.Model
	engine    *engine
	auto      bool // the engine may hand over to another
	tolerance float64
	fixed     cos.Settings
	european  europeanKey
	american  americanKey
	terms     string // of any other contract, and of its market
	// apart spreads trades that are slow and share nothing over the workers.
	apart float64
}

// A keyer finds the keys of one trade after another.
type keyer struct {
	key  batchKey
	last *Trade
}

// next sets the key to that of t, and reports whether it has changed.
func (k *keyer) next(o *Options, t *Trade) (changed bool) {
	if k.last != nil && t.continuesChain(k.last, &k.key) {
		return false
	}
	before := k.key
	k.key, k.last = batchKey{model: t.Model}, t
	k.key.engine, k.key.auto = o.route(t)
	k.key.tolerance = cmp.Or(t.Tolerance, o.Tolerance, k.key.engine.tolerance)
	k.key.engine.share(t, &k.key)
	return k.key != before
}

// A batch is the trades with one key.
type batch struct {
	*book
	*workspace
	batchKey
	members []int32 // indexes into the book
}

// A workspace holds one worker's buffers.
type workspace struct {
	law      fourier.Law
	units    units
	keys     keyer
	inverter black.Inverter
}

// prepare settles the trades that are invalid or expired, and returns for each of
// the others a hash of its key, which is never 0.
func (b *book) prepare() []uint64 {
	hashes := make([]uint64, len(b.trades))
	seed := maphash.MakeSeed()
	parallel.Chunks(b.options.Workers, len(b.trades), 1024, func(from, to int) {
		var v validator
		var keys keyer
		var lastHash uint64
		for i := from; i < to; i++ {
			t := &b.trades[i]
			if problems := v.check(t); problems != nil {
				b.results[i] = unpriced(problems...)
				continue
			}
			if t.isSettled() {
				b.results[i] = settled(t)
				continue
			}
			if keys.next(b.options, t) {
				lastHash = maphash.Comparable(seed, keys.key) | 1
			}
			hashes[i] = lastHash
		}
	})
	return hashes
}

// priceMembers prices each run of trades with equal keys as a batch.
func (b *book) priceMembers(w *workspace, members []int32) {
	run := batch{book: b, workspace: w}
	start := 0
	for i, member := range members {
		if changed := w.keys.next(b.options, &b.trades[member]); changed && i > 0 {
			run.members, start = members[start:i], i
			run.engine.price(&run)
		}
		if i == start {
			run.batchKey = w.keys.key
		}
	}
	run.members = members[start:]
	run.engine.price(&run)
}

package farm

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"deskpricer/pricing"
)

// A place is where a task is.
type place int

const (
	atHome  place = iota
	queued        // on the server
	working       // a worker has begun it
	pricingHere
	done
)

// A task is one part of a call.
type task struct {
	pricing.Part
	place     place
	since     time.Time // it was queued, or its worker was last heard
	staysHome bool
	begunBy   map[string]bool // the deliveries that a worker began
	withdraw  func()          // stops listening for it
	outcome   outcome
}

// queueLead is how many tasks a call keeps waiting on the server. That feeds the workers between
// two top-ups, and as every run has the same, they get like shares of a common queue.
const queueLead = 32

// A board holds the tasks of one call. The server is fed from the front, and this machine takes from the back.
type board struct {
	*work
	silence time.Duration // after which JetStream has had its chance to find a task another worker

	sync.Mutex
	changed    chan struct{} // is closed and replaced at each change
	tasks      []*task
	open       []*task // those that are not done
	pricesDone int
	allPrices  int
}

func newBoard(w *work, parts []pricing.Part, silence time.Duration) *board {
	b := &board{work: w, silence: silence, changed: make(chan struct{}), allPrices: w.prices()}
	for _, p := range parts {
		b.tasks = append(b.tasks, &task{Part: p})
	}
	b.open = slices.Clone(b.tasks)
	return b
}

// move needs the lock.
func (b *board) move(t *task, to place) {
	t.place, t.since = to, time.Now()
	if to == done {
		b.open = slices.DeleteFunc(b.open, func(other *task) bool { return other == t })
	}
	if t.withdraw != nil && to != queued && to != working {
		t.withdraw()
		t.withdraw = nil
	}
	close(b.changed)
	b.changed = make(chan struct{})
}

// await calls pick under the lock, at each change and now and then, until it returns a task. It
// returns nil when all are done, when ctx ends, or if pick has had its last try.
func (b *board) await(ctx context.Context, pick func() *task, tries int) *task {
	for ; tries != 0 && ctx.Err() == nil; tries-- {
		t, changed := b.try(pick)
		if t != nil || changed == nil {
			return t
		}
		select {
		case <-changed:
		case <-time.After(b.silence / 20):
		case <-ctx.Done():
		}
	}
	return nil
}

func (b *board) try(pick func() *task) (t *task, changed <-chan struct{}) {
	b.Lock()
	defer b.Unlock()
	t = pick()
	if len(b.open) == 0 {
		return nil, nil
	}
	return t, b.changed
}

// takeHere picks a task for this machine: one that was never sent, else one that still waits on the
// server, else one whose worker is silent. It fails one that has outlived too many.
func (b *board) takeHere() *task {
	var best *task
	for _, t := range slices.Backward(b.open) {
		isFree := t.place < working || (t.place == working && time.Since(t.since) > b.silence)
		if isFree && (best == nil || t.place < best.place) {
			best = t
		}
		if t.place == atHome {
			break
		}
	}
	switch {
	case best == nil:
	case len(best.begunBy) >= mostDeliveries:
		b.record(best, b.only(best.Part).failed(killer))
		return b.takeHere()
	default:
		b.move(best, pricingHere)
	}
	return best
}

var killer = pricing.Problem{
	Severity: pricing.Error, Code: "workers_died",
	Message: fmt.Sprintf("%d workers in turn died or stalled while they priced its task, so it was given up; "+
		"see their logs, as they may need more memory, or price it without --nats", mostDeliveries),
}

// takeToSend picks a task for the server, if too few are waiting there.
func (b *board) takeToSend() *task {
	waiting := 0
	for _, t := range b.open {
		if t.place == queued && time.Since(t.since) > taskLife { // the server has let it go
			b.move(t, atHome)
		}
		if t.place == queued {
			waiting++
		}
	}
	i := slices.IndexFunc(b.open, func(t *task) bool { return t.place == atHome && !t.staysHome })
	if i < 0 || waiting >= queueLead {
		return nil
	}
	b.move(b.open[i], queued)
	return b.open[i]
}

// change does something to a task under the lock, unless it has come home since, and reports whether it did.
func (b *board) change(t *task, do func()) bool {
	b.Lock()
	defer b.Unlock()
	isAway := t.place == queued || t.place == working
	if isAway {
		do()
	}
	return isAway
}

// heard notes that a worker is at a task, in that delivery of it.
func (b *board) heard(t *task, delivery string) {
	b.change(t, func() {
		if t.begunBy == nil {
			t.begunBy = map[string]bool{}
		}
		t.begunBy[delivery] = true
		b.move(t, working)
	})
}

// keepHome is for a task that cannot be sent, or that a worker has given back.
func (b *board) keepHome(t *task) {
	b.change(t, func() {
		t.staysHome, t.begunBy = true, nil
		b.move(t, atHome)
	})
}

// recall brings every task home, and none is to blame.
func (b *board) recall() {
	b.Lock()
	defer b.Unlock()
	for _, t := range b.open {
		if t.place == queued || t.place == working {
			t.begunBy = nil
			b.move(t, atHome)
		}
	}
}

// finish takes an outcome from this machine.
func (b *board) finish(t *task, o outcome) {
	b.Lock()
	defer b.Unlock()
	b.record(t, o)
}

// record needs the lock.
func (b *board) record(t *task, o outcome) {
	t.outcome = o
	b.move(t, done)
	b.advance(len(t.Trades) * max(t.To-t.From, 1))
}

// advance needs the lock, which also keeps the calls of Progress apart.
func (b *board) advance(prices int) {
	b.pricesDone += prices
	if b.options.Progress != nil {
		b.options.Progress(b.pricesDone, b.allPrices)
	}
}

func (b *board) isDone() bool {
	b.Lock()
	defer b.Unlock()
	return len(b.open) == 0
}

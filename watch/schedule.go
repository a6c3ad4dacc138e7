package watch

import (
	"context"
	"errors"
	"time"

	"deskpricer/internal/runs/audit"
)

// A few drops run at a time. One that takes long gives up its place, so that a huge
// book does not hold up small ones; but only one large file is in memory at once.
const (
	quickPlaces = 2
	allPlaces   = 8
	quickTime   = 200 * time.Millisecond
	largeFile   = 8 << 20
)

// A drop that has been in progress at aloneAfter crashes runs alone. If the process
// dies then too, the drop is to blame.
const aloneAfter = 3

// onceTries is how often Once tries to write before it gives up.
const onceTries = 3

func (d *desk) running() (n int) {
	for _, p := range d.drops {
		if p.running {
			n++
		}
	}
	return n
}

// startSome starts what there is room for, and reports whether any must wait.
func (d *desk) startSome(ctx context.Context, ready []*drop) (waiting bool) {
	var all, quick, large int
	for _, p := range d.drops {
		if !p.running {
			continue
		}
		if p.alone {
			return len(ready) > 0
		}
		all++
		if time.Since(p.started) < quickTime {
			quick++
		}
		if p.size >= largeFile {
			large++
		}
	}
	for _, p := range ready {
		alone := p.Crashes >= aloneAfter
		if quick == quickPlaces || all == allPlaces || (alone && all > 0) {
			return true
		}
		if p.size >= largeFile {
			large++
			if large > 1 {
				waiting = true
				continue
			}
		}
		all++
		quick++
		d.start(ctx, p)
		if alone {
			return len(ready) > 1
		}
	}
	return waiting
}

func (d *desk) start(ctx context.Context, p *drop) {
	d.drops[p.key] = p
	delete(d.vanished, p.key)
	p.running = true
	p.alone = p.Crashes >= aloneAfter
	p.started = time.Now()
	p.progress = &progress{stage: "reading"}
	p.market = d.market.inForce
	p.sawMarket = false
	p.sighted = nil
	if s := d.files[p.key]; s != nil {
		p.sighted = new(*s)
	}
	go func() {
		p.err = d.attempt(ctx, p)
		d.finished <- p
	}()
}

// attempt processes a drop. After a panic it starts again, to fail the file with that reason.
func (d *desk) attempt(ctx context.Context, p *drop) error {
	process := func() error { return d.process(ctx, p) }
	err := d.guard(p.Name, process)
	if isFault(err) && p.fault == nil {
		p.fault = err
		return d.guard(p.Name, process)
	}
	return err
}

// settle takes in a drop that has stopped running.
func (d *desk) settle(p *drop) {
	p.running = false
	_ = d.guard(p.Name, func() error { // the log and Done come last, so a panic in them loses nothing
		d.account(p)
		return nil
	})
}

// account decides when a drop is tried again, or else says what became of it.
func (d *desk) account(p *drop) {
	s := d.files[p.key]
	if s != nil && (p.sighted == nil || !unchanged(s.info, p.sighted.info)) {
		s = nil
	}
	early, isEarly := errors.AsType[notYet](p.err)
	switch {
	case errors.Is(p.err, context.Canceled):
	case isEarly:
		if s != nil {
			s.quiet = time.Duration(early)
		}
		if p.RunID == "" && p.fault == nil {
			delete(d.drops, p.key)
		}
		p.retryAt = time.Now().Add(textQuiet)
	case p.err != nil:
		pause := min(textQuiet<<min(p.failures, 6), 5*time.Second)
		p.failures++
		p.retryAt = time.Now().Add(pause)
		if p.failures&(p.failures-1) == 0 || p.failures%100 == 0 { // less and less often
			d.Log.Error("cannot finish; nothing is lost, and it will be tried again", "file", p.Name, "error", p.err, "tries", p.failures)
		}
		if d.Once && p.failures == onceTries && d.Done != nil {
			d.Done(Outcome{Input: p.book(), Error: p.err.Error()})
		}
	default:
		delete(d.drops, p.key)
		if p.Source == audit.FromBooks && s != nil && p.sawMarket {
			s.valuedOn = p.market.id
		} else {
			delete(d.files, p.key) // what is there now is another drop
		}
		if p.vanished {
			d.remember(p)
		}
		if p.returned {
			d.Log.Info("it is back in the inbox, and was priced already", "file", p.Name, "run_id", p.outcome.RunID)
		} else if p.outcome != nil {
			d.announce(p.outcome)
		}
	}
}

func (d *desk) announce(o *Outcome) {
	if o.Error != "" {
		d.Log.Warn("failed", "file", o.Input, "run_id", o.RunID, "reason", o.Error)
	} else {
		d.Log.Info("priced", "file", o.Input, "run_id", o.RunID, "output", o.Output,
			"rows", o.Rows, "warnings", o.Warnings, "errors", o.Errors, "book_problems", o.BookProblems)
	}
	if d.Done != nil {
		d.Done(*o)
	}
}

package watch

import (
	"context"
	"errors"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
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
		if all++; time.Since(p.started) < quickTime {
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
			if large++; large > 1 {
				waiting = true
				continue
			}
		}
		all, quick = all+1, quick+1
		if d.start(ctx, p); alone {
			return len(ready) > 1
		}
	}
	return waiting
}

func (d *desk) start(ctx context.Context, p *drop) {
	d.drops[p.key] = p
	p.running, p.alone, p.started, p.sighted = true, p.Crashes >= aloneAfter, time.Now(), nil
	p.market, p.marketHash, p.sawMarket = d.market.file, d.market.hash, false
	if s := d.files[p.key]; s != nil {
		p.sighted = new(*s)
	}
	go func() {
		p.err = d.process(ctx, p)
		d.finished <- p
	}()
}

// settle takes in a drop that has stopped running.
func (d *desk) settle(p *drop) {
	p.running = false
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
		if p.RunID == "" {
			delete(d.drops, p.key)
		}
		p.retryAt = time.Now().Add(textQuiet)
	case p.err != nil:
		pause := min(textQuiet<<min(p.failures, 6), 5*time.Second)
		p.failures, p.retryAt = p.failures+1, time.Now().Add(pause)
		if p.failures&(p.failures-1) == 0 || p.failures%100 == 0 { // less and less often
			d.Log.Error("cannot finish; nothing is lost, and it will be tried again", "file", p.Name, "error", p.err, "tries", p.failures)
		}
		if d.Once && p.failures == onceTries && d.Done != nil {
			d.Done(run.Outcome{Input: p.Name, Error: p.err.Error()})
		}
	default:
		delete(d.drops, p.key)
		if p.Source == audit.FromBooks && s != nil && p.sawMarket {
			s.valuedOn = p.marketHash
		} else {
			delete(d.files, p.key) // what is there now is another drop
		}
		if p.outcome != nil {
			d.announce(p.outcome)
		}
	}
}

func (d *desk) announce(o *run.Outcome) {
	if o.Error != "" {
		d.Log.Warn("failed", "file", o.Input, "run_id", o.RunID, "reason", o.Error)
	} else {
		d.Log.Info("priced", "file", o.Input, "run_id", o.RunID, "output", o.Output, "rows", o.Rows, "warnings", o.Warnings, "errors", o.Errors)
	}
	if d.Done != nil {
		d.Done(*o)
	}
}

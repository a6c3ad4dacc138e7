// Package watch prices the workbooks dropped into a folder.
//
// A file is read once it has stopped changing. Its audit record reaches disk first;
// its result then appears whole or not at all; and only then does it leave the inbox.
// A journal lets a restart finish whatever a crash cut short, so each drop is priced
// and recorded exactly once. Parsing belongs to package sheet, and mathematics to
// package pricing.
package watch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/web"
	"deskpricer/pricing"
)

// Config is how to watch a desk.
type Config struct {
	Desk  string
	Audit string // the trail's folder; empty is Desk/audit
	// Market and then Markets name the market files, later ones over earlier. If they name
	// none, Desk/market.xlsx is taken if it is there, over any that the Request holds. The
	// files in Desk/market go over all of these.
	Market  string
	Markets []string
	Once    bool // stop when nothing more can be done
	// Patience is how long a half-copied file may stand still; zero is the default.
	Patience time.Duration

	Request Request      // for every book
	Log     *slog.Logger // nil logs nothing
	// Done, if set, is told what became of each book, one call at a time.
	Done func(Outcome)
	// Web serves the desk to browsers, if it has an Address.
	Web Web
}

// Events only bring a scan forward: a share sends none, and the queue can overflow.
const (
	idleScan = 500 * time.Millisecond
	busyScan = 50 * time.Millisecond
)

// A desk is one running watcher. Its maps belong to the goroutine of loop.
type desk struct {
	Config
	trail    audit.Trail
	now      func() time.Time // the clock of valuation dates and records
	read     func(path string) (run.File, error)
	noEvents bool
	lock     *flock.Flock
	layout   atomic.Pointer[layout]

	files    map[key]*sighting
	drops    map[key]*drop // running, or left unfinished
	vanished map[key]drop
	market   marketState
	said     map[string]string // the last thing logged on each subject
	finished chan *drop
	naming   sync.Mutex // held while an output takes its name

	status   atomic.Pointer[web.Status] // nil unless the desk is served
	arriving struct {                   // uploads that are not yet in the inbox
		sync.Mutex
		count int
		last  int64 // when the latest came, in nanoseconds
	}
}

// A key is a file in the inbox or among the books.
type key struct {
	Source audit.Source
	Name   string
}

// Run watches the desk until ctx ends. It returns an error only if it cannot start, or
// if another watcher takes over.
func Run(ctx context.Context, c Config) error { return newDesk(c).run(ctx) }

func newDesk(c Config) *desk {
	d := &desk{
		Config: c, now: time.Now, read: run.Load,
		files: map[key]*sighting{}, drops: map[key]*drop{}, vanished: map[key]drop{},
		said: map[string]string{}, finished: make(chan *drop),
	}
	d.Log = cmp.Or(d.Log, slog.New(slog.DiscardHandler))
	if d.Once {
		d.Patience = cmp.Or(d.Patience, 3*time.Second)
	}
	d.Patience = cmp.Or(d.Patience, 20*time.Second)
	return d
}

var errSecondWatcher = errors.New("another deskpricer is already watching this desk; stop it first")

// claim makes the folders that a scan needs, and takes the lock unless it is held. A
// desk that was deleted and made again needs a new one.
func (d *desk) claim() error {
	if err := d.readLayout(); err != nil {
		return err
	}
	if err := os.MkdirAll(d.path(inboxFolder), 0o777); err != nil {
		return err
	}
	path := d.path(stateFolder, "lock")
	if d.lock != nil {
		held, errHeld := d.lock.Stat()
		if there, err := os.Stat(path); err == nil && errHeld == nil && os.SameFile(held, there) {
			return nil
		}
		d.release()
	}
	lock := flock.New(path)
	if locked, err := lock.TryLock(); err != nil || !locked {
		return cmp.Or(err, errSecondWatcher)
	}
	d.lock = lock
	return nil
}

func (d *desk) release() {
	if d.lock != nil {
		_ = d.lock.Close() // the system lets go of it at exit in any case
		d.lock = nil
	}
}

func (d *desk) run(ctx context.Context) error {
	options := pricing.Options{Method: d.Request.Flags.Method, Tolerance: d.Request.Flags.Tolerance}
	if _, err := pricing.PriceAll(context.Background(), nil, options); err != nil { // or every book would fail for it
		return err
	}
	server, err := d.newServer()
	if err != nil {
		return err
	}
	if err := d.claim(); err != nil {
		return fmt.Errorf("%s: %w", d.Desk, err)
	}
	defer d.release()
	d.trail = audit.Trail{Dir: cmp.Or(d.Audit, d.path(auditFolder))}
	if err := d.trail.Create(); err != nil {
		return err
	}
	for _, folder := range []string{pricedFolder, failedFolder, booksFolder, marketFolder} {
		_ = os.MkdirAll(d.path(folder), 0o777) // each drop tries again, and says so
	}
	if err := d.recover(); err != nil {
		return err
	}
	if server != nil {
		d.status.Store(&web.Status{Scanned: time.Now(), Market: web.Market{Changing: true}})
		stop, err := server.Start(d, run.Archive{Trail: d.trail, Password: d.Request.Password, Workers: d.Request.Machine.Workers})
		if err != nil {
			return err
		}
		defer stop()
	}
	d.Log.Info("watching", "inbox", d.path(inboxFolder), "audit", d.trail.Dir)
	defer d.Log.Info("stopped")
	return d.loop(ctx)
}

// newServer returns nil if the desk is not to be served.
func (d *desk) newServer() (*web.Server, error) {
	switch {
	case d.Web.Address == "":
		return nil, nil
	case d.Once:
		return nil, errors.New("give either --web or --once: the page would be gone at once")
	}
	return web.New(d.Web, d.Log)
}

func (d *desk) loop(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer func() {
		cancel()
		for d.running() > 0 {
			d.settle(<-d.finished)
		}
	}()
	wake, stop := d.events()
	defer stop()
	for ctx.Err() == nil {
		expecting, err := d.turn(ctx)
		if errors.Is(err, errSecondWatcher) {
			return err
		}
		if d.status.Load() != nil {
			d.showStatus(err)
		}
		if d.Once && !expecting && d.running() == 0 {
			d.reportWaiting()
			return err
		}
		pause, woken := idleScan, wake
		if expecting { // a burst of events needs no more scans than this
			pause, woken = busyScan, nil
		}
		select {
		case <-ctx.Done():
		case <-woken:
		case <-time.After(pause):
		case done := <-d.finished:
			d.settle(done)
		}
	}
	return nil
}

// turn looks at the desk once, and reports whether a file will soon be ready.
func (d *desk) turn(ctx context.Context) (expecting bool, err error) {
	err = run.Guard(d.Log, func() error {
		err := d.claim()
		if err == nil {
			expecting, err = d.scan(ctx)
		}
		if !errors.Is(err, errSecondWatcher) {
			d.sayOnce("desk", slog.LevelError, "cannot read the desk; trying again", err)
		}
		return err
	})
	return expecting, err
}

// guard calls do, which works on one file. A panic is logged, and returned as a run.Fault.
func (d *desk) guard(file string, do func() error) error {
	return run.Guard(d.Log.With("file", file), do)
}

func isFault(err error) bool { return errors.As(err, &run.Fault{}) }

// sayOnce logs a trouble when it begins or changes, and not at every scan.
func (d *desk) sayOnce(subject string, level slog.Level, message string, err error) {
	if err == nil {
		delete(d.said, subject)
	} else if d.said[subject] != err.Error() {
		d.said[subject] = err.Error()
		d.Log.Log(context.Background(), level, message, "error", err)
	}
}

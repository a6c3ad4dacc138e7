package watch

import (
	"cmp"
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
)

// marketFile is the desk's market, as last seen.
type marketFile struct {
	file *run.File // nil if there is none
	hash string

	info  fs.FileInfo // nil if it is not there
	since time.Time
	read  bool // what is there has been read, or found broken
	err   error
}

// lookAtMarket reports whether books can be priced now, and whether that may soon change.
// While the market file is changing or broken they wait, as to price them without it
// would give other numbers than the desk expects.
func (d *desk) lookAtMarket() (ready, soon bool) {
	path, m := cmp.Or(d.Market, d.path("market.xlsx")), &d.market
	info, err := os.Stat(path)
	if (info == nil) != (m.info == nil) || (info != nil && !unchanged(info, m.info)) {
		m.info, m.since, m.read = info, time.Now(), false
	}
	quiet := workbookQuiet
	if info == nil || !workbookName.MatchString(path) { // Excel takes a file away for a moment to save it
		quiet = doubtfulQuiet
	}
	if time.Since(m.since) < quiet {
		return false, true
	}
	if !m.read || errors.Is(m.err, errUnreadable) {
		m.read, m.file, m.hash = true, nil, ""
		if m.err = err; err == nil {
			m.err = d.guard(path, func() error { return d.readMarket(path) })
		} else if d.Market == "" && errors.Is(err, fs.ErrNotExist) {
			m.err = nil
		}
	}
	d.sayOnce("market", slog.LevelError, "the market file cannot be used, so books wait until it is mended or removed", m.err)
	return m.err == nil, false
}

// errUnreadable marks a failure that may pass without the file changing.
var errUnreadable = errors.New("the market file cannot be read")

func (d *desk) readMarket(path string) error {
	file, err := run.Load(path)
	if err != nil {
		return errors.Join(errUnreadable, err)
	}
	if err := run.CheckMarket(file, d.Request.Password); err != nil {
		return err
	}
	d.market.file, d.market.hash = &file, audit.SHA256(file.Data)
	d.Log.Info("using the market file", "file", path, "sha256", d.market.hash)
	return nil
}

// isCurrent reports whether one of the books, with that hash, was last revalued as it is
// now and on this market, or has no market to be revalued on.
func (d *desk) isCurrent(p *drop, hash string) (bool, error) {
	if err := d.trail.Create(); err != nil || p.market == nil {
		return true, err
	}
	last, err := d.trail.Latest(p.Name, audit.FromBooks)
	if errors.Is(err, audit.ErrNoRun) {
		return false, nil
	}
	return err == nil && last.Input.SHA256 == hash && last.Market != nil && last.Market.SHA256 == p.marketHash, err
}

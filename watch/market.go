package watch

import (
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/web"
)

// A market is a whole set of market files, as read. It is never changed, so drops can share it.
type market struct {
	files  []run.File // later ones over earlier
	id     string     // see marketID; empty if there are no files
	listed []web.MarketFile
}

// marketID tells one set of files from another. Names count, as a text file may be named
// after its underlying.
func marketID(files []audit.File) string {
	var id strings.Builder
	for _, f := range files {
		fmt.Fprintf(&id, "%s %q\n", f.SHA256, audit.StoredName(f.Name))
	}
	return id.String()
}

// marketState is what the scans know of the market.
type marketState struct {
	seen  []*marketFile
	since time.Time     // when one of them last changed, came or went
	quiet time.Duration // how long they must stand still after that

	inForce  market
	current  bool  // inForce is what seen holds
	err      error // why books wait, if they do
	changing bool  // they wait, but not for long
}

// notice takes in a new listing. What has been read of an unchanged file is kept.
func (m *marketState) notice(files []*marketFile) {
	if slices.EqualFunc(files, m.seen, (*marketFile).sameVersion) {
		return
	}
	for i, f := range files {
		if j := slices.IndexFunc(m.seen, f.sameVersion); j >= 0 {
			files[i] = m.seen[j]
		}
	}
	// Only a lone workbook shows at once that the market is whole. Text does not; the files
	// of a set are copied one by one; and Excel takes a file away for a moment to save it.
	m.quiet = doubtfulQuiet
	if len(files) == 1 && len(m.seen) <= 1 && files[0].info != nil && workbookName.MatchString(files[0].path) {
		m.quiet = workbookQuiet
	}
	m.seen = files
	m.since = time.Now()
	m.current = false
}

// isPatient reports whether a market file that is half copied may yet be finished.
func (d *desk) isPatient() bool { return time.Since(d.market.since) < d.Patience }

// lookAtMarket reports whether books can be priced now, and whether that may soon change.
// While any market file is changing or broken they wait, as to price them without it
// would give other numbers than the desk expects.
func (d *desk) lookAtMarket() (ready, soon bool) {
	m := &d.market
	files, err := d.listMarket()
	if err == nil {
		m.notice(files)
		if time.Since(m.since) < m.quiet {
			return false, true
		}
		soon, err = d.readMarket()
	}
	m.err = err
	if soon {
		d.sayOnce("market copy", slog.LevelInfo, "books wait for a market file", err)
		return false, true
	}
	delete(d.said, "market copy")
	d.sayOnce("market", slog.LevelError, "the market file cannot be used, so books wait until it is mended or removed", err)
	return err == nil, false
}

// readMarket puts the files in force, if all are sound. If not, it reports whether they may
// soon be.
func (d *desk) readMarket() (soon bool, err error) {
	m := &d.market
	if m.current {
		return false, nil
	}
	mayPass := d.isPatient()
	for _, f := range m.seen {
		if flaw := d.readMarketFile(f); flaw != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", f.path, flaw))
			mayPass = mayPass && (f.partial || errors.Is(flaw, errChanging) || errors.Is(flaw, errUnreadable))
		}
	}
	if err != nil {
		return mayPass, err
	}
	m.inForce = d.assembleMarket()
	m.current = true
	return false, nil
}

// assembleMarket lays the desk's files over those that the Request holds.
func (d *desk) assembleMarket() market {
	var files []run.File
	if len(d.namedMarkets()) == 0 { // else they are earlier copies of the same
		files = slices.Clone(d.Request.MarketFiles())
	}
	var described []audit.File
	var listed []web.MarketFile
	for _, f := range files {
		listed = append(listed, web.MarketFile{Name: f.Name})
		described = append(described, audit.File{Name: f.Name, SHA256: audit.SHA256(f.Data)})
	}
	for _, f := range d.market.seen {
		hash := audit.SHA256(f.content.Data)
		d.Log.Info("using the market file", "file", f.path, "sha256", hash)
		files = append(files, *f.content)
		listed = append(listed, web.MarketFile{Name: f.content.Name, Modified: f.info.ModTime()})
		described = append(described, audit.File{Name: f.content.Name, SHA256: hash})
	}
	if len(files) == 0 && d.market.inForce.id != "" {
		d.Log.Warn("there is no market file now, so drops are priced on their own values, and standing books not at all")
	}
	return market{files: files, id: marketID(described), listed: listed}
}

// reportWaiting tells Done of the books that a broken market has kept from being priced.
func (d *desk) reportWaiting() {
	if d.market.err == nil || d.Done == nil {
		return
	}
	var names []string
	for k, s := range d.files {
		if disk.IsOrdinary(s.info) && !d.isMarketFile(d.path(folderOf(k.Source), k.Name)) {
			names = append(names, k.book())
		}
	}
	slices.Sort(names)
	for _, name := range names {
		_ = d.guard(name, func() error { // which logs a panic
			d.Done(Outcome{Input: name, Error: "it waits, as the market cannot be used: " + d.market.err.Error()})
			return nil
		})
	}
}

// isCurrent reports whether one of the books, with that hash, was last revalued as it is
// now and on this market, or has no market to be revalued on.
func (d *desk) isCurrent(p *drop, hash string) (bool, error) {
	if err := d.trail.Create(); err != nil || p.market.id == "" {
		return true, err
	}
	last, err := d.trail.Latest(p.Name, audit.FromBooks)
	if errors.Is(err, audit.ErrNoRun) {
		return false, nil
	}
	return err == nil && last.Input.SHA256 == hash && marketID(last.MarketFiles()) == p.market.id, err
}

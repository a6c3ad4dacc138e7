package watch

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
	"deskpricer/internal/runs/run"
)

// How long a file must stand still before it is read. A workbook shows by its zip
// directory whether it is whole. Text cannot, so it gets longer, and longer still if
// it was seen to grow.
const (
	workbookQuiet = 150 * time.Millisecond
	textQuiet     = 500 * time.Millisecond
	doubtfulQuiet = 2500 * time.Millisecond
	// staleLock is the age at which a lock file is taken as left by a crash.
	staleLock = 30 * time.Minute
)

// A sighting is what the scans have seen of one file.
type sighting struct {
	info     fs.FileInfo
	since    time.Time     // when it last changed
	grew     bool          // it has changed after being seen with content
	quiet    time.Duration // how long it must stand still, if reading has raised that
	lockSeen time.Time
	why      string // it waits, as of the last scan
	status   string // as last logged
	// valuedOn is, for one of the books, the market that it has been revalued on.
	valuedOn string
}

func unchanged(a, b fs.FileInfo) bool {
	return a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

var (
	temporaryName = regexp.MustCompile(`(?i)^[.~]|~$|\.(?:tmp|temp|part|partial|filepart|crdownload|download|swp|lock)$|` +
		`^[0-9a-f]{8}$|^(?:thumbs\.db|desktop\.ini)$`)
	workbookName = regexp.MustCompile(`(?i)\.xl[st][xm]$`)
)

// look updates the sightings of one folder. What cannot be read stays as it was last seen.
func (d *desk) look(source audit.Source) error {
	entries, err := os.ReadDir(d.path(folderOf(source)))
	noBooks := source == audit.FromBooks && errors.Is(err, fs.ErrNotExist)
	if err != nil && !noBooks {
		return err
	}
	listed := map[string]bool{}
	for _, entry := range entries {
		if temporaryName.MatchString(entry.Name()) {
			continue
		}
		listed[entry.Name()] = true
		if info, err := entry.Info(); err == nil { // which does not follow a link
			d.sight(key{Source: source, Name: entry.Name()}, info)
		}
	}
	maps.DeleteFunc(d.files, func(k key, _ *sighting) bool { return k.Source == source && !listed[k.Name] })
	return nil
}

func (d *desk) sight(k key, info fs.FileInfo) {
	last := d.files[k]
	if last != nil && unchanged(last.info, info) {
		return
	}
	fresh := &sighting{info: info, since: time.Now()}
	if last != nil {
		fresh.grew = last.grew || last.info.Size() > 0
		fresh.status = last.status
		fresh.lockSeen = last.lockSeen
	}
	d.files[k] = fresh
}

// scan starts the drops that are ready, and reports whether more soon will be.
func (d *desk) scan(ctx context.Context) (expecting bool, err error) {
	marketReady, expecting := d.lookAtMarket()
	d.market.changing = expecting
	unread := map[audit.Source]error{audit.FromInbox: d.look(audit.FromInbox)}
	if d.market.inForce.id != "" || d.market.err != nil {
		unread[audit.FromBooks] = d.look(audit.FromBooks)
	}
	err = errors.Join(unread[audit.FromInbox], unread[audit.FromBooks])
	if !marketReady {
		return expecting, err
	}
	var ready []*drop
	first := d.firstUploads()
	for _, p := range d.candidates() {
		isBehind := p.RunID == "" && p.book() != p.Name && cmp.Or(first[p.book()], p.Name) < p.Name
		if unread[p.Source] != nil || isBehind {
			continue
		}
		isDue, soon := d.isDue(p)
		expecting = expecting || soon
		if isDue {
			ready = append(ready, p)
		}
	}
	slices.SortFunc(ready, func(a, b *drop) int {
		return cmp.Or(b.Crashes-a.Crashes, cmp.Compare(a.size, b.size), cmp.Compare(a.Name, b.Name))
	})
	return d.startSome(ctx, ready) || expecting, err
}

// candidates are the drops that are left unfinished, and a new one for each file that has none.
func (d *desk) candidates() (drops []*drop) {
	for _, p := range d.drops {
		if !p.running && (!d.Once || p.failures < onceTries) {
			drops = append(drops, p)
		}
	}
	for k, s := range d.files {
		valued := k.Source == audit.FromBooks && (d.market.inForce.id == "" || s.valuedOn == d.market.inForce.id)
		if d.drops[k] == nil && !valued {
			drops = append(drops, d.dropOf(k, s))
		}
	}
	return drops
}

// isDue reports whether a drop can start now, and whether to stay for it.
func (d *desk) isDue(p *drop) (due, soon bool) {
	if time.Now().Before(p.retryAt) {
		return false, d.Once
	}
	s := d.files[p.key]
	if s != nil && p.sighted != nil && !unchanged(s.info, p.sighted.info) { // a new version is not to blame for the old
		p.fault = nil
	}
	if s == nil || p.RunID != "" || p.fault != nil { // there is nothing more to wait for
		return true, true
	}
	p.fault = d.guard(p.Name, func() error {
		due, soon = d.isReady(p.key, s)
		return nil
	})
	return due || p.fault != nil, soon
}

// isReady also reports whether a file that is not will be after a short wait.
func (d *desk) isReady(k key, s *sighting) (ready, soon bool) {
	path := d.path(folderOf(k.Source), k.Name)
	say := func(status string) {
		if s.status != status {
			s.status = status
			d.Log.Info(status, "file", k.Name)
		}
	}
	waiting := func(why string) {
		s.why = why
		say(why)
	}
	s.why = ""
	quiet := workbookQuiet
	if k.isWholeUpload(s.info.Size()) {
		quiet = 0
	} else if !workbookName.MatchString(k.Name) {
		quiet = textQuiet
		if s.grew {
			quiet = doubtfulQuiet
		}
	}
	switch {
	case !disk.IsOrdinary(s.info):
		waiting("left alone, as it is a link or a folder")
		return false, false
	case d.isMarketFile(path):
		waiting("left alone, as it is a market file")
		return false, false
	case time.Since(s.since) < max(quiet, s.quiet):
		s.why = "waiting, as it may still be copying"
		return false, true
	case k.Source == audit.FromBooks: // they are only read, so they may be open
		return true, true
	}
	if lock, info := run.Lock(path); lock == "" {
		s.lockSeen = time.Time{}
	} else {
		s.lockSeen = cmp.Or(s.lockSeen, time.Now())
		if max(time.Since(s.lockSeen), time.Since(info.ModTime())) < staleLock {
			waiting("waiting, as it is open in Excel or LibreOffice")
			return false, false
		}
		say("ignoring the stale lock file " + filepath.Base(lock))
	}
	if isOpenForWriting(path) {
		waiting("waiting, as a program is still writing it")
		return false, time.Since(s.since) < d.Patience
	}
	return true, true
}

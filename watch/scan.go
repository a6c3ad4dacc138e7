package watch

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"deskpricer/internal/runs/audit"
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
	status   string // why it waits, as last logged
	seen     bool   // by the current scan
	// valuedOn is, for one of the books, the market that it has been revalued on.
	valuedOn string
}

func unchanged(a, b fs.FileInfo) bool {
	return a.Size() == b.Size() && a.ModTime().Equal(b.ModTime())
}

var (
	temporaryName = regexp.MustCompile(`(?i)^[.~]|~$|\.(?:tmp|temp|part|partial|filepart|crdownload|download|swp|lock)$|^[0-9a-f]{8}$|^(?:thumbs\.db|desktop\.ini)$`)
	workbookName  = regexp.MustCompile(`(?i)\.xl[st][xm]$`)
)

// look updates the sightings of one folder.
func (d *desk) look(source audit.Source) error {
	entries, err := os.ReadDir(d.path(folderOf(source)))
	if source == audit.FromBooks && errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if temporaryName.MatchString(entry.Name()) {
			continue
		}
		info, err := entry.Info() // which does not follow a link
		if err != nil {
			continue
		}
		k := key{source, entry.Name()}
		s := d.files[k]
		if s == nil || !unchanged(s.info, info) {
			fresh := &sighting{info: info, since: time.Now()}
			if s != nil {
				fresh.grew, fresh.status, fresh.lockSeen = s.grew || s.info.Size() > 0, s.status, s.lockSeen
			}
			s, d.files[k] = fresh, fresh
		}
		s.seen = true
	}
	return err
}

// scan starts the drops that are ready, and reports whether more soon will be.
func (d *desk) scan(ctx context.Context) (expecting bool, err error) {
	marketReady, expecting := d.lookAtMarket()
	err = d.look(audit.FromInbox)
	if d.market.inForce.id != "" || d.market.err != nil {
		err = errors.Join(err, d.look(audit.FromBooks))
	}
	var ready []*drop
	for k, s := range d.files {
		if !s.seen {
			delete(d.files, k)
			continue
		}
		s.seen = false
		if d.drops[k] != nil || !marketReady || (k.Source == audit.FromBooks && s.valuedOn == d.market.inForce.id) {
			continue
		}
		var isReady, soon bool
		fault := d.guard(k.Name, func() error {
			isReady, soon = d.isReady(k, s)
			return nil
		})
		expecting = expecting || soon
		if isReady || fault != nil {
			ready = append(ready, &drop{key: k, size: s.info.Size(), fault: fault})
		}
	}
	for _, unfinished := range d.drops {
		if !unfinished.running && marketReady && (!d.Once || unfinished.failures < onceTries) {
			expecting = expecting || d.Once
			if !time.Now().Before(unfinished.retryAt) {
				ready = append(ready, unfinished)
			}
		}
	}
	slices.SortFunc(ready, func(a, b *drop) int {
		return cmp.Or(b.Crashes-a.Crashes, cmp.Compare(a.size, b.size), cmp.Compare(a.Name, b.Name))
	})
	return d.startSome(ctx, ready) || expecting, err
}

// isReady also reports whether a file that is not will be after a short wait.
func (d *desk) isReady(k key, s *sighting) (ready, soon bool) {
	path := d.path(folderOf(k.Source), k.Name)
	waiting := func(why string) {
		if s.status != why {
			s.status = why
			d.Log.Info(why, "file", k.Name)
		}
	}
	quiet := workbookQuiet
	if !workbookName.MatchString(k.Name) {
		quiet = textQuiet
		if s.grew {
			quiet = doubtfulQuiet
		}
	}
	switch {
	case !s.info.Mode().IsRegular():
		waiting("left alone, as it is a link or a folder")
		return false, false
	case d.isMarketFile(k.Name, s.info):
		waiting("left alone, as it is a market file")
		return false, false
	case time.Since(s.since) < max(quiet, s.quiet):
		return false, true
	case k.Source == audit.FromBooks: // they are only read, so they may be open
		return true, true
	}
	if lock, info := run.Lock(path); lock == "" {
		s.lockSeen = time.Time{}
	} else if s.lockSeen = cmp.Or(s.lockSeen, time.Now()); max(time.Since(s.lockSeen), time.Since(info.ModTime())) < staleLock {
		waiting("waiting, as it is open in Excel or LibreOffice")
		return false, false
	} else {
		waiting("ignoring the stale lock file " + filepath.Base(lock))
	}
	if isOpenForWriting(path) {
		waiting("waiting, as a program is still writing it")
		return false, time.Since(s.since) < d.Patience
	}
	return true, true
}

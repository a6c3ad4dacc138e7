package watch

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
	"deskpricer/internal/runs/run"
)

// A drop is one file on its way. While it runs, only its goroutine changes it, but for
// the fields that the loop sets to start it.
type drop struct {
	key
	RunID   string // empty until it is in the journal
	Crashes int
	hash    string
	modTime time.Time

	size     int64
	sighted  *sighting // nil if the scan has not seen it
	market   market
	running  bool
	alone    bool // nothing may start beside it
	started  time.Time
	progress *progress

	access    *atomicfile.Access // the file's, which what is made from it takes on
	resumed   bool               // an earlier try has put it on record
	outcome   *Outcome           // once it is published
	vanished  bool               // its original was nowhere to be found when it was retired
	returned  bool               // its original has come back since, and its outcome has been announced
	sawMarket bool               // it has been valued on market
	fault     error              // a panic, for which it is to fail
	err       error
	failures  int
	retryAt   time.Time
}

// notYet says that a file may be unfinished, and how long it must stand still before
// it is taken as it is.
type notYet time.Duration

func (notYet) Error() string { return "the file may be unfinished" }

// errGone says that a file has been taken away or replaced, so that the drop is no more.
var errGone = errors.New("the file is gone")

func (d *desk) step(p *drop, name string) { d.Log.Debug("step", "step", name, "file", p.Name) }

// process takes a drop as far as it can. Every step can be done twice, so after an
// error or a crash it simply starts again.
func (d *desk) process(ctx context.Context, p *drop) error {
	record, err := d.findRecord(p)
	p.resumed = err == nil
	var r *run.Run
	if errors.Is(err, audit.ErrNoRun) {
		r, record, err = d.record(ctx, p)
	}
	headLags := errors.Is(err, audit.ErrHeadLags)
	if errors.Is(err, errGone) || (err == nil && record == nil) {
		return d.forget(p)
	} else if err != nil && !headLags {
		return err
	}
	d.step(p, "recorded")
	if p.outcome == nil { // else it has appeared, and may have been taken away since
		output, err := d.publish(p, record)
		if err != nil {
			return err
		}
		p.outcome = new(d.Request.OutcomeOf(record, p.book(), output))
		if r != nil {
			*p.outcome = r.Finish(p.book(), output)
		}
	}
	d.step(p, "published")
	if headLags || p.resumed {
		if err := d.trail.UpdateHead(); err != nil {
			return err
		}
	}
	return d.retire(p)
}

// findRecord returns audit.ErrNoRun unless an earlier try has put the drop on record.
func (d *desk) findRecord(p *drop) (*audit.Record, error) {
	if p.RunID == "" {
		return nil, audit.ErrNoRun
	}
	if err := d.trail.Create(); err != nil {
		return nil, err
	}
	return d.trail.Find(p.RunID)
}

// load reads the file, as long as it is the ordinary file that the scan saw.
func (d *desk) load(p *drop) (run.File, fs.FileInfo, error) {
	path := d.path(folderOf(p.Source), p.Name)
	if p.sighted == nil {
		return run.File{}, nil, errGone
	}
	before, err := p.sighted.confirm(path)
	if err != nil {
		return run.File{}, nil, err
	}
	file, readErr := d.read(path)
	after, err := p.sighted.confirm(path)
	if err != nil {
		return run.File{}, nil, err
	}
	if !os.SameFile(before, after) {
		return run.File{}, nil, errGone
	}
	if p.access, err = atomicfile.AccessOf(path); err != nil {
		return run.File{}, nil, err
	}
	file.Name = p.book()
	return file, before, readErr
}

// confirm returns errGone unless the file at path is still as it was sighted.
func (s *sighting) confirm(path string) (fs.FileInfo, error) {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) || (err == nil && (!disk.IsOrdinary(info) || !unchanged(s.info, info))) {
		return nil, errGone
	}
	return info, err
}

// waitLonger returns notYet if the file has not stood still for that long.
func (p *drop) waitLonger(quiet time.Duration) error {
	if time.Since(p.sighted.since) < quiet && !p.isWholeUpload(p.sighted.info.Size()) {
		return notYet(quiet)
	}
	return nil
}

// record prices the book and puts the run, or its failure, on record. It returns no
// record for one of the books that needs no revaluing.
func (d *desk) record(ctx context.Context, p *drop) (*run.Run, *audit.Record, error) {
	req := d.Request
	req.Machine = p.progress.follow(req.Machine)
	req.Machine.Log = cmp.Or(req.Machine.Log, d.Log).With("file", p.Name)
	book, info, failure := d.load(p)
	if failure != nil && !errors.Is(failure, run.ErrTooLarge) {
		return nil, nil, failure
	}
	req.Book = book
	hash := audit.SHA256(req.Book.Data)
	if p.RunID != "" && hash != p.hash {
		return nil, nil, errGone
	}
	if p.fault != nil {
		failure = p.fault
	} else if err := d.checkWhole(p, req.Book); err != nil {
		return nil, nil, err
	}
	p.sawMarket = true
	if p.Source == audit.FromBooks {
		if current, err := d.isCurrent(p, hash); current || err != nil {
			return nil, nil, err
		}
	}
	req.Market, req.Markets = nil, p.market.files
	req.Time = d.now()
	if p.RunID == "" {
		id, err := d.newID(p.key)
		if err != nil {
			return nil, nil, err
		}
		p.RunID = id
	}
	req.ID = p.RunID
	p.hash = hash
	p.modTime = info.ModTime()
	d.step(p, "read")
	if err := d.note(p); err != nil {
		return nil, nil, err
	}
	d.step(p, "noted")
	if p.Crashes > aloneAfter {
		failure = fmt.Errorf("the watcher died %d times while pricing this file, "+
			"the last time with nothing else running; it may need more memory, so split it", p.Crashes)
	}
	if failure == nil {
		r, output, err := d.price(ctx, p, req)
		bookErr, isBooks := errors.AsType[run.BookError](err)
		if err == nil {
			d.step(p, "stored")
			record, err := r.Record(d.trail, p.Source, output)
			return r, record, err
		} else if !isBooks {
			return nil, nil, err
		}
		failure = bookErr
	}
	if err := p.waitLonger(doubtfulQuiet); err != nil { // it may be the start of something else
		return nil, nil, cmp.Or(d.forgetUnlessSuspect(p), err)
	}
	record, err := req.RecordFailure(d.trail, p.Source, failure)
	return nil, record, err
}

func (d *desk) forgetUnlessSuspect(p *drop) error {
	if p.Crashes > 0 {
		return nil
	}
	return d.forget(p)
}

// checkWhole holds back a workbook without its end, and text without its last line end.
func (d *desk) checkWhole(p *drop, f run.File) error {
	switch {
	case isPartialWorkbook(f):
		return p.waitLonger(d.Patience)
	case !xlsx.IsContainer(f.Data) && !endsWithLine(f.Data):
		return p.waitLonger(doubtfulQuiet)
	}
	return nil
}

func isPartialWorkbook(f run.File) bool {
	return (workbookName.MatchString(f.Name) || xlsx.IsContainer(f.Data) || len(f.Data) == 0) && xlsx.MayBeUnfinished(f.Data)
}

// endsWithLine looks at two bytes, as the text may be UTF-16.
func endsWithLine(text []byte) bool { return bytes.ContainsAny(text[max(len(text)-2, 0):], "\r\n") }

// price stores the priced workbook in the trail.
func (d *desk) price(ctx context.Context, p *drop, req run.Request) (*run.Run, audit.File, error) {
	busy := d.path(stateFolder, p.RunID+busySuffix)
	if err := os.WriteFile(busy, nil, 0o666); err != nil {
		return nil, audit.File{}, err
	}
	defer disk.Remove(busy) //nolint:errcheck // at worst, a later crash is counted against the book
	r, err := run.Read(req)
	if err == nil {
		err = r.Price(ctx)
	} else if !isFault(err) && run.CheckMarket(req.Book, req.Password) == nil {
		err = fmt.Errorf("it seems to be a market file, which belongs in the desk's folder %s; as a book: %w", marketFolder, err)
	}
	if err != nil {
		return nil, audit.File{}, cmp.Or(ctx.Err(), error(run.BookError{Err: err}))
	}
	d.step(p, "priced")
	p.progress.begin("writing")
	output, err := d.trail.Put(run.PricedName(p.book(), r.Workbook.Extension()), r.Write)
	return r, output, err
}

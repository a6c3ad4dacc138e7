package watch

import (
	"maps"
	"path/filepath"
	"time"

	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
)

// A presence is what stands under a name in the inbox.
type presence int

const (
	nothing presence = iota
	theDrop
	anotherFile
)

// whatIsAt gives an error, and no answer, for a file that cannot be read. Taken for another
// file, the drop would be priced again.
func (d *desk) whatIsAt(path string, p *drop) (presence, error) {
	info, err := disk.Find(path)
	if info == nil {
		return nothing, err
	}
	if !info.ModTime().Equal(p.modTime) {
		return anotherFile, nil
	}
	same, err := d.holds(path, audit.File{SHA256: p.hash, Bytes: info.Size()})
	if !same {
		return anotherFile, err
	}
	return theDrop, nil
}

// retire takes a drop out of the inbox and out of the journal.
func (d *desk) retire(p *drop) error {
	hidden := d.path(inboxFolder, retiredPrefix+p.RunID)
	if p.Source == audit.FromInbox {
		if err := d.hide(p, hidden); err != nil {
			return err
		}
	}
	d.step(p, "retired")
	if err := d.forget(p); err != nil {
		return err
	}
	d.step(p, "forgotten")
	_ = disk.Remove(hidden) // or the next start will
	return nil
}

// hide gives the original a hidden name, unless another file has taken its place. It is
// checked again under that name, so that what is checked is what is deleted.
func (d *desk) hide(p *drop, hidden string) error {
	original := d.path(inboxFolder, p.Name)
	p.vanished = false
	there, err := d.whatIsAt(hidden, p)
	if err != nil {
		return err
	}
	if there == nothing {
		if there, err := d.whatIsAt(original, p); there != theDrop {
			p.vanished = there == nothing
			return err
		}
		if err := disk.Rename(original, hidden); err != nil {
			return err
		}
		if there, err = d.whatIsAt(hidden, p); err != nil {
			return err
		}
	}
	if there == anotherFile { // it changed in that very moment
		if !isFree(original) {
			original = d.path(inboxFolder, uniqueStem(p.Name, p.RunID)+filepath.Ext(p.Name))
		}
		if err := disk.Rename(hidden, original); err != nil {
			return err
		}
	}
	return atomicfile.SyncDir(d.path(inboxFolder))
}

// longestAbsence is how long a drop's original may be away and still be the same drop. After
// that, someone has dropped it again.
const longestAbsence = 10 * time.Minute

// remember keeps what is needed to know a drop again, whose original had vanished when it was
// to be retired. A share that is unmounted for a while looks like an inbox that was emptied.
func (d *desk) remember(p *drop) {
	maps.DeleteFunc(d.vanished, func(_ key, old drop) bool { return time.Since(old.started) > longestAbsence })
	d.vanished[p.key] = drop{
		key: p.key, RunID: p.outcome.RunID, hash: p.hash, modTime: p.modTime,
		started: time.Now(), outcome: p.outcome, returned: true,
	}
}

// dropOf returns a new drop for a file, unless it is one that had vanished and has only to be retired.
func (d *desk) dropOf(k key, s *sighting) *drop {
	if p, ok := d.vanished[k]; ok && p.modTime.Equal(s.info.ModTime()) && time.Since(p.started) <= longestAbsence {
		return &p
	}
	return &drop{key: k, size: s.info.Size()}
}

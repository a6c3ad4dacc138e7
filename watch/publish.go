package watch

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
	"deskpricer/internal/runs/run"
)

// watcher marks our temporary files, as the price command may write to the same folders.
const watcher atomicfile.Owner = "watch-"

// holds reports whether path is a file with that content.
func (d *desk) holds(path string, f audit.File) (bool, error) {
	info, err := disk.Find(path)
	if info == nil || info.Size() != f.Bytes || !disk.IsOrdinary(info) {
		return false, err
	}
	loaded, err := d.read(path)
	if errors.Is(err, run.ErrTooLarge) {
		return false, nil
	}
	return err == nil && audit.SHA256(loaded.Data) == f.SHA256, err
}

// isFree is false if in doubt.
func isFree(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// uniqueStem is a name that only this run can have, and that any file system allows.
func uniqueStem(name, runID string) string {
	const longest = 180
	stem := run.Stem(name)
	if len(stem) > longest {
		stem = strings.ToValidUTF8(stem[:longest], "")
	}
	return stem + "." + runID
}

// A delivery is a file to put in one of the desk's folders.
type delivery struct {
	content       audit.File
	fill          func(io.Writer) error
	plain, unique string // its path if that is free, and if not
	alsoFree      string // a path that must be free too, for it to take the plain one
}

func (d *desk) stored(f audit.File, plain, unique string) delivery {
	return delivery{content: f, fill: func(w io.Writer) error { return d.trail.Copy(w, f) }, plain: plain, unique: unique}
}

// place makes a delivery, unless an earlier try has, and returns its path.
func (d *desk) place(p *drop, v delivery) (string, error) {
	folder := filepath.Dir(v.plain)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", err
	}
	for _, path := range []string{v.unique, v.plain} {
		there, err := d.holds(path, v.content)
		if there {
			return path, atomicfile.SyncDir(folder)
		} else if err != nil && p.resumed { // on a first try, it can only be another run's
			return "", err
		}
	}
	pending, err := watcher.Prepare(folder, p.access.ForOutput(nil), v.fill)
	if err != nil {
		return "", err
	}
	defer pending.Discard()
	if pending.Shortfall != nil {
		d.Log.Warn("the result does not have the book's permissions", "file", p.Name, "reason", pending.Shortfall)
	}
	d.naming.Lock()
	defer d.naming.Unlock()
	path := v.plain
	if !isFree(v.plain) || (v.alsoFree != "" && !isFree(v.alsoFree)) {
		path = v.unique
	}
	return path, pending.Commit(path)
}

// publish copies a recorded run's output into priced, or its input and its reason into
// failed. It returns the path of the output, if there is one.
func (d *desk) publish(p *drop, r *audit.Record) (output string, err error) {
	if p.access == nil { // as after a restart
		if p.access, err = atomicfile.AccessOf(d.path(folderOf(p.Source), p.Name)); err != nil {
			return "", err
		}
	}
	if r.Output == nil {
		return "", d.publishFailure(p, r)
	}
	extension := filepath.Ext(r.Output.Name)
	plain := d.path(pricedFolder, run.PricedName(p.book(), extension))
	unique := d.path(pricedFolder, uniqueStem(p.book(), r.RunID)+".priced"+extension)
	return d.place(p, d.stored(*r.Output, plain, unique))
}

func (d *desk) publishFailure(p *drop, r *audit.Record) error {
	const suffix = ".error.txt"
	extension := filepath.Ext(p.book())
	copyPath := d.path(failedFolder, p.book())
	unique := d.path(failedFolder, uniqueStem(p.book(), r.RunID))
	text := fmt.Appendf(nil, "%q was not priced: %s\n\nRun %s. Mend the file and drop it again.\n", p.book(), r.Error, r.RunID)
	reason := delivery{
		content: audit.File{SHA256: audit.SHA256(text), Bytes: int64(len(text))}, fill: atomicfile.Bytes(text),
		plain: strings.TrimSuffix(copyPath, extension) + suffix, unique: unique + suffix, alsoFree: copyPath,
	}
	placed, err := d.place(p, reason)
	if err != nil || p.Source == audit.FromBooks {
		return err
	}
	if placed != reason.plain {
		copyPath = unique + extension
	}
	if r.Input.SHA256 == "" { // it was too large to store
		return moveOnce(d.path(inboxFolder, p.Name), copyPath)
	}
	_, err = d.place(p, d.stored(r.Input, copyPath, unique+extension))
	return err
}

// moveOnce does nothing if the file has been moved already, or taken away.
func moveOnce(from, to string) error {
	if moved, err := disk.Find(to); moved != nil || err != nil {
		return err
	}
	if original, err := disk.Find(from); original == nil {
		return err
	}
	return disk.Rename(from, to)
}

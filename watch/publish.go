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
	"deskpricer/internal/runs/run"
)

// watcher marks our temporary files, as the price command may write to the same folders.
const watcher atomicfile.Owner = "watch-"

// holds reports whether path is a file with that content.
func holds(path string, f audit.File) bool {
	if info, err := os.Lstat(path); err != nil || info.Size() != f.Bytes {
		return false
	}
	loaded, err := run.Load(path)
	return err == nil && audit.SHA256(loaded.Data) == f.SHA256
}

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

// place puts content under the plain name if that is free, and else under the unique
// one. It does nothing if either has it already, and returns the name that does.
func (d *desk) place(f audit.File, fill func(io.Writer) error, plain, unique string, alsoFree ...string) (string, error) {
	for _, path := range []string{plain, unique} {
		if holds(path, f) {
			return path, nil
		}
	}
	if err := os.MkdirAll(filepath.Dir(plain), 0o777); err != nil {
		return "", err
	}
	pending, err := watcher.Prepare(filepath.Dir(plain), fill)
	if err != nil {
		return "", err
	}
	defer pending.Discard()
	d.naming.Lock()
	defer d.naming.Unlock()
	path := plain
	for _, needed := range append(alsoFree, plain) {
		if !isFree(needed) {
			path = unique
		}
	}
	return path, pending.Commit(path)
}

func (d *desk) placeStored(f audit.File, plain, unique string) (string, error) {
	return d.place(f, func(w io.Writer) error { return d.trail.Copy(w, f) }, plain, unique)
}

// publish copies a recorded run's output into priced, or its input and its reason into
// failed. It returns the path of the output, if there is one.
func (d *desk) publish(p *drop, r *audit.Record) (string, error) {
	unique := uniqueStem(p.Name, r.RunID)
	if r.Output != nil {
		extension := filepath.Ext(r.Output.Name)
		return d.placeStored(*r.Output, d.path(pricedFolder, run.PricedName(p.Name, extension)), d.path(pricedFolder, unique+".priced"+extension))
	}
	const suffix = ".error.txt"
	text := fmt.Appendf(nil, "%q was not priced: %s\n\nRun %s. Mend the file and drop it again.\n", p.Name, r.Error, r.RunID)
	copyPath := d.path(failedFolder, p.Name)
	plain := strings.TrimSuffix(copyPath, filepath.Ext(p.Name)) + suffix
	reason, err := d.place(audit.File{SHA256: audit.SHA256(text), Bytes: int64(len(text))}, atomicfile.Bytes(text), plain, d.path(failedFolder, unique+suffix), copyPath)
	if reason != plain {
		copyPath = d.path(failedFolder, unique+filepath.Ext(p.Name))
	}
	switch {
	case err != nil || p.Source == audit.FromBooks:
	case r.Input.SHA256 != "":
		_, err = d.placeStored(r.Input, copyPath, d.path(failedFolder, unique+filepath.Ext(p.Name)))
	case isFree(copyPath): // it was too large to store
		if err = os.Rename(d.path(inboxFolder, p.Name), copyPath); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	return "", err
}

// retire takes the original out of the inbox, unless another file has taken its place.
// It is first given a hidden name, so that what is checked is what is deleted.
func (d *desk) retire(p *drop) error {
	original, hidden := d.path(inboxFolder, p.Name), d.path(inboxFolder, retiredPrefix+p.RunID)
	isOurs := func(path string) bool {
		info, err := os.Lstat(path)
		return err == nil && info.ModTime().Equal(p.modTime) && holds(path, audit.File{SHA256: p.hash, Bytes: info.Size()})
	}
	if p.Source == audit.FromInbox && isFree(hidden) && isOurs(original) {
		if err := os.Rename(original, hidden); err != nil {
			return err
		}
		atomicfile.SyncDir(d.path(inboxFolder))
	}
	d.step(p, "retired")
	if !isFree(hidden) && !isOurs(hidden) { // it changed in that very moment
		if !isFree(original) {
			original = d.path(inboxFolder, uniqueStem(p.Name, p.RunID)+filepath.Ext(p.Name))
		}
		if err := os.Rename(hidden, original); err != nil {
			return err
		}
	}
	if err := d.forget(p); err != nil {
		return err
	}
	d.step(p, "forgotten")
	_ = removeIfThere(hidden) // or the next start will
	return nil
}

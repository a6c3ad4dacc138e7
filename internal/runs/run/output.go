package run

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
)

// An Output is the place for one run's priced workbook.
type Output struct {
	Path string
	// Warnings are what Write has to tell of files that it did write.
	Warnings []error

	target   *Target
	run      *Run
	book     string // its path
	replaces bool   // it is the book itself
}

// byteOrderMark tells Excel that a CSV file is UTF-8, and not in the system's code page.
const byteOrderMark = "\uFEFF"

// checkSafe refuses to replace a file that is open, or a book that has changed.
func (o *Output) checkSafe() error {
	if lock, _ := Lock(o.Path); lock != "" {
		return fmt.Errorf("%s is open in Excel or LibreOffice; close it, or use -o (if it is not open, delete %s)", o.Path, lock)
	}
	if !o.replaces {
		return nil
	}
	now, err := Load(o.Path)
	if err != nil {
		return fmt.Errorf("the file cannot be read again to see that it is unchanged, so it was left as it is: %w", err)
	}
	if !bytes.Equal(now.Data, o.run.request.Book.Data) {
		return errors.New("the file changed while it was being priced, so it was left as it is; price it again")
	}
	return nil
}

// A draft is one of the run's files, written but not yet under its name.
type draft struct {
	*atomicfile.Pending
	name string // as the user gave it
	path string // with links followed, so that the file is replaced and not a link to it
}

// draft writes a file that no more people can read than can read the book.
func (o *Output) draft(name string, fill func(io.Writer) error) (*draft, error) {
	d := &draft{name: name, path: name}
	if linked, err := filepath.EvalSymlinks(name); err == nil {
		d.path = linked
	}
	if info, err := os.Stat(d.path); err == nil && !disk.IsOrdinary(info) {
		return nil, fmt.Errorf("cannot write %s: it is a folder or a device; name a file", name)
	}
	access, err := atomicfile.AccessOf(d.path)
	if err == nil && !disk.SameFile(name, o.book) {
		var book *atomicfile.Access
		book, err = atomicfile.AccessOf(o.book)
		access = book.ForOutput(access)
	}
	if err == nil {
		err = atomicfile.CheckReplaceable(d.path)
	}
	if err == nil {
		d.Pending, err = atomicfile.Anyone.Prepare(filepath.Dir(d.path), access, fill)
	}
	return d, cannotWrite(name, err)
}

func (o *Output) commit(d *draft, check func() error) error {
	err := d.Replace(d.path, check)
	if err != nil && !errors.Is(err, atomicfile.ErrNotSynced) {
		return cannotWrite(d.name, err)
	}
	for _, warning := range []error{d.Shortfall, err} {
		if warning != nil {
			o.Warnings = append(o.Warnings, fmt.Errorf("%s: %w", d.name, warning))
		}
	}
	return nil
}

// Write writes the priced workbook, and the CSV if there is one. The run is on record
// before either appears, and all that can fail is tried before it is recorded. If they
// still do not appear, a second record says so.
func (o *Output) Write() error {
	workbook, err := o.draft(o.Path, o.run.Write)
	if err != nil {
		return err
	}
	defer workbook.Discard()
	var csv *draft
	if path := o.target.CSV; path != "" && path != "-" {
		if csv, err = o.draft(path, o.writeCSVFile); err != nil {
			return err
		}
		defer csv.Discard()
	}
	if err := disk.Retry(o.checkSafe); err != nil {
		return err
	}
	if o.target.Audit == "" {
		return o.deliver(workbook, csv)
	}
	trail := audit.Trail{Dir: o.target.Audit}
	if err := o.record(trail, workbook.Path()); errors.Is(err, audit.ErrHeadLags) {
		o.Warnings = append(o.Warnings, err)
	} else if err != nil {
		return cannotWrite("the audit trail", err)
	}
	if err := o.deliver(workbook, csv); err != nil {
		err = fmt.Errorf("%w; the audit trail has the priced workbook, as run %s", err, o.run.ID)
		return errors.Join(err, o.run.recordUndelivered(trail, err))
	}
	return nil
}

func (o *Output) writeCSVFile(w io.Writer) error {
	if _, err := io.WriteString(w, byteOrderMark); err != nil {
		return err
	}
	return o.run.Report().WriteCSV(w)
}

// deliver gives the files their names. csv may be nil.
func (o *Output) deliver(workbook, csv *draft) (err error) {
	if csv != nil {
		err = o.commit(csv, func() error { return nil })
	} else if o.target.CSV == "-" {
		err = o.run.Report().WriteCSV(o.target.Stdout)
	}
	if err != nil {
		return err
	}
	return o.commit(workbook, o.checkSafe)
}

func (o *Output) record(trail audit.Trail, written string) error {
	stored, err := trail.Put(filepath.Base(o.Path), func(w io.Writer) error {
		var f *os.File
		err := disk.Retry(func() (err error) {
			f, err = os.Open(written)
			return err
		})
		if err != nil {
			return err
		}
		defer f.Close()
		_, err = io.Copy(w, f)
		return err
	})
	if err == nil {
		_, err = o.run.Record(trail, audit.FromCommand, stored)
	}
	return err
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
}

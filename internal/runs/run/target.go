package run

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/runs/atomicfile"
	"deskpricer/internal/runs/audit"
)

// A Target says where the price command writes. The zero Target is beside each book.
type Target struct {
	Output  string
	InPlace bool
	CSV     string // "-" is Stdout
	Stdout  io.Writer
	Audit   string   // the folder of the trail, if there is one
	Markets []string // the paths of the market files, which no output may replace

	claimed map[string]string // the book that each output belongs to
}

// An Output is the place for one run's priced workbook.
type Output struct {
	Path string

	target   *Target
	run      *Run
	replaces bool // it is the book itself
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return filepath.Clean(a) == filepath.Clean(b) || (errA == nil && errB == nil && os.SameFile(first, second))
}

func (t *Target) isMarket(path string) bool {
	return slices.ContainsFunc(t.Markets, func(market string) bool { return sameFile(market, path) })
}

// Claim chooses the output of a run, and refuses one that would lose something.
func (t *Target) Claim(r *Run, book string) (*Output, error) {
	extension := r.Workbook.Extension()
	o := &Output{Path: t.Output, target: t, run: r}
	switch info, err := os.Stat(t.Output); {
	case t.InPlace:
		o.Path = book
	case t.Output == "":
		o.Path = PricedName(book, extension)
	case err == nil && info.IsDir():
		o.Path = filepath.Join(t.Output, PricedName(filepath.Base(book), extension))
	}
	o.replaces = sameFile(o.Path, book)
	switch {
	case o.replaces && r.Workbook.IsText():
		return nil, errors.New("a text file cannot hold tabs; leave out --in-place, or give -o an .xlsx name")
	case !o.replaces && !strings.EqualFold(filepath.Ext(o.Path), extension):
		return nil, fmt.Errorf("Excel would not open this workbook as %s; end the name in %s", o.Path, extension) //nolint:staticcheck // Excel is a name
	case t.CSV != "" && (sameFile(t.CSV, book) || sameFile(t.CSV, o.Path) || strings.HasPrefix(strings.ToLower(filepath.Ext(t.CSV)), ".xls")):
		return nil, fmt.Errorf("--csv %s would overwrite the book or a workbook; give it another name", t.CSV)
	case !o.replaces && t.isMarket(o.Path):
		return nil, fmt.Errorf("the output would overwrite the market file %s; give it another name", o.Path)
	case t.CSV != "" && t.CSV != "-" && t.isMarket(t.CSV):
		return nil, fmt.Errorf("--csv would overwrite the market file %s; give it another name", t.CSV)
	case t.claimed[o.Path] != "":
		return nil, fmt.Errorf("%s is already the output of %s; rename one of the two", o.Path, t.claimed[o.Path])
	}
	if t.claimed == nil {
		t.claimed = map[string]string{}
	}
	t.claimed[o.Path] = book
	return o, o.checkSafe()
}

// checkSafe refuses to replace a file that is open, or a book that has changed.
func (o *Output) checkSafe() error {
	if lock, _ := Lock(o.Path); lock != "" {
		return fmt.Errorf("%s is open in Excel or LibreOffice; close it, or use -o (if it is not open, delete %s)", o.Path, lock)
	}
	if !o.replaces {
		return nil
	}
	if now, err := Load(o.Path); err != nil || !bytes.Equal(now.Data, o.run.request.Book.Data) {
		return errors.New("the file changed while it was being priced, so it was left as it is; price it again")
	}
	return nil
}

// Write writes the priced workbook, and the CSV if there is one. The run is on record
// before the workbook appears.
func (o *Output) Write() error {
	path := o.Path
	if linked, err := filepath.EvalSymlinks(path); err == nil { // replace the file, not a link to it
		path = linked
	}
	workbook, err := atomicfile.Prepare(filepath.Dir(path), o.run.Write)
	if err != nil {
		return cannotWrite(o.Path, err)
	}
	defer workbook.Discard()
	if err := o.checkSafe(); err != nil {
		return err
	}
	if o.target.Audit != "" {
		if err := o.record(workbook.Path()); err != nil {
			return cannotWrite("the audit trail", err)
		}
	}
	switch csv := o.target.CSV; csv {
	case "":
	case "-":
		err = o.run.Report().WriteCSV(o.target.Stdout)
	default:
		err = cannotWrite(csv, atomicfile.Write(csv, o.run.Report().WriteCSV))
	}
	if err = cmp.Or(err, o.checkSafe()); err != nil { // again, as those may have been slow
		return err
	}
	return cannotWrite(o.Path, workbook.Commit(path))
}

func (o *Output) record(written string) error {
	trail := audit.Trail{Dir: o.target.Audit}
	stored, err := trail.Put(filepath.Base(o.Path), func(w io.Writer) error {
		f, err := os.Open(written)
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

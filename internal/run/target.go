package run

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/atomicfile"
)

// Books expands the patterns that the shell has not, as on Windows. It leaves out
// lock files, and NAME.priced.xlsx where the book that it came from is there too.
func Books(args []string) []string {
	var paths []string
	for _, arg := range args {
		matches := []string{arg}
		if _, err := os.Lstat(arg); err != nil && strings.ContainsAny(arg, "*?") {
			if found, _ := filepath.Glob(arg); found != nil { // a bad pattern is reported as a missing file
				matches = found
			}
		}
		for _, path := range matches {
			if !IsLockFile(filepath.Base(path)) && !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	isPriced := func(path string) bool { return Stem(path)+filepath.Ext(path) != path }
	sources := map[string]bool{}
	for _, path := range paths {
		if !isPriced(path) {
			sources[Stem(filepath.Clean(path))] = true
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return isPriced(path) && sources[Stem(filepath.Clean(path))] })
}

// A Target says where the price command writes. The zero Target is beside each book.
type Target struct {
	Output  string
	InPlace bool
	CSV     string // "-" is Stdout
	Stdout  io.Writer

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
	case t.claimed[o.Path] != "":
		return nil, fmt.Errorf("%s is already the output of %s; rename one of the two", o.Path, t.claimed[o.Path])
	}
	if t.claimed == nil {
		t.claimed = map[string]string{}
	}
	t.claimed[o.Path] = book
	return o, o.checkClosed()
}

func (o *Output) checkClosed() error {
	if lock, _ := Lock(o.Path); lock != "" {
		return fmt.Errorf("%s is open in Excel or LibreOffice; close it, or use -o (if it is not open, delete %s)", o.Path, lock)
	}
	return nil
}

// checkUnchanged is the last thing before the book itself is replaced.
func (o *Output) checkUnchanged() error {
	now, err := Load(o.Path)
	if err != nil || !bytes.Equal(now.Data, o.run.request.Book.Data) {
		return errors.New("the file changed while it was being priced, so it was left as it is; price it again")
	}
	return nil
}

// Write writes the priced workbook, and the CSV if there is one.
func (o *Output) Write() (err error) {
	defer recoverTo(&err)
	report, path := o.run.Report(), o.Path
	if linked, err := filepath.EvalSymlinks(path); err == nil { // replace the file, not a link to it
		path = linked
	}
	workbook, err := atomicfile.Prepare(filepath.Dir(path), report.WriteWorkbook)
	if err != nil {
		return cannotWrite(o.Path, err)
	}
	defer workbook.Discard()
	switch csv := o.target.CSV; csv {
	case "":
	case "-":
		err = report.WriteCSV(o.target.Stdout)
	default:
		err = cannotWrite(csv, atomicfile.Write(csv, report.WriteCSV))
	}
	if err == nil && o.replaces {
		err = o.checkUnchanged()
	}
	if err = errors.Join(err, o.checkClosed()); err != nil {
		return err
	}
	return cannotWrite(o.Path, workbook.Commit(path))
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, withoutPath(err))
}

package run

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/runs/disk"
)

// A Target says where the price command writes. The zero Target is beside each book.
type Target struct {
	Output  string
	InPlace bool
	CSV     string // "-" is Stdout
	Stdout  io.Writer
	Audit   string   // the folder of the trail, if there is one
	Markets []string // the paths of the market files, which no output may replace

	claims map[string][]claim // by the output's name in lower case
}

// A claim is the book that an output belongs to.
type claim struct{ output, book string }

func hasWorkbookName(path string) bool {
	return strings.HasPrefix(strings.ToLower(filepath.Ext(path)), ".xls")
}

func (t *Target) isMarket(path string) bool {
	return slices.ContainsFunc(t.Markets, func(market string) bool { return disk.SameFile(market, path) })
}

// Claim chooses the output of a run, and refuses one that would lose something.
func (t *Target) Claim(r *Run, book string) (*Output, error) {
	extension := r.Workbook.Extension()
	o := &Output{Path: t.Output, target: t, run: r, book: book}
	switch info, err := os.Stat(t.Output); {
	case t.InPlace:
		o.Path = book
	case t.Output == "":
		o.Path = PricedName(book, extension)
	case err == nil && info.IsDir():
		o.Path = filepath.Join(t.Output, PricedName(filepath.Base(book), extension))
	}
	o.replaces = disk.SameFile(o.Path, book)
	switch {
	case o.replaces && r.Workbook.IsText():
		return nil, errors.New("a text file cannot hold tabs; leave out --in-place, or give -o an .xlsx name")
	case !o.replaces && !strings.EqualFold(filepath.Ext(o.Path), extension):
		//nolint:staticcheck // Excel is a name
		return nil, fmt.Errorf("Excel would not open this workbook as %s; end the name in %s", o.Path, extension)
	case t.CSV != "" && (disk.SameFile(t.CSV, book) || disk.SameFile(t.CSV, o.Path) || hasWorkbookName(t.CSV)):
		return nil, fmt.Errorf("--csv %s would overwrite the book or a workbook; give it another name", t.CSV)
	case !o.replaces && t.isMarket(o.Path):
		return nil, fmt.Errorf("the output would overwrite the market file %s; give it another name", o.Path)
	case t.CSV != "" && t.CSV != "-" && t.isMarket(t.CSV):
		return nil, fmt.Errorf("--csv would overwrite the market file %s; give it another name", t.CSV)
	}
	if err := t.reserve(o.Path, book); err != nil {
		return nil, err
	}
	return o, disk.Retry(o.checkSafe)
}

// reserve refuses a path that an earlier book has taken. Whether two spellings are one file is
// for the file system to say, which it can, as books are written one after another.
func (t *Target) reserve(output, book string) error {
	name := strings.ToLower(filepath.Base(output))
	for _, earlier := range t.claims[name] {
		if disk.SameFile(earlier.output, output) {
			return fmt.Errorf("%s is already the output of %s; rename one of the two", output, earlier.book)
		}
	}
	if t.claims == nil {
		t.claims = map[string][]claim{}
	}
	t.claims[name] = append(t.claims[name], claim{output: output, book: book})
	return nil
}

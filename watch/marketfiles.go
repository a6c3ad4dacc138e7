package watch

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/runs/disk"
	"deskpricer/internal/runs/run"
)

// A marketFile is one version of one of the desk's market files.
type marketFile struct {
	path    string
	info    fs.FileInfo // nil if it cannot be found, and then missing says why
	missing error

	content *run.File // once it has been read
	flaw    error     // what is wrong with the content
	partial bool      // the flaw may be only that it is half copied
}

func (f *marketFile) sameVersion(other *marketFile) bool {
	if f.path != other.path || (f.info == nil) != (other.info == nil) {
		return false
	}
	return f.info == nil || unchanged(f.info, other.info)
}

func sightMarket(path string) *marketFile {
	info, err := os.Stat(path)
	return &marketFile{path: path, info: info, missing: err}
}

// namedMarkets are the paths that the Config gives.
func (d *desk) namedMarkets() []string {
	return slices.DeleteFunc(append([]string{d.Market}, d.Markets...), func(path string) bool { return path == "" })
}

// listMarket finds the market files, later ones over earlier.
func (d *desk) listMarket() ([]*marketFile, error) {
	l := d.layout.Load()
	paths := d.namedMarkets()
	if len(paths) == 0 {
		name, err := l.listing.File(marketWorkbook)
		if err != nil {
			return nil, err
		}
		if name != "" {
			paths = append(paths, d.path(name))
		}
	}
	var files []*marketFile
	for _, path := range paths {
		files = append(files, sightMarket(path))
	}
	if l.spelling[marketFolder] == "" {
		return files, nil
	}
	inFolder, err := d.listMarketFolder()
	return append(files, inFolder...), err
}

// listMarketFolder passes over folders, and hidden, temporary and lock files. The order is
// that of the names in lower case, so that it is the same on every system.
func (d *desk) listMarketFolder() ([]*marketFile, error) {
	entries, err := disk.List(d.path(marketFolder))
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(entries, func(a, b fs.DirEntry) int {
		return cmp.Compare(strings.ToLower(a.Name()), strings.ToLower(b.Name()))
	})
	var files []*marketFile
	var folders error
	for _, entry := range entries {
		if temporaryName.MatchString(entry.Name()) {
			continue
		}
		f := sightMarket(d.path(marketFolder, entry.Name()))
		if f.info != nil && f.info.IsDir() {
			folders = errors.Join(folders, fmt.Errorf("%s is a folder", f.path))
		} else {
			files = append(files, f)
		}
	}
	d.sayOnce("market folders", slog.LevelInfo, "left out of the market", folders)
	return files, nil
}

var (
	errChanging = errors.New("it is still being written")
	// errUnreadable marks a failure that may pass without the file changing.
	errUnreadable = errors.New("it cannot be read")
)

// readMarketFile reads and checks a file, once for each version of it.
func (d *desk) readMarketFile(f *marketFile) error {
	switch {
	case f.content != nil:
		return f.flaw
	case f.info == nil:
		return fmt.Errorf("%w: %w", errUnreadable, f.missing)
	}
	file, err := d.read(f.path)
	if err != nil {
		return fmt.Errorf("%w: %w", errUnreadable, err)
	}
	if !f.sameVersion(sightMarket(f.path)) {
		return errChanging
	}
	// Text cannot show that it is whole, so its writer is waited for. But Excel holds a CSV
	// for as long as it shows it, so whole lines are taken in the end.
	isText := !xlsx.IsContainer(file.Data)
	if isText && (d.isPatient() || !endsWithLine(file.Data)) && isOpenForWriting(f.path) {
		return errChanging
	}
	f.content = &file
	f.flaw = d.guard(f.path, func() error {
		if err := run.CheckMarket(file, d.Request.Password); err != nil {
			f.partial = isPartialWorkbook(file)
			return err
		}
		return nil
	})
	return f.flaw
}

// isMarketFile reports whether a file among the drops has been named as one of the market's.
func (d *desk) isMarketFile(path string) bool {
	return slices.ContainsFunc(d.namedMarkets(), func(market string) bool {
		return strings.EqualFold(filepath.Base(market), filepath.Base(path)) && disk.SameFile(market, path)
	})
}

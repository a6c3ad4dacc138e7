package run

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/formats/xlsx"
)

const pricedMark = ".priced"

// Load reads a whole file, and holds no handle on it afterwards.
func Load(path string) (File, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return File{}, withoutPath(err)
	case info.IsDir():
		return File{}, errors.New("this is a folder; name a workbook, or use 'deskpricer watch'")
	case !info.Mode().IsRegular():
		return File{}, errors.New("this is not an ordinary file")
	case info.Size() > xlsx.MaxFileBytes:
		return File{}, ErrTooLarge
	}
	data, err := os.ReadFile(path)
	return File{filepath.Base(path), data}, withoutPath(err)
}

// ErrTooLarge is Load's error for a file past the limit.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d GB; split it", xlsx.MaxFileBytes>>30)

// withoutPath drops the path from an error, as the caller names the file.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Stem returns a name without its extension and without ".priced".
func Stem(name string) string {
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	if strings.EqualFold(filepath.Ext(stem), pricedMark) {
		return stem[:len(stem)-len(pricedMark)]
	}
	return stem
}

// PricedName returns NAME.priced.xlsx for NAME.xlsx, and for NAME.priced.xlsx too.
func PricedName(name, extension string) string { return Stem(name) + pricedMark + extension }

// IsLockFile reports whether a name is that of an Excel or LibreOffice lock file.
func IsLockFile(name string) bool {
	return strings.HasPrefix(name, "~$") || strings.HasPrefix(name, ".~lock.")
}

// Lock returns the lock file that shows a workbook to be open, if there is one.
func Lock(path string) (lock string, info fs.FileInfo) {
	dir, name := filepath.Split(path)
	for _, lock := range []string{"~$" + name, ".~lock." + name + "#"} {
		if info, err := os.Lstat(filepath.Join(dir, lock)); err == nil {
			return filepath.Join(dir, lock), info
		}
	}
	return "", nil
}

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

package run

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/runs/disk"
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
	case !disk.IsOrdinary(info):
		return File{}, errors.New("this is not an ordinary file")
	case info.Size() > xlsx.MaxFileBytes:
		return File{}, ErrTooLarge
	}
	data, err := os.ReadFile(path)
	return File{Name: filepath.Base(path), Data: data}, withoutPath(err)
}

// ErrTooLarge is Load's error for a file past the limit.
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d GB; split it", xlsx.MaxFileBytes>>30)

// withoutPath drops the path from an error, as the caller names the file.
func withoutPath(err error) error {
	switch e := err.(type) { //nolint:errorlint // a wrapped one has words around it that must stay
	case *fs.PathError:
		return e.Err
	case *os.LinkError:
		return e.Err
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

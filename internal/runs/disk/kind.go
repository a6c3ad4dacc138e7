package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// IsOrdinary reports whether a file holds data of its own, as a link, a folder or a device
// does not. Go calls a file irregular if Windows keeps it behind a reparse point, as it does
// every file in OneDrive, though it reads like any other.
func IsOrdinary(info fs.FileInfo) bool {
	return info.Mode().Type()&^fs.ModeIrregular == 0 && !isJunction(info)
}

// Find is os.Lstat, with nil for a file that is surely not there. Every file of a share that
// has dropped seems not to exist, so that is believed only while its folder does.
func Find(path string) (fs.FileInfo, error) {
	info, err := os.Lstat(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return info, err
	}
	_, err = os.Stat(filepath.Dir(path))
	return nil, err
}

// SameFile reports whether two paths are one file, or would be if it were there.
func SameFile(a, b string) bool {
	if filepath.Clean(a) == filepath.Clean(b) {
		return true
	}
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

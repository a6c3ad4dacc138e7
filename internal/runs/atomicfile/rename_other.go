//go:build !windows

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// CheckReplaceable returns what would stop a file from being replaced, as far as that can be
// known beforehand. Here an open file does not.
func CheckReplaceable(string) error { return nil }

func (p *Pending) replace(path string) error { return os.Rename(p.temp, path) }

// fsync is a variable so that a test can fail it, as no disk does on demand.
var fsync = (*os.File).Sync

func syncDir(dir string) error {
	d, err := os.Open(dir)
	if errors.Is(err, fs.ErrPermission) { // a drop box, which may be written and not read
		return nil
	} else if err != nil {
		return err
	}
	defer d.Close()
	err = fsync(d)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) { // as on some shares
		return nil
	}
	return err
}

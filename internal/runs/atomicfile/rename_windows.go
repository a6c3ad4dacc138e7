package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"

	"deskpricer/internal/runs/disk"
)

// CheckReplaceable returns what would stop a file from being replaced, as far as that can be
// known beforehand. It waits a while for a program that holds the file.
func CheckReplaceable(path string) error {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return err
	}
	const (
		rights = windows.GENERIC_READ | windows.GENERIC_WRITE | windows.DELETE // those that ReplaceFile needs
		shared = windows.FILE_SHARE_READ | windows.FILE_SHARE_WRITE | windows.FILE_SHARE_DELETE
	)
	return disk.Retry(func() error {
		handle, err := windows.CreateFile(name, rights, shared, nil, windows.OPEN_EXISTING, 0, 0)
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return fmt.Errorf("it is read-only, or open in another program: %w", err)
		}
		return windows.CloseHandle(handle)
	})
}

// replace uses ReplaceFile, which keeps the old file's ACL, creation time and streams, the
// mark of the web among them. It takes several steps, so the old file is kept under a name
// that no tidying removes until the new one is in place.
func (p *Pending) replace(path string) error {
	if _, err := os.Lstat(path); err != nil || (p.access != nil && p.access.derived) { // then the old ACL must go
		return os.Rename(p.temp, path)
	}
	backup := strings.TrimSuffix(p.temp, tempSuffix) + ".bak"
	err := replaceFile(path, p.temp, backup)
	switch {
	case errors.Is(err, windows.ERROR_UNABLE_TO_MOVE_REPLACEMENT_2): // only the last step is left
		err = disk.Rename(p.temp, path)
		if err != nil && disk.Rename(backup, path) != nil {
			return fmt.Errorf("the old file is now %s: %v", backup, err) //nolint:errorlint // not to be tried again
		}
	case isUnsupported(err):
		err = os.Rename(p.temp, path)
	}
	if err == nil {
		_ = disk.Remove(backup) // the new file stands
	}
	return err
}

// isUnsupported knows the ways in which a file system says that it lacks a call.
func isUnsupported(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) ||
		errors.Is(err, windows.ERROR_INVALID_PARAMETER) || errors.Is(err, windows.ERROR_INVALID_FUNCTION)
}

var replaceFileW = windows.NewLazySystemDLL("kernel32.dll").NewProc("ReplaceFileW")

func replaceFile(replaced, replacement, backup string) error {
	// The replacement has been given its access already, so a failure to merge is no reason to stop.
	const ignoreMergeErrors = 0x2
	var names [3]*uint16
	for i, path := range []string{replaced, replacement, backup} {
		var err error
		if names[i], err = windows.UTF16PtrFromString(path); err != nil {
			return err
		}
	}
	done, _, err := replaceFileW.Call(
		uintptr(unsafe.Pointer(names[0])), uintptr(unsafe.Pointer(names[1])), uintptr(unsafe.Pointer(names[2])), ignoreMergeErrors, 0, 0)
	if done == 0 {
		return err
	}
	return nil
}

// syncDir does nothing, as Windows has no call for it.
func syncDir(string) error { return nil }

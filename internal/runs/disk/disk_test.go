package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"
)

func TestAListingFindsANameInAnyCase(t *testing.T) {
	entries, err := fs.ReadDir(fstest.MapFS{"Market.xlsx": {}, "Books/a": {}, "books": {}, "A.csv": {}, "a.csv": {}}, ".")
	if err != nil {
		t.Fatal(err)
	}
	l := Listing(entries)
	if name, err := l.File("market.xlsx"); name != "Market.xlsx" || err != nil {
		t.Error(name, err)
	}
	if name, err := l.Folder("books"); name != "Books" || err != nil {
		t.Error(name, err)
	}
	if name, err := l.File("inbox"); name != "" || err != nil {
		t.Error(name, err)
	}
	if _, err := l.File("a.csv"); err == nil || !strings.Contains(err.Error(), "A.csv and a.csv") {
		t.Error(err)
	}
}

func TestAFileInOneDriveIsOrdinary(t *testing.T) {
	for mode, want := range map[fs.FileMode]bool{
		0: true, fs.ModeIrregular: true,
		fs.ModeDir | fs.ModeIrregular: false, fs.ModeDir: false, fs.ModeSymlink: false, fs.ModeNamedPipe: false, fs.ModeDevice: false,
	} {
		info, err := fs.Lstat(fstest.MapFS{"a": {Mode: mode | 0o666}}, "a")
		if err != nil || IsOrdinary(info) != want {
			t.Errorf("%v: want %v; %v", mode, want, err)
		}
	}
}

func TestAFileIsMissingOnlyFromAFolderThatIsThere(t *testing.T) {
	dir := t.TempDir()
	if info, err := Find(filepath.Join(dir, "a")); info != nil || err != nil {
		t.Error(info, err)
	}
	if err := Remove(filepath.Join(dir, "a")); err != nil {
		t.Error(err)
	}
	if _, err := Find(filepath.Join(dir, "share", "a")); err == nil {
		t.Error("a file on a share that has dropped is taken to be gone")
	}
}

func TestRetryWaitsOnlyForAFileThatIsHeld(t *testing.T) {
	held := &os.LinkError{Op: "rename", Err: syscall.EBUSY}
	if runtime.GOOS == "windows" {
		held.Err = syscall.Errno(32) // ERROR_SHARING_VIOLATION
	}
	for name, c := range map[string]struct {
		failure  error
		lasts    time.Duration
		want     error
		from, to time.Duration // when it must return
	}{
		"held for a moment": {failure: held, lasts: time.Second, from: time.Second, to: time.Second + longestPause},
		"held for good":     {failure: held, lasts: time.Hour, want: held, from: patience, to: patience + longestPause},
		"another error":     {failure: fs.ErrNotExist, lasts: time.Second, want: fs.ErrNotExist},
	} {
		synctest.Test(t, func(t *testing.T) { // whose clock is not the real one
			start := time.Now()
			err := Retry(func() error {
				if time.Since(start) < c.lasts {
					return c.failure
				}
				return nil
			})
			if took := time.Since(start); !errors.Is(err, c.want) || took < c.from || took > c.to {
				t.Errorf("%s: %v after %v", name, err, took)
			}
		})
	}
}

package atomicfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// Users and groups that need not exist.
const (
	alice, bob     = 61001, 61002
	traders, staff = 62001, 62002
)

func needRoot(t *testing.T, path string) {
	t.Helper()
	if os.Chown(path, alice, traders) != nil {
		t.Skip("needs the right to give files away")
	}
}

func wantAccess(t *testing.T, path string, mode fs.FileMode, owner, group int) {
	t.Helper()
	info, err := os.Stat(path)
	must(t, err)
	stat := info.Sys().(*syscall.Stat_t)
	if info.Mode() != mode || int(stat.Uid) != owner || int(stat.Gid) != group {
		t.Errorf("%v %d:%d, want %v %d:%d", info.Mode(), stat.Uid, stat.Gid, mode, owner, group)
	}
}

// readableByBob is the ACL u::rw, u:bob:r, g::-, m::r, o::-, as the kernel stores it.
func readableByBob() []byte {
	const version, none = 2, ^uint32(0)
	acl := binary.LittleEndian.AppendUint32(nil, version)
	for _, e := range [][3]uint32{{0x01, 6, none}, {0x02, 4, bob}, {0x04, 0, none}, {0x10, 4, none}, {0x20, 0, none}} { // tag, rights, id
		acl = binary.LittleEndian.AppendUint32(acl, e[0]|e[1]<<16)
		acl = binary.LittleEndian.AppendUint32(acl, e[2])
	}
	return acl
}

func setAttribute(t *testing.T, path, name string, value []byte) {
	t.Helper()
	if unix.Setxattr(path, name, value, 0) != nil {
		t.Skip("this file system has no " + name)
	}
}

func wantAttribute(t *testing.T, path, name string, want []byte) {
	t.Helper()
	value := make([]byte, 256)
	n, _ := unix.Getxattr(path, name, value)
	value = value[:max(n, 0)]
	if !bytes.Equal(value, want) {
		t.Errorf("%s is %x, want %x", name, value, want)
	}
}

func TestAReplacedFileKeepsItsOwnerGroupAndMode(t *testing.T) {
	path := oldFile(t)
	needRoot(t, path)
	must(t, os.Chmod(path, 0o664))
	must(t, Write(path, Bytes([]byte("new"))))
	wantAccess(t, path, 0o664, alice, traders)
}

func TestAReplacedFileKeepsItsACL(t *testing.T) {
	path := oldFile(t)
	setAttribute(t, path, posixACL, readableByBob())
	setAttribute(t, path, "user.tag", []byte("desk"))
	must(t, Write(path, Bytes([]byte("new"))))
	wantAttribute(t, path, posixACL, readableByBob())
	wantAttribute(t, path, "user.tag", []byte("desk"))
}

func TestAReplacedFileGainsNoACLFromItsFolder(t *testing.T) {
	path := oldFile(t)
	must(t, os.Chmod(path, 0o640))
	setAttribute(t, filepath.Dir(path), "system.posix_acl_default", readableByBob())
	must(t, Write(path, Bytes([]byte("new"))))
	wantAttribute(t, path, posixACL, nil)
}

func TestAnOutputIsAsPrivateAsItsBook(t *testing.T) {
	for name, c := range map[string]struct{ book, replaced, want fs.FileMode }{
		"private":                {book: 0o600, want: 0o600},
		"for the group":          {book: 0o660, want: 0o660},
		"read-only":              {book: 0o440, want: 0o640},
		"over a public output":   {book: 0o600, replaced: 0o644, want: 0o600},
		"over a stricter output": {book: 0o640, replaced: 0o600, want: 0o600},
		"public":                 {book: 0o644, replaced: 0o660, want: 0o660},
	} {
		t.Run(name, func(t *testing.T) {
			book, output := oldFile(t), oldFile(t)
			must(t, errors.Join(os.Chmod(book, c.book), os.Chmod(output, c.replaced)))
			if c.replaced == 0 {
				must(t, os.Remove(output))
			}
			dir := filepath.Dir(output)
			p, err := Anyone.Prepare(dir, accessOf(t, book).ForOutput(accessOf(t, output)), func(io.Writer) error {
				temporary, err := filepath.Glob(filepath.Join(dir, "*.tmp"))
				wantAccess(t, temporary[0], c.want, os.Geteuid(), os.Getegid()) // before it has content
				return err
			})
			must(t, err)
			must(t, errors.Join(p.Shortfall, p.Commit(output)))
			wantAccess(t, output, c.want, os.Geteuid(), os.Getegid())
		})
	}
}

func TestAnOutputTakesItsBooksACLAndNoOtherAttribute(t *testing.T) {
	book, output := oldFile(t), filepath.Join(t.TempDir(), "a.priced.xlsx")
	setAttribute(t, book, posixACL, readableByBob())
	setAttribute(t, book, "user.tag", []byte("desk"))
	must(t, prepare(t, output, accessOf(t, book).ForOutput(nil)).Commit(output))
	wantAttribute(t, output, posixACL, readableByBob())
	wantAttribute(t, output, "user.tag", nil)
}

// grantAs gives a new file the access, with only the rights of that user and group.
func grantAs(t *testing.T, user, group int, access *Access) (path string, shortfall error) {
	t.Helper()
	path = oldFile(t)
	must(t, os.Chown(path, user, group))
	f, err := os.Open(path)
	must(t, err)
	defer f.Close()
	done := make(chan error)
	go func() {
		runtime.LockOSThread() // and never unlocked, so that the thread ends with the goroutine
		if err := errors.Join(unix.Setfsgid(group), unix.Setfsuid(user)); err != nil {
			done <- err
			return
		}
		done <- access.grant(f)
	}()
	return path, <-done
}

func TestAColleagueIsToldWhatCannotBeKept(t *testing.T) {
	book := oldFile(t)
	needRoot(t, book)
	must(t, os.Chmod(book, 0o660))

	path, shortfall := grantAs(t, bob, traders, accessOf(t, book))
	wantAccess(t, path, 0o660, bob, traders)
	if shortfall == nil || !strings.Contains(shortfall.Error(), "now yours") {
		t.Error(shortfall)
	}
	path, shortfall = grantAs(t, bob, staff, accessOf(t, book))
	wantAccess(t, path, 0o600, bob, staff) // the rights of traders must not pass to staff
	if shortfall == nil || !strings.Contains(shortfall.Error(), "group") {
		t.Error(shortfall)
	}
	if _, shortfall = grantAs(t, bob, traders, accessOf(t, book).ForOutput(nil)); shortfall != nil {
		t.Errorf("an output may be its maker's: %v", shortfall)
	}
}

func TestAFailedSyncOfTheFolderIsReported(t *testing.T) {
	defer func(own func(*os.File) error) { fsync = own }(fsync)
	for failure, want := range map[syscall.Errno]error{syscall.EIO: ErrNotSynced, syscall.EINVAL: nil, syscall.ENOTSUP: nil} {
		fsync = func(*os.File) error { return &fs.PathError{Op: "sync", Err: failure} }
		path := oldFile(t)
		if err := Write(path, Bytes([]byte("new"))); !errors.Is(err, want) {
			t.Errorf("after %v: %v", failure, err)
		}
		wantAlone(t, path, "new")
	}
}

package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// scan holds a file open for a moment, as a virus scanner does, and shows that it is in the way.
func scan(t *testing.T, path string) {
	t.Helper()
	f, err := os.Open(path)
	must(t, err)
	if os.Rename(path, path+".moved") == nil {
		t.Fatal("an open file could be renamed")
	}
	time.AfterFunc(300*time.Millisecond, func() { _ = f.Close() })
}

func TestARenameWaitsForAScanner(t *testing.T) {
	for _, held := range []string{"old", "new"} {
		for _, how := range []string{"Commit", "Replace"} {
			t.Run(how+" with the "+held+" file held", func(t *testing.T) {
				path := oldFile(t)
				p := prepare(t, path, accessOf(t, path))
				scan(t, map[string]string{"old": path, "new": p.Path()}[held])
				if how == "Commit" {
					must(t, p.Commit(path))
				} else {
					must(t, p.Replace(path, noObjection))
				}
				wantAlone(t, path, "new")
			})
		}
	}
}

func TestReplaceChecksAgainAfterWaiting(t *testing.T) {
	path, objection := oldFile(t), errors.New("it has changed")
	p := prepare(t, path, accessOf(t, path))
	holder, err := os.Open(path)
	must(t, err)
	checks := 0
	err = p.Replace(path, func() error {
		checks++
		if checks == 1 {
			return nil
		}
		return errors.Join(objection, holder.Close())
	})
	if !errors.Is(err, objection) {
		t.Error(err)
	}
	p.Discard()
	wantAlone(t, path, "old")
}

// privateFile makes a file with an ACL of its own, for this user alone.
func privateFile(t *testing.T) string {
	t.Helper()
	us, err := windows.GetCurrentProcessToken().GetTokenUser()
	must(t, err)
	descriptor, err := windows.SecurityDescriptorFromString("D:P(A;;FA;;;" + us.User.Sid.String() + ")")
	must(t, err)
	path := filepath.Join(t.TempDir(), "a.xlsx")
	attributes := &windows.SecurityAttributes{SecurityDescriptor: descriptor}
	attributes.Length = uint32(unsafe.Sizeof(*attributes))
	handle, err := windows.CreateFile(windows.StringToUTF16Ptr(path), windows.GENERIC_WRITE, 0, attributes, windows.CREATE_NEW, 0, 0)
	must(t, err)
	must(t, windows.CloseHandle(handle))
	return path
}

// entriesOf spells the entries of a file's ACL, without its flags.
func entriesOf(t *testing.T, path string) string {
	t.Helper()
	descriptor, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	must(t, err)
	_, entries, _ := strings.Cut(descriptor.String(), "(")
	return entries
}

func TestAPrivateBookStaysSoAndSoIsItsOutput(t *testing.T) {
	book, output := privateFile(t), oldFile(t)
	private := entriesOf(t, book)
	if private == entriesOf(t, output) {
		t.Fatal("a private file has the ACL of any other: " + private)
	}
	p := prepare(t, book, accessOf(t, book))
	must(t, errors.Join(p.Shortfall, p.Replace(book, noObjection)))
	fresh := filepath.Join(t.TempDir(), "a.priced.xlsx")
	for _, path := range []string{output, fresh} {
		p := prepare(t, path, accessOf(t, book).ForOutput(accessOf(t, path)))
		must(t, errors.Join(p.Shortfall, p.Replace(path, noObjection)))
	}
	for _, path := range []string{book, output, fresh} {
		wantAlone(t, path, "new")
		if got := entriesOf(t, path); got != private {
			t.Errorf("%s has the ACL %s, want %s", path, got, private)
		}
	}
}

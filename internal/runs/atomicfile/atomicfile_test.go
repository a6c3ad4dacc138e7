package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// oldFile makes a file that holds "old", alone in its folder.
func oldFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.xlsx")
	must(t, os.WriteFile(path, []byte("old"), 0o666))
	return path
}

// wantAlone wants the file to hold text, with no litter beside it.
func wantAlone(t *testing.T, path, text string) {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if string(data) != text || len(entries) != 1 {
		t.Errorf("the file holds %q, want %q; the folder has %v", data, text, entries)
	}
}

// prepare writes "new" beside path.
func prepare(t *testing.T, path string, access *Access) *Pending {
	t.Helper()
	p, err := Anyone.Prepare(filepath.Dir(path), access, Bytes([]byte("new")))
	must(t, err)
	return p
}

func accessOf(t *testing.T, path string) *Access {
	t.Helper()
	access, err := AccessOf(path)
	must(t, err)
	return access
}

func noObjection() error { return nil }

func TestTheOldFileStandsUntilTheNewIsWhole(t *testing.T) {
	path := oldFile(t)
	large := make([]byte, 1<<20) // more than any buffer
	must(t, Write(path, func(w io.Writer) error {
		_, err := w.Write(large)
		if data, _ := os.ReadFile(path); string(data) != "old" {
			t.Errorf("half way, the file has %d bytes", len(data))
		}
		return err
	}))
	wantAlone(t, path, string(large))
}

func TestAFailedWriteLeavesNothing(t *testing.T) {
	path, failure := oldFile(t), errors.New("the disk is full")
	if err := Write(path, func(io.Writer) error { return failure }); !errors.Is(err, failure) {
		t.Error(err)
	}
	wantAlone(t, path, "old")

	defer func() {
		if recover() == nil {
			t.Error("the panic was swallowed")
		}
		wantAlone(t, path, "old")
	}()
	must(t, Write(path, func(io.Writer) error { panic("boom") }))
}

func TestReplaceHeedsItsCheck(t *testing.T) {
	path, objection := oldFile(t), errors.New("it has changed")
	p := prepare(t, path, accessOf(t, path))
	if err := p.Replace(path, func() error { return objection }); !errors.Is(err, objection) {
		t.Error(err)
	}
	p.Discard()
	wantAlone(t, path, "old")

	p = prepare(t, path, accessOf(t, path))
	must(t, p.Replace(path, noObjection))
	p.Discard() // which is too late to undo it
	wantAlone(t, path, "new")

	must(t, os.Remove(path))
	must(t, prepare(t, path, accessOf(t, path)).Replace(path, noObjection))
	wantAlone(t, path, "new")
}

func TestAnOwnerRemovesOnlyItsOwnOldLeftovers(t *testing.T) {
	const ours Owner = "ours-"
	users := oldFile(t)
	dir := filepath.Dir(users)
	leave := func(o Owner, age time.Duration) string {
		p, err := o.Prepare(dir, nil, Bytes(nil))
		must(t, err)
		must(t, os.Chtimes(p.Path(), time.Time{}, time.Now().Add(-age)))
		return p.Path()
	}
	leave(ours, 2*time.Hour)
	want := []string{leave(ours, 0), leave(Anyone, 2*time.Hour), users}
	ours.RemoveLeftovers(dir, time.Hour)
	left, err := filepath.Glob(filepath.Join(dir, "*"))
	must(t, err)
	slices.Sort(want)
	if !slices.Equal(left, want) {
		t.Errorf("%v are left, want %v", left, want)
	}
}

//go:build unix

package audit

import (
	"os"
	"testing"
)

func TestAnExportIsForItsOwnerAlone(t *testing.T) {
	trail, folder := Trail{Dir: t.TempDir()}, t.TempDir()
	input, err := trail.PutBytes("book.xlsx", []byte("private"))
	must(t, err)
	_, err = trail.Export(&Record{Input: input}, folder)
	must(t, err)
	entries, err := os.ReadDir(folder)
	must(t, err)
	if len(entries) != 1 {
		t.Fatalf("the folder holds %v", entries)
	}
	info, err := entries[0].Info()
	must(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

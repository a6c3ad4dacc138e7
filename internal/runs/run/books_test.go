package run_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/runs/run"
)

func TestPatternsMatchAsOnWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{
		"Q4 [final]/a.xlsx", "Q4 [final]/EXPORT.XLSX", "Q4 [final]/EXPORT.priced.xlsx", "Q4 [final]/~$a.xlsx", "Q4 [final]/b.csv",
		"Q3/book[1].xlsx", "Q3/c+d.xlsx",
	} {
		check(t, os.MkdirAll(filepath.Dir(path), 0o777))
		check(t, os.WriteFile(path, nil, 0o666))
	}
	for pattern, want := range map[string]string{
		"Q4 [final]/*.xlsx": "Q4 [final]/EXPORT.XLSX, Q4 [final]/a.xlsx",
		"q*/?.*":            "Q4 [final]/a.xlsx, Q4 [final]/b.csv",
		"Q3/book[1]*":       "Q3/book[1].xlsx",
		"Q3/c+?.xlsx":       "Q3/c+d.xlsx",
		"Q3/[a-b]*.xlsx":    "Q3/book[1].xlsx", // nothing has those very characters, so they are a class
		"Q3/*.csv":          "Q3/*.csv",
	} {
		got := run.Books([]string{filepath.FromSlash(pattern)})
		if filepath.ToSlash(strings.Join(got, ", ")) != want {
			t.Errorf("%s gives %q, want %s", pattern, got, want)
		}
	}
}

func TestAnOutputIsLeftOutBesideItsBookInAnotherCase(t *testing.T) {
	t.Chdir(t.TempDir())
	both := []string{"Book.xlsx", "book.priced.xlsx"}
	for _, path := range both {
		check(t, os.WriteFile(path, nil, 0o666))
	}
	want := both
	if _, err := os.Stat("BOOK.XLSX"); err == nil { // then the one is the other's output
		want = both[:1]
	}
	if got := run.Books(both); !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}

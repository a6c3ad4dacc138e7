package run_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// priceFile does as the price command does, and returns the path of the output.
func priceFile(t *testing.T, target *run.Target, path string) (string, error) {
	t.Helper()
	book, err := run.Load(path)
	check(t, err)
	r, err := run.Read(booktest.Request(book.Name, book.Data))
	check(t, err)
	output, err := target.Claim(r, path)
	if err != nil {
		return "", err
	}
	check(t, r.Price(t.Context()))
	return output.Path, output.Write()
}

func textBook(id string) []byte {
	return []byte("trade_id,option_type,strike,maturity,spot,rate,vol\n" + id + ",call,100,1,100,0.03,0.2\n")
}

func recordsIn(t *testing.T, dir string) (records []*audit.Record) {
	t.Helper()
	trail := audit.Trail{Dir: dir}
	check(t, trail.Create())
	check(t, trail.Each(func(r *audit.Record) error {
		records = append(records, r)
		return nil
	}))
	if v := trail.Verify(""); len(v.Problems) > 0 {
		t.Error(v.Problems)
	}
	return records
}

func TestEveryOutputThatIsReportedIsThere(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	check(t, os.WriteFile("Book.xlsx", booktest.OneTrade(t, "first"), 0o666))
	check(t, os.WriteFile("book.csv", textBook("other case"), 0o666))
	check(t, os.WriteFile("Book.tsv", textBook("other path"), 0o666))
	_, err := os.Stat("BOOK.CSV")
	ignoresCase := err == nil

	target := &run.Target{}
	first, err := priceFile(t, target, "Book.xlsx")
	check(t, err)
	if _, err := priceFile(t, target, "book.csv"); (err != nil) != ignoresCase {
		t.Errorf("for the same name in another case: %v", err)
	}
	if _, err := priceFile(t, target, filepath.Join(dir, "Book.tsv")); err == nil || !strings.Contains(err.Error(), "output of Book.xlsx") {
		t.Errorf("for the same name by another path: %v", err)
	}
	data, err := os.ReadFile(first)
	check(t, err)
	if id := booktest.Rows(t, data, "Results")[0]["trade_id"]; id != "first" {
		t.Errorf("%s holds the trade %q", first, id)
	}
}

func TestOnlyACSVFileHasAByteOrderMark(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("a.csv", textBook("Zürich"), 0o666))
	var stdout bytes.Buffer
	for _, csv := range []string{"-", "results.csv"} {
		_, err := priceFile(t, &run.Target{CSV: csv, Stdout: &stdout}, "a.csv")
		check(t, err)
	}
	file, err := os.ReadFile("results.csv")
	check(t, err)
	if text := stdout.String(); !strings.HasPrefix(text, "trade_id,") || string(file) != "\xEF\xBB\xBF"+text {
		t.Errorf("standard output starts %.12q, and the file %.12q", text, file)
	}
}

func TestAPrivateBookGivesPrivateOutputs(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("files have no mode here")
	}
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("a.xlsx", booktest.OneTrade(t, "a"), 0o600))
	for _, target := range []*run.Target{{CSV: "results.csv"}, {InPlace: true}} {
		_, err := priceFile(t, target, "a.xlsx")
		check(t, err)
	}
	for _, path := range []string{"a.xlsx", "a.priced.xlsx", "results.csv"} {
		info, err := os.Stat(path)
		check(t, err)
		if info.Mode() != 0o600 {
			t.Errorf("%s has the mode %v", path, info.Mode())
		}
	}
}

func TestARunThatCannotBeWrittenIsNotRecordedAsPriced(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("a.csv", textBook("a"), 0o666))
	check(t, os.Mkdir("folder", 0o777))
	for _, csv := range []string{"nowhere/results.csv", "folder"} {
		if _, err := priceFile(t, &run.Target{CSV: csv, Audit: "trail"}, "a.csv"); err == nil {
			t.Errorf("%s was written", csv)
		}
	}
	if records := recordsIn(t, "trail"); len(records) > 0 {
		t.Errorf("%+v", records[0])
	}
}

type brokenPipe struct{}

func (brokenPipe) Write([]byte) (int, error) { return 0, errors.New("broken pipe") }

func TestTheTrailSaysWhenAnOutputNeverAppeared(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("a.csv", textBook("a"), 0o666))
	_, err := priceFile(t, &run.Target{CSV: "-", Stdout: brokenPipe{}, Audit: "trail"}, "a.csv")
	records := recordsIn(t, "trail")
	if err == nil || len(records) != 2 || !strings.Contains(err.Error(), records[0].RunID) {
		t.Fatalf("%v, with %d records", err, len(records))
	}
	last := records[1]
	if last.Status != audit.Failed || last.Undelivered != records[0].RunID || !strings.Contains(last.Error, "broken pipe") {
		t.Errorf("%+v", last)
	}
}

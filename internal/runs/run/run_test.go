package run_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

var check = booktest.Check

// prepare prices a book in a folder of its own, up to the moment of writing.
func prepare(t *testing.T, target *run.Target) (*run.Output, string) {
	t.Helper()
	path, book := filepath.Join(t.TempDir(), "a.xlsx"), booktest.OneTrade(t, "a")
	check(t, os.WriteFile(path, book, 0o666))
	r, err := run.Read(booktest.Request("a.xlsx", book))
	check(t, err)
	output, err := target.Claim(r, path)
	check(t, err)
	check(t, r.Price(t.Context()))
	return output, path
}

func TestInPlaceSparesABookThatIsInUse(t *testing.T) {
	for name, want := range map[string]string{"a.xlsx": "changed while", "~$a.xlsx": "open in Excel"} {
		output, path := prepare(t, &run.Target{InPlace: true})
		check(t, os.WriteFile(filepath.Join(filepath.Dir(path), name), []byte("newer"), 0o666))
		before, _ := os.ReadFile(path)
		err := output.Write()
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), want) || string(after) != string(before) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTraceTellsEditedResultsFromASavedCopy(t *testing.T) {
	archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
	output, _ := prepare(t, &run.Target{Audit: archive.Dir})
	check(t, output.Write())
	priced, err := os.ReadFile(output.Path)
	check(t, err)
	for tab, edited := range map[string]bool{"Trades": false, "Results": true, "Summary": true} {
		data := booktest.Edit(t, priced, func(f *excelize.File) error { return f.SetCellValue(tab, "M2", 1.5) })
		p, err := archive.Trace(run.File{Name: "a.xlsx", Data: data})
		if check(t, err); p.SameFile || (len(p.Edits) > 0) != edited {
			t.Errorf("after an edit of %s: %+v", tab, p)
		}
	}
}

func TestReplayReportsAPriceThatMoved(t *testing.T) {
	archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
	output, _ := prepare(t, &run.Target{Audit: archive.Dir})
	check(t, output.Write())
	record, err := archive.Find("last")
	check(t, err)
	replay, err := archive.Replay(t.Context(), record)
	if check(t, err); !replay.Identical || !replay.SameBuild {
		t.Errorf("%+v", replay)
	}
	other := booktest.Workbook(t, booktest.Table("Trades", "trade_id|option_type|strike|maturity|spot|rate|vol", "a|call|100|1|100|0.03|0.2000001"))
	record.Version = "another build"
	record.Input, err = archive.PutBytes("a.xlsx", other)
	check(t, err)
	replay, err = archive.Replay(t.Context(), record)
	if check(t, err); replay.OK() || len(replay.Moved) != 1 {
		t.Errorf("%+v", replay)
	}
}

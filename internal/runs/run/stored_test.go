package run_test

import (
	"slices"
	"testing"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// shares is a book whose prices are its spots. An empty line is an empty row.
func shares(t *testing.T, rows ...string) []byte {
	t.Helper()
	header := []string{"trade_id|product|spot|quantity|rate"}
	return booktest.Workbook(t, booktest.Table("Trades", append(header, rows...)...))
}

func recordRun(t *testing.T, archive run.Archive, book []byte) *audit.Record {
	t.Helper()
	r, err := run.Read(booktest.Request("a.xlsx", book))
	check(t, err)
	check(t, r.Price(t.Context()))
	output, err := archive.Put("a.priced.xlsx", r.Write)
	check(t, err)
	record, err := r.Record(archive.Trail, audit.FromCommand, output)
	check(t, err)
	return record
}

// readOtherwise makes a record as another release would have left it: one that took from
// the input the rows of then, where this one takes those of now.
func readOtherwise(t *testing.T, archive run.Archive, then, now []byte) *audit.Record {
	t.Helper()
	record := recordRun(t, archive, then)
	record.Version = "another build"
	var err error
	record.Input, err = archive.PutBytes("a.xlsx", now)
	check(t, err)
	return record
}

const (
	rowA   = "A|stock|10|1|0"
	rowLot = "LOT|stock|20|1|0"
	rowB   = "B|stock|30|1|0"
)

func TestReplayPairsRowsByTheirSource(t *testing.T) {
	archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
	with, without := shares(t, rowA, rowLot, rowB), shares(t, rowA, "", rowB)

	replay, err := archive.Replay(t.Context(), readOtherwise(t, archive, with, without))
	check(t, err)
	if m := replay.Moved; len(m) != 1 || m[0].Source != "Trades row 3" || *m[0].Was != 20 || m[0].Now != nil {
		t.Errorf("with a row that is now skipped: %+v", m)
	}
	replay, err = archive.Replay(t.Context(), readOtherwise(t, archive, without, with))
	check(t, err)
	if m := replay.Moved; len(m) != 1 || m[0].TradeID != "LOT" || m[0].Was != nil || *m[0].Now != 20 {
		t.Errorf("with a row that is now read: %+v", m)
	}
	replay, err = archive.Replay(t.Context(), readOtherwise(t, archive, shares(t, rowA, "CASH|stock|none|1|0", rowB), without))
	check(t, err)
	if !replay.OK() {
		t.Errorf("with a row that was in error and is now skipped: %+v", replay.Moved)
	}
}

func TestReplayReportsASizeThatIsReadOtherwise(t *testing.T) {
	archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
	replay, err := archive.Replay(t.Context(), readOtherwise(t, archive, shares(t, rowA, rowB), shares(t, rowA, "B|stock|30|-1|0")))
	check(t, err)
	if m := replay.Moved; replay.OK() || len(m) != 1 || *m[0].ValueWas != 30 || *m[0].ValueNow != -30 {
		t.Errorf("%+v", m)
	}
}

func TestDiffPairsRowsByTheirSource(t *testing.T) {
	archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
	old := readOtherwise(t, archive, shares(t, rowA, rowLot, rowB), shares(t, rowA, "", rowB))
	list, err := archive.Diff(old, recordRun(t, archive, shares(t, rowA, "", "B|stock|31|1|0")))
	check(t, err)
	var got []string
	for _, d := range list {
		got = append(got, d.Change+" "+d.TradeID)
	}
	if !slices.Equal(got, []string{"changed B", "removed LOT"}) {
		t.Fatal(got)
	}
	if *list[0].PriceWas != 30 || *list[0].PriceNow != 31 || *list[1].PriceWas != 20 {
		t.Errorf("B went from %v to %v, and LOT was %v", *list[0].PriceWas, *list[0].PriceNow, *list[1].PriceWas)
	}
	list, err = archive.Diff(old, old)
	if err != nil || len(list) > 0 {
		t.Errorf("a run differs from itself: %+v, %v", list, err)
	}
}

func TestDiffListsWhatTwoReleasesMadeDifferentThingsOf(t *testing.T) {
	archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
	today := shares(t, rowA, "LOT|stock|21|1|0", "B|stock|30|-1|0")
	list, err := archive.Diff(readOtherwise(t, archive, shares(t, rowA, rowLot, rowB), today), recordRun(t, archive, today))
	check(t, err)
	if len(list) != 2 || *list[0].PriceWas != 20 || *list[0].PriceNow != 21 {
		t.Fatalf("%+v", list)
	}
	if want := (run.Change{Name: "value", Was: "30", Now: "-30"}); !slices.Contains(list[1].Inputs, want) {
		t.Errorf("%+v", list[1])
	}
}

package audit

import (
	"database/sql"
	"os"
	"slices"
	"testing"
)

func ledgerFormat(t *testing.T, trail Trail) (format int) {
	t.Helper()
	must(t, trail.transact(false, func(tx *sql.Tx) error { return tx.QueryRow("PRAGMA user_version").Scan(&format) }))
	return format
}

// The release of format 1 refuses a ledger of a higher one, and has the use of it till then.
func TestAnOldLedgerChangesFormatOnlyWithItsFirstNewRecord(t *testing.T) {
	trail := Trail{Dir: t.TempDir()}
	must(t, os.CopyFS(trail.Dir, os.DirFS("../../../cmd/deskpricer/testdata/format1/trail")))
	before, err := trail.entries("1 ORDER BY seq")
	must(t, err)
	must(t, trail.Create())
	if v := trail.Verify(""); len(v.Problems) > 0 || ledgerFormat(t, trail) != 1 {
		t.Fatalf("format %d after reading; %v", ledgerFormat(t, trail), v.Problems)
	}

	must(t, add(trail, "new"))
	after, err := trail.entries("1 ORDER BY seq")
	must(t, err)
	if v := trail.Verify(""); len(v.Problems) > 0 || ledgerFormat(t, trail) != formatVersion {
		t.Errorf("format %d after writing; %v", ledgerFormat(t, trail), v.Problems)
	}
	if len(after) != len(before)+1 || !slices.Equal(after[:len(before)], before) {
		t.Error("the old records have changed")
	}
}

func TestExportNamesDifferInMoreThanCase(t *testing.T) {
	r := Record{
		Input:   File{Name: "market_2-a.csv", SHA256: "1"},
		Markets: []File{{Name: "A.csv", SHA256: "2"}, {Name: "a.csv", SHA256: "3"}, {Name: "A.csv", SHA256: "2"}},
	}
	want := []string{"market_2-a.csv", "A.csv", "market_2-market_2-a.csv", "market_3-A.csv"}
	if got := exportNames(r.Files()); !slices.Equal(got, want) {
		t.Error(got)
	}
}

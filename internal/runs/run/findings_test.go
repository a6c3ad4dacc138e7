package run_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/workbook"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func TestFindingsAreWhatTheRunFound(t *testing.T) {
	books := map[string][]byte{
		"few.csv":  []byte("trade_id,option_type,strike,maturity,spot,rate,vol\nAssumed,call,-1,1,100,0.03,0.2\nB,put,90,1,100,0.03,0.2\n"),
		"none.csv": []byte("trade_id,book,product,quantity,multiplier,spot,currency\nS,All that was assumed,stock,1,1,100,USD\n"),
		"many.csv": []byte("Symbol,Action,Qty,spot,rate,vol,a very long header that nobody knows,dividend\n" +
			"AAPL 01/15/2027 200 C,STO,2,210,4%,25%,,\nSPXW 270115P05000000,BTO,1,5900,4%,15%,,\nMSFT,BUY,100,400,,,,\nCash,,,,,,,\n"),
	}
	var counts []int
	for name, data := range books {
		archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
		r, err := run.Read(booktest.Request(name, data))
		booktest.Check(t, err)
		booktest.Check(t, r.Price(t.Context()))
		output, err := archive.Put("out.xlsx", r.Write)
		booktest.Check(t, err)
		found, err := archive.Findings(&audit.Record{Output: &output})
		booktest.Check(t, err)
		var assumed []workbook.Assumption
		for _, a := range r.Book.Assumed() {
			assumed = append(assumed, workbook.Assumption{Rows: literal.Count(a.Rows, "row"), Text: a.Text})
		}
		var problems []workbook.Problem
		for _, l := range r.Valuation.Listing() {
			problems = append(problems, workbook.Problem{Severity: l.Severity.String(), Cell: l.Cell.String(), TradeID: l.TradeID, Message: l.Message()})
		}
		if !found.SaysAssumed || !slices.Equal(found.Assumed, assumed) || !slices.Equal(found.Problems, problems) {
			t.Errorf("%s: %+v, want %v and %v", name, found, assumed, problems)
		}
		counts = append(counts, len(assumed))
	}
	if slices.Min(counts) != 0 || slices.Max(counts) <= 6 {
		t.Errorf("the books have %v assumptions; one should have none, and one more than the first screen holds", counts)
	}
}

func TestFindingsOfEachStoredFormat(t *testing.T) {
	paths, _ := filepath.Glob("../../../cmd/deskpricer/testdata/format*/day2.priced.xlsx")
	if len(paths) < 4 {
		t.Fatalf("only %v", paths)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		booktest.Check(t, err)
		archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
		output, err := archive.PutBytes("out.xlsx", data)
		booktest.Check(t, err)
		found, err := archive.Findings(&audit.Record{Output: &output})
		booktest.Check(t, err)
		says := slices.ContainsFunc(found.Assumed, func(a workbook.Assumption) bool { return a.Text == "multiplier is 1, as none is given" })
		if want := !strings.Contains(path, "format1"); says != want || found.SaysAssumed != want {
			t.Errorf("%s: %+v", path, found)
		}
	}
}

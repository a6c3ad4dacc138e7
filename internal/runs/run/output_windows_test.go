package run_test

import (
	"os"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func TestInPlaceWaitsForAScanner(t *testing.T) {
	trail := t.TempDir()
	output, path := prepare(t, &run.Target{InPlace: true, Audit: trail})
	scanner, err := os.Open(path)
	check(t, err)
	time.AfterFunc(time.Second, func() { _ = scanner.Close() })
	check(t, output.Write())
	data, err := os.ReadFile(path)
	check(t, err)
	if len(booktest.Rows(t, data, "Results")) != 1 || len(recordsIn(t, trail)) != 1 {
		t.Error("want one row, and one record")
	}
}

func TestAnOutputThatStaysHeldIsNotRecorded(t *testing.T) {
	trail := t.TempDir()
	output, _ := prepare(t, &run.Target{Audit: trail})
	holder, err := os.Create(output.Path)
	check(t, err)
	defer holder.Close()
	if err := output.Write(); err == nil || !strings.Contains(err.Error(), "open in another program") || len(recordsIn(t, trail)) > 0 {
		t.Error(err)
	}
}

package watch

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/pace"
)

var check = booktest.Check

// A testDesk is a watcher in a temporary folder, with its log.
type testDesk struct {
	*desk
	tb       testing.TB
	outcomes chan run.Outcome
	onLog    func(line string) // runs on the goroutine that logs, before it goes on
	mutex    sync.Mutex
	text     strings.Builder
}

func newTestDesk(tb testing.TB) *testDesk {
	tb.Helper()
	if t, ok := tb.(*testing.T); ok {
		t.Parallel()
	}
	d := &testDesk{tb: tb, outcomes: make(chan run.Outcome, 100)}
	log := slog.New(slog.NewTextHandler(d, &slog.HandlerOptions{Level: slog.LevelDebug}))
	d.desk = newDesk(Config{Desk: tb.TempDir(), Log: log, Done: func(o Outcome) { d.outcomes <- o }})
	return d
}

func (d *testDesk) Write(line []byte) (int, error) {
	if d.onLog != nil {
		d.onLog(string(line))
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.text.Write(line)
}

func (d *testDesk) awaitLog(phrase string) {
	d.tb.Helper()
	booktest.Await(d.tb, phrase, func() bool {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		return strings.Contains(d.text.String(), phrase)
	})
}

func (d *testDesk) begin() *testDesk {
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- d.run(ctx) }()
	d.tb.Cleanup(func() {
		cancel()
		check(d.tb, <-stopped)
	})
	d.awaitLog("watching")
	return d
}

// once runs the watcher until nothing more can be done, as a new process would.
func (d *testDesk) once() error {
	c := d.Config
	c.Once = true
	d.desk = newDesk(c)
	return d.run(d.tb.Context())
}

func (d *testDesk) put(name string, data []byte) {
	check(d.tb, os.MkdirAll(filepath.Dir(d.path(name)), 0o777))
	check(d.tb, os.WriteFile(d.path(name), data, 0o666))
}

func (d *testDesk) putBook(name, id string) { d.put(name, booktest.OneTrade(d.tb, id)) }

func (d *testDesk) next() run.Outcome {
	d.tb.Helper()
	booktest.Await(d.tb, "a drop to finish", func() bool { return len(d.outcomes) > 0 })
	return <-d.outcomes
}

// wantPriced waits for the next drop, and returns the first row of its Results.
func (d *testDesk) wantPriced(id string) map[string]string {
	d.tb.Helper()
	o := d.next()
	data, err := os.ReadFile(o.Output)
	if err != nil {
		d.tb.Fatalf("%+v: %v", o, err)
	}
	first := booktest.Rows(d.tb, data, "Results")[0]
	if first["trade_id"] != id || first["price"] == "" {
		d.tb.Errorf("priced %v, want %s", first, id)
	}
	return first
}

func (d *testDesk) wantFiles(folder string, want int) {
	d.tb.Helper()
	if entries, _ := os.ReadDir(d.path(folder)); len(entries) != want {
		d.tb.Errorf("%s has %v, want %d files", folder, entries, want)
	}
}

func (d *testDesk) wantRecords(want int) (records []*audit.Record) {
	d.tb.Helper()
	check(d.tb, d.trail.Each(func(r *audit.Record) error { records = append(records, r); return nil }))
	if v := d.trail.Verify(""); len(records) != want || len(v.Problems) > 0 {
		d.tb.Fatalf("%d records, want %d; %v", len(records), want, v.Problems)
	}
	return records
}

// oneShare is a book whose price is the spot of ACME, which it does not give.
func oneShare(tb testing.TB) []byte {
	tb.Helper()
	return booktest.Workbook(tb, booktest.Table("Trades", "trade_id|underlying|product|quantity", "S|ACME|stock|1"))
}

func marketBook(tb testing.TB, spot string) []byte {
	tb.Helper()
	return booktest.Workbook(tb, booktest.Table("Market", "underlying|spot|rate", "ACME|"+spot+"|0.03"))
}

// wantShareAt waits for the next drop, which must be oneShare.
func (d *testDesk) wantShareAt(spot string) {
	d.tb.Helper()
	if got := d.wantPriced("S")["price"]; got != spot {
		d.tb.Errorf("the share is worth %s, want %s", got, spot)
	}
}

func TestMain(m *testing.M) {
	pace.MostlyAsleep()
	m.Run()
}

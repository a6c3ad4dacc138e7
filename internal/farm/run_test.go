//go:build !race

package farm

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/runs/version"
	"deskpricer/internal/testkit/booktest"
)

// exoticBook has curves, dividends, a surface, scenarios and a history. Each of its names starts with Hush.
func exoticBook(tb testing.TB) []byte {
	tb.Helper()
	trades := []string{"trade_id|book|underlying|product|option_type|strike|maturity|quantity|model|vol|barrier|barrier_type|monitoring_dates|fixings|tolerance"}
	for i := range 2 {
		for _, row := range []string{
			"HushA|american|put|%d|0.5|7777|HushHeston||||||0.001", "HushA|barrier|call|%d|0.25|-7777|HushHeston||85|down_out|3||0.001",
			"HushA|asian|call|%d|0.5|7777|HushHeston|||||3|0.01", "HushB|american|put|%d|1|7777||HushGrid|||||", "HushB|european|call|%d|1|7777||0.2|||||",
			"HushB|bermudan|put|%d|1|7777||-1|||||",
		} {
			trades = append(trades, fmt.Sprintf("Hush%d|HushBook|"+row, len(trades), 95+10*i))
		}
	}
	history := []string{"date|underlying|spot|vol|rate"}
	for day := range 13 {
		for _, name := range []string{"HushA", "HushB"} {
			wave := math.Sin(float64(day * day))
			history = append(history, fmt.Sprintf("T-%d|%s|%g|%g|%g", day, name, 100+wave, 0.2-wave/100, 0.04+wave/5000))
		}
	}
	return booktest.Workbook(tb, booktest.Table("Trades", trades...), booktest.Table("History", history...),
		booktest.Table("Market", "underlying|spot|rate|currency", "HushA|100|0.04|USD", "HushB|100|HushCurve|USD"),
		booktest.Table("Curves", "curve|tenor|rate", "HushCurve|6M|0.03", "HushCurve|2Y|0.04"),
		booktest.Table("Dividends", "underlying|ex_date|amount", "HushB|100D|1.5"),
		booktest.Table("Surfaces", "surface|expiry|strike|vol", "HushGrid|1Y|80|0.25", "HushGrid|1Y|100|0.2", "HushGrid|1Y|120|0.19"),
		booktest.Table("Models", "name|model|v0|mean_reversion|long_var|vol_of_vol|correlation", "HushHeston|heston|0.04|2|0.04|0.3|-0.5"),
		booktest.Table("Scenarios", "scenario|spot_shift|vol_shift|days", "HushDown|-0.1|0.05|0", "HushLater|0.02|0|0"),
	)
}

func TestAWorkbookIsTheSameToTheBit(t *testing.T) {
	t.Parallel()
	b := embedded(t, server.Options{})
	b.worker()
	spy, _ := b.queue()
	var sent sync.Map
	_, err := spy.Subscribe(taskPrefix+">", func(m *nats.Msg) { sent.Store(m.Subject+string(m.Data), true) })
	check(t, err)
	req := booktest.Request("Hush.xlsx", exoticBook(t))
	local := booktest.Run(t, req)
	req.Machine.Workers = 1
	req.Farm = b.farm(Config{perform: func(ctx context.Context, w *work) (outcome, error) {
		time.Sleep(100 * time.Millisecond) // so that the worker does most
		return perform(ctx, w)
	}})
	r, err := run.Read(req)
	check(t, err)
	check(t, r.Price(t.Context()))
	var shared bytes.Buffer
	check(t, r.Write(&shared))
	for _, tab := range []string{"Results", "Scenario Results", "Risk", "Historical PnL", "Errors"} {
		if got, want := booktest.Text(t, shared.Bytes(), tab), booktest.Text(t, local, tab); got != want {
			t.Errorf("%s is\n%s\nwant\n%s", tab, got, want)
		}
	}
	if n := r.Valuation.Counts(); n.Errors != 2 || len(r.Valuation.Outcomes) != 4 || len(r.Valuation.RiskLines[0].PnL) != 12 {
		t.Fatalf("%+v: %v", n, r.Valuation.Listing())
	}
	quantity, _ := encoding.Marshal(7777.0)
	var hasMoves bool
	for task := range sent.Range {
		text := task.(string)
		if strings.Contains(strings.ToLower(text), "hush") || strings.Contains(text, string(quantity)) || strings.Contains(text, r.ID) {
			t.Errorf("a task tells of the book: %q", text)
		}
		hasMoves = hasMoves || strings.Contains(text, "Moves\x81")
	}

	archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
	output, err := archive.PutBytes("out.xlsx", shared.Bytes())
	check(t, err)
	record, err := r.Record(archive.Trail, audit.FromCommand, output)
	check(t, err)
	want := []audit.Worker{{Version: version.String(), Processor: version.Processor(), Tasks: *r.Finish("", "").RemoteTasks}}
	if bits(record.Workers) != bits(want) || !hasMoves {
		t.Fatalf("the record has %+v, want %+v; days were sent: %v", record.Workers, want, hasMoves)
	}
	b.stop()
	replay, err := archive.Replay(t.Context(), record)
	if err != nil || !replay.Identical || !replay.SameBuild {
		t.Errorf("the replay is %+v, %v", replay, err)
	}
}

func TestAWorkerOnAnotherProcessorIsOnRecord(t *testing.T) {
	t.Parallel()
	if !strings.Contains(version.Processor(), "avx2") {
		t.Skip("this processor cannot stand in for another")
	}
	b := embedded(t, server.Options{})
	b.worker("GODEBUG=cpu.avx2=off")
	s := b.submit(Config{}, book(3))
	s.awaitDone(2)
	s.finish(3)
	req := booktest.Request("book.xlsx", booktest.OneTrade(t, "A"))
	archive := run.Archive{Trail: audit.Trail{Dir: t.TempDir()}}
	r, err := run.Read(req)
	check(t, err)
	check(t, r.Price(t.Context()))
	output, err := archive.Put("out.xlsx", r.Write)
	check(t, err)
	record, err := r.Record(archive.Trail, audit.FromCommand, output)
	check(t, err)
	record.Workers = s.workers
	if replay, err := archive.Replay(t.Context(), record); err != nil || replay.SameBuild || s.workers[0].Processor != "amd64" {
		t.Errorf("with %+v the replay is %+v, %v", s.workers, replay, err)
	}
}

package watch

import (
	"strings"
	"sync/atomic"
	"testing"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
)

// panicAt makes the watcher panic whenever it logs a line with all those phrases, until
// the test sets stop.
func (d *testDesk) panicAt(phrases ...string) (stop *atomic.Bool) {
	stop = new(atomic.Bool)
	d.onLog = func(line string) {
		for _, phrase := range phrases {
			if !strings.Contains(line, phrase) || stop.Load() {
				return
			}
		}
		panic("boom")
	}
	return stop
}

func (d *testDesk) wantStack() {
	d.tb.Helper()
	d.awaitLog("panic=boom")
	d.awaitLog("panic_test.go")
}

func TestAPanicFailsOnlyItsFile(t *testing.T) {
	t.Parallel()
	for name, phrase := range map[string]string{"in the drop": "step=priced", "in the scan": "open in Excel"} {
		t.Run(name, func(t *testing.T) {
			d := newTestDesk(t)
			d.panicAt(phrase, "file=bad.xlsx")
			if name == "in the scan" {
				d.put("inbox/~$bad.xlsx", nil)
			}
			d.putBook("inbox/bad.xlsx", "bad")
			if o := d.begin().next(); o.Input != "bad.xlsx" || !strings.Contains(o.Error, "internal error") {
				t.Errorf("%+v", o)
			}
			d.wantStack()
			d.putBook("inbox/good.xlsx", "good")
			d.wantPriced("good")
			d.wantFiles("failed", 2)
			if first := d.wantRecords(2)[0]; first.Status != audit.Failed {
				t.Errorf("it is on record as %s", first.Status)
			}
		})
	}
}

func TestAPanicAfterTheRecordIsTriedAgain(t *testing.T) {
	d := newTestDesk(t)
	stop := d.panicAt("step=recorded", "file=a.xlsx")
	d.begin().putBook("inbox/a.xlsx", "a")
	d.awaitLog("tried again")
	d.wantStack()
	d.putBook("inbox/b.xlsx", "b")
	d.wantPriced("b")
	stop.Store(true)
	d.wantPriced("a")
	d.wantRecords(2)
}

func TestAPanicInDoneStopsNothing(t *testing.T) {
	d := newTestDesk(t)
	d.Done = func(o Outcome) {
		d.outcomes <- o
		panic("boom")
	}
	d.begin()
	for _, id := range []string{"first", "second"} {
		d.putBook("inbox/a.xlsx", id)
		d.wantPriced(id)
	}
	d.wantStack()
	d.wantRecords(2)
}

func TestAPanicOverTheMarketHoldsBooksUntilItPasses(t *testing.T) {
	d := newTestDesk(t)
	stop := d.panicAt("using the market file")
	d.put("market.xlsx", marketBook(t, "101"))
	d.put("inbox/a.xlsx", oneShare(t))
	d.begin().wantStack()
	d.wantRecords(0)
	stop.Store(true)
	d.wantShareAt("101")
}

func TestAPanicInPricingKeepsItsStack(t *testing.T) {
	d := newTestDesk(t)
	d.Request.Machine.Progress = func(int, int) { panic("boom") }
	d.begin().put("inbox/a.xlsx", booktest.OneTrade(t, "a"))
	d.next()
	d.awaitLog("panic_test.go")
	d.wantRecords(1)
}

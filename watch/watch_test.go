package watch

import (
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func TestASlowCopyWaits(t *testing.T) {
	d, book := newTestDesk(t).begin(), booktest.OneTrade(t, "slow")
	for _, n := range []int{0, 10, len(book) / 2, len(book) - 5} { // closed between pieces, as on a share
		d.put("inbox/a.xlsx", book[:n])
		time.Sleep(3 * workbookQuiet)
	}
	d.put("inbox/a.xlsx", book)
	d.wantPriced("slow")
	d.wantRecords(1)
}

func TestAFileThatStaysBrokenFails(t *testing.T) {
	d := newTestDesk(t)
	d.Patience = time.Second
	d.begin().put("inbox/a.xlsx", booktest.OneTrade(t, "cut")[:900])
	reason := d.next().Error
	text, err := os.ReadFile(d.path("failed/a.error.txt"))
	if check(t, err); reason == "" || !strings.Contains(string(text), reason) || d.wantRecords(1)[0].Status != audit.Failed {
		t.Errorf("the reason is %q, and the note %q", reason, text)
	}
	d.wantFiles("failed", 2)
	d.wantFiles("inbox", 0)
}

func TestExcelSavesByTemporaryFileAndRename(t *testing.T) {
	d := newTestDesk(t).begin()
	d.put("inbox/~$a.xlsx", []byte("owner"))
	d.putBook("inbox/a.xlsx", "draft")
	d.awaitLog("open in Excel")
	d.putBook("inbox/8F3A1C00", "final")
	time.Sleep(2 * textQuiet)
	check(t, os.Rename(d.path("inbox/a.xlsx"), d.path("inbox/51B2D7E4.tmp")))
	check(t, os.Rename(d.path("inbox/8F3A1C00"), d.path("inbox/a.xlsx")))
	check(t, os.Remove(d.path("inbox/51B2D7E4.tmp")))
	check(t, os.Remove(d.path("inbox/~$a.xlsx")))
	d.wantPriced("final")
	d.wantRecords(1)
}

func TestAStaleLockIsIgnored(t *testing.T) {
	d := newTestDesk(t)
	d.put("inbox/.~lock.a.xlsx#", nil)
	check(t, os.Chtimes(d.path("inbox/.~lock.a.xlsx#"), time.Time{}, time.Now().Add(-2*staleLock)))
	d.putBook("inbox/a.xlsx", "a")
	d.begin().wantPriced("a")
}

func TestScanningAloneAndTheSameNameTwice(t *testing.T) {
	d := newTestDesk(t)
	d.noEvents = true
	d.begin()
	for _, id := range []string{"first", "first", "second"} {
		d.putBook("inbox/a.xlsx", id)
		d.wantPriced(id)
	}
	d.wantFiles("priced", 3)
	data, err := os.ReadFile(d.path("priced/a.priced.xlsx"))
	if check(t, err); audit.SHA256(data) != d.wantRecords(3)[0].Output.SHA256 {
		t.Error("the first result was overwritten")
	}
}

func TestAFailedWriteIsRetried(t *testing.T) {
	t.Parallel()
	for _, folder := range []string{"priced", "audit/files"} {
		t.Run(folder, func(t *testing.T) {
			d := newTestDesk(t)
			d.put(folder, nil) // a file where the folder should be
			d.begin().putBook("inbox/a.xlsx", "a")
			d.awaitLog("tried again")
			d.wantFiles("inbox", 1)
			check(t, os.Remove(d.path(folder)))
			d.wantPriced("a")
			d.wantRecords(1)
		})
	}
}

func TestVanishedFoldersComeBack(t *testing.T) {
	d := newTestDesk(t).begin()
	check(t, os.RemoveAll(d.path("inbox")))
	check(t, os.RemoveAll(d.path("priced")))
	d.putBook("inbox/a.xlsx", "a")
	d.wantPriced("a")
}

func TestLinksAreNotFollowed(t *testing.T) {
	d := newTestDesk(t).begin()
	d.putBook("elsewhere.xlsx", "a")
	if os.Symlink(d.path("elsewhere.xlsx"), d.path("inbox/a.xlsx")) != nil || isFree(d.path("inbox/a.xlsx")) { // wine only pretends
		t.Skip("links cannot be made here")
	}
	d.awaitLog("it is a link")
	d.wantRecords(0)
}

func TestTheDateRollsOverAtMidnight(t *testing.T) {
	d := newTestDesk(t)
	var seconds atomic.Int64
	d.now = func() time.Time { return time.Date(2027, 3, 1, 23, 59, 59+int(seconds.Load()), 0, time.Local) }
	d.begin()
	for i, want := range []string{"2027-03-01", "2027-03-02"} {
		d.putBook("inbox/a.xlsx", "a")
		d.wantPriced("a")
		if got := d.wantRecords(i + 1)[i].Settings["valuation_date"]; got != want {
			t.Errorf("valued on %s, want %s", got, want)
		}
		seconds.Add(2)
	}
}

func TestOnlyAFileThatCrashesAloneIsSetAside(t *testing.T) {
	d := newTestDesk(t)
	for name, crashes := range map[string]int{"bystander.xlsx": aloneAfter - 1, "culprit.xlsx": aloneAfter} {
		book := booktest.OneTrade(t, name)
		d.put("inbox/"+name, book)
		d.put(stateFolder+"/"+name+busySuffix, nil) // so there has been one more
		check(t, d.note(&drop{key: key{Source: audit.FromInbox, Name: name}, RunID: name, Crashes: crashes, hash: audit.SHA256(book)}))
	}
	d.begin()
	for range 2 {
		if o := d.next(); strings.Contains(o.Error, "watcher died") != (o.Input == "culprit.xlsx") {
			t.Errorf("%+v", o)
		}
	}
	d.wantFiles("priced", 1)
	d.wantFiles("failed", 2)
}

func TestALongBookDoesNotHoldUpSmallOnes(t *testing.T) {
	d := newTestDesk(t)
	release := make(chan struct{})
	var held atomic.Int32
	d.Request.Machine.Progress = func(_, total int) {
		if total == 2 {
			held.Add(1)
			<-release
		}
	}
	d.begin()
	defer close(release)
	for i := range quickPlaces {
		d.put(fmt.Sprintf("inbox/long%d.csv", i), []byte("option_type,strike,maturity,spot,rate,vol\ncall,1,1,1,0,0.2\nput,1,1,1,0,0.2\n"))
	}
	booktest.Await(t, "the long books", func() bool { return held.Load() >= quickPlaces })
	d.putBook("inbox/small.xlsx", "small")
	d.wantPriced("small")
}

// BenchmarkDrops times a small book from its drop to its result.
func BenchmarkDrops(b *testing.B) {
	d, book := newTestDesk(b).begin(), booktest.OneTrade(b, "a")
	for b.Loop() {
		d.put("inbox/a.xlsx", book)
		<-d.outcomes
	}
}

func TestMemoryAndOpenFilesStayFlat(t *testing.T) {
	booktest.Need(t, os.Getenv("DESKPRICER_TEST_ALL") != "", "the long tests")
	d := &testDesk{tb: t}
	done := make(chan struct{}, 100)
	d.desk = newDesk(Config{Desk: t.TempDir(), Log: slog.New(slog.NewTextHandler(d, nil)), Done: func(run.Outcome) { done <- struct{}{} }})
	d.begin()
	book := booktest.OneTrade(t, "a")
	after := func(from, to int) (heap uint64, files int) {
		for ; from < to; from += cap(done) {
			for i := range cap(done) {
				d.put(fmt.Sprintf("inbox/%d.xlsx", from+i), book)
			}
			for range cap(done) {
				<-done
			}
		}
		d.mutex.Lock()
		d.text.Reset()
		d.mutex.Unlock()
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		open, _ := os.ReadDir("/proc/self/fd")
		return stats.HeapAlloc, len(open)
	}
	heap, files := after(0, 200)
	laterHeap, laterFiles := after(200, 2000)
	t.Logf("heap %d then %d bytes; %d then %d open files", heap, laterHeap, files, laterFiles)
	if laterHeap > heap+200_000 || laterFiles > files+2 {
		t.Error("they grew")
	}
	d.wantRecords(2000)
}

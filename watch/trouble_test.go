package watch

import (
	"bytes"
	"errors"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// atStep calls do the first time that a drop has done a step, before it goes on.
func (d *testDesk) atStep(step string, do func()) {
	var once sync.Once
	d.onLog = func(line string) {
		if strings.Contains(line, "step="+step) {
			once.Do(do)
		}
	}
}

// wantNoRepeat sees that a later scan does not take the only drop again.
func (d *testDesk) wantNoRepeat() {
	d.tb.Helper()
	d.putBook("inbox/next.xlsx", "next")
	d.wantPriced("next")
	d.wantFiles("inbox", 0)
	d.wantFiles("priced", 2)
	d.wantRecords(2)
}

func TestAFileThatCannotBeReadForAMomentIsPricedOnce(t *testing.T) {
	t.Parallel()
	for name, failing := range map[string]int32{"at first": 1, "before it is hidden": 2, "once it is hidden": 3} {
		t.Run(name, func(t *testing.T) {
			d := newTestDesk(t)
			var reads atomic.Int32
			d.read = func(path string) (run.File, error) {
				if reads.Add(1) == failing {
					return run.File{}, errors.New("the scanner has it")
				}
				return run.Load(path)
			}
			d.begin().putBook("inbox/a.xlsx", "a")
			d.awaitLog("the scanner has it")
			d.wantPriced("a")
			d.wantNoRepeat()
		})
	}
}

func TestAnInboxThatIsAwayForAWhilePricesOnce(t *testing.T) {
	d := newTestDesk(t)
	d.noEvents = true // whose handle would pin the folder on Windows
	d.atStep("published", func() {
		if err := os.Rename(d.path("inbox"), d.path("away")); err != nil {
			t.Error(err)
		}
	})
	d.putBook("inbox/a.xlsx", "a")
	d.begin().wantPriced("a") // once a scan has made an empty inbox
	check(t, os.Rename(d.path("away/a.xlsx"), d.path("inbox/a.xlsx")))
	booktest.Await(t, "it to be retired", func() bool { return isFree(d.path("inbox/a.xlsx")) })
	d.wantNoRepeat()
}

func TestAResultThatWasTakenAwayDoesNotComeBack(t *testing.T) {
	d := newTestDesk(t)
	var unreadable atomic.Bool
	d.read = func(path string) (run.File, error) {
		if unreadable.Load() {
			return run.File{}, errors.New("the scanner has it")
		}
		return run.Load(path)
	}
	d.atStep("published", func() { unreadable.Store(true) })
	d.begin().putBook("inbox/a.xlsx", "a")
	d.awaitLog("tried again")
	check(t, os.Remove(d.path("priced/a.priced.xlsx")))
	unreadable.Store(false)
	d.next()
	d.wantFiles("priced", 0)
	d.wantRecords(1)
}

func TestAFileThatTakesTheDropsPlaceIsPricedToo(t *testing.T) {
	d := newTestDesk(t)
	second := booktest.OneTrade(t, "the second")
	d.atStep("published", func() { d.put("inbox/a.xlsx", second) })
	d.begin().putBook("inbox/a.xlsx", "first")
	d.wantPriced("first")
	d.wantPriced("the second")
	d.wantRecords(2)
}

func TestAMarketFileThatCannotBeReadForAMomentIsWaitedFor(t *testing.T) {
	d := newTestDesk(t)
	var reads atomic.Int32
	d.read = func(path string) (run.File, error) {
		if strings.HasSuffix(path, "market.xlsx") && reads.Add(1) < 3 {
			return run.File{}, errors.New("the scanner has it")
		}
		return run.Load(path)
	}
	d.put("market.xlsx", marketBook(t, "101"))
	d.put("inbox/a.xlsx", oneShare(t))
	d.begin().wantShareAt("101")
}

func TestAHalfCopiedEncryptedFileGetsPatience(t *testing.T) {
	d := newTestDesk(t)
	d.Request.Password = "secret"
	var encrypted bytes.Buffer
	check(t, booktest.Open(t, booktest.OneTrade(t, "a")).Write(&encrypted, excelize.Options{Password: "secret"}))
	book := encrypted.Bytes()
	d.begin().put("inbox/a.xlsx", book[:len(book)/2])
	time.Sleep(doubtfulQuiet + time.Second) // after which a file that is merely bad has failed
	d.put("inbox/a.xlsx", book)
	if o := d.next(); o.Error != "" || o.OK != 1 {
		t.Errorf("%+v", o)
	}
	d.wantRecords(1)
}

func TestAPrivateDropGivesPrivateFiles(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("files have no mode here")
	}
	d := newTestDesk(t)
	d.putBook("inbox/good.xlsx", "a")
	d.put("inbox/bad.csv", []byte("not a book\n"))
	check(t, errors.Join(os.Chmod(d.path("inbox/good.xlsx"), 0o640), os.Chmod(d.path("inbox/bad.csv"), 0o640), d.once()))
	for _, path := range []string{"priced/good.priced.xlsx", "failed/bad.csv", "failed/bad.error.txt"} {
		info, err := os.Stat(d.path(path))
		check(t, err)
		if info.Mode() != 0o640 {
			t.Errorf("%s has the mode %v", path, info.Mode())
		}
	}
}

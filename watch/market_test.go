package watch

import (
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
)

func marketText(spot string) []byte { return []byte("underlying,spot,rate\nACME," + spot + ",0.03\n") }

func wantMarkets(t *testing.T, r *audit.Record, want ...string) {
	t.Helper()
	var names []string
	for _, f := range r.MarketFiles() {
		names = append(names, f.Name)
	}
	if !slices.Equal(names, want) {
		t.Errorf("the run's market files are %v, want %v", names, want)
	}
}

func TestBooksFollowTheMarketFile(t *testing.T) {
	d := newTestDesk(t)
	d.put("books/a.xlsx", oneShare(t))
	d.begin()
	for _, spot := range []string{"101", "97"} {
		d.put("market.xlsx", marketBook(t, spot))
		d.wantShareAt(spot)
	}
	d.put("inbox/b.xlsx", oneShare(t))
	d.wantShareAt("97")
	d.wantFiles("books", 1)
	d.wantRecords(3)
}

func TestBooksFollowEachChangeInTheMarketFolder(t *testing.T) {
	d := newTestDesk(t)
	d.put("books/a.xlsx", oneShare(t))
	d.put("market.xlsx", marketBook(t, "100"))
	d.begin().wantShareAt("100")
	d.put("market/spots.csv", marketText("101"))
	d.wantShareAt("101")
	d.put("market/spots.csv", marketText("102.5"))
	d.wantShareAt("102.5")
	check(t, os.Remove(d.path("market/spots.csv")))
	d.wantShareAt("100")
	records := d.wantRecords(4)
	wantMarkets(t, records[2], "market.xlsx", "spots.csv")
	wantMarkets(t, records[3], "market.xlsx")
}

func TestTheMarketFolderIsTakenInNameOrder(t *testing.T) {
	d := newTestDesk(t)
	d.put("books/a.xlsx", oneShare(t))
	d.put("market.xlsx", marketBook(t, "1"))
	d.put("market/a.csv", marketText("2"))
	d.put("market/B.xlsx", marketBook(t, "3"))
	for _, litter := range []string{"~$B.xlsx", ".~lock.a.csv#", ".hidden.csv", "z.csv.part", "z.tmp", "Thumbs.db", "old/z.csv"} {
		d.put("market/"+litter, marketText("99"))
	}
	for range 2 { // a restart on the same market revalues nothing
		check(t, d.once())
	}
	d.wantShareAt("3")
	wantMarkets(t, d.wantRecords(1)[0], "market.xlsx", "a.csv", "B.xlsx")
}

func TestNamedMarketFilesTakeThePlaceOfTheDesksWorkbook(t *testing.T) {
	d := newTestDesk(t)
	d.put("market.xlsx", marketBook(t, "1"))
	d.put("first.xlsx", marketBook(t, "2"))
	d.put("inbox/second.csv", marketText("3")) // where it must not be taken for a drop
	d.put("market/other.csv", []byte("underlying,spot,rate\nOTHER,5,0\n"))
	d.Market, d.Markets = d.path("first.xlsx"), []string{d.path("inbox/second.csv")}
	d.Request.Market = &File{Name: "stale.csv", Data: marketText("4")}
	d.put("inbox/a.xlsx", oneShare(t))
	check(t, d.once())
	d.wantShareAt("3")
	d.wantFiles("inbox", 1)
	wantMarkets(t, d.wantRecords(1)[0], "first.xlsx", "second.csv", "other.csv")
}

func TestAMarketInMemoryLiesUnderTheDesks(t *testing.T) {
	d := newTestDesk(t)
	d.Request.Market = &File{Name: "feed.xlsx", Data: marketBook(t, "4")}
	d.put("books/a.xlsx", oneShare(t))
	d.begin().wantShareAt("4")
	d.put("market.xlsx", marketBook(t, "5"))
	d.wantShareAt("5")
}

func TestBooksWaitForTheWholeMarket(t *testing.T) {
	t.Parallel()
	book := marketBook(t, "97")
	for name, c := range map[string]struct {
		data []byte
		said string
	}{
		"half copied": {data: book[:len(book)/2], said: "books wait for a market file"},
		"broken":      {data: []byte("a shopping list\n"), said: "books wait until it is mended"},
	} {
		t.Run(name, func(t *testing.T) {
			d := newTestDesk(t)
			d.put("market.xlsx", marketBook(t, "100"))
			d.put("market/late.xlsx", c.data)
			d.put("inbox/a.xlsx", oneShare(t))
			d.begin().awaitLog(c.said)
			d.awaitLog("late.xlsx")
			d.put("market/early.csv", marketText("50")) // the set changes while the book waits
			d.put("market/late.xlsx", book)
			d.wantShareAt("97")
			wantMarkets(t, d.wantRecords(1)[0], "market.xlsx", "early.csv", "late.xlsx")
		})
	}
}

func TestATextMarketFileIsNotReadWhileItIsWritten(t *testing.T) {
	d := newTestDesk(t)
	d.Patience = time.Second
	d.put("market/spots.csv", nil)
	writer, err := os.OpenFile(d.path("market/spots.csv"), os.O_WRONLY, 0)
	check(t, err)
	defer writer.Close()
	if !isOpenForWriting(writer.Name()) {
		t.Skip("writers cannot be seen here, on " + runtime.GOOS)
	}
	_, err = writer.WriteString("underlying,rate,spot\nACME,0.03,10")
	check(t, err)
	d.put("inbox/a.xlsx", oneShare(t))
	d.begin().awaitLog("still being written")
	_, err = writer.WriteString("1\n") // and it stays open, as a CSV does in Excel
	check(t, err)
	d.wantShareAt("101")
}

func TestOnceSaysWhichBooksABrokenMarketHolds(t *testing.T) {
	d := newTestDesk(t)
	d.put("market.xlsx", booktest.Workbook(t, booktest.Table("Notes", "nothing here")))
	d.put("inbox/a.xlsx", oneShare(t))
	d.put("books/b.xlsx", oneShare(t))
	check(t, d.once())
	for _, name := range []string{"a.xlsx", "b.xlsx"} {
		if o := d.next(); o.Input != name || !strings.Contains(o.Error, "market.xlsx") {
			t.Errorf("%+v", o)
		}
	}
	d.wantFiles("inbox", 1)
	d.wantRecords(0)
}

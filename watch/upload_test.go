package watch

import (
	"os"
	"strings"
	"testing"

	"deskpricer/internal/testkit/booktest"
)

func TestAnUploadThatIsCopiedOrPutBackIsAnotherRun(t *testing.T) {
	d := newTestDesk(t)
	check(t, d.once())
	book := booktest.OneTrade(t, "A")
	u, err := d.Receive("book.xlsx", strings.NewReader(string(book)), 1)
	check(t, err)
	promised, err := u.Commit()
	check(t, err)
	u.Release()
	names, err := d.inboxNames()
	check(t, err)
	for _, name := range []string{strings.Replace(names[0], ".xlsx", " - Copy.xlsx", 1), names[0]} {
		d.put("inbox/"+name, book)
		check(t, d.once())
	}
	first, err := d.trail.Find(promised)
	if err != nil || first.Input.Name != "book.xlsx" || first.Seq > 2 {
		t.Errorf("the promised run is %+v: %v", first, err)
	}
	d.wantRecords(3)
	d.wantFiles("priced", 3)
	d.wantFiles("inbox", 0)
}

func TestAnUploadThatWasCutShortIsClearedAway(t *testing.T) {
	d := newTestDesk(t)
	check(t, d.once())
	_, err := d.Receive("book.csv", strings.NewReader("trade_id\n"), 1)
	check(t, err)
	d.wantFiles("inbox", 1)
	check(t, d.once())
	d.wantFiles("inbox", 0)
	d.wantRecords(0)
}

func TestAnUnreadableUploadFailsUnderItsOwnName(t *testing.T) {
	d := newTestDesk(t).begin()
	book := booktest.OneTrade(t, "A")
	u, err := d.Receive("half.xlsx", strings.NewReader(string(book[:len(book)/2])), 1)
	check(t, err)
	_, err = u.Commit()
	check(t, err)
	if o := d.next(); o.Input != "half.xlsx" || o.Error == "" {
		t.Errorf("%+v", o)
	}
	for _, name := range []string{"half.xlsx", "half.error.txt"} {
		_, err := os.Stat(d.path("failed", name))
		check(t, err)
	}
}

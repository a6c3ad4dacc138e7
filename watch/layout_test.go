package watch

import (
	"os"
	"strings"
	"testing"

	"deskpricer/internal/runs/audit"
)

func TestOurNamesAreMatchedInAnyCase(t *testing.T) {
	d := newTestDesk(t)
	for _, folder := range []string{"Priced", "FAILED", "Audit"} {
		check(t, os.Mkdir(d.path(folder), 0o777))
	}
	d.put("Market.XLSX", marketBook(t, "100"))
	d.put("MARKET/late.xlsx", marketBook(t, "101"))
	d.put("Inbox/a.xlsx", oneShare(t))
	d.put("Books/b.xlsx", oneShare(t))
	check(t, d.once())
	d.wantShareAt("101")
	d.wantShareAt("101")
	wantMarkets(t, d.wantRecords(2)[0], "Market.XLSX", "late.xlsx")
	d.wantFiles("Priced", 2)
	d.wantFiles(".", 8) // those seven, and our own
	_, err := audit.Open(d.Desk)
	check(t, err)
}

func (d *testDesk) needCaseToMatter(existing string) {
	if _, err := os.Stat(d.path(strings.ToUpper(existing))); err == nil {
		d.tb.Skip("this file system ignores case")
	}
}

func TestTwoSpellingsOfTheMarketFileHoldTheBooks(t *testing.T) {
	d := newTestDesk(t)
	d.put("market.xlsx", marketBook(t, "100"))
	d.needCaseToMatter("market.xlsx")
	d.put("Market.xlsx", marketBook(t, "101"))
	d.put("inbox/a.xlsx", oneShare(t))
	d.begin().awaitLog("both Market.xlsx and market.xlsx")
	check(t, os.Remove(d.path("market.xlsx")))
	d.wantShareAt("101")
}

func TestTwoSpellingsOfAFolderAreAnError(t *testing.T) {
	d := newTestDesk(t)
	d.putBook("inbox/a.xlsx", "a")
	d.needCaseToMatter("inbox")
	d.putBook("Inbox/b.xlsx", "b")
	if err := d.once(); err == nil || !strings.Contains(err.Error(), "both Inbox and inbox") {
		t.Error(err)
	}
}

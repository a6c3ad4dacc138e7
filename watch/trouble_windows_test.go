package watch

import (
	"os"
	"testing"

	"golang.org/x/sys/windows"
)

func TestADropThatAScannerLocksIsPricedOnce(t *testing.T) {
	d := newTestDesk(t)
	name, err := windows.UTF16PtrFromString(d.path("inbox", "a.xlsx"))
	check(t, err)
	scanner := make(chan windows.Handle, 1)
	d.atStep("published", func() {
		const sharedWithNobody = 0
		handle, err := windows.CreateFile(name, windows.GENERIC_READ, sharedWithNobody, nil, windows.OPEN_EXISTING, 0, 0)
		if err != nil {
			t.Error(err)
		}
		scanner <- handle
	})
	d.begin().putBook("inbox/a.xlsx", "a")
	d.awaitLog("tried again")
	check(t, windows.CloseHandle(<-scanner))
	d.wantPriced("a")
	d.wantNoRepeat()
}

func TestAResultAppearsWhileHeadIsHeldAndHeadCatchesUp(t *testing.T) {
	d := newTestDesk(t).begin()
	holder, err := os.Open(d.path("audit", "HEAD"))
	check(t, err)
	d.putBook("inbox/a.xlsx", "a")
	d.awaitLog("step=published")
	d.wantFiles("priced", 1)
	check(t, holder.Close())
	d.wantPriced("a")
	head, err := os.ReadFile(d.path("audit", "HEAD"))
	check(t, err)
	if want := "1 " + d.wantRecords(1)[0].Hash + "\n"; string(head) != want {
		t.Errorf("HEAD is %q, want %q", head, want)
	}
}

func TestADeskAndItsTrailUnderAUNCPath(t *testing.T) {
	share := os.Getenv("DESKPRICER_TEST_SHARE")
	if share == "" {
		t.Skip("needs a share in DESKPRICER_TEST_SHARE")
	}
	d := newTestDesk(t)
	var err error
	d.Desk, err = os.MkdirTemp(share, "desk #1 [100%] ") //nolint:usetesting // it must be on the share
	check(t, err)
	defer os.RemoveAll(d.Desk) //nolint:errcheck // only tidying
	d.put("market/spots.xlsx", marketBook(t, "101"))
	d.put("inbox/Zürich.xlsx", oneShare(t))
	check(t, d.once())
	d.wantShareAt("101")
	d.wantRecords(1)
}

package audit

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"
)

func wantHeadAt(t *testing.T, trail Trail, seq int64) {
	t.Helper()
	head, err := trail.head()
	must(t, err)
	if v := trail.Verify(""); head != (link{seq: seq, hash: v.Head}) || len(v.Problems) > 0 {
		t.Errorf("HEAD is %v, want record %d; %+v", head, seq, v)
	}
}

func TestHeadEndsAtTheLastOfManyWriters(t *testing.T) {
	const writers = 8
	trail := Trail{Dir: t.TempDir()}
	var group sync.WaitGroup
	for i := range writers {
		group.Go(func() {
			if err := add(trail, fmt.Sprint("r", i)); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	wantHeadAt(t, trail, writers)
}

func TestAHeadThatLagsCatchesUp(t *testing.T) {
	trail := Trail{Dir: t.TempDir()}
	must(t, add(trail, "r1"))
	first, err := trail.head()
	must(t, errors.Join(err, add(trail, "r2")))
	must(t, errors.Join(trail.setHead(first), trail.UpdateHead()))
	wantHeadAt(t, trail, 2)
}

func TestUpdateHeadHidesNoLoss(t *testing.T) {
	trail := Trail{Dir: t.TempDir()}
	must(t, errors.Join(add(trail, "r1"), add(trail, "r2"), edit(trail, "DELETE FROM runs WHERE seq = 2"), trail.UpdateHead()))
	if got := strings.Join(trail.Verify("").Problems, "\n"); !strings.Contains(got, "missing from its end") {
		t.Errorf("found %q", got)
	}
}

func TestAHeadThatIsHeldOpen(t *testing.T) {
	if runtime.GOOS != "windows" {
		t.Skip("an open file can be replaced here")
	}
	trail := Trail{Dir: t.TempDir()}
	must(t, trail.Create())
	holder, err := os.Open(filepath.Join(trail.Dir, headFile))
	must(t, err)
	if err := add(trail, "r1"); !errors.Is(err, ErrHeadLags) {
		t.Errorf("while it is held for good: %v", err)
	}
	time.AfterFunc(300*time.Millisecond, func() { _ = holder.Close() })
	must(t, add(trail, "r2"))
	wantHeadAt(t, trail, 2)
}

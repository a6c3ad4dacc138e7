package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/pace"
)

// newDesk returns a desk with n books in its inbox, each with its own number as trade_id.
func newDesk(t *testing.T, n int) string {
	t.Helper()
	desk := t.TempDir()
	booktest.Check(t, os.Mkdir(filepath.Join(desk, "inbox"), 0o777))
	for i := range n {
		booktest.Check(t, os.WriteFile(filepath.Join(desk, "inbox", fmt.Sprintf("b%d.xlsx", i)), booktest.OneTrade(t, fmt.Sprint("T", i)), 0o666))
	}
	return desk
}

func kill(t *testing.T, watcher *exec.Cmd) {
	t.Helper()
	booktest.Check(t, watcher.Process.Kill())
	_ = watcher.Wait() // it says that it was killed
}

// finish restarts the watcher, and wants every book priced and recorded exactly once.
func finish(t *testing.T, desk string, n int) {
	t.Helper()
	for _, args := range [][]string{{"watch", desk, "--once"}, {"audit", "verify", "--audit", desk}} {
		if out, err := exec.Command("deskpricer", args...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", args, err, out)
		}
	}
	for folder, want := range map[string]int{"inbox": 0, "failed": 0, "priced": n} {
		if entries, _ := os.ReadDir(filepath.Join(desk, folder)); len(entries) != want {
			t.Errorf("%s has %d files, want %d: %v", folder, len(entries), want, entries)
		}
	}
	records := 0
	booktest.Check(t, audit.Trail{Dir: filepath.Join(desk, "audit")}.Each(func(r *audit.Record) error {
		records++
		data, err := os.ReadFile(filepath.Join(desk, "priced", r.Output.Name))
		if id := booktest.Rows(t, data, "Results")[0]["trade_id"]; audit.SHA256(data) != r.Output.SHA256 || "b"+id[1:]+".xlsx" != r.Input.Name {
			t.Errorf("%s is not the output of run %s", r.Output.Name, r.RunID)
		}
		return err
	}))
	if records != n {
		t.Errorf("%d records, want %d", records, n)
	}
}

// A pipe that holds one line stops the watcher as it logs the second one not yet read.
func TestKillAtEachStep(t *testing.T) {
	t.Parallel()
	steps := []string{"read", "noted", "priced", "stored", "recorded", "published", "retired", "forgotten"}
	for i, step := range steps {
		t.Run(step, func(t *testing.T) {
			t.Parallel()
			var ends [2]int
			if unix.Pipe2(ends[:], unix.O_DIRECT|unix.O_CLOEXEC) != nil {
				t.Skip("this system has no packet pipes")
			}
			_, err := unix.FcntlInt(uintptr(ends[1]), unix.F_SETPIPE_SZ, 1)
			booktest.Check(t, err)
			log, stderr := os.NewFile(uintptr(ends[0]), "log"), os.NewFile(uintptr(ends[1]), "stderr")
			defer log.Close()
			desk, line := newDesk(t, 1), make([]byte, 4096)
			watcher := exec.CommandContext(t.Context(), "deskpricer", "watch", desk, "--verbose")
			watcher.Stderr = stderr
			booktest.Check(t, watcher.Start())
			booktest.Check(t, stderr.Close())
			for range i { // the first line is "watching"
				_, err := log.Read(line)
				booktest.Check(t, err)
			}
			for n := 0; n <= 0; {
				n, _ = unix.Poll([]unix.PollFd{{Fd: int32(ends[0]), Events: unix.POLLIN}}, -1)
			}
			time.Sleep(400 * time.Millisecond)
			kill(t, watcher)
			if n, _ := log.Read(line); i > 0 && !bytes.Contains(line[:n], []byte("step="+steps[i-1])) {
				t.Errorf("the last step logged is not the one before: %s", line[:n])
			}
			finish(t, desk, 1)
		})
	}
}

func TestRandomKillsDuringABurst(t *testing.T) {
	pace.Long(t)
	const drops = 200
	desk, random, kills := newDesk(t, drops), rand.New(rand.NewPCG(1, 2)), 0
	left := func() int {
		books, _ := filepath.Glob(filepath.Join(desk, "inbox", "b*"))
		return len(books)
	}
	for ; left() > 20; kills++ {
		watcher, target := exec.CommandContext(t.Context(), "deskpricer", "watch", desk), left()-1-random.IntN(12)
		booktest.Check(t, watcher.Start())
		booktest.Await(t, "progress", func() bool { return left() <= target })
		time.Sleep(time.Duration(random.IntN(10_000)) * time.Microsecond)
		kill(t, watcher)
	}
	t.Logf("%d kills", kills)
	finish(t, desk, drops)
}

func TestPricingBesideAWatcher(t *testing.T) {
	desk := newDesk(t, 20)
	var log strings.Builder
	watcher := exec.CommandContext(t.Context(), "deskpricer", "watch", desk)
	watcher.Stderr = &log
	booktest.Check(t, watcher.Start())
	for i := 20; i < 30; i++ {
		book := filepath.Join(t.TempDir(), fmt.Sprintf("b%d.xlsx", i))
		booktest.Check(t, os.WriteFile(book, booktest.OneTrade(t, fmt.Sprint("T", i)), 0o666))
		booktest.Check(t, os.MkdirAll(filepath.Join(desk, "priced"), 0o777))
		if out, err := exec.Command("deskpricer", "price", book, "-o", filepath.Join(desk, "priced"), "--audit", filepath.Join(desk, "audit")).CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, out)
		}
	}
	booktest.Await(t, "the inbox to empty", func() bool { entries, _ := os.ReadDir(filepath.Join(desk, "inbox")); return len(entries) == 0 })
	if out, err := exec.CommandContext(t.Context(), "deskpricer", "watch", desk).CombinedOutput(); err == nil || !bytes.Contains(out, []byte("already watching")) {
		t.Errorf("a second watcher: %v, %s", err, out)
	}
	booktest.Check(t, watcher.Process.Signal(syscall.SIGTERM))
	if err := watcher.Wait(); err != nil || !strings.Contains(log.String(), "stopped") {
		t.Errorf("after SIGTERM: %v\n%s", err, &log)
	}
	finish(t, desk, 30)
}

package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync"
	"sync/atomic"
	"testing"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
)

// startLogged starts deskpricer, and waits until its log matches. It returns the first group.
func startLogged(t *testing.T, pattern string, args ...string) (*exec.Cmd, string) {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	booktest.Check(t, err)
	defer log.Close()
	process := exec.CommandContext(t.Context(), "deskpricer", args...)
	process.Stderr = log
	booktest.Check(t, process.Start())
	var match [][]byte
	booktest.Await(t, pattern, func() bool {
		text, _ := os.ReadFile(log.Name())
		match = regexp.MustCompile(pattern).FindSubmatch(text)
		return match != nil
	})
	return process, string(match[1])
}

// upload returns the address of the run, if the book was acknowledged.
func upload(url string, book []byte) (string, error) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	part, _ := form.CreateFormFile("file", "book.csv") // a buffer takes all
	_, _ = part.Write(book)
	_ = form.Close()
	response, err := http.Post(url+"drops", form.FormDataContentType(), &body)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusAccepted {
		err = fmt.Errorf("%s: %s", response.Status, text)
	}
	return response.Header.Get("Location"), errors.Join(err, response.Body.Close())
}

func TestEachAcknowledgedUploadIsOneRunThroughAKill(t *testing.T) {
	t.Parallel()
	const clients, each = 20, 10
	desk := t.TempDir()
	start := func() (*exec.Cmd, string) { return startLogged(t, `url=(\S+)`, "watch", desk, "--web", "127.0.0.1:0") }
	watcher, url := start()
	var acknowledged sync.Map // the address of the run, by the hash of the book
	var count, cutOff atomic.Int64
	halfway, restarted := make(chan struct{}), make(chan struct{})
	var nextURL string
	var group sync.WaitGroup
	for client := range clients {
		group.Go(func() {
			url := url
			for i := range each {
				book := fmt.Appendf(nil, "trade_id,product,spot\nT%d-%d,stock,100\n", client, i)
				run, err := upload(url, book)
				if err != nil {
					cutOff.Add(1)
					<-restarted
					url = nextURL
					continue
				}
				acknowledged.Store(audit.SHA256(book), run)
				if count.Add(1) == clients*each/2 {
					close(halfway)
				}
			}
		})
	}
	<-halfway
	kill(t, watcher)
	watcher, nextURL = start()
	close(restarted)
	group.Wait()
	booktest.Await(t, "the inbox to empty", func() bool { entries, _ := os.ReadDir(filepath.Join(desk, "inbox")); return len(entries) == 0 })
	kill(t, watcher)

	trail, runs := audit.Trail{Dir: filepath.Join(desk, "audit")}, map[string]string{}
	booktest.Check(t, trail.Each(func(r *audit.Record) error {
		if runs[r.Input.SHA256] != "" || r.OK != 1 || r.Input.Name != "book.csv" {
			t.Errorf("run %s is a book's second, or is of a part of one: %+v", r.RunID, r)
		}
		runs[r.Input.SHA256] = "/runs/" + r.RunID
		return nil
	}))
	for hash, run := range acknowledged.Range {
		if runs[hash.(string)] != run {
			t.Errorf("%s was acknowledged, and its run is %q", run, runs[hash.(string)])
		}
	}
	priced, _ := os.ReadDir(filepath.Join(desk, "priced"))
	if v := trail.Verify(""); len(v.Problems) > 0 || len(priced) != len(runs) || cutOff.Load() == 0 || cutOff.Load() > clients {
		t.Errorf("%d cut off, %d runs, %d workbooks, %v", cutOff.Load(), len(runs), len(priced), v.Problems)
	}
	t.Logf("%d acknowledged, %d cut off, %d runs", count.Load(), cutOff.Load(), len(runs))
}

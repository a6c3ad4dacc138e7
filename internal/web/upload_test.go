package web_test

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/web"
	"deskpricer/watch"
)

// hold keeps every book in the inbox, with a broken market file.
func (s *site) hold() (release func()) {
	s.put("market.xlsx", "no workbook")
	s.awaitText("/", "A market file cannot be used")
	return func() { check(s.tb, os.Remove(filepath.Join(s.dir, "market.xlsx"))) }
}

func TestANameNeverBecomesAPath(t *testing.T) {
	s := serve(t, watch.Web{})
	for name, want := range map[string]string{
		"../../up.csv": "up.csv", `..\market\spots.csv`: "spots.csv", "/etc/root.csv": "root.csv", ".hidden.csv": "hidden.csv",
		"NUL.csv": "_NUL.csv", "données €.csv": "données €.csv", strings.Repeat("n", 400) + ".csv": strings.Repeat("n", 150) + ".csv",
		"upload-20261221-104300-000000000-1-b.csv": "upload-20261221-104300-000000000-1-b.csv",
	} {
		s.price(name, goodBook)
		if r := s.runs("?limit=1")[0]; r.Input.Name != want || r.Status != audit.Priced {
			t.Errorf("%q is priced as %q: %s", name, r.Input.Name, r.Error)
		}
		booktest.Await(t, want, func() bool {
			return slices.Contains(s.files("priced"), strings.TrimSuffix(want, ".csv")+".priced.xlsx")
		})
	}
	for _, name := range []string{"..", "~$book.xlsx", "book.csv.tmp", "Thumbs.db"} { // which the watcher would pass over
		s.upload(name, goodBook).want(http.StatusBadRequest, "Nothing was taken")
	}
	if got := fmt.Sprint(s.files(".."), s.files("."), s.files("market")); got != "[001] [.deskpricer audit books failed inbox market priced] []" {
		t.Errorf("around the inbox are %s", got)
	}
}

func TestUploadsOfOneNameAreWholeOnDiskAndRunInOrder(t *testing.T) {
	s := serve(t, watch.Web{})
	release := s.hold()
	books := []string{goodBook + strings.Repeat(goodBook[len(header):], 5000), badBook, goodBook, goodBook}
	var paths []string
	for i, book := range books {
		paths = append(paths, s.upload("book.csv", book).want(http.StatusAccepted).header.Get("Location"))
		if files := s.files("inbox"); len(files) != i+1 {
			t.Fatalf("the inbox has %v", files)
		}
		s.get(paths[i]).want(http.StatusAccepted, "waiting")
		s.get(paths[i]+"/output").want(http.StatusNotFound, "not done yet")
	}
	release()
	booktest.Await(t, "the inbox to empty", func() bool { return s.files("inbox") == nil })
	for i, path := range paths {
		if got := s.get(path + "/input").want(http.StatusOK).body; got != books[i] {
			t.Errorf("%s is the run of %q", path, got)
		}
	}
	if runs := s.runs("?name=book.csv"); len(runs) != len(books) || len(s.files("priced")) != len(books) {
		t.Fatalf("%d runs, and %v", len(runs), s.files("priced"))
	}
	for _, r := range s.runs("") {
		if "/runs/"+r.RunID != paths[r.Seq-1] {
			t.Errorf("record %d is not of the upload that came in that place", r.Seq)
		}
	}
}

func TestTheLimits(t *testing.T) {
	s := serve(t, watch.Web{MaxUpload: 4096, MaxQueue: 3})
	s.hold()
	full := goodBook + strings.Repeat("\n", 4096-len(goodBook))
	s.upload("over.csv", full+"\n").want(http.StatusRequestEntityTooLarge, "at most 4 KB", "--web-max-upload")
	s.upload("far over.csv", strings.Repeat(full, 2000), asBrowser).want(http.StatusRequestEntityTooLarge, "at most 4 KB")
	body, kind := formOf(t, "a.csv", goodBook, "b.csv", full)
	s.do(http.MethodPost, "/drops", io.MultiReader(body), kind).want(http.StatusRequestEntityTooLarge) // of no stated length
	body, kind = formOf(t, "a.csv", goodBook, "b.csv", goodBook, "c.csv", goodBook, "d.csv", goodBook)
	s.do(http.MethodPost, "/drops", body, kind).want(http.StatusTooManyRequests)
	if files := s.files("inbox"); files != nil {
		t.Fatalf("refused uploads have left %v", files)
	}
	s.upload("full.csv", full).want(http.StatusAccepted)
	body, kind = formOf(t, "a.csv", goodBook, "b.csv", goodBook)
	s.do(http.MethodPost, "/drops", body, kind, asBrowser).want(http.StatusAccepted, "a.csv b.csv")
	if a := s.upload("c.csv", goodBook).want(http.StatusTooManyRequests, "at most 3 files"); a.header.Get("Retry-After") == "" {
		t.Error("it does not say when to try again")
	}
}

func TestWhatIsNoWholeUploadLeavesNothing(t *testing.T) {
	s := serve(t, watch.Web{})
	s.post("/drops", "file=x").want(http.StatusBadRequest, "multipart/form-data")
	s.upload("", "").want(http.StatusBadRequest, "Choose a book")
	s.upload("empty.csv", "").want(http.StatusBadRequest, "is empty")
	body, kind := formOf(t, "a.csv", goodBook, "b.csv", badBook)
	for end := range body.Len() - len("\r\n") {
		s.do(http.MethodPost, "/drops", strings.NewReader(body.String()[:end]), kind).want(http.StatusBadRequest)
	}
	if s.files("inbox") != nil || len(s.runs("")) != 0 {
		t.Errorf("the inbox has %v, and the trail %v", s.files("inbox"), s.runs(""))
	}
	s.do(http.MethodPost, "/drops", strings.NewReader(strings.TrimSpace(body.String())), kind).want(http.StatusAccepted)
}

// begin sends the start of a request, and nothing more.
func (s *site) begin(request string) net.Conn {
	s.tb.Helper()
	c, err := net.Dial("tcp", strings.TrimPrefix(s.url, "http://"))
	check(s.tb, err)
	s.tb.Cleanup(func() { check(s.tb, c.Close()) })
	check(s.tb, c.SetDeadline(time.Now().Add(time.Minute)))
	_, err = io.WriteString(c, request)
	check(s.tb, err)
	return c
}

// stall starts three clients that then stand still: in the header, in an upload, and before a download of that size.
func (s *site) stall(size int) []net.Conn {
	s.tb.Helper()
	run := s.price("large.xlsx", strings.Repeat("\x00", size))
	booktest.Await(s.tb, "the inbox to empty", func() bool { return s.files("inbox") == nil })
	body, kind := formOf(s.tb, "slow.csv", strings.Repeat(goodBook, 1000))
	return []net.Conn{
		s.begin("GET / HTTP/1.1\r\nHo"),
		s.begin(fmt.Sprintf("POST /drops HTTP/1.1\r\nHost: localhost\r\n%s\r\nContent-Length: %d\r\n\r\n%s", kind, body.Len(), body.Next(body.Len()/2))),
		s.begin("GET " + run + "/input HTTP/1.1\r\nHost: localhost\r\n\r\n"),
	}
}

const beyondAnyBuffer = 32 << 20

func TestSlowClientsHoldUpNothing(t *testing.T) {
	s := serve(t, web.Impatient(time.Hour))
	s.stall(beyondAnyBuffer)
	booktest.Await(t, "the slow upload", func() bool { return s.files("inbox") != nil })
	s.put("inbox/copied.csv", goodBook)
	s.get(s.price("sent.csv", goodBook)).want(http.StatusOK, "10.45")
	s.awaitText("/runs", "copied.csv")
	s.get("/").want(http.StatusOK, "!slow.csv")
}

func TestStalledClientsAreDropped(t *testing.T) {
	const patience = time.Second
	s := serve(t, web.Impatient(patience))
	for i, c := range s.stall(beyondAnyBuffer) {
		if i == 2 {
			time.Sleep(2 * patience)
		}
		got, err := io.ReadAll(c)
		if errors.Is(err, os.ErrDeadlineExceeded) || len(got) >= beyondAnyBuffer || (i == 1 && !strings.Contains(string(got), "upload stalled")) {
			t.Errorf("client %d got %d bytes, and %v: %.200q", i, len(got), err, got)
		}
	}
	if files := s.files("inbox"); files != nil {
		t.Errorf("the inbox has %v", files)
	}
}

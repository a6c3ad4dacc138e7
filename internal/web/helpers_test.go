package web_test

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"html"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/pace"
	"deskpricer/watch"
)

var check = booktest.Check

const (
	header = "trade_id,option_type,strike,maturity,spot,rate,vol,currency\n"
	// goodBook is worth 10.45, as in Hull's tables: a call at the money for a year, at 5% and a vol of 20%.
	goodBook = header + "A,call,100,1,100,0.05,0.2,USD\n"
	badBook  = goodBook + "B,put,-95,1,100,0.05,0.2,USD\n"
	token    = "a token of the test"
)

// A site is a real watcher in a temporary folder, served on loopback.
type site struct {
	tb       testing.TB
	dir, url string
	client   *http.Client
	mutex    sync.Mutex
	log      strings.Builder
}

func serve(tb testing.TB, c watch.Web) *site {
	tb.Helper()
	return serveDesk(tb, watch.Config{Desk: tb.TempDir(), Web: c})
}

func serveDesk(tb testing.TB, c watch.Config) *site {
	tb.Helper()
	if t, ok := tb.(*testing.T); ok {
		t.Parallel()
	}
	s := &site{tb: tb, dir: c.Desk}
	s.client = &http.Client{Transport: &http.Transport{}, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	c.Web.Address = cmp.Or(c.Web.Address, "127.0.0.1:0")
	c.Log = slog.New(slog.NewTextHandler(s, &slog.HandlerOptions{Level: slog.LevelDebug}))
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- watch.Run(ctx, c) }()
	tb.Cleanup(func() {
		s.client.CloseIdleConnections()
		cancel()
		check(tb, <-stopped)
	})
	booktest.Await(tb, "the page", func() bool { return strings.Contains(s.logged(), "msg=watching") })
	s.url = regexp.MustCompile(`url=(\S+)/`).FindStringSubmatch(s.logged())[1]
	return s
}

func (s *site) Write(line []byte) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.log.Write(line)
}

func (s *site) logged() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.log.String()
}

func (s *site) put(name, content string) {
	s.tb.Helper()
	check(s.tb, os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o666))
}

func (s *site) files(folder string) (names []string) {
	entries, _ := os.ReadDir(filepath.Join(s.dir, folder))
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func (s *site) editLedger(statement string, args ...any) {
	s.tb.Helper()
	db, err := sql.Open("sqlite", filepath.Join(s.dir, "audit", "ledger.sqlite")+"?_pragma=busy_timeout(30000)")
	check(s.tb, err)
	_, err = db.Exec(statement, args...)
	check(s.tb, err)
	check(s.tb, db.Close())
}

type answer struct {
	tb     testing.TB
	status int
	header http.Header
	body   string
}

// do takes headers as "Name: value".
func (s *site) do(method, path string, body io.Reader, headers ...string) answer {
	s.tb.Helper()
	r, err := http.NewRequest(method, s.url+path, body)
	check(s.tb, err)
	for _, h := range headers {
		name, value, _ := strings.Cut(h, ": ")
		r.Header.Set(name, value)
	}
	r.Host = r.Header.Get("Host")
	response, err := s.client.Do(r)
	check(s.tb, err)
	text, err := io.ReadAll(response.Body)
	check(s.tb, err)
	check(s.tb, response.Body.Close())
	return answer{tb: s.tb, status: response.StatusCode, header: response.Header, body: string(text)}
}

const asBrowser = "Accept: text/html"

func (s *site) get(path string, headers ...string) answer {
	s.tb.Helper()
	return s.do(http.MethodGet, path, nil, headers...)
}

func (s *site) post(path, form string, headers ...string) answer {
	s.tb.Helper()
	return s.do(http.MethodPost, path, strings.NewReader(form), append(headers, "Content-Type: application/x-www-form-urlencoded")...)
}

// formOf takes names and contents in turn.
func formOf(tb testing.TB, files ...string) (body *bytes.Buffer, kind string) {
	tb.Helper()
	body = &bytes.Buffer{}
	form := multipart.NewWriter(body)
	for i := 0; i < len(files); i += 2 {
		part, err := form.CreateFormFile("file", files[i])
		check(tb, err)
		_, err = io.WriteString(part, files[i+1])
		check(tb, err)
	}
	check(tb, form.Close())
	return body, "Content-Type: " + form.FormDataContentType()
}

func (s *site) upload(name, content string, headers ...string) answer {
	s.tb.Helper()
	body, kind := formOf(s.tb, name, content)
	return s.do(http.MethodPost, "/drops", body, append(headers, kind)...)
}

// price uploads a book, and returns the address of its run once it is done.
func (s *site) price(name, content string, headers ...string) string {
	s.tb.Helper()
	path := s.upload(name, content, headers...).want(http.StatusAccepted).header.Get("Location")
	booktest.Await(s.tb, name, func() bool { return s.get(path, headers...).status != http.StatusAccepted })
	return path
}

func (s *site) runs(query string) (records []audit.Record) {
	s.tb.Helper()
	check(s.tb, json.Unmarshal([]byte(s.get("/api/runs"+query).want(http.StatusOK).body), &records))
	return records
}

func (s *site) awaitText(path, phrase string) {
	s.tb.Helper()
	booktest.Await(s.tb, phrase, func() bool { return strings.Contains(s.get(path).text(), phrase) })
}

var markup = regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>`)

// text is what a reader sees.
func (a answer) text() string {
	return strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(a.body, " "))), " ")
}

// want wants each phrase, or with a ! before it, its absence.
func (a answer) want(status int, phrases ...string) answer {
	a.tb.Helper()
	if a.status != status {
		a.tb.Fatalf("status %d, want %d: %.300s", a.status, status, a.text())
	}
	for _, phrase := range phrases {
		if phrase, isUnwanted := strings.CutPrefix(phrase, "!"); strings.Contains(a.text(), phrase) == isUnwanted {
			a.tb.Errorf("%q is there: %v, in: %.3000s", phrase, isUnwanted, a.text())
		}
	}
	return a
}

func TestMain(m *testing.M) {
	pace.MostlyAsleep()
	m.Run()
}

package web_test

import (
	"fmt"
	"html"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/templates"
	"deskpricer/watch"
)

func TestARunsPage(t *testing.T) {
	s := serve(t, watch.Web{})
	first := s.price("book.csv", goodBook)
	s.get(first).want(http.StatusOK, "ok 1 trade", "Value 10.45 Cash delta 63.68", "There are none", "1 row multiplier is 1", "first priced run", "!incomplete")
	second := s.price("book.csv", strings.Replace(badBook, "A,call", "A,put", 1)) // by parity, 10.45 - 100 + 95.12
	s.get(second).want(http.StatusOK, "1 error 2 trades", "Value 5.57 incomplete", `error Trades!C3 B strike is "-95"; enter a number`,
		"Value in USD 10.45 5.57 incomplete –", "1 added, 1 changed", "added B none none – USD changed A option_type: call → put", "-4.88 USD",
		"input book.csv", "output book.priced.xlsx")
	if rows := booktest.Rows(t, []byte(s.get(second+"/output").body), "Results"); len(rows) != 2 || rows[1]["status"] != "error" {
		t.Errorf("the download has %v", rows)
	}
	s.post(second+"/replay", "", asBrowser).want(http.StatusOK, "identical")
	s.post(second+"/verify", "", asBrowser).want(http.StatusOK, "intact: 2 records and 4 files")
	s.post("/verify", "head="+s.runs("")[1].Hash, asBrowser).want(http.StatusOK, "passes through")
	s.post("/verify", "head=abc", asBrowser).want(http.StatusOK, "NOT intact")
	for _, path := range []string{"/runs/none", "/runs/none/output", first + "/market", "/runs/..%2f..%2fledger.sqlite/input"} {
		s.get(path).want(http.StatusNotFound)
	}
	failed := s.price("letter.csv", "Dear desk,\nhello\n")
	s.get(failed).want(http.StatusOK, "failed", "It was not priced", "!Replay")
	s.post(failed+"/replay", "").want(http.StatusConflict)
}

func TestATotalSaysWhatItMayLack(t *testing.T) {
	s := serve(t, watch.Web{})
	s.get(s.price("stray.csv", goodBook+"B,put,x,1,100,0.05,0.2,\n")).want(http.StatusOK, "Value 10.45 incomplete", "!Value 0.00")
	if totals := s.runs("")[0].Totals; totals[1].Currency != "USD" || totals[1].Complete {
		t.Errorf("the record has %+v", totals)
	}
	s.get(s.price("slipped.csv", goodBook+"B,put,1,000,1,100,0.05,0.2,USD\n")).want(http.StatusOK, "Value 10.45 incomplete", "!Totals in 0.2")
	book := booktest.Workbook(t, booktest.Table("Settings", "reporting_currency|USD"),
		booktest.Table("Trades", "product|spot|quantity|currency", "stock|100|1|USD", "stock|50|1|EUR"))
	s.get(s.price("no rate.xlsx", string(book))).want(http.StatusOK, "1 book problem", "Value 100.00 incomplete")
}

func TestAChangeInTheRatesOrTheHistoryIsNamed(t *testing.T) {
	s := serve(t, watch.Web{})
	book := func(rate, past string) string {
		return string(booktest.Workbook(t, booktest.Table("Settings", "reporting_currency|USD"), booktest.Table("FX Rates", "pair|rate", "EURUSD|"+rate),
			booktest.Table("Trades", "underlying|product|spot|quantity|currency", "SAP|stock|100|1|EUR"),
			booktest.Table("History", "date|SAP|EURUSD", "T-2|100|1.1", "T-1|"+past+"|1.1", "T-0|100|1.1")))
	}
	s.price("book.xlsx", book("1.1", "99"))
	s.get(s.price("book.xlsx", book("1.2", "99"))).want(http.StatusOK, "Value in USD 110.00 120.00 10.00", "EUR: 1.1 → 1.2", "!other moves")
	last := book("1.2", "90")
	s.get(s.price("book.xlsx", last)).want(http.StatusOK, "VaR in USD 1.20 12.00 10.80", "SAP: its moves → other moves")
	s.get(s.price("book.xlsx", last)).want(http.StatusOK, "The files and the settings are the same")
	s.get(s.price("spots.csv", "underlying,spot\nSAP,100\n")).want(http.StatusOK, "seems to be a market file")
}

func TestWhatHasBeenAlteredIsNotShown(t *testing.T) {
	s := serve(t, watch.Web{})
	first, second := s.price("book.csv", goodBook), s.price("book.csv", badBook)
	hash := s.runs("")[0].Output.SHA256
	s.editLedger(`UPDATE runs SET record = replace(record, '"value":10.', '"value":77.') WHERE seq = 1`)
	s.put(filepath.Join("audit", "files", hash[:2], hash), "another workbook")
	s.get("/").want(http.StatusOK, "record altered", "!77.45")
	s.get("/api/runs").want(http.StatusOK, `"altered":true`, "!77.45")
	s.get(first).want(http.StatusInternalServerError, "has been altered")
	s.get(second).want(http.StatusOK, "The stored workbook cannot be read", "its last run has been altered", "!77.45")
	s.get(second+"/output").want(http.StatusInternalServerError, "has been altered", "!another workbook")
	s.post(first+"/verify", "", asBrowser).want(http.StatusOK, "NOT intact", "record 1", hash)
}

func TestAnEncryptedBookKeepsItsCells(t *testing.T) {
	s := serveDesk(t, watch.Config{Desk: t.TempDir(), Request: watch.Request{Password: "sesame"}})
	plain := booktest.Workbook(t, booktest.Table("Trades", "trade_id|product|spot", "Hush|stock|100", "Mum|stock|x"))
	locked, err := excelize.Encrypt(plain, &excelize.Options{Password: "sesame"})
	check(t, err)
	run := s.price("book.xlsx", string(locked))
	s.get(run).want(http.StatusOK, "is encrypted", "100.00", "!Mum")
	s.post(run+"/replay", "", asBrowser).want(http.StatusOK, "identical")
	s.get(s.price("book.xlsx", string(booktest.OneTrade(t, "Open")))).want(http.StatusOK, "cannot be compared", "!Hush")
}

func TestTheFrontPageSaysWhyABookWaits(t *testing.T) {
	s := serveDesk(t, watch.Config{Desk: t.TempDir(), Patience: time.Hour})
	s.awaitText("/", "There is no market file")
	s.get("/").want(http.StatusOK, "Nothing is running or waiting", "No book has been priced yet")
	book := string(booktest.OneTrade(t, "A"))
	s.put("inbox/~$open.xlsx", "")
	s.put("inbox/open.xlsx", book)
	s.put("inbox/half.xlsx", book[:len(book)/2])
	s.awaitText("/", "half.xlsx waiting, as it may still be copying open.xlsx waiting, as it is open in Excel")
	s.put("market/spots.csv", "Dear desk,\nhello\n")
	s.awaitText("/", "open.xlsx waiting, as a market file is broken")
	s.get("/").want(http.StatusOK, "spots.csv")
	s.put("market/spots.csv", "underlying,spot\nACME,100\n")
	check(t, os.Chtimes(filepath.Join(s.dir, "market", "spots.csv"), time.Time{}, time.Now().Add(-73*time.Hour)))
	s.awaitText("/", "spots.csv 3 days old")
}

func TestTheFrontPageShowsProgress(t *testing.T) {
	c := watch.Config{Desk: t.TempDir()}
	resume := make(chan struct{})
	c.Request.Machine.Progress = func(int, int) { <-resume }
	s := serveDesk(t, c)
	release := sync.OnceFunc(func() { close(resume) })
	defer release()
	run := s.upload("book.csv", goodBook).header.Get("Location")
	s.awaitText("/live", "book.csv running pricing: 1 of 1")
	s.get(run).want(http.StatusAccepted, "pricing: 1 of 1")
	release()
	s.awaitText("/live", "Nothing is running or waiting")
	s.get("/live").want(http.StatusOK, "ok 1 10.45 USD Download")
}

func TestAStandingBookHasAChart(t *testing.T) {
	s := serve(t, watch.Web{})
	s.put("books/held.csv", "trade_id,underlying,product,quantity,currency\nS,ACME,stock,100,USD\n")
	for i, spot := range []string{"100", "120", "105"} {
		s.put("market.xlsx", string(booktest.Workbook(t, booktest.Table("Market", "underlying|spot|rate", "ACME|"+spot+"|0"))))
		booktest.Await(t, "a revaluation", func() bool { return len(s.runs("")) > i })
	}
	page := s.get("/runs/last").want(http.StatusOK, "Value over time in USD 12,000.00 10,000.00", "12,000.00 10,500.00 -1,500.00", "spot: 120 → 105")
	got := fmt.Sprint(regexp.MustCompile(`cx="\S+" cy="\S+"`).FindAllString(page.body, -1))
	if want := `[cx="0.00%" cy="100.00%" cx="50.00%" cy="0.00%" cx="100.00%" cy="75.00%"]`; got != want {
		t.Errorf("the points are %s, want %s", got, want)
	}
	s.get(s.price("held.csv", goodBook)).want(http.StatusOK, "first priced run", "!over time")
}

func TestSearchingInPages(t *testing.T) {
	s := serve(t, watch.Web{})
	if body := s.get("/api/runs").body; body != "[]\n" {
		t.Errorf("no runs are %q", body)
	}
	trail := audit.Trail{Dir: filepath.Join(s.dir, "audit")}
	for i := range 110 {
		at := time.Date(2026, 12, 1+i/10, 9, 0, 0, 0, time.UTC)
		check(t, trail.Append(&audit.Record{RunID: fmt.Sprint("r", i), Time: at, Input: audit.File{Name: fmt.Sprintf("%s-%d.csv", []string{"fx&co", "eq"}[i%2], i)}}))
	}
	page := s.get("/runs?name=FX%26co").want(http.StatusOK, "fx&co-108.csv", "fx&co-10.csv", "!fx&co-8.csv", "!eq-", "!Newest")
	older := html.UnescapeString(regexp.MustCompile(`href="([^"]*)" rel="next"`).FindStringSubmatch(page.body)[1])
	s.get(older).want(http.StatusOK, "fx&co-8.csv", "fx&co-0.csv", "!fx&co-10.csv", "!eq-", "Newest", "!Older")
	s.get("/runs?since=2026-12-02&until=2026-12-02").want(http.StatusOK, "eq-19.csv", "fx&co-10.csv", "!eq-9.csv", "!-20.csv")
	s.get("/runs?name=none").want(http.StatusOK, "No run matches")
	s.get("/runs?since=yesterday").want(http.StatusBadRequest, "is not a day")
	s.get("/api/runs?limit=0").want(http.StatusBadRequest)
	if all, some := s.runs(""), s.runs("?name=eq&before=100&limit=2"); len(all) != 110 || all[0].RunID != "r109" || len(some) != 2 || some[1].RunID != "r95" {
		t.Errorf("%d runs; and of eq %+v", len(all), some)
	}
}

func TestEachTemplateCanBeDownloaded(t *testing.T) {
	s := serve(t, watch.Web{})
	links := regexp.MustCompile(`/templates/[\w.]+`).FindAllString(s.get("/").body, -1)
	if len(links) != len(templates.All()) {
		t.Fatalf("the page has %v", links)
	}
	for _, link := range links {
		booktest.Open(t, []byte(s.get(link).want(http.StatusOK).body))
	}
	s.get(s.price("flat.xlsx", s.get("/templates/flat.xlsx").body)).want(http.StatusOK, "There are none")
}

// BenchmarkPages answers from a trail of 100,000 runs: a real record, copied under 50 names.
func BenchmarkPages(b *testing.B) {
	s := serve(b, watch.Web{})
	sample, err := os.ReadFile("../../samples/desk-book.xlsx")
	check(b, err)
	s.price("desk-book.xlsx", string(sample))
	s.editLedger(`WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n WHERE i < 100000)
		INSERT INTO runs SELECT i, 'r' || i, 'book ' || (i % 50), record, hash FROM n, runs WHERE seq = 1`)
	run := s.price("desk-book.xlsx", string(sample))
	for name, path := range map[string]string{"front": "/", "run": run, "search": "/runs?name=book+7", "search in vain": "/runs?date=1999-01-01"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if a := s.get(path); a.status != http.StatusOK {
					b.Fatal(a.text())
				}
			}
		})
	}
}

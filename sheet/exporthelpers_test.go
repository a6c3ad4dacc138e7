package sheet_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/pricing"
	"deskpricer/sheet"
)

const closes = `underlying,spot,rate,dividend,vol
SPY,600,0.04,0.012,0.18
AAPL,250,0.04,0.004,0.28
SPX,6000,0.04,0.012,0.17
BRK.B,500,0.04,0,0.2
VIX,18,0.04,0,0.9
ES,6050,0.04,0,0.17
BTC,90000,0,0,0.55
EURUSD,1.17,0.04,0.02,0.07
`

// Two listed options, and how they read.
const (
	spyCall = "SPY270319C00620000"
	spxPut  = "SPXW  270319P05800000"

	longCalls = "SPY american call 620 2027-03-19 3x100"
	shortPuts = "SPX european put 5800 2027-03-19 -2x100"
)

func exportRequest(book run.File) run.Request {
	req := run.Request{Book: book, Time: booktest.Today}
	req.Flags.Date = time.Date(2026, time.December, 18, 0, 0, 0, 0, time.UTC)
	return req
}

func textFile(name string, lines ...string) run.File {
	return run.File{Name: name, Data: []byte(strings.Join(lines, "\n") + "\n")}
}

// export is a request to price lines of CSV on closes, and on any later market files.
func export(lines []string, markets ...run.File) run.Request {
	req := exportRequest(textFile("export.csv", lines...))
	req.Market, req.Markets = new(textFile("closes.csv", closes)), markets
	return req
}

func read(t *testing.T, req run.Request) *sheet.Book {
	t.Helper()
	r, err := run.Read(req)
	booktest.Check(t, err)
	return r.Book
}

func codesOf(problems []sheet.Problem) string {
	var codes []string
	for _, p := range problems {
		codes = append(codes, p.Code)
	}
	if codes == nil {
		return ""
	}
	return ": " + strings.Join(slices.Compact(codes), " ")
}

// wantPositions compares each row, as read, with a line such as shortPuts and the codes of its
// problems. A last line "book: CODE" is for those of no row.
func wantPositions(t *testing.T, req run.Request, want ...string) *sheet.Book {
	t.Helper()
	book := read(t, req)
	var got, messages []string
	p := book.Portfolio
	for i, position := range p.Positions {
		trade := &p.Trades[i]
		text := fmt.Sprint(position.Underlying, " ", trade.Product)
		if trade.Product != pricing.Stock {
			text += fmt.Sprint(" ", cmp.Or(trade.Type, "-"), " ", trade.Strike, " ", position.Expiry.Format(time.DateOnly))
		}
		text += fmt.Sprintf(" %gx%g", position.Quantity, position.Multiplier)
		if math.IsNaN(trade.Spot) {
			text = "error"
		}
		got = append(got, text+codesOf(position.Problems))
	}
	if len(p.Problems) > 0 {
		got = append(got, "book"+codesOf(p.Problems))
	}
	for _, line := range p.Listing() {
		messages = append(messages, line.String())
	}
	if !slices.Equal(got, want) {
		t.Errorf("read as\n%s\nwant\n%s\nwith\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"), strings.Join(messages, "\n"))
	}
	return book
}

// exportCases are lines of CSV, a line "=>", and the lines that wantPositions takes.
type exportCases map[string][]string

func (cases exportCases) run(t *testing.T) {
	t.Helper()
	for name, lines := range cases {
		t.Run(name, func(t *testing.T) {
			arrow := slices.Index(lines, "=>")
			wantPositions(t, export(lines[:arrow]), lines[arrow+1:]...)
		})
	}
}

func assumed(book *sheet.Book) string { return fmt.Sprint(book.Assumed()) }

func listing(book *sheet.Book) string {
	var text strings.Builder
	for _, line := range book.Portfolio.Listing() {
		text.WriteString(line.String() + "\n")
	}
	return text.String()
}

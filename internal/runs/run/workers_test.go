package run_test

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// The book is long enough for reading, pricing and writing each to be shared out, so this is
// also where the race detector sees them at work. Its rows fill what the workers share: the
// symbols, the models, the hints for a misspelling and the list of assumptions.
func TestTheNumberOfWorkersChangesNothingInALongBook(t *testing.T) {
	const rows = 9000
	book := bytes.NewBufferString("trade_id,symbol,action,quantity,model,vol,market_price\n")
	for i := range rows {
		root := []string{"ACME", "BOLT", "ACNE"}[i%3]
		side := []string{"BUY", "SLD"}[i%2]
		terms := []string{"black_scholes,0.2,", "black_shcoles,0.2,", ",,9", ",0.3,", ",,"}[i%5]
		fmt.Fprintf(book, "T%d,%s270618C%08d,%s,%d,%s\n", i, root, 1000*(95+i%11), side, 1+i%7, terms)
	}
	const market = "underlying,spot,rate,vol,product\nACME,100,0.03,0.25,european\nBOLT,101,0.03,,european\n"
	var digests []string
	for _, workers := range []int{1, 4} {
		req := booktest.Request("book.csv", book.Bytes())
		req.Markets = []run.File{{Name: "spots.csv", Data: []byte(market)}}
		req.Machine.Workers = workers
		r, err := run.Read(req)
		check(t, err)
		check(t, r.Price(t.Context()))
		check(t, r.Write(io.Discard))
		if n := r.Valuation.Counts(); n.Rows != rows || n.Errors < rows/3 || n.Errors > 2*rows/3 {
			t.Errorf("%+v; want the rows on ACNE and the misspelt ones in error, and most others priced", n)
		}
		digests = append(digests, r.Report().Digest())
	}
	if digests[0] != digests[1] {
		t.Error("the results differ")
	}
}

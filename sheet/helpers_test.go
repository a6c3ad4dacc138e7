package sheet_test

import (
	"math"
	"strings"
	"testing"

	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/reference"
)

type row = reference.Row

var (
	table   = booktest.Table
	results = booktest.Results
)

// blackScholes is the textbook call, for expected values.
func blackScholes(spot, strike, years, rate, dividend, vol float64) float64 {
	cdf := func(x float64) float64 { return (1 + math.Erf(x/math.Sqrt2)) / 2 }
	d1 := (math.Log(spot/strike) + (rate-dividend+vol*vol/2)*years) / (vol * math.Sqrt(years))
	return spot*math.Exp(-dividend*years)*cdf(d1) - strike*math.Exp(-rate*years)*cdf(d1-vol*math.Sqrt(years))
}

func wantNumber(t *testing.T, row reference.Row, column string, want float64) {
	t.Helper()
	if got := row.Number(column); !(math.Abs(got-want) <= 1e-11*(1+math.Abs(want))) {
		t.Errorf("%s: %s = %q, want %.12g; %s", row["trade_id"], column, row[column], want, row["message"])
	}
}

// wantStatus also checks that the message has each of the phrases.
func wantStatus(t *testing.T, row reference.Row, status string, phrases ...string) {
	t.Helper()
	if row["status"] != status || (status == "error") != (row["price"] == "") {
		t.Errorf("%s: status %s with price %q, want %s; %s", row["trade_id"], row["status"], row["price"], status, row["message"])
	}
	wantText(t, row["message"], phrases...)
}

func wantText(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

func wantPrice(t *testing.T, row reference.Row, want float64) {
	t.Helper()
	if !(math.Abs(row.Number("price")-want) <= row.Number("price_error")+1e-12) {
		t.Errorf("%s: price %s ± %s, want %.12g; %s", row["source"], row["price"], row["price_error"], want, row["message"])
	}
}

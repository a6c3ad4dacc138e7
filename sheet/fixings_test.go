package sheet_test

import (
	"fmt"
	"math"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

var pastCloses = table("Fixings", "underlying|date|fixing", "X|2026-12-14|96", "X|2026-12-15|89", "X|2026-12-16|98", "X|2026-12-17|101")

func TestAnAsianFindsItsPastAverage(t *testing.T) {
	const header = "underlying|product|option_type|strike|expiry|fixings|start_date|past_average|weights"
	const listed = "2026-12-15; 2027-01-15; 2026-12-17"
	terms := []string{
		"asian|call|97|2027-01-15|daily|2026-12-14|%v", "asian_geometric|call|97|2027-01-15|" + listed + "||%v",
		"asian|put|97|2027-01-15|" + listed + "||%v|1;4;3",
	}
	found, given := []string{header}, []string{header}
	for i, average := range []float64{96, math.Sqrt(89 * 101), 98} {
		found = append(found, "X|"+fmt.Sprintf(terms[i], ""))
		given = append(given, "X|"+fmt.Sprintf(terms[i], average))
	}
	found = append(found, "X|asian|call|97|2027-01-15|daily|2026-12-10", "X|"+fmt.Sprintf(terms[0], 99))
	rows := onFriday(t, nil, table("Trades", found...), pastCloses)
	for i, want := range onFriday(t, nil, table("Trades", given...)) {
		wantStatus(t, rows[i], "ok", "with an average of")
		wantNear(t, found[i+1], rows[i].Number("price"), want.Number("price"), 1e-9)
	}
	wantStatus(t, rows[3], "error", "no fixing of X for 2026-12-10, 2026-12-11")
	wantStatus(t, rows[4], "warning", "Fixings gives 96")
}

func TestABarrierFindsItsPast(t *testing.T) {
	const call = "X|barrier|call|100|2027-12-18|"
	rows := onFriday(t, nil, pastCloses, table("Trades",
		"underlying|product|option_type|strike|expiry|barrier|barrier_type|monitoring_dates|start_date|barrier_hit",
		call+"90|down_in|daily|2026-12-14", call+"90|down_in||2026-12-14", call+"80|down_in|2026-12-01|| yes",
		call+"90|down_out|2026-12-14; 2026-12-16", call+"90|down_out|2026-12-01||no",
		call+"90|down_out|2026-12-01; 2026-12-14", call+"90|down_out|2026-12-15||no", call+"90|down_out", call+"90|down_out||2026-12-16"))
	for _, r := range rows[:5] {
		wantStatus(t, r, "ok")
		wantPrice(t, r, blackScholes(100, 100, 1, 0.05, 0, 0.2))
	}
	wantStatus(t, rows[0], "ok", "the fixing of 2026-12-15, 89")
	wantStatus(t, rows[5], "error", "no fixing of X for 2026-12-01")
	wantStatus(t, rows[6], "warning", "2026-12-15")
	wantStatus(t, rows[7], "warning", "start_date or barrier_hit")
	wantStatus(t, rows[8], "ok")
}

func TestFixingsAndHolidaysOfAMarketFileAgeTheBookUnedited(t *testing.T) {
	req := export(
		[]string{"trade_id,underlying,product,option_type,strike,expiry,fixings,start_date,calendar", "A,SPY,asian,call,590,2026-12-31,daily,2026-12-15,desk"},
		textFile("fixings.csv", "Ticker,Date,Close", "SPY,2026-12-15,590", "SPY,2026-12-17,596", "AAPL,2026-12-17,250"),
		textFile("closed.csv", "calendar,date", "desk,2026-12-16"))
	before := booktest.Run(t, req)
	for _, book := range [][]byte{before, booktest.Price(t, before)} {
		wantStatus(t, booktest.Rows(t, book, "Results")[0], "ok", "2 fixings past, with an average of 593")
	}
	req.Previous = &run.File{Name: "before.xlsx", Data: before}
	evening := req
	evening.Flags.Time = "15:00"
	evening.Previous = &run.File{Name: "afternoon.xlsx", Data: booktest.Run(t, evening)}
	evening.Flags.Time = "17:00"
	wantStatus(t, firstResult(t, evening), "ok")
	req.Flags.Date = req.Flags.Date.AddDate(0, 0, 3)
	req.Markets = append(req.Markets, textFile("friday.csv", "underlying,date,fixing", "SPY,2026-12-18,600"))
	line := booktest.Rows(t, booktest.Run(t, req), "Explain")[0]
	wantNear(t, "time", line.Number("time"), line.Number("change"), 1e-9)
}

package sheet_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/reference"
)

// A walk is a series by day, with NaN for a gap.
type walk []float64

func newWalk(dice *rand.Rand, days int, start, step, gaps float64) walk {
	w := make(walk, days)
	for day := range w {
		start *= math.Exp(step * dice.NormFloat64())
		w[day] = start
		if day > 0 && dice.Float64() < gaps {
			w[day] = math.NaN()
		}
	}
	return w
}

func (w walk) on(day int) float64 {
	for math.IsNaN(w[day]) {
		day--
	}
	return w[day]
}

func (w walk) growth(day int) float64 { return w.on(day) / w.on(day-1) }
func (w walk) change(day int) float64 { return w.on(day) - w.on(day-1) }

// weekdays returns so many, of which the last is two after the valuation date.
func weekdays(n int) []string {
	var days []string
	for day := time.Date(2026, time.December, 22, 0, 0, 0, 0, time.UTC); len(days) < n; day = day.AddDate(0, 0, -1) {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			days = append(days, day.Format(time.DateOnly))
		}
	}
	slices.Reverse(days)
	return days
}

func wantCents(t *testing.T, row reference.Row, column string, want float64) {
	t.Helper()
	if got := row.Number(column); !(math.Abs(got-want) < 0.005) {
		t.Errorf("%s is %.4f, want %.4f, in %v", column, got, want, row)
	}
}

func TestValueAtRiskIsThatOfPlainCode(t *testing.T) {
	const days, window = 560, 500
	dice, dates := rand.New(rand.NewPCG(19, 1)), weekdays(days)
	spots := map[string]walk{
		"A": newWalk(dice, days, 90, 0.015, 0), "B": newWalk(dice, days, 50, 0.02, 0.05), "C": newWalk(dice, days, 3000, 0.01, 0.05),
		"EURUSD": newWalk(dice, days, 1.1, 0.005, 0.03), "EURJPY": newWalk(dice, days, 160, 0.006, 0.03),
	}
	vols, rates := newWalk(dice, days, 0.2, 0.03, 0.05), newWalk(dice, days, 0.04, 0.01, 0)
	history := []string{"date,underlying,spot,vol,rate"}
	for _, day := range dice.Perm(days) {
		for _, name := range []string{"B", "C", "EURUSD", "EURJPY"} {
			history = append(history, fmt.Sprintf("%s,%s,%v,,", dates[day], name, spots[name][day]))
		}
		history = append(history, fmt.Sprintf("%s,A,%v,%v,%v", dates[day], spots["A"][day], vols[day], rates[day]))
	}
	trades := []struct {
		book, underlying, source string
		spot, strike, size, rate float64
		currency                 func(day int) float64
	}{
		{"x", "A", "A", 100, 105, 30_000, 1, func(int) float64 { return 1 }},
		{"y", "A", "A", 100, 90, -20_000, 1, func(int) float64 { return 1 }},
		{"x", "B", "B", 40, 38, -50_000, 1.25, spots["EURUSD"].growth},
		{"y", "C", "C", 2500, 2500, 90_000, 1.0 / 160, func(day int) float64 { return spots["EURUSD"].growth(day) / spots["EURJPY"].growth(day) }},
		{"y", "D", "B", 10, 11, 70_000, 1.25, spots["EURUSD"].growth},
	}
	rows, pnl, total := []string{"book|underlying|option_type|strike|expiry|quantity"}, map[string][]float64{}, 0.0
	for _, trade := range trades {
		rows = append(rows, fmt.Sprintf("%s|%s|call|%v|2027-12-18|%v", trade.book, trade.underlying, trade.strike, trade.size))
		today := trade.size * trade.rate * blackScholes(trade.spot, trade.strike, 1, 0.03, 0.01, 0.25)
		total += today
		for k := range window {
			day, vol, rate := days-2-window+k, 0.25, 0.03
			if trade.source == "A" {
				vol, rate = vol+vols.change(day), rate+rates.change(day)
			}
			moved := blackScholes(trade.spot*spots[trade.source].growth(day), trade.strike, 1, rate, 0.01, vol)
			for _, line := range []string{"all/all", trade.book + "/all", "all/" + trade.underlying} {
				pnl[line] = append(pnl[line], make([]float64, window-len(pnl[line]))...)
				pnl[line][k] += trade.size*trade.rate*trade.currency(day)*moved - today
			}
		}
	}
	req := inCurrency(t, "USD", table("Trades", rows...), table("FX Rates", "pair|rate", "EURUSD|1.25", "USDJPY|160"),
		table("Market", "underlying|spot|rate|dividend|vol|currency|proxy", "A|100|0.03|0.01|0.25|USD", "B|40|0.03|0.01|0.25|EUR",
			"C|2500|0.03|0.01|0.25|JPY", "D|10|0.03|0.01|0.25|EUR|B"))
	req.Markets = []run.File{textFile("past.csv", history...)}
	priced := booktest.Run(t, req)
	wantNoProblem(t, priced)
	wantText(t, booktest.Text(t, priced, "Summary"), "no history of it for B, C, D", "B for D", "carried forward: B on")
	wantHeadline(t, priced, "value", total)
	wantHeadline(t, priced, "var", -slices.Sorted(slices.Values(pnl["all/all"]))[4])
	req.Book.Data, req.Markets = priced, nil
	for _, book := range [][]byte{priced, booktest.Run(t, req)} { // the second by Market Used
		wantRisk(t, book, pnl)
		for k, r := range booktest.Rows(t, book, "Historical PnL") {
			wantCents(t, r, "pnl", pnl["all/all"][k])
		}
	}
}

// wantRisk takes the 5th worst of 500 days, and the mean of the worst 12.5.
func wantRisk(t *testing.T, priced []byte, pnl map[string][]float64) {
	t.Helper()
	shortfall := func(of, rankedBy []float64) (loss float64) {
		for k, x := range slices.Sorted(slices.Values(rankedBy))[:13] {
			loss -= of[slices.Index(rankedBy, x)] * min(12.5-float64(k), 1) / 12.5
		}
		return loss
	}
	var lines []string
	for _, r := range booktest.Rows(t, priced, "Risk") {
		line := r["book"] + "/" + r["underlying"]
		lines = append(lines, line+" "+r["currency"]+" "+r["complete"])
		wantCents(t, r, "var", -slices.Sorted(slices.Values(pnl[line]))[4])
		wantCents(t, r, "es", shortfall(pnl[line], pnl[line]))
		wantCents(t, r, "es_contribution", shortfall(pnl[line], pnl["all/all"]))
	}
	wantText(t, fmt.Sprint(lines), "[all/all USD yes x/all USD yes y/all USD yes all/A USD yes all/B USD yes all/C USD yes all/D USD yes]")
}

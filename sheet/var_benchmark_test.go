package sheet_test

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// listedBook has 100 options on each of 100 shares, from one month to two years, with a vol for each. So many of the
// shares pay dividends and have Americans. Spot, vol and rate all move on each of 500 days.
func listedBook(paying int) run.Request {
	const shares, options, days = 100, 100, 501
	dice, dates := rand.New(rand.NewPCG(19, 2)), weekdays(days + 2)[:days]
	trades, market := []string{"book,underlying,product,option_type,strike,expiry,quantity,multiplier,vol"}, []string{"underlying,spot,rate,currency"}
	dividends, history := []string{"underlying,ex_date,amount"}, []string{"date,underlying,spot,vol,rate"}
	expiries := []string{"2027-01-15", "2027-02-19", "2027-03-19", "2027-06-17", "2027-12-17", "2028-12-15"}
	for share := range shares {
		name, product, vol := fmt.Sprint("S", share), "european", 0.15+0.3*dice.Float64()
		market = append(market, name+",100,0.04,USD")
		for quarter := 0; share < paying && quarter < 9; quarter++ {
			product = "american"
			dividends = append(dividends, fmt.Sprintf("%s,%s,0.6", name, time.Date(2026, 12, 21+share%20+91*quarter, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)))
		}
		for k := range options {
			trades = append(trades, fmt.Sprintf("B%d,%s,%s,%s,%d,%s,%d,100,%.4f", k%7, name, product, []string{"call", "put"}[k%2],
				80+dice.IntN(41), expiries[dice.IntN(len(expiries))], 2*dice.IntN(50)-49, vol+0.04*dice.Float64()))
		}
		spots, vols, rates := newWalk(dice, days, 100, vol/math.Sqrt(252), 0), newWalk(dice, days, vol, 0.03, 0), newWalk(dice, days, 0.04, 0.012, 0)
		for day, date := range dates {
			history = append(history, fmt.Sprintf("%s,%s,%.2f,%.4f,%.5f", date, name, spots[day], min(vols[day], 0.9), rates[day]))
		}
	}
	req := exportRequest(textFile("book.csv", trades...))
	req.Markets = []run.File{textFile("market.csv", market...), textFile("history.csv", history...)}
	if paying > 0 {
		req.Markets = append(req.Markets, textFile("dividends.csv", dividends...))
	}
	return req
}

// BenchmarkValueAtRisk is from file to file, on all cores. Its memory is all that the process has had from the system.
func BenchmarkValueAtRisk(b *testing.B) {
	for _, paying := range []int{0, 50} {
		b.Run(fmt.Sprint("americans=", 100*paying), func(b *testing.B) {
			req := listedBook(paying)
			for b.Loop() {
				r, err := run.Read(req)
				booktest.Check(b, err)
				booktest.Check(b, r.Price(b.Context()))
				booktest.Check(b, r.Write(new(bytes.Buffer)))
				if whole := r.Valuation.RiskLines[0]; !whole.Complete() || len(whole.PnL) != 500 {
					b.Fatal(whole.Message())
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		})
	}
}

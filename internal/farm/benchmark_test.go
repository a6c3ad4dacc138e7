//go:build unix

package farm

import (
	"context"
	"log/slog"
	"math"
	"sync"
	"syscall"
	"testing"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// barriers are 24 Heston barriers through 20 days on which the spot, the vol and the rate move.
func barriers() (trades []pricing.Trade, moves [][]pricing.Move) {
	var days []pricing.Move
	for day := range 20 {
		wave := math.Sin(float64(day*day + 1))
		days = append(days, pricing.Move{Spot: wave / 50, Vol: -wave / 100, Rate: wave / 2000})
	}
	for i := range 24 {
		trades, moves = append(trades, pricing.Trade{
			Contract: pricing.Contract{
				Product: pricing.Barrier, Type: pricing.Call, Strike: 90 + float64(i), Years: 1, Level: 80, BarrierType: pricing.DownOut,
				Dates: pricing.Schedule{Count: 12},
			},
			Market: pricing.Market{Spot: 100, Rate: 0.04}, Model: model.Heston{V0: 0.04, MeanReversion: 2, LongVar: 0.04, VolOfVol: 0.5, Correlation: -0.7},
		}), append(moves, days)
	}
	return trades, moves
}

// BenchmarkOneWorker has a core for the submitter and one for the worker, beside one core alone and two in one process.
func BenchmarkOneWorker(b *testing.B) {
	server := installed(b)
	server.worker("GOMAXPROCS=1")
	f, o := server.farm(Config{}), pricing.Options{Workers: 1}
	trades, moves := barriers()
	var alone, both time.Duration
	for b.Loop() {
		b.StopTimer()
		began := time.Now()
		want, err := pricing.Revalue(b.Context(), trades, moves, o)
		alone += time.Since(began)
		check(b, err)
		began = time.Now()
		_, err = pricing.Revalue(b.Context(), trades, moves, pricing.Options{Workers: 2})
		both += time.Since(began)
		check(b, err)
		b.StartTimer()
		f.Share(nil, func(p portfolio.Pricer) {
			if got, err := p.Revalue(b.Context(), trades, moves, o); err != nil || bits(got) != bits(want) {
				b.Fatal("the prices differ: ", err)
			}
		})
	}
	b.ReportMetric(float64(alone)/float64(b.Elapsed()), "times-one-core")
	b.ReportMetric(float64(alone)/float64(both), "two-cores-here")
}

// BenchmarkSubmitter measures this process's time on the processor for each task that it sends and takes back. Nothing is priced.
func BenchmarkSubmitter(b *testing.B) {
	server := installed(b)
	server.worker("GOMAXPROCS=1", "MISCHIEF=shirk")
	trades, moves := book(2000), make([][]pricing.Move, 2000)
	for i := range trades {
		trades[i].Strike, moves[i] = 50+float64(i)/100, make([]pricing.Move, 20)
		trades[i].Dates.Years = make([]float64, 250) // as heavy as a daily schedule
	}
	used := func() time.Duration {
		var usage syscall.Rusage
		check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	began, sent := used(), 0
	for b.Loop() {
		rest := make(chan struct{})
		letGo := sync.OnceFunc(func() { close(rest) })
		progress := func(done, total int) {
			if done > total*99/100 {
				letGo()
			}
		}
		f := server.farm(Config{perform: func(_ context.Context, w *work) (outcome, error) { <-rest; return w.failed(killer), nil }})
		sent += f.Share(slog.Default(), func(p portfolio.Pricer) {
			_, err := p.Revalue(b.Context(), trades, moves, pricing.Options{Workers: 1, Progress: progress})
			check(b, err)
		})[0].Tasks
	}
	b.ReportMetric(float64((used()-began).Microseconds())/float64(sent), "µs/task")
}

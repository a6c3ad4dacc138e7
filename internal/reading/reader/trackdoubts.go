package reader

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"deskpricer/internal/holidays"
	"deskpricer/internal/reading/catalog"
)

// A day's move is doubted beyond largestMoves: a share of a price, or a difference. A series is, if many are beyond usualMoves.
var (
	largestMoves = map[*catalog.Column]float64{catalog.Spot: 0.4, catalog.Vol: 0.5, catalog.Rate: 0.02}
	usualMoves   = map[*catalog.Column]float64{catalog.Spot: 0.4, catalog.Vol: 0.12, catalog.Rate: 0.01}
)

func (l *lookback) doubtTrack(name string, t *track) {
	l.Problems = append(l.Problems, t.problems...)
	points, gaps := t.on(l.days)
	kind, last := points[0].field.Column, points[len(points)-1]
	subject := "the " + kind.Name + " of " + name
	if isShort(points, l.days, gaps) {
		l.warn("short_history", last.place(), "%s is missing on %d of the %d days, and stays put on those, "+
			"so the value at risk may be too low; complete it, name a proxy in Market, or lower var_window", subject, gaps, len(points))
	} else if daysBetween(last.day, l.days[len(l.days)-1]) > staleDays {
		l.warn("stale_history", last.place(), "%s ends on %s, and stays put after that; bring it up to date", subject, last.day.Format(time.DateOnly))
	}
	moves, sizes := make([]float64, len(points)-1), make([]float64, len(points)-1)
	for k := range moves {
		moves[k] = points[k+1].level - points[k].level
		if kind == catalog.Spot {
			moves[k] /= points[k].level
		}
		sizes[k] = math.Abs(moves[k])
	}
	const fewest = 20 // moves to judge a series by
	if still := stillDays(points, pairOf(name) != pair{}); kind == catalog.Spot && len(moves) >= fewest && 5*still > len(moves) {
		l.warn("stale_history", last.place(), "%s does not move on %d of %d days, so the value at risk may be too low; "+
			"if weekends or gaps were filled in, take them out", subject, still, len(moves))
	}
	largest := floats.MaxIdx(sizes)
	if sizes[largest] <= largestMoves[kind] && (len(moves) < fewest || mostOf(sizes) <= usualMoves[kind]) {
		return
	}
	others, fix := "", "check that the column holds that, and its unit"
	if n := floats.Count(func(size float64) bool { return size > usualMoves[kind] }, sizes); n > 1 {
		others = fmt.Sprintf(" (the largest of %d such moves)", n)
	}
	if kind == catalog.Spot {
		fix = "if that is a split or a slip, correct the prices"
	}
	l.warn("large_move", points[largest+1].place(), "%s moves by %+.1f%% on %s%s, which is in the value at risk; %s",
		subject, 100*moves[largest], l.days[largest+1].Format(time.DateOnly), others, fix)
}

// stillDays counts those with the price of the day before that seem filled in: weekends, and long runs of a price that is not pegged.
func stillDays(points []*point, mayBePegged bool) (count int) {
	const longRun = 10
	run := 0
	for k := 1; k < len(points); k++ {
		switch p := points[k]; {
		case p == points[k-1]:
		case p.level != points[k-1].level:
			run = 0
		case holidays.IsWeekend(p.day):
			count++
		case !mayBePegged:
			run++
			if run == longRun {
				count += longRun
			} else if run > longRun {
				count++
			}
		}
	}
	return count
}

// staleDays is how long ago a history may end.
const staleDays = 10

func daysBetween(from, to time.Time) float64 { return to.Sub(from).Hours() / 24 }

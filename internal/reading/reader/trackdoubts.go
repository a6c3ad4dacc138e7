package reader

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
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
	}
	moves, sizes, still := make([]float64, len(points)-1), make([]float64, len(points)-1), 0
	for k := range moves {
		moves[k] = points[k+1].level - points[k].level
		if kind == catalog.Spot {
			moves[k] /= points[k].level
		}
		if moves[k] == 0 && points[k] != points[k+1] {
			still++
		}
		sizes[k] = math.Abs(moves[k])
	}
	const fewest = 20 // moves to judge a series by
	if kind == catalog.Spot && len(moves) >= fewest && 4*still > len(moves) {
		l.warn("stale_history", last.place(), "%s does not move on %d of %d days, so the value at risk may be too low; "+
			"if weekends or gaps were filled in, take them out", subject, still, len(moves))
	}
	largest := floats.MaxIdx(sizes)
	if sizes[largest] <= largestMoves[kind] && (len(moves) < fewest || mostOf(sizes) <= usualMoves[kind]) {
		return
	}
	others, fix := "", "check that the column holds that, and its unit"
	if n := floats.Count(func(size float64) bool { return size > usualMoves[kind] }, sizes); n > 1 {
		others = fmt.Sprintf(", and far on %s more", literal.Count(n-1, "day"))
	}
	if kind == catalog.Spot {
		fix = "if that is a split or a slip, correct the prices"
	}
	l.warn("large_move", points[largest+1].place(), "%s moves by %+.1f%% on %s%s, which is in the value at risk; %s",
		subject, 100*moves[largest], l.days[largest+1].Format(time.DateOnly), others, fix)
}

package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/pricing"
)

func (l *lookback) warn(code string, cell portfolio.Cell, format string, args ...any) {
	l.Problems = append(l.Problems, portfolio.Problem{Severity: pricing.Warning, Code: code, Cell: cell, Fix: fmt.Sprintf(format, args...)})
}

// unusedNames says which series no trade is on, as one may be meant.
func (l *lookback) unusedNames() string {
	unused := slices.DeleteFunc(slices.Clone(l.histories.names), func(name string) bool { return l.histories.named(name).isUsed })
	if len(unused) == 0 {
		return ""
	}
	return "; the history also has " + few(unused)
}

func few(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", literal.SomeOf(names[:most]), len(names)-most)
	}
	return literal.SomeOf(names)
}

func (l *lookback) warnOfNoHistory(isAsked bool) {
	h := &l.histories
	switch {
	case h.isCut:
		l.warn("no_history", portfolio.Cell{}, "there is no value at risk, as the history was too long for Market Used to keep; give --market again")
	case h.tables == nil:
		l.warn("no_history", portfolio.Cell{}, "there is no value at risk, as no history was found; %s", historyFix)
	case l.underlyings != nil && (isAsked || slices.ContainsFunc(h.tables, func(t *historyTable) bool { return t.isPlain })):
		l.warn("no_history", portfolio.Cell{}, "there is no value at risk, as no underlying has prices on two days up to the valuation date%s",
			strings.Replace(l.unusedNames(), " also", "", 1))
	}
}

func (l *lookback) doubt() {
	l.doubtDays()
	for _, f := range l.underlyings {
		if proxy := l.proxyOf(f); f.legs == nil && proxy.Filled() {
			l.warn("no_history", cellAt(proxy.Row, proxy.Field.Index), "the value at risk leaves out %s on %s, as its proxy %s has no history%s",
				literal.Count(len(f.positions), "trade"), f.name, literal.Clip(proxy.String()), l.unusedNames())
		} else if f.legs == nil {
			l.warn("no_history", f.positions[0].Cell(catalog.Underlying.Name), "the value at risk leaves out %s on %s, which has no history; "+
				"add it, or name a proxy in Market%s", literal.Count(len(f.positions), "trade"), cmp.Or(f.name, "no named underlying"), l.unusedNames())
		}
	}
	for _, f := range l.currencies {
		if f.legs == nil {
			l.warn("no_history", f.positions[0].Cell(catalog.Currency.Name), "the value at risk leaves out the moves of %s, which has no history; "+
				"add it, its inverse, or pairs that cross to it", l.Conversions[f.name].Pair)
		}
	}
	seen := map[*track]bool{nil: true}
	for _, f := range slices.Concat(l.underlyings, l.currencies) {
		tracks := []*track{f.vol, f.rate}
		for _, leg := range f.legs {
			tracks = append(tracks, leg.track)
		}
		for _, t := range tracks {
			if !seen[t] {
				seen[t] = true
				l.doubtTrack(f, t)
			}
		}
	}
	l.assume()
}

func (l *lookback) doubtDays() {
	const staleDays, dailyGap = 10, 4
	moves, last := len(l.days)-1, l.days[len(l.days)-1]
	daysBetween := func(from, to time.Time) float64 { return to.Sub(from).Hours() / 24 }
	if portfolio.TailDays(moves, l.Settings.VaRConfidence) < 1 {
		l.warn("short_history", portfolio.Cell{}, "the history has only %s, so the value at risk is just the worst of them, and too low; give a longer one",
			literal.Count(moves, "move"))
	}
	if daysBetween(last, l.Settings.ValuationDate) > staleDays {
		l.warn("stale_history", portfolio.Cell{}, "the history ends on %s, so the value at risk has none of the moves since", last.Format(time.DateOnly))
	}
	var gaps []float64
	for k := range moves {
		gaps = append(gaps, daysBetween(l.days[k], l.days[k+1]))
	}
	widest := floats.MaxIdx(gaps)
	if usual := slices.Sorted(slices.Values(gaps))[moves/2]; usual > dailyGap {
		l.warn("history_not_daily", portfolio.Cell{}, "the dates of the history are about %g days apart, so the value at risk is for that long, not for a day", usual)
	} else if gaps[widest] > 2*staleDays {
		l.warn("history_not_daily", portfolio.Cell{}, "the history has nothing between %s and %s, and that counts as the move of one day; check its dates",
			l.days[widest].Format(time.DateOnly), l.days[widest+1].Format(time.DateOnly))
	}
}

// A day's move is doubted beyond these: a share of a price, or a difference.
var largestMoves = map[*catalog.Column]float64{catalog.Spot: 0.4, catalog.Vol: 0.5, catalog.Rate: 0.02}

func (l *lookback) doubtTrack(f *factor, t *track) {
	l.Problems = append(l.Problems, t.problems...)
	if len(t.points) == 0 {
		return
	}
	points, gaps := t.on(l.days)
	kind := points[0].field.Column
	cellOf := func(p *point) portfolio.Cell { return cellAt(p.row, p.field.Index) }
	if isShort(points, l.days, gaps) {
		l.warn("short_history", cellOf(points[len(points)-1]), "the %s of %s is missing on %d of the %d days, and stays put on those, "+
			"so the value at risk may be too low; complete it, name a proxy in Market, or lower var_window", kind.Name, f.name, gaps, len(points))
	}
	var jumps []int
	size := func(k int) float64 {
		if kind == catalog.Spot {
			return points[k].level/points[k-1].level - 1
		}
		return points[k].level - points[k-1].level
	}
	for k := 1; k < len(points); k++ {
		if math.Abs(size(k)) > largestMoves[kind] {
			jumps = append(jumps, k)
		}
	}
	if jumps == nil {
		return
	}
	k, others := jumps[0], ""
	if len(jumps) > 1 {
		others = fmt.Sprintf(", and as far on %s more", literal.Count(len(jumps)-1, "day"))
	}
	why := "check it, and its unit"
	if kind == catalog.Spot {
		why = "if that is a split or a slip, correct the prices"
	}
	l.warn("large_move", cellOf(points[k]), "the %s of %s moves by %+.1f%% on %s%s, which is in the value at risk; %s",
		kind.Name, f.name, 100*size(k), l.days[k].Format(time.DateOnly), others, why)
}

// assume says what the value at risk takes for granted, for all the factors that it holds of.
func (l *lookback) assume() {
	add := func(format string, factors []*factor, describe func(*factor) (label string, rows int)) {
		var labels []string
		var a Assumption
		for _, f := range factors {
			if f.past == nil {
				continue
			}
			if label, rows := describe(f); rows > 0 {
				labels, a.Rows = append(labels, label), a.Rows+rows
			}
		}
		if labels != nil {
			a.Text = fmt.Sprintf(format, few(labels))
			l.assumed = append(l.assumed, a)
		}
	}
	when := func(holds bool, rows int) int {
		if holds {
			return rows
		}
		return 0
	}
	add("vol stays put in the value at risk, as there is no history of it for %s", l.underlyings,
		func(f *factor) (string, int) { return f.name, when(f.vol == nil, f.options) })
	add("the history of a proxy stands in: %s", l.underlyings, func(f *factor) (string, int) {
		proxy := l.proxyOf(f)
		return proxy.String() + " for " + f.name, when(proxy.Filled(), len(f.positions))
	})
	for _, factors := range [][]*factor{l.underlyings, l.currencies} {
		add("gaps in the history are carried forward: %s", factors, func(f *factor) (string, int) {
			return fmt.Sprintf("%s on %s", f.name, literal.Count(f.past.Gaps, "day")), when(f.past.Gaps > 0, len(f.positions))
		})
	}
	add("the history has vols in points, so that 20 is 20%%, for %s", l.underlyings,
		func(f *factor) (string, int) { return f.name, when(f.vol != nil && f.vol.inPercent, f.options) })
	add("the history has rates in percent, so that 4 is 4%%, for %s", l.underlyings,
		func(f *factor) (string, int) {
			return f.name, when(f.rate != nil && f.rate.inPercent, len(f.positions))
		})
}

package reader

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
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
	return "; the history also has " + literal.FewOf(unused) + ", by its headers or the names of its files"
}

func (l *lookback) warnOfNoHistory(isAsked bool) {
	h := &l.histories
	switch {
	case h.isCut:
		l.warn("no_history", portfolio.Cell{}, "there is no value at risk, as the history was too long for Market Used to keep; give --market again")
	case h.tables == nil:
		l.warn("no_history", portfolio.Cell{}, "there is no value at risk, as no history was found; %s", historyFix)
	case l.underlyings != nil && (isAsked || slices.ContainsFunc(h.tables, func(t *historyTable) bool { return t.isPlain })):
		l.warn("no_history", portfolio.Cell{}, "there is no value at risk, as no underlying has prices on two days up to the valuation date")
		l.warnOfLacks()
	}
}

func (l *lookback) warnOfLacks() {
	others := l.unusedNames()
	for _, f := range l.underlyings {
		if f.legs != nil {
			continue
		}
		cell, proxy := f.positions[0].Cell(catalog.Underlying.Name), l.proxyOf(f)
		lack := "has no history; add it, or name a proxy in Market" + others
		if levels := l.histories.of(cmp.Or(proxy.String(), f.name)); levels != nil {
			lack = "has fewer than two good prices in its history"
			l.Problems = append(l.Problems, levels.prices().problems...)
		} else if proxy.Filled() {
			cell, lack = cellAt(proxy.Row, proxy.Field.Index), "has the proxy "+literal.Clip(proxy.String())+", with no history"+others
		}
		l.warn("no_history", cell, "the value at risk leaves out %s on %s, which %s", literal.Count(len(f.positions), "trade"),
			cmp.Or(f.name, "no named underlying"), cmp.Or(f.lack, lack))
	}
	for _, f := range l.currencies {
		if f.legs == nil && l.days != nil {
			l.warn("no_history", f.positions[0].Cell(catalog.Currency.Name), "the value at risk leaves out the moves of %s, which has no history; "+
				"add it, its inverse, or pairs that cross to it%s", f.pair, others)
		}
	}
}

func (l *lookback) doubt() {
	l.doubtDays()
	l.warnOfLacks()
	seen := map[*track]bool{nil: true}
	doubt := func(name string, t *track) {
		if !seen[t] {
			seen[t] = true
			l.doubtTrack(name, t)
		}
	}
	for _, f := range slices.Concat(l.underlyings, l.currencies) {
		for _, leg := range f.legs {
			doubt(cmp.Or(leg.String(), l.proxyOf(f).String(), f.name), leg.track)
		}
		doubt(f.name, f.vol)
		doubt(f.name, f.rate)
		if f.legs != nil && !new(l.proxyOf(f)).Filled() {
			l.doubtLevel(f)
		}
	}
	l.doubtTables(seen)
	l.assume()
}

// doubtLevel finds a series of something else, or a pair the wrong way up, by its last price. Pence for pounds do no harm.
func (l *lookback) doubtLevel(f *factor) {
	const farthest = 4
	level, last := 1.0, &f.legs[0].points[len(f.legs[0].points)-1]
	for _, leg := range f.legs {
		level = leg.Apply(level, leg.points[len(leg.points)-1].level)
	}
	isNear := func(ratio, factor float64) bool { return 1/factor < ratio && ratio < factor }
	ratio, isPair := level/f.spot, pairOf(f.label()) != pair{}
	switch {
	case isPair && isNear(level*f.spot, 1.02) && !isNear(ratio, 1.06):
		l.warn("doubtful_unit", last.place(), "the history of %s ends at %.6g, which is the inverse of today's %.6g; check which way up each is",
			f.label(), level, f.spot)
	case !isNear(ratio, farthest) && !isNear(100*ratio, 1.5) && !isNear(ratio/100, 1.5) && f.spot > 0:
		l.warn("doubtful_unit", last.place(), "the history of %s ends at %.6g, and today it is %.6g; check that these are its prices", f.label(), level, f.spot)
	}
}

// doubtTables finds vols or rates that move nothing, and the template's invented history beside a real one.
func (l *lookback) doubtTables(used map[*track]bool) {
	busy := map[*table.Table]bool{}
	for t := range used {
		for i := 0; t != nil && i < len(t.points); i++ {
			busy[t.points[i].row.Layout.Table] = true
		}
	}
	isDated := slices.ContainsFunc(l.histories.tables, func(t *historyTable) bool { return busy[t.Table] && !t.isRelative })
	for _, t := range l.histories.tables {
		first := t.Series[0].Values
		cell := portfolio.Cell{File: t.File, Tab: t.Name, Row: t.Layouts[0].HeaderRow, Column: first.Index}
		switch {
		case !busy[t.Table] && !t.Layouts[0].Has(catalog.Spot):
			l.warn("tab_not_read", cell, "no %s of this history was used, as none is named after an underlying of the book, or its currency",
				first.Column.Name)
		case busy[t.Table] && t.isRelative && isDated:
			l.warn("mixed_history", cell, "this history, with dates such as T-1, was used beside one with real dates; if it is the template's, delete it")
		}
	}
}

func (l *lookback) doubtDays() {
	const dailyGap = 4
	moves, last := len(l.days)-1, l.days[len(l.days)-1]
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
	if long := mostOf(gaps); long > dailyGap && floats.Count(func(gap float64) bool { return gap > dailyGap }, gaps) > 1 {
		l.warn("history_not_daily", portfolio.Cell{}, "many dates of the history are about %g days apart, so the value at risk is not for one day", long)
	} else if gaps[widest] > 2*staleDays {
		l.warn("history_not_daily", portfolio.Cell{}, "the history has nothing between %s and %s, and that counts as the move of one day; check its dates",
			l.days[widest].Format(time.DateOnly), l.days[widest+1].Format(time.DateOnly))
	}
}

// assume says what the value at risk takes for granted, for all the factors that it holds of.
func (l *lookback) assume() {
	l.assumeUndated()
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
			a.Text = fmt.Sprintf(format, literal.FewOf(labels))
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
			return fmt.Sprintf("%s on %s", f.label(), literal.Count(f.past.Gaps, "day")), when(f.past.Gaps > 0, len(f.positions))
		})
	}
	add("the history has vols in points, so that 20 is 20%%, for %s", l.underlyings,
		func(f *factor) (string, int) { return f.name, when(f.vol != nil && f.vol.inPercent, f.options) })
	add("the history has rates in percent, so that 4 is 4%%, for %s", l.underlyings,
		func(f *factor) (string, int) {
			return f.name, when(f.rate != nil && f.rate.inPercent, len(f.positions))
		})
}

// assumeUndated counts a trade once, though both its underlying and its currency may have such a history.
func (l *lookback) assumeUndated() {
	var labels []string
	trades := map[*portfolio.Position]bool{}
	for _, f := range slices.Concat(l.underlyings, l.currencies) {
		if f.past == nil || !slices.ContainsFunc(f.legs, l.isUndated) {
			continue
		}
		labels = append(labels, f.label())
		for _, position := range f.positions {
			trades[position] = true
		}
	}
	if labels != nil {
		const text = "the history of %s has no real dates; if it is the template's, it is invented, and so is the value at risk"
		l.assumed = append(l.assumed, Assumption{Text: fmt.Sprintf(text, literal.FewOf(labels)), Rows: len(trades)})
	}
}

// isUndated reports whether the last price is from a history that counts its days back.
func (l *lookback) isUndated(leg pastLeg) bool {
	source := leg.points[len(leg.points)-1].row.Layout.Table
	return slices.ContainsFunc(l.histories.tables, func(t *historyTable) bool { return t.Table == source && t.isRelative })
}

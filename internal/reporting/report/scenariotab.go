package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
)

func scenarioTab(v *portfolio.Valuation) xlsx.Tab {
	return longTable(catalog.ScenarioResultsTable.On(occasionsOf(v)), len(v.Outcomes), func(w rowWriter, i int) {
		o := &v.Outcomes[i]
		for _, label := range [...]string{o.Scenario.Name, o.Book, o.Underlying, o.Currency} {
			w.Text(label, xlsx.Plain)
		}
		value, pnl := o.Amounts()
		writeNumbers(w, xlsx.Amount, value, pnl)
		w.Text(statusNames[o.Status()], statusStyles[o.Status()])
		w.Text(o.Message(), xlsx.Plain)
		if v.Settings.ReportingCurrency != "" {
			rate, value, pnl := v.ReportedAmounts(o)
			writeNumbers(w, xlsx.Decimals6, rate)
			writeNumbers(w, xlsx.Amount, value, pnl)
		}
	})
}

// addScenarios shows the worst scenarios of each currency, and the grid if there is one.
func addScenarios(p *page, v *portfolio.Valuation, currencies []string) {
	const shown = 5
	p.heading("Worst scenarios")
	p.row(headers(3, "scenario", "currency", "complete", "value", "pnl")...)
	for _, currency := range currencies {
		totals := v.ScenarioTotals(currency)
		slices.SortStableFunc(totals, func(a, b portfolio.ScenarioTotal) int { return cmp.Compare(a.PnL, b.PnL) })
		for _, t := range totals[:min(len(totals), shown)] {
			complete, style := plain("yes"), xlsx.Amount
			if !t.Complete {
				complete, style = text("incomplete", xlsx.Doubtful), xlsx.AmountDoubtful
			}
			p.row(plain(t.Name), plain(orNone(currency)), complete, number(t.Value, style), number(t.PnL, style))
		}
	}
	for _, currency := range currencies {
		if g := findGrid(v.ScenarioTotals(currency)); g != nil {
			g.add(p, currency)
		}
	}
}

// A pnlGrid is the scenarios that move only spot and vol, for all underlyings alike.
type pnlGrid struct {
	spots, vols []float64
	cells       map[[2]float64]portfolio.ScenarioTotal
}

// findGrid returns nil unless such scenarios fill most of a grid of at least two by two.
func findGrid(totals []portfolio.ScenarioTotal) *pnlGrid {
	const mostVols, mostSpots = 9, 41
	g := &pnlGrid{cells: map[[2]float64]portfolio.ScenarioTotal{{}: {Complete: true}}} // no move is no change
	for _, t := range totals {
		if s := t.Shifts[0]; len(t.Shifts) == 1 && s == (portfolio.Shift{Spot: s.Spot, Vol: s.Vol}) {
			g.cells[[2]float64{s.Spot, s.Vol}] = t
		}
	}
	axis := func(i int) []float64 { // the shifts that come with more than one of the other kind
		counts := map[float64]int{}
		for at := range g.cells {
			counts[at[i]]++
		}
		maps.DeleteFunc(counts, func(_ float64, n int) bool { return n < 2 })
		return slices.Sorted(maps.Keys(counts))
	}
	g.spots, g.vols = axis(0), axis(1)
	filled := 0
	for at := range g.cells {
		if slices.Contains(g.spots, at[0]) && slices.Contains(g.vols, at[1]) {
			filled++
		}
	}
	if min(len(g.spots), len(g.vols)) < 2 || len(g.vols) > mostVols || len(g.spots) > mostSpots || 5*filled < 4*len(g.spots)*len(g.vols) {
		return nil
	}
	return g
}

func (g *pnlGrid) add(p *page, currency string) {
	title := "P&L by spot and vol" + inCurrency(currency)
	p.heading(title)
	header, names := p.next(), []string{"spot shift"}
	chart := xlsx.Chart{Kind: xlsx.Scatter, Title: title, XTitle: "spot shift", XFormat: "0%", YFormat: "#,##0",
		XLimits: &[2]float64{g.spots[0], g.spots[len(g.spots)-1]}}
	for i, vol := range g.vols {
		names = append(names, fmt.Sprintf("vol %+.4g pt", 100*vol))
		series := seriesOf(header, 0, i+1, len(g.spots))
		series.Line, series.Markers = true, true
		chart.Series = append(chart.Series, series)
	}
	p.row(headers(0, names...)...)
	complete := true
	for _, spot := range g.spots {
		cells := []cell{number(spot, xlsx.Percentage)}
		for _, vol := range g.vols {
			t, found := g.cells[[2]float64{spot, vol}]
			complete = complete && (t.Complete || !found)
			if !found {
				t.PnL = math.NaN()
			}
			cells = append(cells, number(t.PnL, xlsx.Integer))
		}
		p.row(cells...)
	}
	p.HeatMaps = append(p.HeatMaps, grid.Range{Top: header + 1, Left: 1, Bottom: header + len(g.spots), Right: len(g.vols)})
	if !complete {
		p.line(text("Incomplete: some trades are left out. See "+catalog.ScenarioResults+".", xlsx.Muted))
	}
	p.addCharts(chart)
}

package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
)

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

func (g *pnlGrid) volNames() (names []string) {
	for _, vol := range g.vols {
		names = append(names, fmt.Sprintf("vol %+.4g pt", 100*vol))
	}
	return names
}

// addRows returns the row of their header, and the largest change.
func (g *pnlGrid) addRows(p *page) (header int, largest float64) {
	header = p.next()
	p.row(headers(0, append([]string{"Spot shift"}, g.volNames()...)...)...)
	for _, spot := range g.spots {
		cells := []cell{number(spot, xlsx.Percentage)}
		for _, vol := range g.vols {
			t, found := g.cells[[2]float64{spot, vol}]
			largest = max(largest, math.Abs(t.PnL))
			if !found {
				t.PnL = math.NaN()
			}
			cells = append(cells, number(t.PnL, xlsx.Integer))
		}
		p.row(cells...)
	}
	return header, largest
}

func gridTitle(currency string) string { return "P&L by spot and vol" + inCurrency(currency) }

func (g *pnlGrid) addHeatMap(p *page, currency string) {
	p.heading(gridTitle(currency))
	header, _ := g.addRows(p)
	cells := slices.Collect(maps.Values(g.cells))
	if slices.ContainsFunc(cells, func(t portfolio.ScenarioTotal) bool { return t.PnL < 0 }) { // or else 0 would be red
		p.HeatMaps = append(p.HeatMaps, grid.Range{Top: header + 1, Left: 1, Bottom: header + len(g.spots), Right: len(g.vols)})
	}
	if slices.ContainsFunc(cells, func(t portfolio.ScenarioTotal) bool { return !t.Complete }) {
		p.line(text("Incomplete: some trades are left out. See "+catalog.ScenarioResults+".", xlsx.Muted))
	}
}

func (g *pnlGrid) chart(p plots, currency string) xlsx.Chart {
	p.line(text(gridTitle(currency), xlsx.Heading))
	header, largest := g.addRows(p.page)
	p.line()
	chart := xlsx.Chart{
		Kind: xlsx.Scatter, Title: gridTitle(currency), XFormat: "0%", YFormat: axisFormat(largest),
		XLimits: &[2]float64{g.spots[0], g.spots[len(g.spots)-1]}, DataTab: p.name, Small: true,
	}
	for i := range g.vols {
		series := seriesOf(header, 0, i+1, len(g.spots))
		series.Line, series.Markers = true, true
		chart.Series = append(chart.Series, series)
	}
	return chart
}

package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A summary is the Summary tab as it is laid out: a first screen that always has the same rows, and the detail below.
type summary struct {
	*page
	*Report
	plots   plots
	wholes  []whole // those with most trades first
	listing []portfolio.Listed
	// The charts that other tabs show too.
	waterfalls, histograms []xlsx.Chart
}

// A whole is all that is reported in one currency.
type whole struct {
	*portfolio.Total
	strays int // failed rows with no currency, which may belong in it
	change *portfolio.Change
	risk   *portfolio.RiskLine

	scenarios         []portfolio.ScenarioTotal
	grid              *pnlGrid // nil if the scenarios make none
	byExpiry          []*portfolio.Total
	largest           []*portfolio.Total // underlyings, by cash delta
	hasAllUnderlyings bool               // among those
}

// The columns of Summary, which come to about 1,300 pixels.
const summaryColumns, firstWidth, otherWidth = 11, 24, 16

// mostWholes have charts, and fit beside the counts of trades.
const mostWholes = 4

func (r *Report) newSummary() *summary {
	s := &summary{page: newPage(catalog.Summary), Report: r, plots: r.newPlots(), listing: r.valuation.Listing()}
	s.Landscape, s.Lines = true, map[int]int{}
	s.widen(summaryColumns, otherWidth)
	s.widen(1, firstWidth)
	s.findWholes()
	s.breakDownWholes()
	s.addTitle()
	s.addHeadlines()
	isAllShown := s.addNotes()
	s.addChartRows()
	s.addTotalsByCurrency()
	for _, add := range []func(*whole){s.addChange, s.addWorstDays, s.addScenarios, s.addRisk} {
		for i := range s.wholes {
			add(&s.wholes[i])
		}
	}
	s.addTotalsByBook()
	if !isAllShown {
		s.addAssumed()
	}
	s.addReading()
	return s
}

func (s *summary) findWholes() {
	v := s.valuation
	totals, changes := v.ReportedTotals(portfolio.ByCurrency), []portfolio.Change(nil)
	if v.Previous != nil {
		changes = v.ReportedChanges()
	}
	for _, total := range totals {
		w := whole{Total: total, strays: straysOf(total, totals), risk: v.WholeRisk(total.Currency)}
		if i := slices.IndexFunc(changes, func(c portfolio.Change) bool { return c.Currency == total.Currency }); i >= 0 {
			w.change = &changes[i]
		}
		if total.Lacking[portfolio.Value] < total.Rows || len(totals) == 1 {
			s.wholes = append(s.wholes, w)
		}
	}
	for i, c := range changes { // whose last trade has been closed
		if !slices.ContainsFunc(totals, func(t *portfolio.Total) bool { return t.Currency == c.Currency }) {
			s.wholes = append(s.wholes, whole{Total: &portfolio.Total{Group: portfolio.Group{Currency: c.Currency}}, change: &changes[i]})
		}
	}
	slices.SortStableFunc(s.wholes, func(a, b whole) int { return b.Rows - a.Rows })
}

// breakDownWholes finds what both the charts and the tables show.
func (s *summary) breakDownWholes() {
	const mostUnderlyings = 12
	v := s.valuation
	byUnderlying, byExpiry := v.ReportedTotals(portfolio.ByUnderlying), v.ReportedTotals(portfolio.ByExpiry)
	for i := range s.wholes {
		w := &s.wholes[i]
		w.scenarios = v.ReportedScenarios(w.Currency)
		w.grid = findGrid(w.scenarios)
		w.byExpiry = w.among(byExpiry)
		underlyings := w.among(byUnderlying)
		slices.SortStableFunc(underlyings, func(a, b *portfolio.Total) int {
			return cmp.Compare(math.Abs(b.Risk[portfolio.CashDelta]), math.Abs(a.Risk[portfolio.CashDelta]))
		})
		w.largest = underlyings[:min(len(underlyings), mostUnderlyings)]
		w.hasAllUnderlyings = len(underlyings) <= mostUnderlyings
	}
}

// among returns the totals in its currency.
func (w *whole) among(totals []*portfolio.Total) []*portfolio.Total {
	return slices.DeleteFunc(slices.Clone(totals), func(t *portfolio.Total) bool { return t.Currency != w.Currency })
}

func straysOf(total *portfolio.Total, all []*portfolio.Total) int {
	if all[0].Currency != "" || total.Currency == "" {
		return 0
	}
	return all[0].Lacking[portfolio.Value]
}

func orNone(label string) string { return cmp.Or(label, "(none)") }

func inCurrency(currency string) string {
	if currency == "" {
		return ""
	}
	return ", " + currency
}

func unlessComplete(isComplete bool) string {
	if isComplete {
		return ""
	}
	return " (incomplete)"
}

// addChartRows has the three that matter most on the first screen, and up to three more below them.
func (s *summary) addChartRows() {
	const across, most = 3, 6
	var byWhole [][]xlsx.Chart
	for i := range s.wholes[:min(len(s.wholes), mostWholes)] {
		byWhole = append(byWhole, s.chartsOf(&s.wholes[i]))
	}
	var charts []xlsx.Chart
	for rank := range most {
		for _, some := range byWhole {
			charts = append(charts, some[min(rank, len(some)):min(rank+1, len(some))]...)
		}
	}
	for row := range slices.Chunk(charts[:min(len(charts), most)], across) {
		s.placeCharts(row, xlsx.SmallChartRows)
	}
}

// chartsOf returns them by how much they matter.
func (s *summary) chartsOf(w *whole) (charts []xlsx.Chart) {
	unit := inCurrency(w.Currency) + unlessComplete(w.Lacking[portfolio.Value]+w.strays == 0)
	if w.change != nil {
		waterfall := s.plots.waterfall(s.changeTitle(w)+unlessComplete(w.change.LeftOut == 0), s.causesOf(w.change), w.change.Now-w.change.Was)
		charts = append(charts, waterfall...)
		s.waterfalls = append(s.waterfalls, waterfall...)
	}
	if w.risk != nil {
		title := "P&L on " + literal.Count(len(w.risk.PnL), "past day") + inCurrency(w.Currency) + unlessComplete(w.risk.Complete())
		histogram := s.plots.histogram(title, w.risk)
		charts = append(charts, histogram...)
		s.histograms = append(s.histograms, histogram...)
	}
	if w.grid != nil {
		charts = append(charts, w.grid.chart(s.plots, w.Currency))
	}
	title := "Cash delta by underlying"
	if !w.hasAllUnderlyings {
		title = "The largest cash deltas"
	}
	return slices.Concat(charts,
		s.plots.bars(xlsx.Bars, title+unit, w.largest, portfolio.CashDelta, underlyingOf),
		s.plots.bars(xlsx.Columns, "Vega by expiry"+unit, w.byExpiry, portfolio.Vega1Pt, bucketOf))
}

func (s *summary) addAssumed() {
	s.heading(catalog.AllAssumedHeading)
	for _, a := range s.book.Assumed {
		s.paragraph(plain(literal.Count(a.Rows, "row")), a.Text)
	}
}

func (s *summary) addReading() {
	s.heading("How the input was read")
	for _, remark := range s.book.Remarks {
		style := xlsx.Bold
		if strings.HasPrefix(remark.Topic, " ") {
			style = xlsx.Muted
		}
		s.paragraph(text(remark.Topic, style), remark.Text)
	}
	for _, note := range s.footnotes {
		s.paragraph(text("Take note", xlsx.Doubtful), note)
	}
}

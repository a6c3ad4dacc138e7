package report

import (
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// summaryTab also returns its charts of the change in value, for Explain to show too.
func (r *Report) summaryTab() (tab xlsx.Tab, waterfalls []xlsx.Chart) {
	p := newPage(catalog.Summary)
	p.line(text("Valuation summary", xlsx.Title))
	p.line(text(r.book.File.Name, xlsx.Muted))
	p.line()
	r.addStatus(p)
	r.addAssumed(p)
	currencies := r.addTotals(p)
	if r.valuation.Previous != nil {
		waterfalls = r.addChange(p)
	}
	if r.valuation.Outcomes != nil {
		addScenarios(p, r.valuation, currencies)
	}
	addRisk(p, r.valuation, currencies)

	p.heading("How to read " + r.book.File.XLSX.NameFor(catalog.Results))
	for _, note := range catalog.ResultsTable.Notes() {
		p.paragraph(text(note.Term, xlsx.Bold), note.Meaning)
	}
	p.heading("How the input was read")
	for _, remark := range r.book.Remarks {
		style := xlsx.Bold
		if remark.Topic[0] == ' ' {
			style = xlsx.Muted
		}
		p.paragraph(text(remark.Topic, style), remark.Text)
	}
	for _, note := range r.footnotes {
		p.paragraph(text("Take note", xlsx.Doubtful), note)
	}
	return p.tab(), waterfalls
}

func (r *Report) addStatus(p *page) {
	v := r.valuation
	counts := v.Counts()
	p.row(text("Valuation date", xlsx.Bold), day(v.Settings.ValuationDate, xlsx.Day))
	p.extend(text(v.Settings.DateOrigin()+"; "+string(v.Settings.DayCount), xlsx.Muted))
	if clock := v.Settings.Clock(); clock != "" {
		p.row(text("Valuation time", xlsx.Bold), plain(clock), text("from "+v.Settings.Origins[catalog.ValuationTime.Name], xlsx.Muted))
	}
	p.row(text("Trades", xlsx.Bold), number(float64(counts.Rows), xlsx.Integer))
	errorsTab := r.book.File.XLSX.NameFor(catalog.Errors)
	for severity, n := range []int{counts.OK, counts.Warnings, counts.Errors} {
		style := xlsx.Plain
		if n > 0 {
			style = statusStyles[severity]
		}
		p.row(text(statusNames[severity], style), number(float64(n), xlsx.Integer))
		if severity > 0 && n > 0 {
			p.link(errorsTab, "A1", "see "+errorsTab)
		}
	}
	const mostNotes = 10
	notes := slices.DeleteFunc(slices.Clone(v.Problems), func(p portfolio.Problem) bool { return slices.Contains(r.footnotes, p.Fix) })
	for _, problem := range notes[:min(len(notes), mostNotes)] {
		p.paragraph(text("Take note", xlsx.Doubtful), problem.String())
	}
	if more := len(notes) - mostNotes; more > 0 {
		p.line(plain(""), text(fmt.Sprintf("and %d more on %s", more, errorsTab), xlsx.Muted))
	}
}

func (r *Report) addAssumed(p *page) {
	if len(r.book.Assumed) == 0 {
		return
	}
	p.heading("Assumed")
	for _, a := range r.book.Assumed {
		p.paragraph(plain(literal.Count(a.Rows, "row")), a.Text)
	}
}

// addTotals returns the currencies that are worth charts: the few with most trades.
func (r *Report) addTotals(p *page) (currencies []string) {
	byCurrency := r.valuation.Totals(portfolio.ByCurrency)
	// A failed row whose currency is unknown may belong in any of the totals.
	strays := 0
	if first := byCurrency[0]; first.Currency == "" && len(byCurrency) > 1 {
		strays = first.Lacking[portfolio.Value]
	}
	header := headers(3, slices.Concat([]string{"book", "underlying", "currency", "trades"}, portfolio.RiskNames[:])...)
	header = append(header, text("complete", xlsx.Header))

	p.heading("Totals by currency")
	p.row(header...)
	for _, total := range byCurrency {
		addTotal(p, total, "all", "all", xlsx.AmountBold, strays)
	}
	p.heading("Totals by book and underlying")
	p.row(header...)
	for _, total := range r.valuation.Totals(portfolio.ByBook) {
		addTotal(p, total, orNone(total.Book), orNone(total.Underlying), xlsx.Amount, 0)
	}
	const most = 4
	slices.SortStableFunc(byCurrency, func(a, b *portfolio.Total) int { return b.Rows - a.Rows })
	for _, total := range byCurrency {
		if len(currencies) < most && total.Lacking[portfolio.Value] < total.Rows {
			currencies = append(currencies, total.Currency)
		}
	}
	return currencies
}

func addTotal(p *page, total *portfolio.Total, book, underlying string, style xlsx.Style, strays int) {
	cells := []cell{plain(book), plain(underlying), plain(orNone(total.Currency)), number(float64(total.Rows), xlsx.Integer)}
	if total.Currency == "" {
		strays = 0
	}
	failed := total.Lacking[portfolio.Value]
	var gaps []string
	if failed > 0 {
		gaps = append(gaps, literal.Count(failed, "row")+" failed")
	}
	if strays > 0 {
		gaps = append(gaps, literal.Count(strays, "failed row")+" without a currency")
	}
	for m, x := range total.Risk {
		if total.Lacking[m] > failed {
			gaps = append(gaps, fmt.Sprintf("%d without %s", total.Lacking[m]-failed, portfolio.RiskNames[m]))
		}
		if total.Lacking[m]+strays > 0 {
			cells = append(cells, number(x, xlsx.AmountDoubtful))
		} else {
			cells = append(cells, number(x, style))
		}
	}
	if gaps == nil {
		p.row(append(cells, plain("yes"))...)
	} else {
		p.row(append(cells, text("incomplete: "+strings.Join(gaps, ", "), xlsx.Doubtful))...)
	}
}

package report

import (
	"cmp"
	"math"
	"slices"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
)

func orNone(label string) string { return cmp.Or(label, "(none)") }

func inCurrency(currency string) string {
	if currency == "" {
		return ""
	}
	return ", " + currency
}

// addRisk charts each currency's risk by underlying and by expiry.
func addRisk(p *page, v *portfolio.Valuation, currencies []string) {
	const mostUnderlyings = 12
	byUnderlying, byExpiry := v.Totals(portfolio.ByUnderlying), v.Totals(portfolio.ByExpiry)
	slices.SortStableFunc(byUnderlying, func(a, b *portfolio.Total) int {
		return cmp.Compare(math.Abs(b.Risk[portfolio.CashDelta]), math.Abs(a.Risk[portfolio.CashDelta]))
	})
	for _, currency := range currencies {
		only := func(totals []*portfolio.Total) []*portfolio.Total {
			return slices.DeleteFunc(slices.Clone(totals), func(t *portfolio.Total) bool { return t.Currency != currency })
		}
		underlyings, title := only(byUnderlying), "Risk by underlying and by expiry"+inCurrency(currency)
		if len(underlyings) > mostUnderlyings {
			underlyings, title = underlyings[:mostUnderlyings], title+" (the largest underlyings by cash delta)"
		}
		p.heading(title)
		delta := addRiskTable(p, "underlying", underlyings, portfolio.CashDelta,
			func(t *portfolio.Total) string { return orNone(t.Underlying) })
		vega := addRiskTable(p, "expiry", only(byExpiry), portfolio.Vega1Pt,
			func(t *portfolio.Total) string { return portfolio.Buckets[t.Bucket] })
		delta.Title, vega.Title = "Cash delta by underlying"+inCurrency(currency), "Vega by expiry"+inCurrency(currency)
		p.addCharts(delta, vega)
	}
}

// addRiskTable lines its figures up with the totals above, and returns a chart of one measure.
func addRiskTable(p *page, by string, totals []*portfolio.Total, measure int, label func(*portfolio.Total) string) xlsx.Chart {
	const before = 4 // columns before the measures
	header := p.next()
	p.row(headers(3, slices.Concat([]string{by, " ", " ", "trades"}, portfolio.RiskNames[:])...)...)
	for _, t := range totals {
		cells := []cell{plain(label(t)), plain(""), plain(""), number(float64(t.Rows), xlsx.Integer)}
		for m, x := range t.Risk {
			style := xlsx.Amount
			if t.Lacking[m] > 0 {
				style = xlsx.AmountDoubtful
			}
			cells = append(cells, number(x, style))
		}
		p.row(cells...)
	}
	return xlsx.Chart{Kind: xlsx.Columns, YFormat: "#,##0", Series: []xlsx.Series{seriesOf(header, 0, before+measure, len(totals))}}
}

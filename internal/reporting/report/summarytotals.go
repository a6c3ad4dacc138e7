package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/literal"
)

func (s *summary) addTotalsHeader(labels ...string) {
	cells := headers(3, slices.Concat(labels, []string{"Trades"})...)
	for _, name := range measureNames {
		cells = append(cells, text(name, xlsx.HeaderWrapped))
	}
	s.Lines[len(s.rows)] = 2
	s.line(append(cells, text("Complete", xlsx.Header))...)
}

func (s *summary) addTotalsByCurrency() {
	v := s.valuation
	totals := v.Totals(portfolio.ByCurrency)
	s.heading("Totals by currency")
	s.addTotalsHeader("Book", "Underlying", "In currency")
	var rates []string
	for _, total := range totals {
		s.addTotal(total, "all", "all", xlsx.AmountBold, straysOf(total, totals))
		if rate := v.FXRate(total.Currency); !math.IsNaN(rate) && total.Currency != v.Settings.ReportingCurrency && total.Currency != "" {
			rates = append(rates, fmt.Sprintf("%s at %.6g", total.Currency, rate))
		}
	}
	if rates != nil {
		s.line()
		s.paragraph(text("Converted to "+v.Settings.ReportingCurrency, xlsx.Bold), strings.Join(rates, ", "))
	}
}

func (s *summary) addTotalsByBook() {
	s.heading("Totals by book and underlying")
	s.addTotalsHeader("Book", "Underlying", "In currency")
	for _, total := range s.valuation.Totals(portfolio.ByBook) {
		s.addTotal(total, orNone(total.Book), orNone(total.Underlying), xlsx.Amount, 0)
	}
}

func (s *summary) addTotal(total *portfolio.Total, first, second string, style xlsx.Style, strays int) {
	cells := []cell{plain(first), plain(second), plain(orNone(total.Currency)), number(float64(total.Rows), xlsx.Integer)}
	failed := total.Lacking[portfolio.Value]
	var gaps []string
	switch {
	case failed > 0 && second == "" && s.valuation.Conversions != nil:
		gaps = append(gaps, literal.Count(failed, "row")+" left out")
	case failed > 0:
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
		s.row(append(cells, plain("yes"))...)
	} else {
		s.row(append(cells, text("incomplete: "+strings.Join(gaps, ", "), xlsx.Doubtful))...)
	}
}

func underlyingOf(t *portfolio.Total) string { return orNone(t.Underlying) }
func bucketOf(t *portfolio.Total) string     { return portfolio.Buckets[t.Bucket] }

// addRisk has no table of one row, which would only repeat the total.
func (s *summary) addRisk(w *whole) {
	add := func(title, by string, totals []*portfolio.Total, label func(*portfolio.Total) string) {
		if len(totals) < 2 {
			return
		}
		s.heading(title + inCurrency(w.Currency))
		s.addTotalsHeader(by, " ", "In currency")
		for _, t := range totals {
			s.addTotal(t, label(t), "", xlsx.Amount, 0)
		}
	}
	title := "Risk by underlying"
	if !w.hasAllUnderlyings {
		title = "Risk of the largest underlyings by cash delta"
	}
	add(title, "Underlying", w.largest, underlyingOf)
	add("Risk by expiry", "Expiry", w.byExpiry, bucketOf)
}

package report

import (
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
)

var explainStyles = map[string]xlsx.Style{"open": xlsx.Plain, "new": xlsx.Good, "changed": xlsx.Doubtful, "closed": xlsx.Muted,
	"error": xlsx.Bad}

// explainTab has a row for each trade. The totals, which its charts show, are on Summary.
func explainTab(v *portfolio.Valuation, waterfalls []xlsx.Chart) xlsx.Tab {
	lines := v.Explained
	t := longTable(catalog.ExplainTable.On(occasionsOf(v)), len(lines), func(w rowWriter, i int) {
		line := &lines[i]
		w.Text(line.Position.Label(), xlsx.Plain)
		w.Text(line.Status, explainStyles[line.Status])
		for _, label := range [...]string{line.Position.Book, line.Position.Underlying, line.Position.Currency} {
			w.Text(label, xlsx.Plain)
		}
		e := line.Estimates
		writeNumbers(w, xlsx.Amount, line.Was, line.Now, line.Now-line.Was)
		writeNumbers(w, xlsx.Amount, line.Causes[:portfolio.Dividends]...)
		writeNumbers(w, xlsx.Amount, e[0], e[1], e[2], e[3], e[0]+e[1]+e[2]+e[3])
		w.Text(strings.Join(line.Messages, " | "), xlsx.Plain)
		writeNumbers(w, xlsx.Amount, line.Causes[portfolio.Dividends])
		if v.Settings.ReportingCurrency != "" {
			rate, fx := v.FXChange(line)
			writeNumbers(w, xlsx.Amount, fx)
			writeNumbers(w, xlsx.Decimals6, rate)
			writeNumbers(w, xlsx.Amount, rate*(line.Now-line.Was)+fx)
		}
	})
	t.FrozenColumns = 2
	return withChartsBelow(t, waterfalls)
}

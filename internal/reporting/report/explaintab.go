package report

import (
	"fmt"
	"math"
	"strings"
	"time"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

var explainStyles = map[string]xlsx.Style{"open": xlsx.Plain, "new": xlsx.Good, "changed": xlsx.Doubtful, "closed": xlsx.Muted,
	"error": xlsx.Bad}

// explainTab has a row for each trade. The totals, which its charts show, are on Summary.
func explainTab(v *portfolio.Valuation, waterfalls []xlsx.Chart) xlsx.Tab {
	lines := v.Explained
	const mostRowsAbove = 100 // a chart under more would never be seen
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
	if len(lines) <= mostRowsAbove {
		for i, chart := range waterfalls {
			chart.Row, chart.Slot = t.Rows+2, i
			t.Charts = append(t.Charts, chart)
		}
	}
	return t
}

// addChange shows each currency's change in value by cause, and returns the charts.
func (r *Report) addChange(p *page) []xlsx.Chart {
	const mostCharts = 4
	var charts []xlsx.Chart
	since := r.valuation.Previous.Settings.ValuationDate.Format(time.DateOnly)
	for _, change := range r.valuation.Changes() {
		title := "Change in value since " + since + inCurrency(change.Currency)
		p.heading(title)
		chart := addWaterfall(p, &change)
		if change.LeftOut > 0 {
			p.line(text(fmt.Sprintf("Incomplete: %s not priced on one of the two days.", literal.Count(change.LeftOut, "trade")), xlsx.Muted))
		}
		if len(charts) < mostCharts {
			chart.Title = title
			p.addCharts(chart)
			chart.DataTab = r.book.File.XLSX.NameFor(catalog.Summary)
			charts = append(charts, chart)
		}
	}
	return charts
}

// causesInOrder has the moves of the market before those of the book.
var causesInOrder = [len(portfolio.Causes{})]int{
	portfolio.Time, portfolio.Spot, portfolio.Volatility, portfolio.Rates, portfolio.Dividends,
	portfolio.New, portfolio.Changed, portfolio.Closed, portfolio.Other,
}

// addWaterfall lists the causes, with the columns of a waterfall beside them. Stacked
// columns pile up on each side of zero apart, so a bar that crosses it is in two pieces.
func addWaterfall(p *page, c *portfolio.Change) xlsx.Chart {
	const firstHelper, green, red = 4, "3E9651", "C0392B"
	p.row(plain("previous value"), number(c.Was, xlsx.AmountBold))
	header := p.next()
	p.row(append(headers(1, "cause", "change", "Greek estimate"), plain(""), text("for the chart: base", xlsx.MutedFigure),
		text("gain above 0", xlsx.MutedFigure), text("gain below 0", xlsx.MutedFigure), text("loss above 0", xlsx.MutedFigure),
		text("loss below 0", xlsx.MutedFigure), text("total", xlsx.MutedFigure))...)
	helpers := func(values ...float64) (cells []cell) {
		for _, x := range values {
			cells = append(cells, number(x, xlsx.MutedFigure))
		}
		return cells
	}
	level, nan := 0.0, math.NaN()
	for _, k := range causesInOrder {
		part, estimate := c.Causes[k], nan
		if k < len(c.Estimates) {
			estimate = c.Estimates[k]
		}
		low, high := min(level, level+part), max(level, level+part)
		above, below := max(high, 0)-max(low, 0), min(low, 0)-min(high, 0)
		pieces := []float64{max(low, 0) + min(high, 0), above, below, nan, nan}
		level += part
		if part < 0 {
			pieces = []float64{pieces[0], nan, nan, above, below}
		}
		p.row(append([]cell{plain(portfolio.PartNames[k]), number(part, xlsx.Amount), number(estimate, xlsx.Amount), plain("")},
			helpers(pieces...)...)...)
	}
	p.row(append([]cell{text("total", xlsx.Bold), number(c.Now-c.Was, xlsx.AmountBold), plain(""), plain("")},
		helpers(nan, nan, nan, nan, nan, c.Now-c.Was)...)...)
	p.row(plain("value"), number(c.Now, xlsx.AmountBold))
	chart := xlsx.Chart{Kind: xlsx.StackedColumns, YFormat: "#,##0"}
	for i, colour := range []string{"", green, green, red, red, xlsx.Navy} {
		series := seriesOf(header, 0, firstHelper+i, len(c.Causes)+1)
		series.Colour, series.Invisible = colour, i == 0
		chart.Series = append(chart.Series, series)
	}
	return chart
}

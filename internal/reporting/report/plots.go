package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// plots are the hidden tab that holds the numbers of Summary's charts.
type plots struct {
	*page
	name string // of the tab
}

const green, red, blue = "3E9651", "C0392B", "2F5597"

func (r *Report) newPlots() plots {
	p := plots{page: newPage(catalog.ChartData), name: r.tabName(catalog.ChartData)}
	p.Hidden = true
	return p
}

// A column is one series of a chart. With no colour it is invisible.
type column struct {
	name, colour string
	values       []float64
}

func (p plots) add(kind xlsx.ChartKind, title string, labels []string, columns ...column) xlsx.Chart {
	p.line(text(title, xlsx.Heading))
	header, names, largest := p.next(), []string{"label"}, 0.0
	chart := xlsx.Chart{Kind: kind, Title: title, DataTab: p.name, Small: true}
	for i, c := range columns {
		series := seriesOf(header, 0, i+1, len(labels))
		series.Colour, series.Invisible = c.colour, c.colour == ""
		chart.Series = append(chart.Series, series)
		names = append(names, c.name)
	}
	p.row(headers(1, names...)...)
	for k, label := range labels {
		cells := []cell{plain(label)}
		for _, c := range columns {
			cells = append(cells, number(cmp.Or(c.values[k], math.NaN()), xlsx.Amount)) // a 0 would be drawn as a hairline
			largest = max(largest, zeroIfNaN(math.Abs(c.values[k])))
		}
		p.row(cells...)
	}
	p.line()
	chart.YFormat = axisFormat(largest)
	return chart
}

func zeroIfNaN(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// axisFormat keeps the labels of an axis short.
func axisFormat(largest float64) string {
	scaled := func(format string) string { return format + ";-" + format + ";0" }
	switch {
	case largest >= 1e10:
		return scaled(`#,##0,,,"bn"`)
	case largest >= 1e7:
		return scaled(`#,##0,,"m"`)
	case largest >= 1e6:
		return scaled(`0.0,,"m"`)
	case largest >= 1e4:
		return scaled(`#,##0,"k"`)
	case largest >= 10:
		return "#,##0"
	}
	return "General"
}

// bars charts one measure of some totals, unless that would be a lone bar.
func (p plots) bars(kind xlsx.ChartKind, title string, totals []*portfolio.Total, measure int, label func(*portfolio.Total) string) []xlsx.Chart {
	c := column{name: measureNames[measure], colour: blue}
	var labels []string
	for _, t := range totals {
		if x := zeroIfNaN(t.Risk[measure]); x != 0 {
			labels = append(labels, literal.Clip(label(t)))
			c.values = append(c.values, x)
		}
	}
	if len(labels) < 2 {
		return nil
	}
	return []xlsx.Chart{p.add(kind, title, labels, c)}
}

// waterfall leaves out the causes that are nothing. Stacked bars pile up on each side of zero apart, so one that
// crosses it is in two pieces.
func (p plots) waterfall(title string, causes []cause, total float64) []xlsx.Chart {
	causes = slices.DeleteFunc(slices.Clone(causes), func(c cause) bool { return !(math.Abs(c.change) >= 0.005) })
	if len(causes) < 2 {
		return nil
	}
	columns := []column{
		{name: "base"}, {name: "gain above 0", colour: green}, {name: "gain below 0", colour: green},
		{name: "loss above 0", colour: red}, {name: "loss below 0", colour: red}, {name: "total", colour: xlsx.Navy},
	}
	for i := range columns {
		columns[i].values = make([]float64, len(causes)+1)
	}
	var labels []string
	var level float64
	for k, c := range causes {
		low, high := min(level, level+c.change), max(level, level+c.change)
		pieces := columns[1:]
		if c.change < 0 {
			pieces = columns[3:]
		}
		columns[0].values[k] = max(low, 0) + min(high, 0)
		pieces[0].values[k], pieces[1].values[k] = max(high, 0)-max(low, 0), min(low, 0)-min(high, 0)
		labels = append(labels, c.name)
		level += c.change
	}
	columns[5].values[len(causes)] = total
	return []xlsx.Chart{p.add(xlsx.StackedBars, title, append(labels, "total"), columns...)}
}

// histogram has bins of a round width, each labelled by its middle, and the days at or past the value at risk in red.
func (p plots) histogram(title string, l *portfolio.RiskLine) []xlsx.Chart {
	const bins, step = 36, xlsx.HistogramLabels
	if len(l.PnL) < 2 {
		return nil
	}
	low, high := floats.Min(l.PnL), floats.Max(l.PnL)
	if !(high-low >= 0.01 && high-low < 1e100) {
		return nil
	}
	width := roundUp((high - low) / bins)
	first := step * math.Floor(math.Round(low/width)/step) // so that 0 has a label
	count := int(math.Round(high/width)-first) + 1
	columns := []column{{name: "days", colour: blue, values: make([]float64, count)}, {name: "at or past VaR", colour: red, values: make([]float64, count)}}
	for _, x := range l.PnL {
		c := &columns[0]
		if x <= -l.VaR {
			c = &columns[1]
		}
		c.values[int(math.Round(x/width)-first)]++
	}
	var labels []string
	for k := range count {
		labels = append(labels, shortAmount((first+float64(k))*width))
	}
	chart := p.add(xlsx.Histogram, title, labels, columns...)
	chart.YTitle, chart.YFormat = "days (red: at or past VaR)", "General"
	return []xlsx.Chart{chart}
}

// roundUp returns the next of 1, 2, 4 or 10 times a power of ten.
func roundUp(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	steps := []float64{1, 2, 4, 10, 20}
	return unit * steps[slices.IndexFunc(steps, func(step float64) bool { return step*unit >= x })]
}

// shortAmount is like -120k.
func shortAmount(x float64) string {
	suffix := ""
	for _, next := range []string{"k", "m", "bn"} {
		if math.Abs(x) >= 1000 {
			x, suffix = x/1000, next
		}
	}
	return fmt.Sprintf("%.4g%s", cmp.Or(x, 0), suffix)
}

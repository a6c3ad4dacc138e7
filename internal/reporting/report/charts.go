package report

import (
	"math"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
)

// addCharts puts charts side by side below the rows so far, and leaves room for them.
func (p *page) addCharts(charts ...xlsx.Chart) {
	p.line()
	p.placeCharts(charts, xlsx.ChartRows)
}

// placeCharts is addCharts with no gap, for charts that are so many rows high.
func (p *page) placeCharts(charts []xlsx.Chart, rows int) {
	for i, c := range charts {
		c.Row, c.Slot = p.next(), i
		p.Charts = append(p.Charts, c)
	}
	for range rows {
		p.line()
	}
}

func withChartsBelow(t xlsx.Tab, charts []xlsx.Chart) xlsx.Tab {
	const mostRowsAbove = 100 // a chart under more would never be seen
	if t.Rows > mostRowsAbove {
		return t
	}
	for i, chart := range charts {
		chart.Row, chart.Slot = t.Rows+2, i
		t.Charts = append(t.Charts, chart)
	}
	return t
}

// block is n cells down a column, below a header row.
func block(header, column, n int) grid.Range {
	return grid.Range{Top: header + 1, Left: column, Bottom: header + max(n, 1), Right: column}
}

// seriesOf plots column y against column x, and is named by the header of y.
func seriesOf(header, x, y, n int) xlsx.Series {
	return xlsx.Series{Name: block(header-1, y, 1), X: block(header, x, n), Y: block(header, y, n)}
}

func xySeries(header, x, n int, markers bool) xlsx.Series {
	s := seriesOf(header, x, x+1, n)
	s.Line, s.Markers = true, markers
	return s
}

// roundLimits widens a range to round numbers, for an axis.
func roundLimits(low, high float64) *[2]float64 {
	if !(high > low) {
		return nil
	}
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/2)))
	return &[2]float64{unit * math.Floor(low/unit), unit * math.Ceil(high/unit)}
}

package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/formats/grid"
)

// A ChartKind is a type of chart.
type ChartKind uint8

// The kinds of chart.
const (
	Columns ChartKind = iota
	StackedColumns
	Scatter
)

// A Chart is a native chart.
type Chart struct {
	Kind             ChartKind
	Title            string
	XTitle, YTitle   string
	XFormat, YFormat string
	LogX, LogY       bool
	XLimits, YLimits *[2]float64
	Series           []Series
	DataTab          string // where its cells are, if not on its own tab

	Row  int // of its top edge, from 1
	Slot int // how many charts stand to its left
}

// The size of every chart: in pixels, and in rows of the default height.
const (
	chartWidth, chartHeight = 500, 300
	ChartRows               = 16
)

// A Series is one line, or one set of columns.
type Series struct {
	Name      grid.Range // one cell
	X, Y      grid.Range
	Colour    string // RGB; empty takes the next of the palette
	Invisible bool   // for the base of a floating column
	Line      bool
	Markers   bool
}

var palette = []string{"2F5597", "E08A1E", "3E9651", "C0392B", "7D5BA6", "17A2B8", "7F7F7F"}

func solid(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

func chartText(text string, size float64) excelize.ChartTitle {
	if text == "" {
		return excelize.ChartTitle{}
	}
	font := &excelize.Font{Size: size, Bold: size > 10, Color: Navy, Family: "Calibri"}
	return excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: strings.Map(printable, text), Font: font}}}
}

func printable(r rune) rune {
	if r < ' ' {
		return ' '
	}
	return r
}

func chartAxis(title, format string, log bool, limits *[2]float64) excelize.ChartAxis {
	axis := excelize.ChartAxis{
		Title: chartText(title, 9), NumFmt: excelize.ChartNumFmt{CustomNumFmt: format},
		TickLabelPosition: excelize.ChartTickLabelLow, Font: excelize.Font{Color: "404040", Size: 9},
	}
	if log {
		axis.LogBase = 10
	}
	if limits != nil {
		axis.Minimum, axis.Maximum = &limits[0], &limits[1]
	}
	return axis
}

func (c *Chart) options(tab string) *excelize.Chart {
	tab = cmp.Or(c.DataTab, tab)
	o := &excelize.Chart{
		Type:  [...]excelize.ChartType{Columns: excelize.Col, StackedColumns: excelize.ColStacked, Scatter: excelize.Scatter}[c.Kind],
		Title: chartText(c.Title, 11), VaryColors: new(false), GapWidth: new(uint(60)), ShowBlanksAs: "gap",
		XAxis: chartAxis(c.XTitle, c.XFormat, c.LogX, c.XLimits), YAxis: chartAxis(c.YTitle, c.YFormat, c.LogY, c.YLimits),
		Legend: excelize.ChartLegend{Position: "bottom"},
	}
	o.YAxis.MajorGridLines = true
	if len(c.Series) == 1 || c.Kind == StackedColumns {
		o.Legend.Position = "none"
	}
	for i, s := range c.Series {
		fill := solid(palette[i%len(palette)])
		if s.Colour != "" {
			fill = solid(s.Colour)
		}
		series := excelize.ChartSeries{
			Name: absolute(tab, s.Name), Categories: absolute(tab, s.X), Values: absolute(tab, s.Y),
			Fill: fill, Marker: excelize.ChartMarker{Symbol: "none"},
		}
		if s.Invisible {
			series.Fill = excelize.Fill{Type: "pattern"}
		}
		if s.Line {
			series.Line = excelize.LineOptions{Type: excelize.LineSolid, Width: 1.75}
		}
		if s.Markers {
			series.Marker = excelize.ChartMarker{Symbol: "circle", Size: 5, Fill: fill}
		}
		o.Series = append(o.Series, series)
	}
	return o
}

// drawCharts has excelize draw the charts in a scratch workbook, and returns the
// XML of each.
func drawCharts(tab string, charts []Chart) (parts []string, err error) {
	scratch := excelize.NewFile()
	defer func() { err = errors.Join(err, scratch.Close()) }()
	for i := range charts {
		if err := scratch.AddChart("Sheet1", "A1", charts[i].options(tab)); err != nil {
			return nil, fmt.Errorf("drawing %q: %w", charts[i].Title, err)
		}
		part, _ := scratch.Pkg.Load(fmt.Sprintf("xl/charts/chart%d.xml", i+1))
		xml, ok := part.([]byte)
		if !ok {
			return nil, fmt.Errorf("drawing %q: no chart part", charts[i].Title)
		}
		if charts[i].LogX { // excelize has a logarithmic scale for the second axis only
			xml = bytes.Replace(xml, []byte("<scaling>"), []byte(`<scaling><logBase val="10"/>`), 1)
		}
		parts = append(parts, string(xml))
	}
	return parts, nil
}

// drawingXML places the charts on the tab. Chart i has the relationship rId(i+1).
func drawingXML(charts []Chart, widths []float64) string {
	const drawingML, emuPerPixel = "http://schemas.openxmlformats.org/drawingml/2006/", 9525
	var xml strings.Builder
	xml.WriteString(xmlHeader + `<xdr:wsDr xmlns:xdr="` + drawingML + `spreadsheetDrawing" xmlns:a="` + drawingML + `main">`)
	for i, c := range charts {
		column, offset := columnAt(c.Slot*(chartWidth+10), widths)
		fmt.Fprintf(&xml, `<xdr:oneCellAnchor><xdr:from><xdr:col>%d</xdr:col><xdr:colOff>%d</xdr:colOff><xdr:row>%d</xdr:row><xdr:rowOff>0</xdr:rowOff></xdr:from>`+
			`<xdr:ext cx="%d" cy="%d"/><xdr:graphicFrame macro=""><xdr:nvGraphicFramePr><xdr:cNvPr id="%d" name="Chart %d"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>`+
			`<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm><a:graphic><a:graphicData uri="`+drawingML+`chart">`+
			`<c:chart xmlns:c="`+drawingML+`chart" xmlns:r="`+relNamespace+`" r:id="rId%[7]d"/></a:graphicData></a:graphic></xdr:graphicFrame><xdr:clientData/></xdr:oneCellAnchor>`,
			column, offset*emuPerPixel, c.Row-1, chartWidth*emuPerPixel, chartHeight*emuPerPixel, i+2, i+1)
	}
	return xml.String() + "</xdr:wsDr>"
}

// columnAt returns the column that a distance from the left edge falls in, and the
// rest of that distance, in pixels.
func columnAt(pixels int, widths []float64) (column, offset int) {
	const perCharacter, defaultWidth = 7, 64
	for ; ; column++ {
		width := defaultWidth
		if column < len(widths) {
			width = max(int(widths[column]*perCharacter), 1)
		}
		if pixels < width {
			return column, pixels
		}
		pixels -= width
	}
}

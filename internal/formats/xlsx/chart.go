package xlsx

import (
	"cmp"
	"fmt"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// A ChartKind is a type of chart.
type ChartKind uint8

// The kinds of chart.
const (
	Columns ChartKind = iota
	Scatter
	Bars // across, so that long labels have room
	StackedBars
	Histogram // stacked columns that touch, with some of their labels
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

	Row   int  // of its top edge, from 1
	Slot  int  // how many charts stand to its left
	Small bool // so that three fit on a screen
}

func (c *Chart) isAcross() bool { return c.Kind == Bars || c.Kind == StackedBars }
func (c *Chart) isStacked() bool {
	return c.Kind == StackedBars || c.Kind == Histogram
}

// size is in pixels.
func (c *Chart) size() (width, height int) {
	if c.Small {
		return 420, 252
	}
	return 500, 300
}

// The rows of the default height that a chart takes.
const (
	ChartRows      = 16
	SmallChartRows = 13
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

const (
	drawingML   = "http://schemas.openxmlformats.org/drawingml/2006/"
	labelColour = "404040"
	ruleColour  = "D9D9D9"
)

// A chartWriter writes the part of one chart (ECMA-376 part 1, 21.2).
type chartWriter struct {
	*Chart
	percent string                  // the sign that strict OOXML puts after a percentage
	cells   func(grid.Range) string // the reference to some of its data
}

func (c chartWriter) xml() string {
	legend := `<c:legend><c:legendPos val="b"/><c:overlay val="0"/>` + labelsXML + `</c:legend>`
	return xmlHeader + `<c:chartSpace xmlns:c="` + drawingML + `chart" xmlns:a="` + drawingML + `main"><c:roundedCorners val="0"/><c:chart>` +
		titleXML(c.Title, `sz="1100" b="1"`) + when(c.Title == "", `<c:autoTitleDeleted val="1"/>`) +
		`<c:plotArea><c:layout/>` + c.plot() + c.xAxis() + c.yAxis() + `</c:plotArea>` +
		when(len(c.Series) > 1 && !c.isStacked(), legend) + `<c:plotVisOnly val="0"/><c:dispBlanksAs val="gap"/></c:chart>` +
		`<c:spPr>` + fillXML("FFFFFF") + ruleXML + `</c:spPr></c:chartSpace>`
}

func (c chartWriter) plot() string {
	const mostSeries = 255 // Excel's limit
	const axes = `<c:axId val="1"/><c:axId val="2"/>`
	var series strings.Builder
	series.WriteString(`<c:varyColors val="0"/>`)
	for i, s := range c.Series[:min(len(c.Series), mostSeries)] {
		fill := fillXML(cmp.Or(s.Colour, palette[i%len(palette)]))
		if s.Invisible {
			fill = noFill
		}
		fmt.Fprintf(&series, `<c:ser><c:idx val="%d"/><c:order val="%[1]d"/>%s`, i, c.data("tx", "strRef", s.Name))
		if c.Kind == Scatter {
			series.WriteString(c.points(s, fill))
		} else {
			series.WriteString(`<c:spPr>` + fill + `</c:spPr><c:invertIfNegative val="0"/>`)
			series.WriteString(c.data("cat", "strRef", s.X) + c.data("val", "numRef", s.Y))
		}
		series.WriteString(`</c:ser>`)
	}
	if c.Kind == Scatter {
		return `<c:scatterChart><c:scatterStyle val="lineMarker"/>` + series.String() + axes + `</c:scatterChart>`
	}
	return `<c:barChart><c:barDir val="` + cmp.Or(when(c.isAcross(), "bar"), "col") + `"/>` +
		`<c:grouping val="` + cmp.Or(when(c.isStacked(), "stacked"), "clustered") + `"/>` + series.String() +
		`<c:gapWidth val="` + cmp.Or(when(c.Kind == Histogram, "8"), "60") + c.percent + `"/>` +
		when(c.isStacked(), `<c:overlap val="100`+c.percent+`"/>`) + axes + `</c:barChart>`
}

func (c chartWriter) points(s Series, fill string) string {
	marker := `<c:symbol val="none"/>`
	if s.Markers {
		marker = `<c:symbol val="circle"/><c:size val="5"/><c:spPr>` + fill + `<a:ln>` + noFill + `</a:ln></c:spPr>`
	}
	return `<c:spPr><a:ln w="22225" cap="rnd">` + cmp.Or(when(s.Line, fill), noFill) + `</a:ln></c:spPr><c:marker>` + marker + `</c:marker>` +
		c.data("xVal", "numRef", s.X) + c.data("yVal", "numRef", s.Y) + `<c:smooth val="0"/>`
}

func (c chartWriter) data(element, kind string, r grid.Range) string {
	return fmt.Sprintf(`<c:%s><c:%s><c:f>%s</c:f></c:%[2]s></c:%[1]s>`, element, kind, xmlscan.Escape(c.cells(r)))
}

// HistogramLabels is how many columns of a histogram there are to each label.
const HistogramLabels = 5

func (c chartWriter) xAxis() string {
	scaling, side := scalingXML(c.LogX, c.XLimits), "b"
	if c.isAcross() { // from the top down
		scaling, side = `<c:scaling><c:orientation val="maxMin"/></c:scaling>`, "l"
	}
	axis := `<c:axId val="1"/>` + scaling + `<c:delete val="0"/><c:axPos val="` + side + `"/>` +
		axisXML(c.XTitle, c.XFormat, "low") + `<c:crossAx val="2"/><c:crosses val="autoZero"/>`
	if c.Kind == Scatter {
		return `<c:valAx>` + axis + `<c:crossBetween val="midCat"/></c:valAx>`
	}
	return `<c:catAx>` + axis + `<c:auto val="0"/><c:lblAlgn val="ctr"/>` + when(c.isAcross(), `<c:tickLblSkip val="1"/>`) +
		when(c.Kind == Histogram, fmt.Sprintf(`<c:tickLblSkip val="%d"/>`, HistogramLabels)) + `<c:noMultiLvlLbl val="0"/></c:catAx>`
}

func (c chartWriter) yAxis() string {
	side, labels := "l", "low"
	if c.isAcross() {
		side, labels = "t", "high"
	}
	return `<c:valAx><c:axId val="2"/>` + scalingXML(c.LogY, c.YLimits) + `<c:delete val="0"/><c:axPos val="` + side + `"/>` +
		`<c:majorGridlines><c:spPr>` + ruleXML + `</c:spPr></c:majorGridlines>` + upright(axisXML(c.YTitle, c.YFormat, labels)) +
		`<c:crossAx val="1"/><c:crosses val="autoZero"/><c:crossBetween val="` + cmp.Or(when(c.Kind == Scatter, "midCat"), "between") +
		`"/></c:valAx>`
}

// upright makes a program show fewer labels, where it would slant them.
func upright(axis string) string {
	return strings.Replace(axis, `<c:txPr><a:bodyPr/>`, `<c:txPr><a:bodyPr rot="0" vert="horz"/>`, 1)
}

// scalingXML leaves limits that are not two rising numbers to Excel.
func scalingXML(log bool, limits *[2]float64) string {
	xml := `<c:scaling>` + when(log, `<c:logBase val="10"/>`) + `<c:orientation val="minMax"/>`
	if limits != nil && limits[0] < limits[1] && limits[1]-limits[0] < 1e300 {
		xml += fmt.Sprintf(`<c:max val="%.15g"/><c:min val="%.15g"/>`, limits[1], limits[0])
	}
	return xml + `</c:scaling>`
}

func axisXML(title, format, labels string) string {
	return titleXML(title, `sz="900" b="0"`) + `<c:numFmt formatCode="` + xmlscan.Escape(cmp.Or(format, "General")) + `" sourceLinked="0"/>` +
		`<c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="` + labels + `"/><c:spPr>` + ruleXML + `</c:spPr>` + labelsXML
}

func titleXML(text, font string) string {
	const longest = 255 // Excel's limit
	if text == "" {
		return ""
	}
	letters := []rune(strings.Map(printable, text))
	return `<c:title><c:tx><c:rich><a:bodyPr/><a:p><a:r><a:rPr ` + font + `>` + fillXML(Navy) + typeface + `</a:rPr><a:t>` +
		xmlscan.Escape(string(letters[:min(len(letters), longest)])) + `</a:t></a:r></a:p></c:rich></c:tx><c:overlay val="0"/></c:title>`
}

func printable(r rune) rune {
	if r < ' ' || r == 0xfffe || r == 0xffff {
		return ' '
	}
	return r
}

const (
	noFill   = `<a:noFill/>`
	typeface = `<a:latin typeface="Calibri"/>`
)

var (
	ruleXML   = `<a:ln w="9525">` + fillXML(ruleColour) + `</a:ln>`
	labelsXML = `<c:txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="900">` + fillXML(labelColour) + typeface +
		`</a:defRPr></a:pPr><a:endParaRPr lang="en-US"/></a:p></c:txPr>`
)

func fillXML(colour string) string {
	return `<a:solidFill><a:srgbClr val="` + colour + `"/></a:solidFill>`
}

package xlsx

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// chartName begins the name of each of our charts, which tells it from the owner's.
const chartName = "deskpricer chart "

const drawingNamespaces = `xmlns:xdr="` + drawingML + `spreadsheetDrawing" xmlns:a="` + drawingML + `main"`

// A drawing is the part that holds the charts, pictures and slicers of one tab.
type drawing struct {
	part string
	root *xmlscan.Element
	rels relationships
}

// addCharts draws our charts, beside whatever the owner has drawn on the tab.
func (g *grafter) addCharts(s *worksheet) {
	d := s.drawing
	if d == nil && len(s.Charts) == 0 {
		return
	}
	if d == nil {
		d = &drawing{part: g.newPart("drawings/drawing", "drawing"), root: element(g.dialect(`<xdr:wsDr ` + drawingNamespaces + `/>`))}
		d.rels = g.noRelationships(d.part)
		s.elements["drawing"] = `<drawing r:id="` + s.rels.add(g.dialect(relNamespace+"/drawing"), d.part) + `"/>`
	}
	lastID := 1
	for shape := range d.root.Find("cNvPr") {
		id, _ := strconv.Atoi(shape.Attr("id")) // a bad one is no rival
		lastID = max(lastID, id)
	}
	for i := range s.Charts {
		c := &s.Charts[i]
		cells := func(r grid.Range) string { return g.chartData(cmp.Or(c.DataTab, s.name), r) }
		part := g.newPart("charts/chart", "drawingml.chart")
		g.put(part, g.dialect(chartWriter{Chart: c, percent: when(g.strict, "%"), cells: cells}.xml()))
		link := d.rels.add(g.dialect(relNamespace+"/chart"), part)
		d.root.Children = append(d.root.Children, element(g.dialect(anchorXML(c, s.Widths, i+1, lastID+i+1, link))))
	}
	g.put(d.part, xmlHeader+d.root.XML())
	g.keepLinks(d.part, d.rels)
}

// chartData refers to cells of one of our tabs, whose columns the owner's may have moved.
func (g *grafter) chartData(tab string, r grid.Range) string {
	for _, s := range g.sheets {
		if strings.EqualFold(s.name, tab) {
			r = s.placed(r)
		}
	}
	return absolute(tab, r)
}

func anchorXML(c *Chart, widths []float64, number, id int, link string) string {
	const emuPerPixel, rowPixels = 9525, 20
	width, height := c.size()
	corner := func(name string, pixels, row, below int) string {
		column, offset := columnAt(pixels, widths)
		return fmt.Sprintf(`<xdr:%s><xdr:col>%d</xdr:col><xdr:colOff>%d</xdr:colOff><xdr:row>%d</xdr:row><xdr:rowOff>%d</xdr:rowOff></xdr:%[1]s>`,
			name, column, offset*emuPerPixel, row, below*emuPerPixel)
	}
	left, kind := c.Slot*(width+10), "oneCellAnchor"
	end := fmt.Sprintf(`<xdr:ext cx="%d" cy="%d"/>`, width*emuPerPixel, height*emuPerPixel)
	if c.Small { // it keeps to its columns, however wide the font makes them
		kind, end = "twoCellAnchor", corner("to", left+width, c.Row-1+height/rowPixels, height%rowPixels)
	}
	return fmt.Sprintf(`<xdr:%s `+drawingNamespaces+`>%s<xdr:graphicFrame macro="">`+
		`<xdr:nvGraphicFramePr><xdr:cNvPr id="%d" name="`+chartName+`%d"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>`+
		`<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm><a:graphic><a:graphicData uri="`+drawingML+`chart">`+
		`<c:chart xmlns:c="`+drawingML+`chart" xmlns:r="`+relNamespace+`" r:id="%s"/></a:graphicData></a:graphic></xdr:graphicFrame>`+
		`<xdr:clientData/></xdr:%[1]s>`,
		kind, corner("from", left, c.Row-1, 0)+end, id, number, link)
}

// element parses XML of our own making.
func element(xml string) *xmlscan.Element { return mustParse(xml).Root }

func mustParse(xml string) *xmlscan.Document {
	doc, err := xmlscan.Parse([]byte(xml))
	if err != nil {
		panic(err)
	}
	return doc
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

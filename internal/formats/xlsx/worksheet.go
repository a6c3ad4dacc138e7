package xlsx

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// A worksheet is a Tab with its place in the workbook.
type worksheet struct {
	*Tab
	name, part string
	index      int // in tab order
	selected   bool
	rels       relationships
	elements   map[string]string // the XML of what follows the rows, by name
	size       *pageSize         // of a page, before the owner's cells join it

	// What a move has kept of the owner's.
	namespaces, codeName string
	ownersLinks          string
	lastPriority         int // of the conditional formats
	drawing              *drawing
	columnLooks          map[int]columnLook
	columnAt             []int // where each of our columns stands; nil if in its own place
	headerSums           []int
	reach                int        // the number of columns, with the margin
	filtered             grid.Range // if not the whole tab
	unfiltered           bool       // as an Excel table has the filter
}

type columnLook struct {
	width  float64
	style  int
	hidden bool
}

// afterRows is the schema's sequence of the children of worksheet that follow sheetData.
var afterRows = strings.Fields(`sheetProtection protectedRanges scenarios autoFilter dataConsolidate customSheetViews mergeCells
	phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks
	customProperties cellWatches smartTags drawing legacyDrawing legacyDrawingHF drawingHF picture oleObjects controls
	webPublishItems tableParts extLst`)

func (s *worksheet) extent() grid.Range {
	return grid.Range{Top: 1, Bottom: max(s.Rows, 1), Right: max(len(s.Widths), s.reach, 1) - 1}
}

func (s *worksheet) filter() grid.Range { return cmp.Or(s.filtered, s.extent()) }

// placed returns where some of our cells stand among the owner's columns.
func (s *worksheet) placed(r grid.Range) grid.Range {
	if r.Right < len(s.columnAt) {
		r.Left, r.Right = s.columnAt[r.Left], s.columnAt[r.Right]
	}
	return r
}

// head is all that the schema puts before the rows.
func (s *worksheet) head() string {
	var xml strings.Builder
	xml.WriteString(xmlHeader + `<worksheet xmlns="` + mainNamespace + `" xmlns:r="` + relNamespace + `"` + s.namespaces + `>`)
	xml.WriteString(`<sheetPr` + when(s.codeName != "", ` codeName="`+xmlscan.Escape(s.codeName)+`"`) + `>`)
	xml.WriteString(when(!s.Owners, `<tabColor rgb="FF`+Navy+`"/>`) + `<pageSetUpPr fitToPage="1"/></sheetPr>`)
	fmt.Fprintf(&xml, `<dimension ref="%s"/><sheetViews><sheetView%s%s workbookViewId="0">`,
		rangeName(s.extent()), when(!s.Table && !s.Owners, ` showGridLines="0"`), when(s.selected, ` tabSelected="1"`))
	if s.Table {
		pane, split := "bottomLeft", ""
		if s.FrozenColumns > 0 {
			pane, split = "bottomRight", fmt.Sprintf(` xSplit="%d"`, s.FrozenColumns)
		}
		fmt.Fprintf(&xml, `<pane%s ySplit="1" topLeftCell="%s" activePane="%s" state="frozen"/><selection pane="%[3]s"/>`,
			split, grid.CellName(2, s.FrozenColumns), pane)
	}
	xml.WriteString(`</sheetView></sheetViews><sheetFormatPr defaultRowHeight="15"/>`)
	return xml.String() + s.columnsXML() + "<sheetData>"
}

func (s *worksheet) columnsXML() string {
	const defaultWidth, widest = 9.1, 255
	columns := maps.Clone(s.columnLooks)
	for i, width := range s.Widths {
		look := columns[i]
		look.width = cmp.Or(look.width, width)
		columns[i] = look
	}
	var xml strings.Builder
	for _, i := range slices.Sorted(maps.Keys(columns)) {
		look := columns[i]
		fmt.Fprintf(&xml, `<col min="%d" max="%[1]d" width="%.1f"%s%s customWidth="1"/>`, i+1, min(cmp.Or(look.width, defaultWidth), widest),
			when(look.style > 0, fmt.Sprintf(` style="%d"`, look.style)), when(look.hidden, ` hidden="1"`))
	}
	return when(len(columns) > 0, "<cols>"+xml.String()+"</cols>")
}

// heatMapLow is the colour of the worst value, by which a later run knows a heat map for ours.
const heatMapLow = "FFF4A9A3"

// tail is all that the schema puts after the rows.
func (s *worksheet) tail() string {
	elements := maps.Clone(s.elements)
	elements["autoFilter"] = when(s.Table && !s.unfiltered, `<autoFilter ref="`+rangeName(s.filter())+`"/>`)
	for i, block := range s.HeatMaps {
		elements["conditionalFormatting"] += fmt.Sprintf(`<conditionalFormatting sqref="%s"><cfRule type="colorScale" priority="%d">`+
			`<colorScale><cfvo type="min"/><cfvo type="num" val="0"/><cfvo type="max"/><color rgb="`+heatMapLow+`"/><color rgb="FFFFFFFF"/>`+
			`<color rgb="FF94D1A2"/></colorScale></cfRule></conditionalFormatting>`, rangeName(s.placed(block)), s.lastPriority+i+1)
	}
	elements["hyperlinks"] = s.linksXML()
	elements["pageMargins"] = `<pageMargins left="0.4" right="0.4" top="0.5" bottom="0.5" header="0.3" footer="0.3"/>`
	orientation := cmp.Or(when(s.Table || s.Owners || s.Landscape, "landscape"), "portrait")
	elements["pageSetup"] = cmp.Or(elements["pageSetup"], `<pageSetup paperSize="9" fitToHeight="0" orientation="`+orientation+`"/>`)

	var xml strings.Builder
	for _, name := range afterRows {
		xml.WriteString(elements[name])
	}
	return "</sheetData>" + xml.String() + "</worksheet>"
}

func (s *worksheet) linksXML() string {
	const maxLinks = 65530 // Excel's limit
	var xml strings.Builder
	xml.WriteString(s.ownersLinks)
	room := max(maxLinks-strings.Count(s.ownersLinks, " ref="), 0)
	for _, link := range s.Links[:min(len(s.Links), room)] {
		column := s.placed(grid.Range{Left: link.Column, Right: link.Column}).Left
		fmt.Fprintf(&xml, `<hyperlink ref="%s" location="%s"/>`, grid.CellName(link.Row, column),
			strings.ReplaceAll(string(appendEscaped(nil, quoteTab(link.Tab)+"!"+link.Cell)), `"`, xmlscan.Escape(`"`)))
	}
	return when(xml.Len() > 0, "<hyperlinks>"+xml.String()+"</hyperlinks>")
}

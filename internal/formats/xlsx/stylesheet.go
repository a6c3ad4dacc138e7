package xlsx

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/xmlscan"
)

// styleOrder is the schema's sequence of the children of styleSheet.
var styleOrder = []string{
	"numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "tableStyles", "colors", "extLst",
}

const (
	emptyStyles = xmlHeader + `<styleSheet xmlns="` + mainNamespace + `"/>`
	noBorder    = `<border/>` // strict OOXML has other names for the sides
	baseStyle   = `<xf numFmtId="0" fontId="0" fillId="0" borderId="0"`
)

// A styleList is one of the lists of a style sheet, with what is added to it.
type styleList struct {
	doc     *xmlscan.Document
	name    string
	element *xmlscan.Element
	items   []string // as written
	added   []string // without prefixes
}

// newStyleList pads the list with the defaults that Excel takes for granted.
func newStyleList(doc *xmlscan.Document, name string, defaults ...string) *styleList {
	l := &styleList{doc: doc, name: name, element: doc.Root.Child(name)}
	for _, e := range l.element.Elements() {
		l.items = append(l.items, doc.Source(e))
	}
	for _, xml := range defaults[min(len(l.items), len(defaults)):] {
		l.add(xml)
	}
	return l
}

func (l *styleList) add(xml string) int {
	l.items, l.added = append(l.items, l.doc.Root.Prefixed(xml)), append(l.added, xml)
	return len(l.items) - 1
}

// index finds an item or adds it, so that a second run adds nothing.
func (l *styleList) index(xml string) int {
	if i := slices.Index(l.items, l.doc.Root.Prefixed(xml)); i >= 0 {
		return i
	}
	return l.add(xml)
}

func (l *styleList) save() {
	added := strings.Join(l.added, "")
	switch {
	case added == "":
	case l.element == nil:
		l.doc.Insert(l.doc.Root, styleOrder, l.name, fmt.Sprintf(`<%s count="%d">%s</%[1]s>`, l.name, len(l.items), added))
	default:
		l.doc.Append(l.element, added)
		l.doc.SetAttr(l.element, "count", strconv.Itoa(len(l.items)))
	}
}

// addStyles puts our looks into a style sheet, and returns the index of each.
func addStyles(doc *xmlscan.Document) (indexes [styleCount]int) {
	formats := newStyleList(doc, "numFmts")
	fonts := newStyleList(doc, "fonts", `<font><sz val="11"/><name val="Calibri"/></font>`)
	fills := newStyleList(doc, "fills", `<fill><patternFill patternType="none"/></fill>`, `<fill><patternFill patternType="gray125"/></fill>`)
	borders := newStyleList(doc, "borders", noBorder)
	named := newStyleList(doc, "cellStyleXfs", baseStyle+"/>")
	cells := newStyleList(doc, "cellXfs", baseStyle+` xfId="0"/>`)

	formatIDs, lastID := map[string]int{"": 0, "General": 0}, lastFormatID(doc.Root)
	for _, e := range formats.element.Elements() {
		if id, err := strconv.Atoi(e.Attr("numFmtId")); err == nil && e.Attr("formatCode") != "" {
			formatIDs[e.Attr("formatCode")] = id
		}
	}
	for style, l := range looks {
		if _, known := formatIDs[l.format]; !known {
			lastID++
			formatIDs[l.format] = lastID
			formats.add(fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%s"/>`, lastID, xmlscan.Escape(l.format)))
		}
		fill := 0
		if l.fill != "" {
			fill = fills.index(`<fill><patternFill patternType="solid"><fgColor rgb="FF` + l.fill + `"/>` +
				`<bgColor indexed="64"/></patternFill></fill>`)
		}
		indexes[style] = cells.index(fmt.Sprintf(
			`<xf numFmtId="%d" fontId="%d" fillId="%d" borderId="0" xfId="0"%s`+
				` applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1">%s</xf>`,
			formatIDs[l.format], fonts.index(l.fontXML()), fill, when(l.asQuoted, ` quotePrefix="1"`), l.alignmentXML()))
	}
	for _, list := range []*styleList{formats, fonts, fills, borders, named, cells} {
		list.save()
	}
	return indexes
}

// lastFormatID returns the highest number format id in use anywhere under e, or
// the last of those that Excel reserves.
func lastFormatID(e *xmlscan.Element) int {
	last, _ := strconv.Atoi(e.Attr("numFmtId")) // most elements have none
	for _, child := range e.Elements() {
		last = max(last, lastFormatID(child))
	}
	return max(last, 163)
}

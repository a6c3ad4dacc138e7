package xlsx

import (
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/xmlscan"
)

// A styleClass is what a cell's style says of who wrote the cell.
type styleClass uint8

const (
	ownersStyle styleClass = iota
	ourStyle
	ourLinkStyle
	paintedStyle // ours, with a fill of the owner's
)

// classOfStyle goes by what Excel and LibreOffice keep when they renumber the styles.
func classOfStyle(xf *xmlscan.Element, fonts, fills []*xmlscan.Element) styleClass {
	font, fill := styleItem(xf, fonts, "fontId"), styleItem(xf, fills, "fillId").Child("patternFill")
	size, _ := strconv.Atoi(font.Child("sz").Attr("val")) // a fraction is no size of ours
	colour := strings.TrimPrefix(fill.Child("fgColor").Attr("rgb"), "FF")
	switch {
	case xf.Child("alignment").Attr("vertical") != "center" || font.Child("name").Attr("val") != "Calibri",
		!slices.ContainsFunc(looks[:], func(l look) bool { return l.fontSize() == size }):
		return ownersStyle
	case fill.Attr("patternType") == "solid" && !slices.ContainsFunc(looks[:], func(l look) bool { return l.fill != "" && l.fill == colour }):
		return paintedStyle
	case font.Child("color").Attr("rgb") == "FF"+looks[Link].colour:
		return ourLinkStyle
	}
	return ourStyle
}

func (w *Workbook) classOf(style int) styleClass {
	if style < len(w.classes) {
		return w.classes[style]
	}
	return ownersStyle
}

// looksOurs reports whether we may have written a cell. We write no formulas.
func (w *Workbook) looksOurs(c *storedCell) bool {
	return !c.calculated && w.classOf(c.style) != ownersStyle
}

package xlsx

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
	"deskpricer/internal/formats/xmlscan"
)

// ruleFormulas are the elements that hold the formulas of conditional formats, validations and sparklines.
var ruleFormulas = []string{"formula", "formula1", "formula2", "f"}

// carryElements keeps all that the worksheet has besides cells, other than what we write anew.
func (m *move) carryElements() {
	s := m.sheet
	for _, a := range m.outline.Attrs {
		if (strings.HasPrefix(a.Name, "xmlns:") && a.Name != "xmlns:r") || strings.HasSuffix(a.Name, ":Ignorable") {
			s.namespaces += " " + a.Name + `="` + xmlscan.Escape(a.Value) + `"`
		}
	}
	s.codeName = m.outline.Child("sheetPr").Attr("codeName") // ties the tab to its macros
	m.carryColumnLooks()
	m.outline.Drop(isHeatMap)
	m.followInRules(m.outline)
	for rule := range m.outline.Find("cfRule") {
		priority, _ := parseIndex([]byte(rule.Attr("priority")))
		s.lastPriority = max(s.lastPriority, priority)
	}
	for _, e := range m.outline.Elements() {
		name := e.Name
		if name == "AlternateContent" {
			name = "controls"
			if e.First("oleObjects") != nil {
				name = "oleObjects"
			}
		}
		switch name {
		case "sheetPr", "dimension", "sheetViews", "sheetFormatPr", "cols", "sheetCalcPr",
			"autoFilter", "sortState", "ignoredErrors", "pageMargins":
		case "hyperlinks":
			m.carryLinks(e)
		case "mergeCells":
			m.carryMerges(e)
		case "pageSetup":
			if e.Attr(":id") != "" || (e.Attr("paperSize") != "9" && e.Attr("paperSize") != "") { // the owner has chosen a printer or paper
				s.elements[name] = e.XML()
			}
		case "controls", "oleObjects":
			s.elements[name] += e.XML()
			if m.rowsHaveMoved() {
				m.notify("object_stayed", s.name,
					"the rows of %s have moved, and your controls and embedded objects on it have not; check them", s.name)
			}
		default:
			s.elements[name] += e.XML()
		}
	}
}

func (m *move) rowsHaveMoved() bool {
	return slices.ContainsFunc(m.old.ourRows, func(row int) bool { return m.pairedRows()[row] != row })
}

func isHeatMap(e *xmlscan.Element) bool {
	return e.Name == "conditionalFormatting" && len(e.Children) == 1 && e.First("color").Attr("rgb") == heatMapLow
}

// carryColumnLooks keeps the widths and styles of the owner's columns, and hides what was hidden.
func (m *move) carryColumnLooks() {
	const farthest = 1000 // a run to the edge of the sheet is only a default
	for _, e := range m.outline.Child("cols").Elements() {
		first, _ := parseIndex([]byte(e.Attr("min")))
		last, _ := parseIndex([]byte(e.Attr("max")))
		for old := max(first, 1) - 1; old < last && last <= farthest; old++ {
			column, owners := m.column(old), !m.old.isOurs(old) && (m.isTable() || old >= m.newWidth())
			if column < 0 || (old >= m.oldWidth && column < m.newWidth()) {
				continue
			}
			look := columnLook{hidden: e.Flag("hidden")}
			if owners {
				look.width, _ = strconv.ParseFloat(e.Attr("width"), 64) // 0 is the default
				look.style, _ = parseIndex([]byte(e.Attr("style")))
			}
			m.sheet.columnLooks[column] = look
		}
	}
}

// followInRules moves all under parent that applies to a list of ranges, and drops what has none left.
func (m *move) followInRules(parent *xmlscan.Element) {
	parent.Drop(func(e *xmlscan.Element) bool {
		if e.Name == "ignoredErrors" || e.Name == "sheetViews" || e.Name == "customSheetViews" || e.Name == "scenarios" {
			return false
		}
		if e.Attr("sqref") != "" || e.Child("sqref") != nil {
			return !m.followInRule(e)
		}
		had, hadLines := len(e.Children), e.Child("sparklines") != nil
		m.followInRules(e)
		if e.Attr("count") != "" && had != len(e.Children) {
			e.Set("count", strconv.Itoa(len(e.Children)))
		}
		return (had > 0 && len(e.Children) == 0) || (hadLines && e.Child("sparklines") == nil)
	})
}

// followInRule reports whether any cell is left. The formulas of a rule are written for its top left cell.
func (m *move) followInRule(e *xmlscan.Element) bool {
	list := e.Attr("sqref")
	if inner := e.Child("sqref"); inner != nil {
		list = inner.Text
	}
	var was, now []grid.Range
	for text := range strings.FieldsSeq(list) {
		if r, length := formula.ParseRef(text); length > 0 {
			was, now = append(was, r.Range), append(now, m.pieces(r)...)
		}
	}
	if len(now) == 0 {
		if !m.fresh.stale {
			m.setAside(cornerOf(was), "a format or rule: "+e.Name, "")
		}
		return false
	}
	from, to := cornerOf(was), cornerOf(now)
	for f := range e.Find(ruleFormulas...) {
		text, ok := m.follow(&storedCell{spot: from, code: &cellCode{text: f.Text}}, to.row, true)
		if !ok {
			m.setAside(from, "a format or rule: "+e.Name, "="+f.Text)
			return false
		}
		f.Text = text
	}
	slices.SortStableFunc(now, func(a, b grid.Range) int { return a.Top - b.Top })
	names := make([]string, len(now))
	for i, r := range now {
		names[i] = rangeOrCellName(r)
	}
	if inner := e.Child("sqref"); inner != nil {
		inner.Text = strings.Join(names, " ")
	} else {
		e.Set("sqref", strings.Join(names, " "))
	}
	return true
}

func cornerOf(ranges []grid.Range) spot {
	corner := spot{row: grid.MaxRows, column: grid.MaxColumns - 1}
	for _, r := range ranges {
		corner = spot{row: min(corner.row, r.Top), column: min(corner.column, r.Left)}
	}
	return corner
}

// pieces returns where the cells of a range now are, which may be apart.
func (m *move) pieces(r formula.Ref) (pieces []grid.Range) {
	if now, ok := m.area(r); ok {
		return []grid.Range{now}
	}
	sides, ok := m.columnsOf(r.Range)
	var rows []int
	for row := r.Top; ok && row <= r.Bottom; row++ {
		if to, kept := m.row(row); kept {
			rows = append(rows, to)
		}
	}
	slices.Sort(rows)
	for _, row := range rows {
		if last := len(pieces) - 1; last >= 0 && pieces[last].Bottom >= row-1 {
			pieces[last].Bottom = row
		} else {
			pieces = append(pieces, grid.Range{Top: row, Left: sides.Left, Bottom: row, Right: sides.Right})
		}
	}
	return pieces
}

func (m *move) carryLinks(list *xmlscan.Element) {
	for _, e := range list.Elements() {
		r, length := formula.ParseRef(e.Attr("ref"))
		at, link := spot{row: r.Top, column: r.Left}, m.sheet.rels.byID(e.Attr(":id"))
		if length == 0 || (link == nil && m.isOurLink(at)) {
			continue
		}
		if now, ok := m.area(r); ok && !m.lost[at] {
			e.Set("ref", rangeOrCellName(now))
			m.sheet.ownersLinks += e.XML()
			continue
		}
		m.setAside(at, "link", link.Attr("Target")+when(e.Attr("location") != "", "#"+e.Attr("location")))
	}
}

// isOurLink goes by the style, or by the text, as LibreOffice gives links a colour of its own.
func (m *move) isOurLink(at spot) bool {
	return m.old.links[at] || (!m.old.isOwners(at) && (m.old.row == 0 || strings.Contains(m.old.at(at.row, at.column).Text, "!")))
}

// carryMerges keeps the merged cells that cover neither ours nor each other.
func (m *move) carryMerges(list *xmlscan.Element) {
	const most = 2000
	var kept []grid.Range
	var xml strings.Builder
	for _, e := range list.Elements()[:min(len(list.Children), most)] {
		r, length := formula.ParseRef(e.Attr("ref"))
		if length == 0 {
			continue
		}
		now, ok := m.area(r)
		overlaps := func(k grid.Range) bool {
			return k.Top <= now.Bottom && now.Top <= k.Bottom && k.Left <= now.Right && now.Left <= k.Right
		}
		ours := grid.Range{Top: 1, Bottom: m.lastRow() + 1, Right: m.newWidth() - 1}
		if ok && now.Bottom-now.Top == r.Bottom-r.Top && !overlaps(ours) && !slices.ContainsFunc(kept, overlaps) {
			kept = append(kept, now)
			fmt.Fprintf(&xml, `<mergeCell ref="%s"/>`, rangeName(now))
		}
	}
	m.sheet.elements["mergeCells"] = when(kept != nil, "<mergeCells>"+xml.String()+"</mergeCells>")
}

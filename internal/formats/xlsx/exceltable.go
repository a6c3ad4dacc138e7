package xlsx

import (
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
	"deskpricer/internal/formats/xmlscan"
)

// An excelTable is what Insert, Table makes (ECMA-376 part 1, 18.5).
type excelTable struct {
	part string
	root *xmlscan.Element
	area grid.Range // with its header and its totals
}

func (s *Sheet) excelTables() (tables []*excelTable, err error) {
	for _, part := range s.book.linked(s.part, "table") {
		doc, err := s.book.document(part)
		if err != nil {
			return nil, err
		}
		if area, ok := parseRange([]byte(doc.Root.Attr("ref"))); ok && doc.Root.Child("tableColumns") != nil {
			tables = append(tables, &excelTable{part: part, root: doc.Root, area: area})
		}
	}
	return tables, nil
}

func (t *excelTable) name() string { return t.root.Attr("displayName") }

func (t *excelTable) columns() []*xmlscan.Element { return t.root.Child("tableColumns").Elements() }

// totalsRow is 0 if there is none.
func (t *excelTable) totalsRow() int {
	if t.root.Flag("totalsRowCount") {
		return t.area.Bottom
	}
	return 0
}

// covers reports whether the table is made of our header and the rows below.
func (t *excelTable) covers(h *header) bool {
	if h.row == 0 || t.area.Top > h.row+1 || t.area.Bottom < h.row {
		return false
	}
	for column := t.area.Left; column <= t.area.Right; column++ {
		if h.isOurs(column) {
			return true
		}
	}
	return false
}

// calculatedColumns returns the formulas that the table fills its columns with, as cells of its first row.
func (t *excelTable) calculatedColumns() map[int]*storedCell {
	cells := map[int]*storedCell{}
	for i, column := range t.columns() {
		if f := column.Child("calculatedColumnFormula"); f != nil && f.Text != "" {
			at := spot{row: t.area.Top + 1, column: t.area.Left + i}
			cells[at.column] = &storedCell{spot: at, calculated: true, code: &cellCode{text: f.Text, kind: when(f.Flag("array"), "array")}}
		}
	}
	return cells
}

// setArea moves the table. Its filter and its sorting are cleared, as we write every row, in our order.
func (t *excelTable) setArea(area grid.Range, clearFilter bool) {
	t.root.Set("ref", rangeName(area))
	if t.totalsRow() > 0 {
		area.Bottom--
	}
	t.root.DropNamed("sortState")
	if filter := t.root.Child("autoFilter"); filter != nil {
		filter.Set("ref", rangeName(area))
		filter.Drop(func(e *xmlscan.Element) bool { return clearFilter || e.Name == "sortState" })
	}
}

func (m *move) carryTables() {
	for _, t := range m.tables {
		if t.covers(&m.old.header) && m.isTable() {
			m.resize(t)
		} else {
			m.moveTable(t)
		}
		m.put(t.part, xmlHeader+t.root.XML())
	}
}

// resize fits a table to our rows and columns.
func (m *move) resize(t *excelTable) {
	area := grid.Range{Top: 1, Bottom: m.lastRow(), Right: len(m.slots) - 1}
	if kept, ok := m.columnsOf(t.area); ok && (t.area.Left > 0 || m.hasOursAfter(t.area.Right)) {
		area.Left = kept.Left
		if m.hasOursAfter(t.area.Right) {
			area.Right = kept.Right
		}
	}
	if t.totalsRow() > 0 {
		area.Bottom++
	}
	t.setArea(area, true)
	t.root.Set("headerRowCount", "")
	t.root.Set("insertRow", "")
	m.sheet.unfiltered = true // a sheet's filter may not overlap a table

	list, old := t.root.Child("tableColumns"), t.columns()
	lastID := 0
	for _, e := range old {
		id, _ := parseIndex([]byte(e.Attr("id")))
		lastID = max(lastID, id)
	}
	list.Children = nil
	taken := map[string]bool{}
	for column := area.Left; column <= area.Right; column++ {
		s := &m.slots[column]
		e := &xmlscan.Element{Name: "tableColumn", Prefix: list.Prefix}
		if i := s.old - t.area.Left; s.old >= 0 && i >= 0 && i < len(old) {
			e = old[i]
		} else {
			lastID++
			e.Set("id", strconv.Itoa(lastID))
		}
		m.nameColumn(e, column, taken)
		m.followInColumn(e, s.old, column)
		list.Children = append(list.Children, e)
	}
	list.Set("count", strconv.Itoa(len(list.Children)))
	m.alignTotals(t, area)
}

func (m *move) hasOursAfter(column int) bool {
	columns := m.old.columns
	return slices.ContainsFunc(columns[min(column+1, len(columns)):], func(c headed) bool { return c.sum != 0 })
}

// asAttribute turns the escaped text of a cell into the value of an attribute, as Excel writes it.
var asAttribute = strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">", "\n", "_x000a_", "\t", "_x0009_")

// nameColumn gives a table's column and its header cell the same text, as Excel demands.
func (m *move) nameColumn(e *xmlscan.Element, column int, taken map[string]bool) {
	s := &m.slots[column]
	if was := unescapeText(e.Attr("name")); s.owners && grid.Trim(was) == s.caption {
		s.caption = was
	}
	s.caption = uniqueCaption(s.caption, column, taken)
	e.Set("name", asAttribute.Replace(string(appendEscaped(nil, s.caption))))
	if s.owners {
		m.putText(spot{row: 1, column: column}, s.caption)
	}
}

// putText replaces the value of a cell of the owner's.
func (m *move) putText(at spot, text string) {
	c := storedCell{spot: at, kind: stringCell, value: []byte(text)}
	if there := m.placed[at]; there != nil {
		c.style = there.style
	}
	m.placed[at] = &c
}

// followInColumn brings the formulas that a table holds for a column into line with its cells.
func (m *move) followInColumn(e *xmlscan.Element, old, column int) {
	if f := e.Child("calculatedColumnFormula"); f != nil && m.patterns[old] != nil {
		f.Text, _ = m.follow(m.patterns[old], 2, true)
	} else {
		e.DropNamed("calculatedColumnFormula")
	}
	total := m.placed[spot{row: m.lastRow() + 1, column: column}]
	if f := e.Child("totalsRowFormula"); f != nil && total != nil && total.formula() != "" {
		f.Text = total.formula()
	}
}

// alignTotals drops the total of a column whose cell has been set aside.
func (m *move) alignTotals(t *excelTable, area grid.Range) {
	for i, e := range t.columns() {
		if c := m.placed[spot{row: area.Bottom, column: area.Left + i}]; t.totalsRow() > 0 && (c == nil || !c.filled()) {
			e.Set("totalsRowFunction", "")
			e.Set("totalsRowLabel", "")
			e.DropNamed("totalsRowFormula")
		}
	}
}

// tableOnPage returns the new rows of a table that the owner has made of one of ours on a page.
func (m *move) tableOnPage(b block) (grid.Range, bool) {
	if m.isTable() || b.pivot != "" || b.Left >= m.oldWidth || m.old.pageHeaderOf(b.Range) != b.Top || b.Right >= m.oldWidth {
		return grid.Range{}, false
	}
	for i := range m.old.cells {
		if c := &m.old.cells[i]; c.filled() && b.Contains(c.row, c.column) { // they could not follow their rows
			return grid.Range{}, false
		}
	}
	top, bottom, ok := m.allRowsOnPage(b.Range)
	return grid.Range{Top: top, Left: b.Left, Bottom: bottom, Right: b.Right}, ok
}

// moveTable moves a table that is not made of the rows of a table tab.
func (m *move) moveTable(t *excelTable) {
	if area, ok := m.tableOnPage(block{Range: t.area}); ok {
		t.setArea(area, true)
		return
	}
	area := t.area
	if m.old.blockAt(spot{row: area.Top, column: area.Left}) >= 0 {
		area, _ = m.area(formula.Ref{Range: t.area, Shape: formula.Area})
	} else { // the tab is a table no more
		area.Top, area.Bottom = m.lastRow()+2, m.lastRow()+3+min(t.totalsRow(), 1)
	}
	t.setArea(area, false)
	for i, e := range t.columns() {
		if t.root.Attr("headerRowCount") != "0" {
			m.putText(spot{row: area.Top, column: area.Left + i}, unescapeText(e.Attr("name")))
		}
		for _, f := range e.Elements() {
			f.Text, _ = m.follow(&storedCell{spot: spot{row: t.area.Top + 1}, code: &cellCode{text: f.Text}}, area.Top+1, false)
		}
	}
	m.alignTotals(t, area)
}

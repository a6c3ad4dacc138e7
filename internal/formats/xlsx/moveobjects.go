package xlsx

import (
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/xmlscan"
)

// dropOurCharts takes our charts out of the tab's drawing, and drops that if nothing is left.
func (m *move) dropOurCharts() {
	s := m.sheet
	link := s.rels.byID(m.outline.Child("drawing").Attr(":id"))
	if link == nil {
		m.outline.DropNamed("drawing")
		return
	}
	d := &drawing{part: s.rels.target(link)}
	doc, err := m.document(d.part)
	if err != nil {
		m.notify("tab_unreadable", s.name, "the drawings on the old %s tab could not be read, and are not carried over: %v", s.name, err)
		doc = mustParse("<wsDr/>")
	}
	d.root = doc.Root
	if d.rels, err = m.relationships(d.part); err != nil { // shapes need no links
		d.rels = m.noRelationships(d.part)
	}
	named := slices.ContainsFunc(d.root.Children, hasOurName)
	d.root.Drop(func(anchor *xmlscan.Element) bool {
		chart := d.rels.byID(anchor.First("chart").Attr(":id"))
		ours := chart != nil && (hasOurName(anchor) || (!named && m.hasOurColours(d.rels.target(chart))))
		if !ours {
			return false
		}
		m.cut = append(m.cut, d.rels.target(chart))
		d.rels.remove(chart)
		return true
	})
	if len(d.root.Children) > 0 {
		s.drawing = d
		return
	}
	m.cut = append(m.cut, d.part)
	s.rels.remove(link)
	m.outline.DropNamed("drawing")
}

func hasOurName(anchor *xmlscan.Element) bool {
	return strings.HasPrefix(anchor.First("cNvPr").Attr("name"), chartName)
}

// hasOurColours knows a chart of the first release, which gave it no name, or one that a script has renamed.
func (m *move) hasOurColours(part string) bool {
	doc, err := m.document(part)
	if err != nil {
		return false
	}
	has := func(e *xmlscan.Element, colour string) bool {
		colours := slices.Collect(e.Find("srgbClr"))
		return slices.ContainsFunc(colours, func(c *xmlscan.Element) bool { return strings.EqualFold(c.Attr("val"), colour) })
	}
	return has(doc.Root.First("title"), Navy) && has(doc.Root.First("valAx"), labelColour)
}

// carryDrawing keeps the owner's charts and slicers clear of new columns, and moves a small
// picture or shape, which marks a row, with that row.
func (m *move) carryDrawing() {
	const smallRows = 2
	if m.sheet.drawing == nil {
		return
	}
	for anchor := range m.sheet.drawing.root.Find("twoCellAnchor", "oneCellAnchor") {
		from, to := anchor.Child("from"), anchor.Child("to")
		row, column := numberIn(from.Child("row"))+1, numberIn(from.Child("col"))
		var down, right int
		if column >= m.oldWidth && m.isTable() {
			right = max(m.pushed, len(m.slots)-column)
		}
		if m.old.isOurRow(row) && anchor.First("graphicFrame") == nil && heightInRows(anchor) <= smallRows {
			if now, ok := m.row(row); ok {
				down = now - row
			} else {
				down = max(m.lastRow()+3-row, 0)
				m.notify("object_moved", m.old.Name, "your picture or shape %q was beside a row of %s that is gone (%s), and is now below the last",
					anchor.First("cNvPr").Attr("name"), m.old.Name, m.describe(row))
			}
		}
		for _, corner := range []*xmlscan.Element{from, to} {
			add(corner.Child("row"), down)
			add(corner.Child("col"), right)
		}
	}
}

func heightInRows(anchor *xmlscan.Element) int {
	const emuPerRow = 190_500 // 15 points
	if to := anchor.Child("to"); to != nil {
		return numberIn(to.Child("row")) - numberIn(anchor.Child("from").Child("row"))
	}
	height, _ := parseIndex([]byte(anchor.Child("ext").Attr("cy")))
	return height / emuPerRow
}

func numberIn(e *xmlscan.Element) (n int) {
	if e != nil {
		n, _ = parseIndex([]byte(strings.TrimSpace(e.Text)))
	}
	return n
}

func add(e *xmlscan.Element, by int) {
	if e != nil && by != 0 {
		e.Text = strconv.Itoa(max(numberIn(e)+by, 0))
	}
}

// carryComments moves notes and threads with their cells. A note is kept in two parts, its text and
// its box, and a thread has a note beside it for older programs.
func (m *move) carryComments() {
	threads := m.documents(m.linked(m.sheet.part, "threadedComment"))
	notes := m.documents(m.linked(m.sheet.part, "comments"))
	if len(threads)+len(notes) == 0 {
		return
	}
	places, taken := map[spot]spot{}, map[spot]bool{}
	threaded := map[spot]bool{}
	for i, part := range slices.Concat(threads, notes) {
		for e := range part.doc.Root.Find("threadedComment", "comment") {
			row, column, _ := parseCell([]byte(e.Attr("ref")))
			at := spot{row: row, column: column}
			if to, ok := m.cell(at); ok && !taken[to] {
				places[at], taken[to] = to, true
			}
			to, ok := places[at]
			if ok && to != at {
				e.Set("ref", to.String())
				part.doc.Rewrite(e)
			} else if !ok {
				part.doc.Remove(e)
			}
			if !ok && (i < len(threads) || !threaded[at]) {
				m.setAside(at, "comment", commentText(e))
			}
			threaded[at] = threaded[at] || i < len(threads)
		}
		m.keepEdits(part.name, part.doc)
	}
	m.moveNoteBoxes(places)
}

func commentText(e *xmlscan.Element) string {
	var text strings.Builder
	for t := range e.Find("text", "t") {
		text.WriteString(t.Text)
	}
	return unescapeText(text.String())
}

func (m *move) moveNoteBoxes(places map[spot]spot) {
	link := m.sheet.rels.byID(m.outline.Child("legacyDrawing").Attr(":id"))
	for _, part := range m.documents([]string{m.sheet.rels.target(link)}) {
		for _, shape := range part.doc.Root.Elements() {
			data := shape.Child("ClientData")
			if data.Attr("ObjectType") != "Note" {
				continue
			}
			at := spot{row: numberIn(data.Child("Row")) + 1, column: numberIn(data.Child("Column"))}
			to, ok := places[at]
			if !ok {
				part.doc.Remove(shape)
			} else if to != at {
				moveNoteBox(data, to.row-at.row, to.column-at.column)
				part.doc.Rewrite(data)
			}
		}
		m.keepEdits(part.name, part.doc)
	}
}

// moveNoteBox edits an anchor of eight numbers: column, offset, row and offset, for each of two corners.
func moveNoteBox(data *xmlscan.Element, down, right int) {
	add(data.Child("Row"), down)
	add(data.Child("Column"), right)
	anchor := data.Child("Anchor")
	if anchor == nil {
		return
	}
	numbers := strings.Split(anchor.Text, ",")
	for i := range numbers {
		n := &xmlscan.Element{Text: strings.TrimSpace(numbers[i])}
		add(n, [...]int{right, 0, down, 0}[i%4])
		numbers[i] = n.Text
	}
	anchor.Text = strings.Join(numbers, ", ")
}

package xlsx

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// wantsTable reports whether a tab asks to be an Excel table, and is none. Once it is, that is carried over as the
// owner's would be.
func (g *grafter) wantsTable(s *worksheet) bool {
	return s.TableName != "" && !s.unfiltered && g.rels.ofType("revisionHeaders") == nil // a shared workbook may have none
}

// addTable takes in the owner's columns too.
func (m *move) addTable() {
	isInTheWay := func(b block) bool { return b.Left < m.newWidth() }
	if m.wantsTable(m.sheet) && m.isTable() && m.fitsTable(0, m.oldWidth) && !slices.ContainsFunc(m.old.blocks, isInTheWay) {
		t := m.newTable(m.sheet, grid.Range{Top: m.old.row, Bottom: m.old.lastRow(), Right: m.oldWidth - 1})
		m.resize(t)
		m.put(t.part, xmlHeader+t.root.XML())
	}
}

// addPlainTable is for a tab with nothing of the owner's on it.
func (g *grafter) addPlainTable(s *worksheet) {
	if !g.wantsTable(s) || g.moveOf(s.name, nil) != nil {
		return
	}
	names, taken := s.headerNames(), map[string]bool{}
	for column, name := range names {
		if uniqueCaption(name, column, taken) != name {
			return
		}
	}
	t := g.newTable(s, s.extent())
	list := t.root.Child("tableColumns")
	for column, name := range names {
		e := &xmlscan.Element{Name: "tableColumn"}
		e.Set("id", strconv.Itoa(column+1))
		e.Set("name", asAttribute.Replace(string(appendEscaped(nil, name))))
		list.Children = append(list.Children, e)
	}
	list.Set("count", strconv.Itoa(len(names)))
	s.unfiltered = true
	g.put(t.part, xmlHeader+t.root.XML())
}

// fitsTable is false if the owner has something in those columns that Excel allows in no table.
func (m *move) fitsTable(from, to int) bool {
	isArray := func(c storedCell) bool {
		return from <= c.column && c.column < to && c.code != nil && c.code.kind == "array"
	}
	return m.outline.Child("mergeCells") == nil && !slices.ContainsFunc(m.old.cells, isArray)
}

func (t *excelTable) isOurs() bool { return strings.HasPrefix(t.name(), namePrefix) }

// newTable links a table with no columns to the tab.
func (g *grafter) newTable(s *worksheet, area grid.Range) *excelTable {
	id, name := g.freeTableName(namePrefix + s.TableName)
	if name != namePrefix+s.TableName {
		g.notify("table_renamed", s.name, "the table on %s is now %s, as another tab has %s: formulas that use that name read old numbers; "+
			"point them at the new one", s.name, name, namePrefix+s.TableName)
	}
	t := &excelTable{part: g.newPart("tables/table", "spreadsheetml.table"), area: area, root: element(g.dialect(fmt.Sprintf(
		`<table xmlns="`+mainNamespace+`" id="%d" name="%s" displayName="%[2]s" ref="%s" totalsRowShown="0"><autoFilter ref="%[3]s"/>`+
			`<tableColumns/><tableStyleInfo showFirstColumn="0" showLastColumn="0" showRowStripes="0" showColumnStripes="0"/></table>`,
		id, name, rangeName(area))))}
	links := []string{s.rels.add(g.dialect(relNamespace+"/table"), t.part)}
	if m := g.moveOf(s.name, nil); m != nil {
		for _, e := range m.outline.Child("tableParts").Elements() {
			links = append(links, e.Attr(":id"))
		}
	}
	s.elements["tableParts"] = fmt.Sprintf(`<tableParts count="%d">`, len(links))
	for _, link := range links {
		s.elements["tableParts"] += `<tablePart r:id="` + xmlscan.Escape(link) + `"/>`
	}
	s.elements["tableParts"] += `</tableParts>`
	return t
}

// freeTableName numbers the name if it is taken, as by a tab of ours that the owner has renamed.
func (g *grafter) freeTableName(wanted string) (id int, name string) {
	taken := map[string]bool{}
	for _, s := range g.Sheets {
		tables, _ := s.excelTables() // one that cannot be read is no rival
		for _, t := range tables {
			other, _ := parseIndex([]byte(t.root.Attr("id")))
			id, taken[strings.ToLower(t.name())] = max(id, other), true
		}
	}
	for _, e := range g.book.Root.Child("definedNames").Elements() {
		taken[strings.ToLower(e.Attr("name"))] = true
	}
	name = wanted
	for n := 2; taken[name]; n++ {
		name = fmt.Sprint(wanted, "_", n)
	}
	return id + 1, name
}

// giveWay drops our table if a program has put one of the owner's over it, which Excel would call damage.
func (m *move) giveWay() {
	isOurs := func(t *excelTable) bool { return t.isOurs() && t.covers(&m.old.header) }
	i := slices.IndexFunc(m.tables, isOurs)
	if i < 0 || !slices.ContainsFunc(m.tables, func(t *excelTable) bool { return !isOurs(t) && t.covers(&m.old.header) }) {
		return
	}
	part, list := m.tables[i].part, m.outline.Child("tableParts")
	m.tables, m.cut = slices.Delete(m.tables, i, i+1), append(m.cut, part)
	for _, e := range list.Elements() {
		if rel := m.sheet.rels.byID(e.Attr(":id")); partKey(m.sheet.rels.target(rel)) == partKey(part) {
			m.sheet.rels.remove(rel)
			list.Drop(func(other *xmlscan.Element) bool { return other == e })
			list.Set("count", strconv.Itoa(len(list.Children)))
			return
		}
	}
}

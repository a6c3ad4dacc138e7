package xlsx

import (
	"slices"
	"strings"

	"deskpricer/internal/formats/xlsx/formula"
	"deskpricer/internal/formats/xmlscan"
)

// A parsedPart is a small part, open for edits.
type parsedPart struct {
	name string
	doc  *xmlscan.Document
}

// documents returns those of the parts that can be read. The others are copied as they are.
func (g *grafter) documents(names []string) (parts []parsedPart) {
	for _, name := range names {
		if doc, err := g.document(name); err == nil {
			parts = append(parts, parsedPart{name: name, doc: doc})
		}
	}
	return parts
}

// ownersCharts returns the owner's charts, on whichever tab.
func (g *grafter) ownersCharts() []parsedPart {
	if g.charts != nil {
		return g.charts
	}
	var names []string
	for _, s := range g.Sheets {
		for _, drawing := range g.linked(s.part, "drawing") {
			names = append(names, g.linked(drawing, "chart")...)
		}
	}
	slices.Sort(names)
	names = slices.DeleteFunc(slices.Compact(names), func(name string) bool {
		return slices.Contains(g.cut, name)
	})
	g.charts = append([]parsedPart{}, g.documents(names)...)
	return g.charts
}

func (g *grafter) pivotCaches() []parsedPart {
	return g.documents(g.linked(g.part, "pivotCacheDefinition"))
}

// followFixed rewrites the references to our tabs in a name or a chart. A cell whose row is gone
// becomes #REF!, as in Excel; a range whose rows are no longer together stays, with a notice.
func (g *grafter) followFixed(text, what string) string {
	followed, _ := formula.Rewrite(text, func(r *formula.Ref) bool {
		m := g.moveOf(r.Tab, nil)
		if m == nil || !r.FixedTop || !r.FixedBottom || !r.FixedLeft {
			return true
		}
		now, ok := m.area(*r)
		if ok && !m.lost[spot{row: r.Top, column: r.Left}] {
			r.Range = now
			return true
		}
		if what != "" {
			g.notify("reference_lost", r.Tab,
				"%s refers to %s!%s, whose rows are gone or no longer together; point it at what you mean", what, r.Tab, r)
		}
		return r.Shape != formula.Cell
	})
	return followed
}

func (g *grafter) followInNames() {
	for _, name := range g.book.Root.Child("definedNames").Elements() {
		if g.isOurName(name) {
			continue
		}
		what := when(!strings.HasPrefix(name.Attr("name"), "_xlnm.") && !name.Flag("hidden"), "your name "+name.Attr("name"))
		if text := g.followFixed(name.Text, what); text != name.Text {
			changed := *name
			changed.Text = text
			g.book.Rewrite(&changed)
		}
	}
}

// followInCharts also drops the copy of the values that a chart holds for a range that changes.
func (g *grafter) followInCharts() {
	if len(g.moves) == 0 {
		return
	}
	for _, chart := range g.ownersCharts() {
		for data := range chart.doc.Root.Find("numRef", "strRef", "multiLvlStrRef") {
			f := data.Child("f")
			if f == nil {
				continue
			}
			if text := g.followFixed(f.Text, "a chart of yours"); text != f.Text {
				f.Text = text
				data.DropNamed("numCache", "strCache", "multiLvlStrCache")
				chart.doc.Rewrite(data)
			}
		}
		g.keepEdits(chart.name, chart.doc)
	}
}

// feeds reports whether a pivot takes its data from the tab: by a range, a table or a defined name.
func (g *grafter) feeds(m *move, cache parsedPart) bool {
	source := cache.doc.Root.First("worksheetSource")
	if source == nil || source.Attr(":id") != "" { // in another workbook
		return false
	}
	u := &usage{wanted: map[string]bool{}, read: map[string]bool{}}
	u.add(m, source.Attr("name"), false)
	for _, name := range g.book.Root.Child("definedNames").Elements() {
		if strings.EqualFold(name.Attr("name"), source.Attr("name")) {
			u.add(m, name.Text, false)
		}
	}
	return u.used || (source.Attr("ref") != "" && m.isTarget(source.Attr("sheet"), false))
}

// followInPivots has Excel refresh the pivots of our tabs when it opens the workbook.
func (g *grafter) followInPivots() {
	if len(g.moves) == 0 {
		return
	}
	for _, cache := range g.pivotCaches() {
		i := slices.IndexFunc(g.moves, func(m *move) bool { return g.feeds(m, cache) })
		if i < 0 {
			continue
		}
		if !cache.doc.Root.Flag("refreshOnLoad") {
			cache.doc.SetAttr(cache.doc.Root, "refreshOnLoad", "1")
		}
		g.moves[i].followInPivotSource(cache.doc)
		g.keepEdits(cache.name, cache.doc)
	}
	for _, m := range g.moves {
		m.movePivots()
	}
}

func (m *move) followInPivotSource(cache *xmlscan.Document) {
	source := cache.Root.First("worksheetSource")
	r, length := formula.ParseRef(source.Attr("ref"))
	if length == 0 {
		return
	}
	if now, ok := m.area(r); !ok {
		m.notify("reference_lost", m.old.Name,
			"a pivot of yours takes %s!%s, whose rows are gone or no longer together; change its source", m.old.Name, r)
	} else if now != r.Range {
		cache.SetAttr(source, "ref", rangeName(now))
	}
}

// movePivots moves the pivots that stand on the tab.
func (m *move) movePivots() {
	for i, b := range m.old.blocks {
		if b.pivot == "" || m.offsets[i] == (spot{}) {
			continue
		}
		for _, pivot := range m.documents([]string{b.pivot}) {
			location := pivot.doc.Root.Child("location")
			pivot.doc.SetAttr(location, "ref", formula.Copy(location.Attr("ref"), m.offsets[i].row, m.offsets[i].column))
			m.keepEdits(pivot.name, pivot.doc)
		}
	}
}

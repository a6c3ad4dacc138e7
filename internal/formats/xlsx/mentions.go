package xlsx

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
)

// ourWords returns, in lower case, the names of our tabs and of the Excel tables on them, and how our defined names begin.
func (w *Workbook) ourWords() [][]byte {
	words := [][]byte{[]byte(namePrefix)}
	for _, s := range w.Sheets {
		if s.Role == "" {
			continue
		}
		words = append(words, []byte(strings.ToLower(s.Name)))
		tables, _ := s.excelTables() // the graft reports a damaged one
		for _, t := range tables {
			words = append(words, []byte(strings.ToLower(t.name())))
		}
	}
	return words
}

// noteMention keeps a formula that may refer to one of our tabs. block is what it is shared over.
func (v *formulaSurvey) noteMention(code []byte, at spot, block grid.Range, words [][]byte) {
	const most = 20_000
	lower := bytes.ToLower(code)
	if !slices.ContainsFunc(words, func(word []byte) bool { return bytes.Contains(lower, word) }) {
		return
	}
	if len(v.mentions) >= most {
		v.tooManyMentions = true
		return
	}
	filledDown := block.Top != block.Bottom
	v.addMention(string(code), at, filledDown)
	if block.Top != block.Bottom || block.Left != block.Right {
		last := formula.Copy(string(code), block.Bottom-block.Top, block.Right-block.Left)
		v.addMention(last, spot{row: block.Bottom, column: block.Right}, filledDown)
	}
}

func (v *formulaSurvey) addMention(text string, at spot, filledDown bool) {
	was := v.mentions[text]
	v.mentions[text] = mention{first: cmp.Or(was.first, at), cells: was.cells + 1, filledDown: was.filledDown || filledDown}
}

// A usage is how the workbook depends on the columns of one of our tabs.
type usage struct {
	pinned  int             // the last column that must stay where it is, or −1
	wanted  map[string]bool // the folded headers of columns that must stay, wherever
	read    map[string]bool // those of them whose values a formula reads
	foreign []foreignRef    // references on the owner's tabs, which we may not correct
	used    bool            // by a formula
}

type foreignRef struct {
	formula.Ref
	mention
	from string // the tab
}

// usageOf goes through all that can refer to the tab.
func (g *grafter) usageOf(m *move) *usage {
	u := &usage{pinned: -1, wanted: map[string]bool{}, read: map[string]bool{}}
	for _, s := range g.Sheets {
		if s.Role != "" {
			continue
		}
		survey := s.survey()
		if survey.tooManyMentions {
			u.pinned, u.used = max(u.pinned, len(m.old.columns)-1), true
		}
		for _, text := range slices.Sorted(maps.Keys(survey.mentions)) {
			for _, r := range append(u.add(m, text, false), u.addSpeltOut(m, text)...) {
				u.foreign = append(u.foreign, foreignRef{Ref: r, mention: survey.mentions[text], from: s.Name})
			}
		}
	}
	for _, name := range g.book.Root.Child("definedNames").Elements() {
		if !g.isOurName(name) && !strings.HasPrefix(name.Attr("name"), "_xlnm.") {
			u.add(m, name.Text, false)
		}
	}
	for _, other := range g.moves {
		other.eachFormula(func(text string) { u.add(m, text, other == m) })
	}
	for _, chart := range g.ownersCharts() {
		for f := range chart.doc.Root.Find("f") {
			u.add(m, f.Text, false)
		}
	}
	g.wantPivotFields(m, u)
	g.wantSlicedColumns(m, u)
	return u
}

// add notes one formula, and returns its references to the tab.
func (u *usage) add(m *move, text string, onTab bool) []formula.Ref {
	refs, names := formula.Parse(text)
	refs = slices.DeleteFunc(refs, func(r formula.Ref) bool { return !m.isTarget(r.Tab, onTab) })
	for _, r := range refs {
		u.used = true
		if r.Shape == formula.Rows {
			continue
		}
		u.pinned = max(u.pinned, r.Right)
		if r.Left == r.Right {
			u.read[foldHeader(m.old.caption(r.Left))] = true
		}
	}
	for _, n := range names {
		for _, t := range m.tables {
			if !strings.EqualFold(n.Text, t.name()) && (n.Text != "" || !onTab) {
				continue
			}
			u.used = true
			if n.ByPosition {
				u.pinned = max(u.pinned, t.area.Right)
			}
			for _, column := range n.Columns {
				u.wanted[foldHeader(column)], u.read[foldHeader(column)] = true, true
			}
		}
	}
	return refs
}

// isTarget reports whether a reference to that tab, in a formula that is on this one or not, leads here.
func (m *move) isTarget(tab string, onTab bool) bool {
	return (tab == "" && onTab) || strings.EqualFold(tab, m.old.Name)
}

// eachFormula visits the owner's formulas on the tab. Of those filled down a column, one is enough.
func (m *move) eachFormula(visit func(text string)) {
	for i := range m.old.cells {
		if c := &m.old.cells[i]; c.formula() != "" && !m.followsPattern[c.spot] {
			visit(c.formula())
		}
	}
	for _, p := range m.patterns {
		visit(p.formula())
	}
	for f := range m.outline.Find(ruleFormulas...) {
		visit(f.Text)
	}
}

func (g *grafter) wantPivotFields(m *move, u *usage) {
	for _, cache := range g.pivotCaches() {
		if g.feeds(m, cache) {
			for field := range cache.doc.Root.Find("cacheField") {
				u.wanted[foldHeader(unescapeText(field.Attr("name")))] = true
			}
		}
	}
}

func (g *grafter) wantSlicedColumns(m *move, u *usage) {
	for _, cache := range g.documents(g.linked(g.part, "slicerCache")) {
		sliced := cache.doc.Root.First("tableSlicerCache")
		if sliced != nil && slices.ContainsFunc(m.tables, func(t *excelTable) bool { return t.root.Attr("id") == sliced.Attr("tableId") }) {
			u.wanted[foldHeader(unescapeText(cache.doc.Root.Attr("sourceName")))] = true
		}
	}
}

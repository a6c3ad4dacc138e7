package xlsx

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"deskpricer/internal/formats/xmlscan"
	"deskpricer/internal/parallel"
)

// A Graft is the workbook with tabs added after the owner's, ready to be written once. A tab
// of an earlier run is replaced where it stands; one that this run does not have
// is emptied, so that no stale number is left and no formula loses its tab.
type Graft struct {
	Notices []Notice
	grafter *grafter
}

// Plan works out a Graft.
func (w *Workbook) Plan(tabs []Tab, workers int) (*Graft, error) {
	g := &grafter{Workbook: w, workers: workers, dropped: map[string]bool{}, taken: map[string]bool{}}
	g.chunks = make([]chunk, parallel.Count(workers))
	if err := g.plan(w.withStaleTabs(tabs)); errors.Is(err, errTooManyLeftovers) {
		return nil, err
	} else if err != nil {
		return nil, damaged(err)
	}
	return &Graft{Notices: g.notices, grafter: g}, nil
}

// Write writes the workbook.
func (g *Graft) Write(out io.Writer) error { return g.grafter.write(out) }

func (w *Workbook) withStaleTabs(tabs []Tab) []Tab {
	tabs = slices.Clone(tabs)
	for _, s := range w.Sheets {
		if s.Role != "" && !slices.ContainsFunc(tabs, func(t Tab) bool { return t.Role == s.Role }) {
			tabs = append(tabs, staleTab(s.Role))
		}
	}
	return tabs
}

// A grafter is the making of one Graft.
type grafter struct {
	*Workbook
	workers int
	chunks  []chunk

	book, types *xmlscan.Document
	rels        relationships
	styleAttrs  [styleCount][]byte

	sheets  []*worksheet
	added   []*worksheet    // those of them that are new
	parts   []newPart       // small parts that are new or edited
	cut     []string        // parts that are no longer linked to
	dropped map[string]bool // by partKey
	taken   map[string]bool // names given to new parts

	moves         []*move
	charts        []parsedPart // the owner's; nil until needed
	hasFormulas   bool         // on our tabs
	leftovers     []leftover
	setAsideSheet *Sheet
	notices       []Notice
}

type newPart struct{ name, content string }

func (g *grafter) plan(tabs []Tab) (err error) {
	if g.book, err = g.document(g.part); err != nil {
		return err
	}
	if g.types, err = g.document(contentTypesPart); err != nil {
		return err
	}
	if g.rels, err = g.relationships(g.part); err != nil {
		return err
	}
	if err := g.dropSignatures(); err != nil {
		return err
	}
	for i := range tabs {
		g.place(&tabs[i])
	}
	g.carryOver()
	if err := g.planSetAside(); err != nil {
		return err
	}
	g.dropOldParts()
	for _, s := range g.added {
		s.part = g.newPart("worksheets/sheet", "spreadsheetml.worksheet")
		s.rels = g.noRelationships(s.part)
	}
	for _, s := range g.sheets {
		g.addPlainTable(s)
	}
	g.editWorkbookPart(g.added)
	for _, s := range g.sheets {
		g.addCharts(s)
		g.keepLinks(s.part, s.rels)
	}
	if err := g.editStyles(); err != nil {
		return err
	}
	if g.setAsideSheet != nil {
		if err := g.extendSetAside(); err != nil {
			return err
		}
	}
	g.keepEdits(g.part, g.book)
	g.keepEdits(relationshipsPart(g.part), g.rels.Document)
	g.declareRelationships()
	g.keepEdits(contentTypesPart, g.types)
	return nil
}

// place finds the sheet that a tab replaces, or else gives it the next index.
func (g *grafter) place(t *Tab) {
	s := &worksheet{Tab: t, elements: map[string]string{}, columnLooks: map[int]columnLook{}}
	g.sheets = append(g.sheets, s)
	if t.Table && !t.Owners {
		s.headerSums = checksums(t.headerNames())
	} else if !t.Owners {
		s.size = t.measure()
	}
	old := g.SheetOf(t.Role)
	if t.Owners {
		old = g.sheetNamed(t.Role)
	}
	if old == nil {
		s.name, s.index = g.NameFor(t.Role), len(g.Sheets)+len(g.added)
		g.added = append(g.added, s)
		return
	}
	active, _ := parseIndex([]byte(g.book.Root.Child("bookViews").Child("workbookView").Attr("activeTab")))
	s.name, s.part, s.index = old.Name, old.part, slices.Index(g.Sheets, old)
	s.selected = s.index == active
	s.rels = g.noRelationships(s.part)
}

// dropOldParts drops the sheets that are replaced, the parts that are cut, and what only those link to.
func (g *grafter) dropOldParts() {
	cut, orphans, kept := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, part := range g.cut {
		cut[partKey(part)], orphans[partKey(part)] = true, true
		g.reachable(part, orphans, nil)
	}
	if len(orphans) > 0 {
		g.reachable("", kept, cut)
	}
	maps.DeleteFunc(orphans, func(part string, _ bool) bool { return kept[part] && !cut[part] })
	replaced := len(g.sheets) > len(g.added)
	if chain := g.rels.ofType("calcChain"); chain != nil && replaced && g.chainsReplacedCells(g.rels.target(chain)) {
		orphans[partKey(g.rels.target(chain))] = true
		g.rels.remove(chain)
	}
	for part := range orphans {
		g.dropped[part], g.dropped[partKey(relationshipsPart(part))] = true, true
	}
	for _, s := range g.sheets {
		if s.part != "" && len(s.rels.ids) == 0 {
			g.dropped[partKey(relationshipsPart(s.part))] = true
		}
	}
	for _, e := range g.types.Root.Elements() {
		if g.dropped[partKey(e.Attr("PartName"))] {
			g.types.Remove(e)
		}
	}
	for _, s := range g.sheets {
		if s.part != "" {
			g.dropped[partKey(s.part)], g.taken[partKey(s.part)] = true, true
		}
	}
}

// chainsReplacedCells reports whether the calculation chain lists a formula that
// was typed into one of our tabs. Excel would call the file damaged, whereas it
// rebuilds a chain that is missing.
func (g *grafter) chainsReplacedCells(chain string) bool {
	r, err := g.open(chain)
	if err != nil {
		return false
	}
	for s := xmlscan.NewScanner(r); s.Next(); {
		if s.Kind == xmlscan.Start && s.Attr("i") != nil && slices.ContainsFunc(g.sheets, func(ours *worksheet) bool {
			return ours.index < len(g.Sheets) && g.Sheets[ours.index].id == string(s.Attr("i"))
		}) {
			return true
		}
	}
	return false
}

func (g *grafter) editStyles() (err error) {
	part := g.styles
	var doc *xmlscan.Document
	if part == "" {
		if dangling := g.rels.ofType("styles"); dangling != nil {
			g.rels.Remove(dangling)
		}
		part = g.newPart("styles", "spreadsheetml.styles")
		g.rels.add(g.dialect(relNamespace+"/styles"), part)
		doc, err = xmlscan.Parse([]byte(g.dialect(emptyStyles)))
	} else {
		doc, err = g.document(part)
	}
	if err != nil {
		return err
	}
	for style, index := range addStyles(doc) {
		g.styleAttrs[style] = fmt.Appendf(nil, `" s="%d"`, index)
	}
	g.keepEdits(part, doc)
	return nil
}

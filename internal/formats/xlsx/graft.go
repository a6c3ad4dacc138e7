package xlsx

import (
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"

	"deskpricer/internal/formats/xmlscan"
	"deskpricer/internal/parallel"
)

// Graft writes the workbook to out with the tabs added after the owner's. A tab
// of an earlier run is replaced where it stands; one that this run does not have
// is emptied, so that no stale number is left and no formula loses its tab.
func (w *Workbook) Graft(out io.Writer, tabs []Tab, workers int) error {
	g := &grafter{Workbook: w, workers: workers, dropped: map[string]bool{}, taken: map[string]bool{}}
	g.chunks = make([]chunk, parallel.Count(workers))
	if err := g.plan(w.withStaleTabs(tabs)); err != nil {
		return damaged(err)
	}
	return g.write(out)
}

func (w *Workbook) withStaleTabs(tabs []Tab) []Tab {
	tabs = slices.Clone(tabs)
	for _, s := range w.Sheets {
		if s.Role != "" && !slices.ContainsFunc(tabs, func(t Tab) bool { return t.Role == s.Role }) {
			tabs = append(tabs, Tab{Role: s.Role, Widths: []float64{70}, Rows: 1, Row: func(_ int, r *Row) {
				r.Text("The latest run did not produce this tab. You can delete it.", Muted)
			}})
		}
	}
	return tabs
}

// A grafter is one call of Graft.
type grafter struct {
	*Workbook
	workers int
	chunks  []chunk

	book, types *xmlscan.Document
	rels        relationships
	styleAttrs  [styleCount][]byte

	sheets  []*worksheet
	parts   []newPart       // small parts that are new or edited
	dropped map[string]bool // by partKey
	taken   map[string]bool // names given to new parts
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
	var added []*worksheet
	for i := range tabs {
		s := g.place(&tabs[i], len(g.Sheets)+len(added))
		if g.sheets = append(g.sheets, s); s.part == "" {
			added = append(added, s)
		}
	}
	g.dropOldParts()
	for _, s := range added {
		s.part = g.newPart("worksheets/sheet", "spreadsheetml.worksheet")
	}
	g.editWorkbookPart(added)
	for _, s := range g.sheets {
		if err := g.addCharts(s); err != nil {
			return err
		}
	}
	if err := g.editStyles(); err != nil {
		return err
	}
	g.keepEdits(g.part, g.book)
	g.keepEdits(relationshipsPart(g.part), g.rels.Document)
	g.keepEdits(contentTypesPart, g.types)
	return nil
}

// place finds the sheet that a tab replaces, or else gives it the next index.
func (g *grafter) place(t *Tab, next int) *worksheet {
	old := g.SheetOf(t.Role)
	if t.Owners {
		old = g.sheetNamed(t.Role)
	}
	if old == nil {
		return &worksheet{Tab: t, name: g.NameFor(t.Role), index: next}
	}
	index := slices.Index(g.Sheets, old)
	active, _ := parseIndex([]byte(g.book.Root.Child("bookViews").Child("workbookView").Attr("activeTab")))
	return &worksheet{Tab: t, name: old.Name, part: old.part, index: index, selected: index == active}
}

// dropOldParts drops the sheets that are replaced, and what only they link to.
func (g *grafter) dropOldParts() {
	replaced, orphans, kept := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, s := range g.sheets {
		if s.part != "" {
			replaced[partKey(s.part)] = true
			g.reachable(s.part, orphans, nil)
			g.drop(s.part)
		}
	}
	if len(orphans) > 0 {
		g.reachable("", kept, replaced)
	}
	for part := range kept {
		delete(orphans, part)
	}
	if chain := g.rels.ofType("calcChain"); chain != nil && len(replaced) > 0 && g.chainsReplacedCells(g.rels.target(chain)) {
		orphans[partKey(g.rels.target(chain))] = true
		g.rels.Remove(chain)
	}
	for part := range orphans {
		g.drop(part)
	}
	for _, e := range g.types.Root.Elements() {
		if orphans[partKey(e.Attr("PartName"))] {
			g.types.Remove(e)
		}
	}
	for part := range replaced {
		g.taken[part] = true
	}
}

func (g *grafter) drop(part string) {
	g.dropped[partKey(part)], g.dropped[partKey(relationshipsPart(part))] = true, true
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

// newPart returns a free part name such as xl/charts/chart3.xml, and declares its type.
func (g *grafter) newPart(stem, contentType string) string {
	for n := 1; ; n++ {
		part := path.Join(path.Dir(g.part), fmt.Sprint(stem, n, ".xml"))
		if g.taken[partKey(part)] || g.inUse(part) {
			continue
		}
		g.taken[partKey(part)] = true
		g.types.Append(g.types.Root, fmt.Sprintf(`<Override PartName="/%s" ContentType="application/vnd.openxmlformats-officedocument.%s+xml"/>`,
			xmlscan.Escape(part), contentType))
		return part
	}
}

// inUse reports whether a part exists, or is so much as mentioned.
func (g *grafter) inUse(part string) bool {
	return !g.dropped[partKey(part)] && (g.has(part) || g.has(relationshipsPart(part)) ||
		slices.ContainsFunc(g.types.Root.Elements(), func(e *xmlscan.Element) bool { return partKey(e.Attr("PartName")) == partKey(part) }))
}

func (g *grafter) put(part, content string) { g.parts = append(g.parts, newPart{part, content}) }

func (g *grafter) keepEdits(part string, doc *xmlscan.Document) {
	if doc.Changed() {
		g.put(part, string(doc.Bytes()))
	}
}

func (g *grafter) addCharts(s *worksheet) error {
	if len(s.Charts) == 0 {
		return nil
	}
	charts, err := drawCharts(s.name, s.Charts)
	if err != nil {
		return err
	}
	var links strings.Builder
	for i, xml := range charts {
		part := g.newPart("charts/chart", "drawingml.chart")
		g.put(part, g.dialect(xml))
		links.WriteString(relationshipXML(fmt.Sprint("rId", i+1), relNamespace+"/chart", "../charts/"+path.Base(part)))
	}
	drawing := g.newPart("drawings/drawing", "drawing")
	g.put(drawing, g.dialect(drawingXML(s.Charts, s.Widths)))
	g.put(relationshipsPart(drawing), g.dialect(relationshipsXML(links.String())))
	target := "/" + drawing
	if path.Dir(path.Dir(s.part)) == path.Dir(g.part) {
		target = "../drawings/" + path.Base(drawing)
	}
	g.put(relationshipsPart(s.part), g.dialect(relationshipsXML(relationshipXML("rId1", relNamespace+"/drawing", target))))
	return nil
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

// write keeps the order of the owner's entries, and puts ours after them.
func (g *grafter) write(file io.Writer) error {
	out := zip.NewWriter(file)
	for _, f := range g.files {
		var err error
		if i := slices.IndexFunc(g.parts, func(p newPart) bool { return partKey(p.name) == partKey(f.Name) }); i >= 0 {
			err = writePart(out, g.parts[i])
			g.parts = slices.Delete(g.parts, i, i+1)
		} else if !g.dropped[partKey(f.Name)] && !strings.HasSuffix(f.Name, "/") {
			err = out.Copy(f)
		}
		if err != nil {
			return err
		}
	}
	for _, s := range g.sheets {
		if err := g.writeWorksheet(out, s); err != nil {
			return err
		}
	}
	for _, p := range g.parts {
		if err := writePart(out, p); err != nil {
			return err
		}
	}
	return out.Close()
}

func writePart(out *zip.Writer, p newPart) error {
	entry, err := out.CreateHeader(&zip.FileHeader{Name: p.name, Method: zip.Deflate, ModifiedDate: dosEpoch}) //nolint:staticcheck // Modified would add an extra field
	if err != nil {
		return err
	}
	_, err = io.WriteString(entry, p.content)
	return err
}

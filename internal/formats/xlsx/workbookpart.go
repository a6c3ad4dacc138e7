package xlsx

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// workbookOrder is the schema's sequence of the children of workbook.
var workbookOrder = []string{
	"fileVersion", "fileSharing", "workbookPr", "workbookProtection", "bookViews", "sheets", "functionGroups",
	"externalReferences", "definedNames", "calcPr", "oleSize", "customWorkbookViews", "pivotCaches", "smartTagPr",
	"smartTagTypes", "webPublishing", "fileRecoveryPr", "webPublishObjects", "extLst",
}

const filterName = "_xlnm._FilterDatabase"

func (g *grafter) editWorkbookPart(added []*worksheet) {
	root := g.book.Root
	if views := root.Child("bookViews"); views == nil { // our tabs name view 0
		g.book.Insert(root, workbookOrder, "bookViews", "<bookViews><workbookView/></bookViews>")
	} else if views.Child("workbookView") == nil {
		g.book.Append(views, "<workbookView/>")
	}
	g.listSheets(added)
	recalculate := g.hasFormulas || g.ownerRefersToUs() || slices.ContainsFunc(g.moves, func(m *move) bool { return m.usage.used })
	g.defineNames()
	if calc := root.Child("calcPr"); recalculate && calc == nil {
		g.book.Insert(root, workbookOrder, "calcPr", `<calcPr fullCalcOnLoad="1"/>`)
	} else if recalculate && !g.recalcAsked {
		g.book.SetAttr(calc, "fullCalcOnLoad", "1")
	}
}

func (g *grafter) listSheets(added []*worksheet) {
	link := `xmlns:r="` + g.dialect(relNamespace) + `" r:id`
	for _, a := range g.book.Root.Attrs {
		if prefix, ok := strings.CutPrefix(a.Name, "xmlns:"); ok && a.Value == g.dialect(relNamespace) {
			link = prefix + ":id"
		}
	}
	lastID := 0
	for _, s := range g.Sheets {
		id, _ := parseIndex([]byte(s.id))
		lastID = max(lastID, id)
	}
	for i, s := range added {
		g.book.Append(g.book.Root.Child("sheets"), fmt.Sprintf(`<sheet name="%s" sheetId="%d"%s %s="%s"/>`,
			xmlscan.Escape(s.name), lastID+i+1, when(s.Hidden, ` state="hidden"`), link, g.rels.add(g.dialect(relNamespace+"/worksheet"), s.part)))
	}
}

// namePrefix begins each Name, and the name of our Excel table.
const namePrefix = "deskpricer_"

func (s *worksheet) defines(name string) bool {
	return slices.ContainsFunc(s.Names, func(n Name) bool { return strings.EqualFold(namePrefix+n.Name, name) })
}

// isOurName reports whether a defined name is a mark, a Name, or the filter of our tab.
func (g *grafter) isOurName(name *xmlscan.Element) bool {
	isDefined := name.Attr("localSheetId") == "" && slices.ContainsFunc(g.sheets, func(s *worksheet) bool { return s.defines(name.Attr("name")) })
	return isDefined || roleOfMark(name) != "" || (strings.EqualFold(name.Attr("name"), filterName) &&
		slices.ContainsFunc(g.sheets, func(s *worksheet) bool { return strconv.Itoa(s.index) == name.Attr("localSheetId") }))
}

func (g *grafter) defineNames() {
	var xml strings.Builder
	for _, s := range g.sheets {
		if !s.Owners {
			xml.WriteString(markXML(s.Role, s.name))
		}
		for _, n := range s.Names {
			target := "#N/A"
			if n.Row > 0 {
				target = absolute(s.name, grid.Range{Top: n.Row, Left: n.Column, Bottom: n.Row, Right: n.Column})
			}
			fmt.Fprintf(&xml, `<definedName name="%s">%s</definedName>`, namePrefix+n.Name, xmlscan.Escape(target))
		}
		if s.headerSums != nil {
			xml.WriteString(recordXML(s.Role+headerSuffix, s.headerSums))
		} else if s.size != nil {
			xml.WriteString(recordXML(s.Role+sizeSuffix, []int{s.size.rows, s.size.columns, s.size.cells}))
		}
		if s.Table && !s.unfiltered {
			fmt.Fprintf(&xml, `<definedName name="%s" localSheetId="%d" hidden="1">%s</definedName>`,
				filterName, s.index, xmlscan.Escape(absolute(s.name, s.filter())))
		}
	}
	names := g.book.Root.Child("definedNames")
	for _, name := range names.Elements() {
		if g.isOurName(name) {
			g.book.Remove(name)
		}
	}
	if names != nil {
		g.book.Append(names, xml.String())
	} else if xml.Len() > 0 {
		g.book.Insert(g.book.Root, workbookOrder, "definedNames", "<definedNames>"+xml.String()+"</definedNames>")
	}
}

// ownerRefersToUs reports whether a formula or a name of the owner's points at
// one of our tabs, so that its stored value is about to be out of date.
func (g *grafter) ownerRefersToUs() bool {
	ours := func(tabs map[string]bool) bool {
		return slices.ContainsFunc(g.sheets, func(s *worksheet) bool { return !s.Owners && tabs[strings.ToLower(s.name)] })
	}
	named, usesName := map[string]bool{}, false
	for _, name := range g.book.Root.Child("definedNames").Elements() {
		if !g.isOurName(name) && !strings.HasPrefix(name.Attr("name"), "_xlnm.") {
			addTabsNamed(named, []byte(name.Text))
			usesName = usesName || usesOurNames(name.Text)
		}
	}
	return usesName || ours(named) || slices.ContainsFunc(g.Sheets, func(s *Sheet) bool {
		return s.Role == "" && (ours(s.survey().refersTo) || slices.ContainsFunc(slices.Collect(maps.Keys(s.survey().mentions)), usesOurNames))
	})
}

func usesOurNames(formula string) bool { return strings.Contains(strings.ToLower(formula), namePrefix) }

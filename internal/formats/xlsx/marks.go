package xlsx

import (
	"fmt"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// A tab of ours is marked by a hidden defined name that points into it. Excel and
// LibreOffice keep such a name when they save, and break it when the tab is
// deleted, so a new tab of the same name is never taken for ours.
const markPrefix = "_deskpricer."

func markName(role string) string { return markPrefix + strings.ReplaceAll(role, " ", "_") }

func markXML(role, tab string) string {
	return fmt.Sprintf(`<definedName name="%s" hidden="1">%s</definedName>`,
		markName(role), xmlscan.Escape(absolute(tab, grid.Range{Top: 1, Bottom: 1})))
}

// roleOfMark returns the role that a defined name marks, or "".
func roleOfMark(name *xmlscan.Element) string {
	role, ok := strings.CutPrefix(name.Attr("name"), markPrefix)
	if !ok || name.Attr("localSheetId") != "" { // a local name came with a copy of the tab
		return ""
	}
	return strings.ReplaceAll(role, "_", " ")
}

// readMarks sets Role on our tabs. One that the owner has renamed is theirs now.
func (w *Workbook) readMarks(names *xmlscan.Element) {
	for _, name := range names.Elements() {
		role := roleOfMark(name)
		if role == "" {
			continue
		}
		tab, _, _ := strings.Cut(name.Text, "!")
		s := w.sheetNamed(strings.Trim(tab, "'"))
		if s != nil && s.worksheet && (s.Name == role || strings.HasPrefix(s.Name, role+" (priced")) {
			s.Role = role
		}
	}
	for _, name := range names.Elements() {
		if role, ok := strings.CutSuffix(roleOfMark(name), headerSuffix); ok && role != "" && w.SheetOf(role) != nil {
			w.SheetOf(role).headerSums = parseRecord(name.Text)
		}
		if role, ok := strings.CutSuffix(roleOfMark(name), sizeSuffix); ok && role != "" && w.SheetOf(role) != nil {
			if n := parseRecord(name.Text); len(n) == 3 {
				w.SheetOf(role).size = &pageSize{rows: n[0], columns: n[1], cells: n[2]}
			}
		}
	}
}

func (w *Workbook) sheetNamed(name string) *Sheet {
	for _, s := range w.Sheets {
		if strings.EqualFold(s.Name, name) {
			return s
		}
	}
	return nil
}

// SheetOf returns our tab with that role, or nil.
func (w *Workbook) SheetOf(role string) *Sheet {
	for _, s := range w.Sheets {
		if s.Role == role {
			return s
		}
	}
	return nil
}

// NameFor returns the name that Graft gives the tab with that role: the role
// itself, unless one of the owner's tabs has that name.
func (w *Workbook) NameFor(role string) string {
	if s := w.SheetOf(role); s != nil {
		return s.Name
	}
	name := role
	for n := 1; w.sheetNamed(name) != nil; n++ {
		name = role + " (priced)"
		if n > 1 {
			name = fmt.Sprintf("%s (priced %d)", role, n)
		}
	}
	return name
}

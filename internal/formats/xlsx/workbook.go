// Package xlsx reads typed cells from a workbook, and adds tabs to one.
//
// It does the two jobs that excelize cannot. Reading streams each cell with its
// type, number format and formula flag, and reports damage. Graft copies the
// owner's zip entries as they are, and inserts into the workbook part, its
// relationships, the content types and the styles. When it replaces a tab of an
// earlier run, it keeps what the owner has put there: see move.
package xlsx

import (
	"fmt"
	"path"
	"strings"
	"sync"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
)

// A Workbook is an open .xlsx or .xlsm file.
type Workbook struct {
	Sheets []*Sheet // in tab order

	Date1904   bool // day 0 is 1 January 1904
	ManualCalc bool // stored values may be out of date

	// Schemas describe our table tabs, by role.
	Schemas map[string]Schema

	archive
	part        string // the workbook part
	strict      bool
	recalcAsked bool // the file asks to be calculated when it is opened
	extension   string
	styles      string        // the styles part, or ""
	formats     []grid.Format // by style index
	classes     []styleClass  // the same
	struck      []bool        // the same
	words       func() [][]byte
	shared      func() ([]string, error)
}

// A Sheet is one tab.
type Sheet struct {
	Name   string
	Hidden bool
	// Role is the name under which Graft wrote this tab, or "" for the owner's.
	Role string

	book      *Workbook
	id        string
	part      string
	worksheet bool           // not a chart, a dialog or a macro sheet
	formulas  *formulaSurvey // nil until the whole tab has been read

	headerSums []int     // the header that we wrote, if it is recorded
	size       *pageSize // the same
	old        *oldTab
}

// Open reads the structure of a workbook, but no cells yet. Its errors are one
// line for the user.
func Open(data []byte) (*Workbook, error) {
	a, err := openArchive(data)
	if err != nil {
		return nil, err
	}
	w := &Workbook{archive: a}
	if err := w.findWorkbookPart(); err != nil {
		return nil, err
	}
	if err := w.readStructure(); err != nil {
		return nil, damaged(err)
	}
	return w, nil
}

// Extension is the one that Excel requires for this kind of workbook.
func (w *Workbook) Extension() string { return w.extension }

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or too large (%w); open it in Excel and save it again", err)
}

func (w *Workbook) findWorkbookPart() error {
	if w.has("mimetype") && w.has("content.xml") {
		return errOpenDocument
	}
	if !w.has(contentTypesPart) {
		return errNotWorkbook
	}
	rels, err := w.relationships("")
	if err != nil {
		return damaged(err)
	}
	types, err := w.document(contentTypesPart)
	if err != nil {
		return damaged(err)
	}
	w.part = rels.targetOfType("officeDocument")
	if path.Ext(w.part) == ".bin" {
		return errBinary
	}
	w.extension = ".xlsx"
	for _, e := range types.Root.Elements() {
		if strings.EqualFold(e.Attr("PartName"), "/"+w.part) {
			kind := e.Attr("ContentType")
			if strings.Contains(kind, "template") {
				w.extension = ".xltx"
			}
			if strings.Contains(kind, "macroEnabled") {
				w.extension = strings.TrimSuffix(w.extension, "x") + "m"
			}
			if strings.Contains(kind, "wordprocessing") || strings.Contains(kind, "presentation") {
				return errNotWorkbook
			}
		}
	}
	return nil
}

func (w *Workbook) readStructure() error {
	doc, err := w.document(w.part)
	if err != nil {
		return err
	}
	rels, err := w.relationships(w.part)
	if err != nil {
		return err
	}
	root := doc.Root
	w.strict = namespaceOf(root) == strictNamespaces.Replace(mainNamespace)
	w.Date1904 = root.Child("workbookPr").Flag("date1904")
	w.recalcAsked = root.Child("calcPr").Flag("fullCalcOnLoad")
	w.ManualCalc = root.Child("calcPr").Attr("calcMode") == "manual"
	for _, e := range root.Child("sheets").Elements() {
		rel := rels.byID(e.Attr(":id"))
		w.Sheets = append(w.Sheets, &Sheet{
			Name: unescapeText(e.Attr("name")), Hidden: strings.HasSuffix(strings.ToLower(e.Attr("state")), "hidden"),
			book: w, id: e.Attr("sheetId"), part: rels.target(rel), worksheet: hasType(rel, "worksheet"),
		})
	}
	if len(w.Sheets) == 0 {
		return fmt.Errorf("%s lists no tabs", w.part)
	}
	w.readMarks(root.Child("definedNames"))
	w.words = sync.OnceValue(w.ourWords)
	w.shared = sync.OnceValues(func() ([]string, error) { return w.readSharedStrings(rels.targetOfType("sharedStrings")) })
	if part := rels.targetOfType("styles"); w.has(part) {
		w.styles = part
		return w.readFormats()
	}
	return nil
}

func namespaceOf(e *xmlscan.Element) string {
	return e.Attr(strings.TrimSuffix("xmlns:"+e.Prefix, ":"))
}

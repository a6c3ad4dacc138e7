package xlsx

import (
	"strconv"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
	"deskpricer/internal/formats/xmlscan"
)

// A spot is the place of a cell: its row from 1, and its column from 0.
type spot struct{ row, column int }

func (s spot) String() string { return grid.CellName(s.row, s.column) }

// A storedCell is a cell as the file has it, so that it can be written again.
type storedCell struct {
	spot
	style      int
	kind       cellType
	value      []byte
	calculated bool // by a formula of its own, or by an array's
	code       *cellCode
}

// cellCode is what few cells have: a formula, or a link to rich data.
type cellCode struct {
	text          string
	kind          string     // "", array or dataTable; a shared formula has been spelt out
	block         grid.Range // that an array fills
	cellMetadata  string     // marks a formula that spills
	valueMetadata string
}

func (c *storedCell) filled() bool { return c.calculated || len(c.value) > 0 }

func (c *storedCell) formula() string {
	if c.code == nil {
		return ""
	}
	return c.code.text
}

// cellHooks show a reader's cells and other elements to the one who asked for them.
type cellHooks struct {
	cell    func(*storedCell) // which lasts only for the call
	outline *[]byte           // takes the XML of the worksheet without its rows
	noGrid  bool              // the hooks are all that is wanted

	current storedCell
	shared  map[string]storedCell // the first cell of each shared formula
}

func (h *cellHooks) startCell(s *xmlscan.Scanner) {
	if cm, vm := s.Attr("cm"), s.Attr("vm"); cm != nil || vm != nil {
		h.current.code = &cellCode{cellMetadata: string(cm), valueMetadata: string(vm)}
	}
}

// noteFormula takes the attributes t, ref and si of a formula, and its text.
func (h *cellHooks) noteFormula(at spot, kind string, block grid.Range, index, text string) {
	if h.current.code == nil {
		h.current.code = &cellCode{}
	}
	code := h.current.code
	code.text = text
	switch first, known := h.shared[index]; {
	case kind == "array" || kind == "dataTable":
		code.kind, code.block = kind, block
	case kind == "shared" && text != "":
		if h.shared == nil {
			h.shared = map[string]storedCell{}
		}
		h.shared[index] = storedCell{spot: at, code: code}
	case kind == "shared" && known:
		code.text = formula.Copy(first.formula(), at.row-first.row, at.column-first.column)
	}
}

var typeAttrs = [...]string{
	sharedCell: ` t="s"`, stringCell: ` t="inlineStr"`, boolCell: ` t="b"`, errorCell: ` t="e"`, isoDateCell: ` t="d"`,
}

// stored writes a cell of the owner's. A formula gets no value, as its last one is out of date.
func (r *Row) stored(c *storedCell) {
	r.openAs(styleAttr(c.style))
	attr := func(name, value string) {
		if value != "" {
			r.xml = append(r.xml, " "+name+`="`+xmlscan.Escape(value)+`"`...)
		}
	}
	switch {
	case c.formula() != "":
		attr("cm", c.code.cellMetadata)
		r.xml = append(r.xml, "><f"...)
		attr("t", c.code.kind)
		attr("ref", when(c.code.kind != "", rangeOrCellName(c.code.block)))
		r.xml = append(r.xml, ">"+xmlscan.Escape(c.formula())+"</f></c>"...)
	case c.calculated || len(c.value) == 0:
		r.xml = append(r.xml, "/>"...)
	case c.kind == stringCell:
		r.xml = append(r.xml, typeAttrs[c.kind]+`><is><t xml:space="preserve">`...)
		r.xml = append(appendEscaped(r.xml, string(c.value)), "</t></is></c>"...)
	default:
		if c.code != nil {
			attr("vm", c.code.valueMetadata)
		}
		r.xml = append(r.xml, typeAttrs[c.kind]+"><v>"+xmlscan.Escape(string(c.value))+"</v></c>"...)
	}
}

// styleAttr closes the reference of a cell, and gives its style.
func styleAttr(index int) []byte { return []byte(`" s="` + strconv.Itoa(index) + `"`) }

package table

import (
	"slices"
	"sort"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A Row is one row of data. The zero Row has no values.
type Row struct {
	Layout *Layout
	cells  *grid.Row
}

// Number is the row's number on its tab.
func (r Row) Number() int { return r.cells.Number }

// Hidden reports whether the row is hidden or filtered out.
func (r Row) Hidden() bool { return r.cells.Hidden }

// Struck returns the first cell in use that is struck through, or an empty Value.
func (r Row) Struck() Value {
	if !r.Layout.Table.HasStruck {
		return Value{}
	}
	for _, e := range r.cells.Entries {
		if !e.IsStruck() {
			continue
		}
		i := slices.IndexFunc(r.Layout.Fields, func(field *Field) bool { return field.Index == int(e.Column) && field.Column != nil })
		if i >= 0 {
			return r.Value(r.Layout.Fields[i])
		}
	}
	return Value{}
}

// A Value is one cell of a row. The zero Value is an empty one.
type Value struct {
	grid.Cell
	Row   Row
	Field *Field
	// Hides says that the cell is merged, and another value lies unseen in it.
	Hides bool
}

// Filled reports whether the cell holds anything.
func (v *Value) Filled() bool { return v.Kind != grid.Empty }

// IsTicker reports whether the cell is the bare ticker of a share or an index.
func (v *Value) IsTicker() bool { return isTicker(v.Cell) }

// Get returns the first filled cell among the fields with that meaning.
func (r Row) Get(c *catalog.Column) Value {
	if r.Layout != nil {
		for _, field := range r.Layout.Of(c) {
			if v := r.Value(field); v.Filled() {
				return v
			}
		}
	}
	return Value{}
}

// Value returns the cell of one field. A lone dash is empty, and so is an export's N/A.
func (r Row) Value(field *Field) (v Value) {
	r.Read(field, &v)
	return v
}

// Text is a cell as it was typed, even a lone dash.
func (r Row) Text(field *Field) string { return r.Layout.Table.At(r.cells, field.Index).String() }

// Read sets v to Value(field).
func (r Row) Read(field *Field, v *Value) {
	t := r.Layout.Table
	v.Cell, v.Row, v.Field, v.Hides = t.At(r.cells, field.Index), r, field, false
	if len(t.merges) > 0 {
		v.unmerge()
	}
	if v.Kind == grid.Text {
		switch text := grid.Trim(v.Text); {
		case isDash(text), r.Layout.IsExport && (text == "N/A" || text == "n/a"):
			v.Cell = grid.Cell{}
		case text[0] == '#' && isErrorCode(text):
			v.Kind = grid.Error
		}
	}
}

func isDash(text string) bool { return text == "-" || text == "--" || text == "–" || text == "—" }

// unmerge gives a merged cell the value that the sheet shows there: that of the top of its
// block, in the block's first column.
func (v *Value) unmerge() {
	t, row := v.Row.Layout.Table, v.Row.Number()
	merges := t.merges[v.Field.Index]
	i := sort.Search(len(merges), func(i int) bool { return merges[i].Bottom >= row })
	if i == len(merges) || merges[i].Top > row || merges[i].Top <= v.Row.Layout.HeaderRow {
		return
	}
	var corner grid.Cell
	if top := t.Row(merges[i].Top); top != nil {
		corner = t.At(top, merges[i].Left)
	}
	v.Hides = v.Filled() && v.String() != corner.String()
	if v.Field.Index == merges[i].Left {
		v.Cell = corner
	} else if v.Hides {
		v.Cell = grid.Cell{}
	}
}

// isErrorCode finds Excel's errors where a CSV or a paste has made them text.
func isErrorCode(text string) bool {
	return strings.HasPrefix(text, "#N/A") || strings.HasPrefix(text, "###") ||
		(strings.ContainsAny(text[len(text)-1:], "!?") && text == strings.ToUpper(text))
}

// Overflow returns a filled cell to the right of the last header, if there is one.
func (r Row) Overflow() (column int, found bool) {
	last := &r.cells.Entries[len(r.cells.Entries)-1]
	fields := r.Layout.Fields
	return int(last.Column), int(last.Column) > fields[len(fields)-1].Index && r.Layout.Table.Cell(last).Kind != grid.Empty
}

// A Fault is why a cell cannot be read, or a doubt about how it was.
type Fault struct {
	Code, Fix string
	Doubt     bool // the value is usable
}

// broken returns the fault of a cell that has no value of any type.
func (v *Value) broken() *Fault {
	switch v.Kind {
	case grid.Error:
		return &Fault{Code: "error_cell", Fix: "mend the formula, or type the value"}
	case grid.Uncalculated:
		return &Fault{Code: "uncalculated_formula",
			Fix: "its formula has not been calculated; open the workbook in Excel and save it, or type the value"}
	case grid.Empty, grid.Number, grid.Text, grid.Bool:
	}
	return nil
}

// Label reads a name or an identifier.
func (v *Value) Label() (string, *Fault) {
	if fault := v.broken(); fault != nil {
		return "", fault
	}
	return v.String(), nil
}

// Choice reads one of the choices of the cell's column.
func (v *Value) Choice() (string, *Fault) {
	if fault := v.broken(); fault != nil {
		return "", fault
	}
	c := v.Field.Column
	if choice, ok := c.Choose(v.String()); ok {
		return choice, nil
	}
	return "", &Fault{Code: "unknown_choice", Fix: literal.DidYouMean(v.String(), c.Choices, "enter one of "+strings.Join(c.Choices, ", "))}
}

// Items returns the values in a cell: its own, or in a List column those between
// its semicolons.
func (v *Value) Items() []Value {
	if v.Kind != grid.Text {
		return []Value{*v}
	}
	var items []Value
	isList := v.Field.Column != nil && (v.Field.Column.Kind == catalog.List || v.ListsPayments())
	for text := range strings.FieldsFuncSeq(v.Text, func(r rune) bool { return isList && (r == ';' || r == '\n') }) {
		item := *v
		item.Text = grid.Trim(text)
		if item.Text != "" {
			items = append(items, item)
		}
	}
	return items
}

// Part returns a piece of the cell's text as a value of its own.
func (v *Value) Part(text string) Value {
	part := *v
	part.Cell = grid.Cell{}
	text = grid.Trim(text)
	if text != "" {
		part.Cell = grid.Cell{Kind: grid.Text, Text: text}
	}
	return part
}

package xlsx

import "deskpricer/internal/formats/grid"

// A capturedCell is one that a Tab has given to a Row, held back so that it can be looked at or moved.
type capturedCell struct {
	grid.Cell
	style Style
}

// capture returns the cells of a tab's row, from 1. They last until the next call.
func (r *Row) capture(t *Tab, row int) []capturedCell {
	r.captured = r.captured[:0]
	if row >= 1 && row <= t.Rows {
		r.capturing, r.column = true, 0
		t.Row(row-1, r)
		r.capturing = false
	}
	return r.captured
}

func (r *Row) hold(c grid.Cell, style Style) {
	for len(r.captured) < r.column {
		r.captured = append(r.captured, capturedCell{})
	}
	r.captured = append(r.captured, capturedCell{Cell: c, style: style})
	r.column++
}

// replay writes a captured cell, in the owner's style if paint is that attribute.
func (r *Row) replay(c capturedCell, paint []byte) {
	r.paint = paint
	switch {
	case c.Kind == grid.Text:
		r.Text(c.Text, c.style)
	case c.Kind == grid.Number:
		r.Number(c.Number, c.style)
	case paint != nil:
		r.openAs(paint)
		r.xml = append(r.xml, "/>"...)
	}
	r.paint = nil
}

// cellsOf returns the cells of a row, from 1, up to the last that is filled.
func (t *Tab) cellsOf(row int, date1904 bool) []capturedCell {
	return (&Row{date1904: date1904}).capture(t, row)
}

func (t *Tab) headerNames() (names []string) {
	for _, c := range t.cellsOf(1, false) {
		names = append(names, c.Text)
	}
	return names
}

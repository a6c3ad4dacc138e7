package xlsx

import (
	"cmp"
	"maps"
	"slices"

	"deskpricer/internal/formats/grid"
)

// install makes the new tab write the owner's cells among ours.
func (m *move) install() {
	s, t := m.sheet, m.fresh
	s.Tab = &t
	rows := m.ownersRows()
	paint := map[spot][]byte{}
	for at, style := range m.old.painted {
		if to, ok := m.cell(at); ok {
			paint[to] = styleAttr(style)
		}
	}
	if m.isTable() {
		m.installColumns()
	}
	if len(rows)+len(paint) == 0 && m.hasOnlyOurColumns() {
		return
	}
	s.filtered = grid.Range{Top: 1, Bottom: max(t.Rows, 1), Right: max(len(t.Widths), 1) - 1}
	for at := range m.placed {
		t.Rows, s.reach = max(t.Rows, at.row), max(s.reach, at.column+1)
	}
	t.Row = func(i int, r *Row) { m.writeRow(r, i+1, rows[i+1], paint) }
}

// hasOnlyOurColumns reports whether the columns are just as the new tab has them.
func (m *move) hasOnlyOurColumns() bool {
	names := m.fresh.headerNames()
	for i, s := range m.slots {
		if s.fresh != i || s.caption != names[i] {
			return false
		}
	}
	return true
}

// ownersRows returns the owner's cells by their new row, from left to right.
func (m *move) ownersRows() map[int][]*storedCell {
	rows := map[int][]*storedCell{}
	for c := range maps.Values(m.placed) {
		rows[c.row] = append(rows[c.row], c)
	}
	for _, cells := range rows {
		slices.SortFunc(cells, func(a, b *storedCell) int { return a.column - b.column })
	}
	return rows
}

func (m *move) installColumns() {
	s := m.sheet
	s.Widths = make([]float64, len(m.slots))
	s.columnAt = make([]int, len(m.fresh.Widths))
	s.headerSums = nil
	for i, c := range m.slots {
		s.Widths[i] = float64(min(len(c.caption), 40) + 4)
		if c.fresh >= 0 && c.fresh < len(s.columnAt) {
			s.Widths[i], s.columnAt[c.fresh] = m.fresh.Widths[c.fresh], i
		}
		if c.owners {
			s.headerSums = append(s.headerSums, -checksum(c.caption))
		} else {
			s.headerSums = append(s.headerSums, checksum(c.caption))
		}
	}
}

func (m *move) writeRow(r *Row, row int, owners []*storedCell, paint map[spot][]byte) {
	ours := r.capture(&m.fresh, row)
	for column := range max(len(m.slots), len(ours)) {
		var c capturedCell
		switch {
		case !m.isTable():
			c = ours[column]
		case column >= len(m.slots):
		case m.slots[column].fresh >= 0 && m.slots[column].fresh < len(ours):
			c = ours[m.slots[column].fresh]
		}
		if row == 1 && column < len(m.slots) && !m.slots[column].owners {
			c.Cell = grid.Cell{Kind: grid.Text, Text: m.slots[column].caption}
			c.style = cmp.Or(c.style, Header)
		}
		r.column = column
		if len(owners) > 0 && owners[0].column == column {
			r.stored(owners[0])
			owners = owners[1:]
		} else {
			r.replay(c, paint[spot{row: row, column: column}])
		}
	}
	for _, c := range owners {
		r.column = c.column
		r.stored(c)
	}
}

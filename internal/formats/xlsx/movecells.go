package xlsx

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
)

// carryCells gives each of the owner's cells its new place, or sets it aside.
func (m *move) carryCells() {
	m.placed, m.lost = map[spot]*storedCell{}, map[spot]bool{}
	cells := make([]*storedCell, len(m.old.cells))
	for i := range cells {
		cells[i] = &m.old.cells[i]
	}
	places := m.findPlaces(cells)
	for again := true; again; { // a formula that reads a lost cell is lost too
		again = false
		clear(m.placed)
		for _, c := range cells {
			if to, ok := places[c.spot]; ok && !m.lost[c.spot] && !m.place(c, to) {
				m.lost[c.spot], again = true, true
			}
		}
	}
	m.fillPatterns()
	for column, s := range m.slots {
		if s.recaptioned {
			m.putText(spot{row: 1, column: column}, s.caption)
		}
	}
	for _, c := range cells {
		if m.lost[c.spot] {
			m.setAsideCell(c)
		}
	}
	for i := range m.old.strays {
		c := &m.old.strays[i]
		if c.calculated || !m.isRewritten(c) {
			m.setAsideCell(c)
		}
	}
}

func (m *move) findPlaces(cells []*storedCell) map[spot]spot {
	places, taken := map[spot]spot{}, map[spot]bool{}
	restyled := m.old.row == 0 && !m.old.isOurRow(1) // so that the cells may all be ours
	for _, rooted := range [...]bool{true, false} {
		for _, c := range cells {
			if m.followsPattern[c.spot] || rooted != (m.staying[c.spot] || m.old.blockAt(c.spot) >= 0) || m.isStaleText(c) {
				continue
			}
			to, ok := m.cell(c.spot)
			if m.startsRunningTotal(c) {
				to.row, ok = 2, to.column >= 0
			}
			if ok && !taken[to] && !m.isOurs(to) && (rooted || !restyled) {
				places[c.spot], taken[to] = to, c.filled()
			} else if c.filled() {
				m.lost[c.spot] = true
			}
		}
	}
	return places
}

func (m *move) isStaleText(c *storedCell) bool {
	return c.column < m.oldWidth && c.row <= m.old.row+1 && m.old.at(c.row, c.column).Text == staleText
}

// startsRunningTotal reports whether a cell heads a calculated column whose rows each read the one above,
// or is an array that fills the column.
func (m *move) startsRunningTotal(c *storedCell) bool {
	if c.formula() == "" || c.row != m.old.row+1 || !m.isTable() || m.staying[c.spot] {
		return false
	}
	p := m.patterns[c.column]
	if p == nil {
		return c.code.block.Top != c.code.block.Bottom
	}
	refs, _ := formula.Parse(p.formula())
	return slices.ContainsFunc(refs, func(r formula.Ref) bool { return r.Tab == "" && !r.FixedTop && r.Top == p.row-1 })
}

// isOurs reports whether we write in a cell of the new tab.
func (m *move) isOurs(at spot) bool {
	if m.isTable() {
		return at.row <= m.lastRow() && at.column < len(m.slots) && !m.slots[at.column].owners
	}
	cells := m.fresh.cellsOf(at.row, m.Date1904)
	return at.column < len(cells) && cells[at.column].Kind != grid.Empty
}

// isRewritten reports whether the new run has the same value in a cell's place.
func (m *move) isRewritten(c *storedCell) bool {
	to, ok := m.cell(c.spot)
	if !ok || !m.isTable() || m.slots[to.column].fresh < 0 {
		return false
	}
	cells, i := m.fresh.cellsOf(to.row, m.Date1904), m.slots[to.column].fresh
	return i < len(cells) && keyText(cells[i].Cell) == keyText(m.old.at(c.row, c.column))
}

// place puts a cell down, unless its formula can no longer mean what it did.
func (m *move) place(c *storedCell, to spot) bool {
	moved := *c
	moved.spot = to
	if c.code != nil && c.code.kind == "dataTable" {
		return false
	}
	if c.formula() != "" {
		code := *c.code
		var ok bool
		copied := m.startsRunningTotal(c) && code.block.Top == code.block.Bottom
		if code.text, ok = m.follow(c, to.row, copied); !ok {
			return false
		}
		code.block = grid.Range{Top: to.row, Left: to.column, Bottom: to.row, Right: to.column}
		if c.code.kind == "array" && code.cellMetadata == "" { // one that spills finds its own size
			if code.block, ok = m.arrayAt(c.code.block, to); !ok {
				return false
			}
		}
		moved.code, m.hasFormulas = &code, true
	}
	if moved.filled() || m.placed[to] == nil {
		m.placed[to] = &moved
	}
	return true
}

func (m *move) arrayAt(was grid.Range, to spot) (grid.Range, bool) {
	now := grid.Range{Top: to.row, Left: to.column, Bottom: to.row + was.Bottom - was.Top, Right: to.column + was.Right - was.Left}
	if was.Top == was.Bottom {
		return now, true
	}
	if _, bottom, all := m.allRows(was); all {
		now.Bottom = bottom
	}
	return now, now.Bottom >= now.Top && now.Bottom <= grid.MaxRows
}

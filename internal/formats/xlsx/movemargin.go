package xlsx

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
)

// placeBlocks leaves the owner's pivots and tables where they are, unless our cells now need the room.
func (m *move) placeBlocks() {
	free := m.newWidth()
	for i := range m.old.cells {
		free = max(free, m.column(m.old.cells[i].column)+1)
	}
	for _, b := range m.old.blocks {
		free = max(free, b.Right+m.pushed+1)
	}
	m.offsets = make([]spot, len(m.old.blocks))
	for i, b := range m.old.blocks {
		if b.Left >= m.oldWidth && b.Left+m.pushed >= m.newWidth() {
			m.offsets[i].column = m.pushed
		} else if now, ok := m.tableOnPage(b); ok {
			m.offsets[i].row = now.Top - b.Top
		} else if b.Top > m.old.lastRow() && m.isTable() {
			m.offsets[i].row = m.lastRow() - m.old.lastRow()
		} else if b.Top <= m.fresh.Rows {
			m.offsets[i].column = free + 1 - b.Left
			free += b.Right - b.Left + 2
			m.notify("moved_aside", m.old.Name, "your table or pivot at %s!%s was in the way, and is now at %s",
				m.old.Name, rangeName(b.Range), grid.CellName(b.Top, b.Left+m.offsets[i].column))
		}
	}
	m.findStaying()
}

// findStaying finds the cells of the margin that are a calculation of their own, and so belong to no
// row of ours: a formula that reads no cell of its row, what touches it, what is referred to with a $,
// and what another tab reads.
func (m *move) findStaying() {
	filled := map[spot]bool{}
	for i := range m.old.cells {
		c := &m.old.cells[i]
		filled[c.spot] = c.filled() && c.column >= m.oldWidth && c.column+m.pushed >= m.newWidth()
	}
	stay := func(at spot) {
		for _, step := range [...]int{-1, 1} {
			for next := at; filled[next]; next.column += step {
				m.staying[next] = true
			}
		}
	}
	for _, at := range m.sideInputs() {
		stay(at)
	}
	for i := range m.old.cells {
		c := &m.old.cells[i]
		refs, names := formula.Parse(c.formula())
		onItsRow := slices.ContainsFunc(names, func(n formula.Name) bool { return n.ThisRow })
		for _, r := range refs {
			at := spot{row: r.Top, column: r.Left}
			if r.Top == c.row && r.Bottom == c.row && m.isTarget(r.Tab, true) {
				onItsRow = onItsRow || r.Left < m.oldWidth
			} else if r.FixedTop && r.Shape == formula.Cell && m.isTarget(r.Tab, true) {
				stay(at)
			}
		}
		if c.formula() != "" && c.code.block.Top != c.code.block.Bottom { // it fills the rows below
			m.staying[c.spot] = c.row != m.old.row+1 || !m.isTable()
		} else if c.formula() != "" && !onItsRow && !m.followsPattern[c.spot] && !m.readsOwnRowThroughNeighbour(c, refs) {
			stay(c.spot)
		}
	}
}

// readsOwnRowThroughNeighbour reports whether a formula reads a formula of its row that follows the row.
func (m *move) readsOwnRowThroughNeighbour(c *storedCell, refs []formula.Ref) bool {
	return slices.ContainsFunc(refs, func(r formula.Ref) bool {
		at := spot{row: c.row, column: r.Left}
		return r.Tab == "" && r.Top == c.row && r.Left < c.column && m.old.isOwners(at) && m.old.ownersCell(at).calculated && !m.staying[at]
	})
}

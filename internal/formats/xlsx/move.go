package xlsx

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
	"deskpricer/internal/formats/xmlscan"
)

// A move takes what the owner has put on a tab of an earlier run to the tab that replaces it.
//
// On a table tab the owner's things go by row and by column: each row of ours is found again by
// its Schema, and the columns are laid out around the owner's. On any other tab, a page, columns
// stay and rows are found by their labels. What has no right place is set aside.
type move struct {
	*grafter
	old     *oldTab
	sheet   *worksheet
	fresh   Tab // the new tab, without the owner's things
	outline *xmlscan.Element
	tables  []*excelTable
	usage   *usage

	columnLayout
	pairs   map[int]int   // our rows, from old to new; nil until needed
	offsets []spot        // how far each of the old tab's blocks moves
	staying map[spot]bool // cells beside the data that belong to no row of it

	patterns       map[int]*storedCell // the formula of each calculated column
	followsPattern map[spot]bool
	bySource       map[copiedRef]bool // see goesBySource
	placed         map[spot]*storedCell
	lost           map[spot]bool // by their old place
}

func (m *move) isTable() bool { return m.old.row > 0 && m.fresh.Table }

// lastRow is that of our new data.
func (m *move) lastRow() int { return max(m.fresh.Rows, 2) }

// row returns where a row of the old tab now is.
func (m *move) row(old int) (int, bool) {
	o := m.old
	if o.isOurRow(old) {
		now, ok := m.pairedRows()[old]
		return now, ok
	}
	now := 0
	switch {
	case !m.isTable():
		now = m.blankRow(old)
	case old == o.row:
		now = 1
	case old > o.endRow():
		now = old - o.endRow() + m.lastRow()
	}
	return now, now >= 1 && now <= grid.MaxRows
}

// blankRow keeps a blank row of a page as far below the last filled one as it was, or returns 0.
func (m *move) blankRow(old int) int {
	above, _ := slices.BinarySearch(m.old.ourRows, old)
	if above == 0 {
		return 0
	}
	was := m.old.ourRows[above-1]
	now, ok := m.pairedRows()[was]
	now += old - was
	if !ok || len(m.fresh.cellsOf(now, m.Date1904)) > 0 {
		return 0
	}
	return now
}

// cell returns where a cell of the old tab now is.
func (m *move) cell(at spot) (spot, bool) {
	if i := m.old.blockAt(at); i >= 0 {
		return spot{row: at.row + m.offsets[i].row, column: at.column + m.offsets[i].column}, true
	}
	row, ok := at.row, true
	if !m.staying[at] {
		row, ok = m.row(at.row)
	}
	column := m.column(at.column)
	return spot{row: row, column: column}, ok && column >= 0 && column < grid.MaxColumns
}

// area returns where a range now is. One that held all our rows still does. Any other is
// found only if its rows are still together.
func (m *move) area(r formula.Ref) (grid.Range, bool) {
	corner := spot{row: r.Top, column: r.Left}
	if r.Shape == formula.Cell || (m.old.blockAt(corner) >= 0 && r.Shape == formula.Area) {
		to, ok := m.cell(corner)
		return grid.Range{Top: to.row, Left: to.column, Bottom: r.Bottom + to.row - r.Top, Right: r.Right + to.column - r.Left}, ok
	}
	now, ok := m.columnsOf(r.Range)
	if r.Top == 1 && r.Bottom == grid.MaxRows {
		return now, ok
	}
	if top, bottom, all := m.allRows(r.Range); all && !m.staying[corner] {
		now.Top, now.Bottom = top, bottom
		return now, ok
	}
	first, found := m.cell(corner)
	now.Top, now.Bottom = first.row, min(r.Bottom+first.row-r.Top, grid.MaxRows)
	for row := r.Top + 1; found && row <= min(r.Bottom, m.old.lastRow()+1); row++ {
		to, kept := m.cell(spot{row: row, column: r.Left})
		found = kept && to.row-row == first.row-r.Top
	}
	return now, ok && found
}

// allRows returns the new rows of a range that held all the rows of a table of ours.
func (m *move) allRows(r grid.Range) (top, bottom int, all bool) {
	o := m.old
	if !m.isTable() {
		return m.allRowsOnPage(r)
	}
	if r.Top > o.row+1 || r.Bottom < o.lastRow() {
		return 0, 0, false
	}
	bottom = min(max(r.Bottom-o.endRow(), 0)+m.lastRow(), grid.MaxRows)
	if r.Bottom > max(o.lastRow(), o.totalsRow) && !m.hasCellsBelow(r) { // room to grow into
		bottom = max(r.Bottom, m.lastRow())
	}
	return max(r.Top-o.row, 0) + 1, bottom, true
}

func (m *move) hasCellsBelow(r grid.Range) bool {
	cells := m.old.cells
	return len(cells) > 0 && cells[len(cells)-1].row > m.old.lastRow() && cells[len(cells)-1].row >= r.Bottom
}

// allRowsOnPage takes a table on a page to run from a header to the next blank row.
func (m *move) allRowsOnPage(r grid.Range) (top, bottom int, all bool) {
	head := m.old.pageHeaderOf(r)
	now, ok := m.pairedRows()[head]
	if !ok {
		return 0, 0, false
	}
	for bottom = now + 1; len(m.fresh.cellsOf(bottom+1, m.Date1904)) > 0; {
		bottom++
	}
	return now + r.Top - head, bottom, true
}

// pageHeaderOf returns the header row of the table on a page whose rows r holds, or 0.
func (o *oldTab) pageHeaderOf(r grid.Range) int {
	if !o.isOurRow(r.Bottom) || o.isOurRow(r.Bottom+1) {
		return 0
	}
	first := r.Bottom
	for o.isOurRow(first - 1) {
		first--
	}
	for head := max(first, r.Top-1); head <= r.Top && head < r.Bottom; head++ {
		heading := head > first && o.at(head-1, 1).Kind != grid.Empty // above a header there is a title at most
		if !heading && o.at(head, 1).Kind == grid.Text {
			return head
		}
	}
	return 0
}

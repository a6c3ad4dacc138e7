package xlsx

import (
	"strconv"
	"strings"

	"deskpricer/internal/formats/xlsx/formula"
)

// follow rewrites a formula for its new row. Each reference follows the cells that it meant,
// except that if the formula is copied, the rows without a $ move with it.
func (m *move) follow(c *storedCell, row int, copied bool) (string, bool) {
	return formula.Rewrite(c.formula(), func(r *formula.Ref) bool {
		target := m.moveOf(r.Tab, m)
		if copied && (!r.FixedTop || !r.FixedBottom) {
			return target.copyRef(r, row-c.row)
		}
		if target == nil {
			m.followSource(r, c.row, row)
			return true
		}
		if r.Shape == formula.Cell && target.lost[spot{row: r.Top, column: r.Left}] {
			return false
		}
		var ok bool
		r.Range, ok = target.area(*r)
		return ok
	})
}

// copyRef moves a reference down with its formula. m is nil for a tab of the owner's.
func (m *move) copyRef(r *formula.Ref, rows int) bool {
	r.Shift(rows, 0)
	if m == nil {
		return true
	}
	if r.FixedTop && m.isTable() { // $V$2:V9, a total so far
		r.Top = max(r.Top-m.old.row, 0) + 1
	}
	if r.FixedBottom && r.Bottom == m.old.lastRow() {
		r.Bottom = m.lastRow()
	}
	left, right := m.column(r.Left), m.column(r.Right)
	if r.Shape != formula.Rows {
		r.Left, r.Right = left, right
	}
	return true
}

// followSource keeps a reference to the row that a trade was read from on that trade, if the owner has sorted them.
func (m *move) followSource(r *formula.Ref, oldRow, newRow int) {
	name := m.Schemas[m.old.Role].Source
	if name == "" || r.Top != r.Bottom || !m.isTable() {
		return
	}
	column, cells, prefix := m.freshIndex(name), m.fresh.cellsOf(newRow, m.Date1904), r.Tab+" row "
	readsSource := m.old.at(oldRow, m.old.index(name)).Text == prefix+strconv.Itoa(r.Top)
	if !readsSource || column < 0 || column >= len(cells) || m.pairedRows()[oldRow] != newRow {
		return
	}
	if row, err := strconv.Atoi(strings.TrimPrefix(cells[column].Text, prefix)); err == nil {
		r.Top, r.Bottom = row, row
	}
}

// moveOf returns the move of the tab that a reference names, or nil for a tab that is not replaced.
func (g *grafter) moveOf(tab string, own *move) *move {
	for _, m := range g.moves {
		if m.isTarget(tab, m == own) {
			return m
		}
	}
	return nil
}

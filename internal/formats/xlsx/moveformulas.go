package xlsx

import (
	"deskpricer/internal/formats/xlsx/formula"
)

// follow rewrites a formula for its new row. Each reference follows the cells that it meant,
// except that if the formula is copied, the rows without a $ move with it, or with the row
// that its trade is read from.
func (m *move) follow(c *storedCell, row int, copied bool) (string, bool) {
	return formula.Rewrite(c.formula(), func(r *formula.Ref) bool {
		target := m.moveOf(r.Tab, m)
		if copied && (!r.FixedTop || !r.FixedBottom) {
			if source := m.sourceFor(c, *r, row); source > 0 {
				r.Top, r.Bottom = source, source
				return true
			}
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
	if r.Top != r.Bottom || m.oldSource(r.Tab, oldRow) != r.Top || m.pairedRows()[oldRow] != newRow {
		return
	}
	if row := m.newSource(r.Tab, newRow); row > 0 {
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

package xlsx

import (
	"fmt"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
)

// oldSource returns the row of that tab from which an old row of ours was read, or 0.
func (m *move) oldSource(tab string, row int) int {
	name := m.Schemas[m.old.Role].Source
	if name == "" || !m.isTable() {
		return 0
	}
	return sourceRow(m.old.at(row, m.old.index(name)).Text, tab)
}

// newSource is oldSource for a new row.
func (m *move) newSource(tab string, row int) int {
	column, cells := m.freshIndex(m.Schemas[m.old.Role].Source), m.fresh.cellsOf(row, m.Date1904)
	if column < 0 || column >= len(cells) {
		return 0
	}
	return sourceRow(cells[column].Text, tab)
}

// sourceRow reads a text such as "Trades row 4".
func sourceRow(source, tab string) int {
	digits, found := strings.CutPrefix(strings.ToLower(source), strings.ToLower(tab)+" row ")
	if row, err := strconv.Atoi(digits); found && err == nil {
		return row
	}
	return 0
}

// A copiedRef is a reference in a formula that is copied to other rows.
type copiedRef struct {
	cell spot
	ref  formula.Ref
}

// sourceFor returns the row that a reference of c's is to read in a copy on a new row, or 0 if it goes by position.
func (m *move) sourceFor(c *storedCell, r formula.Ref, row int) int {
	if !m.goesBySource(c, r) {
		return 0
	}
	return m.newSource(r.Tab, row)
}

// goesBySource reports whether a reference, wherever c's formula stands, reads the row of that row's own trade:
// either as it was, or as it is, since Excel corrects formulas when rows are inserted or deleted.
func (m *move) goesBySource(c *storedCell, r formula.Ref) bool {
	if r.Tab == "" || r.Top != r.Bottom || r.FixedTop || r.FixedBottom {
		return false
	}
	key := copiedRef{cell: c.spot, ref: r}
	if known, ok := m.bySource[key]; ok {
		return known
	}
	asItWas, asItIs := true, true
	seen, paired := false, false
	for _, old := range m.old.ourRows {
		if old != c.row && (c != m.patterns[c.column] || !m.followsPattern[spot{row: old, column: c.column}]) {
			continue
		}
		read := r.Top + old - c.row
		seen = true
		asItWas = asItWas && m.oldSource(r.Tab, old) == read
		if now, ok := m.pairedRows()[old]; ok {
			paired = true
			asItIs = asItIs && m.newSource(r.Tab, now) == read
		}
	}
	m.bySource[key] = (seen && asItWas) || (paired && asItIs)
	return m.bySource[key]
}

// warnOfOtherTabs tells of a calculated column that reads another tab by position, if rows have changed
// places: nothing shows whether that tab has changed with them.
func (m *move) warnOfOtherTabs(p *storedCell) {
	const mostNamed = 5
	refs, _ := formula.Parse(p.formula())
	for _, r := range refs {
		if m.isTarget(r.Tab, true) || (r.FixedTop && r.FixedBottom) || m.goesBySource(p, r) || m.fresh.stale {
			continue
		}
		rows := m.displacedRows(p, r)
		if len(rows) == 0 {
			continue
		}
		var cells []string
		for _, row := range rows[:min(len(rows), mostNamed)] {
			cells = append(cells, grid.CellName(row, m.column(p.column)))
		}
		more := when(len(rows) > mostNamed, fmt.Sprintf(" and %d more", len(rows)-mostNamed))
		r.Shift(rows[0]-p.row, 0)
		m.notifyAbout("reference_moved", "!"+grid.ColumnName(p.column),
			"your formula at %s!%s%s reads %s row by row, but rows have moved, so it may read another's (%s reads %s!%s); "+
				"check it, or look the row up by its label", m.old.Name, strings.Join(cells, ", "), more, r.Tab, cells[0], r.Tab, r)
	}
}

// displacedRows returns the new rows on which a reference of a calculated column may no longer meet what it did.
func (m *move) displacedRows(p *storedCell, r formula.Ref) (rows []int) {
	oldRows := map[int]int{}
	for old, now := range m.pairedRows() {
		oldRows[now] = old
	}
	for row := 2; row <= m.fresh.Rows; row++ {
		if there := m.placed[spot{row: row, column: m.column(p.column)}]; there != nil && there.filled() {
			continue
		}
		old, paired := oldRows[row]
		displaced := m.old.isOurRow(row) // a newcomer in another's place
		if paired {
			displaced = old != row || m.oldSource(r.Tab, old) != m.newSource(r.Tab, row)
		}
		if target := m.moveOf(r.Tab, m); target != nil && paired { // of ours, so we know where its rows went
			now, found := target.row(r.Bottom + old - p.row)
			displaced = !found || now != r.Bottom+row-p.row
		}
		if displaced {
			rows = append(rows, row)
		}
	}
	return rows
}

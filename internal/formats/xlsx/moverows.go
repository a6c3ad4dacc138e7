package xlsx

import (
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
)

// pairedRows finds each row of ours again. Nothing is paired on a guess: a key counts
// only if one old row and one new row have it, and rows without one must be alike in every cell.
func (m *move) pairedRows() map[int]int {
	if m.pairs != nil {
		return m.pairs
	}
	m.pairs = map[int]int{}
	if m.fresh.stale || m.isTable() != (m.old.row > 0) {
		return m.pairs
	}
	var was, now []keyedRow
	for _, row := range m.old.ourRows {
		was = append(was, keyedRow{number: row, keys: m.keysOf(m.oldCells(row))})
	}
	for row := 1; row <= m.fresh.Rows; row++ {
		if cells := m.newCells(row); len(cells) > 0 && (row > 1 || !m.isTable()) {
			now = append(now, keyedRow{number: row, keys: m.keysOf(cells)})
		}
	}
	if len(was) == 0 {
		return m.pairs
	}
	taken := map[int]bool{}
	for level := range was[0].keys {
		rivals, last := groupByKey(now, level), level == len(was[0].keys)-1
		for key, rows := range groupByKey(was, level) {
			if len(rows) != len(rivals[key]) || (len(rows) > 1 && !last) {
				continue
			}
			for i, row := range rows {
				if _, paired := m.pairs[row]; !paired && !taken[rivals[key][i]] {
					m.pairs[row], taken[rivals[key][i]] = rivals[key][i], true
				}
			}
		}
	}
	return m.pairs
}

type keyedRow struct {
	number int
	keys   []string
}

func groupByKey(rows []keyedRow, level int) map[string][]int {
	groups := make(map[string][]int, len(rows))
	for _, row := range rows {
		if key := row.keys[level]; key != "" {
			groups[key] = append(groups[key], row.number)
		}
	}
	return groups
}

// oldCells returns our cells of an old row; on a table tab, by the index of our new columns.
func (m *move) oldCells(row int) (cells []grid.Cell) {
	if !m.isTable() {
		for column := range m.oldWidth {
			cells = append(cells, m.old.at(row, column))
			if m.old.isOwners(spot{row: row, column: column}) {
				cells[column] = grid.Cell{}
			}
		}
		return cells
	}
	cells = make([]grid.Cell, len(m.slots))
	g := m.old.grid()
	stored := g.Row(row)
	for _, s := range m.slots {
		if s.fresh >= 0 && s.old >= 0 && stored != nil {
			cells[s.fresh] = g.At(stored, s.old)
		}
	}
	return cells
}

// newCells returns our cells of a new row, but none of a column that the old tab lacks.
func (m *move) newCells(row int) (cells []grid.Cell) {
	for _, c := range m.fresh.cellsOf(row, m.Date1904) {
		cells = append(cells, c.Cell)
	}
	for _, s := range m.slots {
		if s.old < 0 && s.fresh < len(cells) {
			cells[s.fresh] = grid.Cell{}
		}
	}
	return cells
}

// keysOf returns the keys of a row. The last is all its cells, or on a page the texts that it begins with.
func (m *move) keysOf(cells []grid.Cell) (keys []string) {
	if identify := m.Schemas[m.old.Role].Keys; identify != nil && m.isTable() {
		keys = identify(func(column string) string {
			if i := m.freshIndex(column); i >= 0 && i < len(cells) {
				return keyText(cells[i])
			}
			return ""
		})
	}
	if labels := slices.IndexFunc(cells, func(c grid.Cell) bool { return c.Kind == grid.Number }); labels > 0 && !m.isTable() {
		cells = cells[:labels]
	}
	texts := make([]string, len(cells))
	for i, c := range cells {
		texts[i] = keyText(c)
	}
	return append(keys, strings.TrimRight(strings.Join(texts, " | "), " |"))
}

// freshIndex returns the index of a column among our new ones, or −1.
func (m *move) freshIndex(name string) int {
	for _, s := range m.slots {
		if s.caption == name && !s.owners {
			return s.fresh
		}
	}
	return -1
}

// keyText has fewer digits than any program drops when it saves.
func keyText(c grid.Cell) string {
	if c.Kind == grid.Number {
		return strconv.FormatFloat(c.Number, 'g', 12, 64)
	}
	return c.String()
}

// describe says which of our rows an old row was.
func (m *move) describe(row int) string {
	if !m.old.isOurRow(row) {
		return ""
	}
	if m.old.row > 0 && !m.isTable() {
		return m.old.at(row, 0).String()
	}
	keys := m.keysOf(m.oldCells(row))
	return keys[max(0, slices.IndexFunc(keys, func(key string) bool { return key != "" }))]
}

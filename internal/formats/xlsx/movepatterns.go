package xlsx

import (
	"maps"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx/formula"
)

// middleRow is where formulas are copied to be compared, as no reference leaves the sheet from there.
const middleRow = grid.MaxRows / 2

// findPatterns finds the calculated columns: those that an Excel table declares, and those
// that are filled on every row of ours, on most with one formula.
func (m *move) findPatterns() {
	m.patterns, m.followsPattern = map[int]*storedCell{}, map[spot]bool{}
	m.bySource = map[copiedRef]bool{}
	if m.old.row == 0 {
		return
	}
	alike := func(c *storedCell) string { return formula.Copy(c.formula(), middleRow-c.row, 0) }
	filled, groups := map[int]int{}, map[int]map[string][]*storedCell{}
	for i := range m.old.cells {
		c := &m.old.cells[i]
		if !c.filled() || !m.old.isDataRow(c.row) || m.old.blockAt(c.spot) >= 0 {
			continue
		}
		filled[c.column]++
		if c.formula() == "" || c.code.block.Top != c.code.block.Bottom {
			continue
		}
		if groups[c.column] == nil {
			groups[c.column] = map[string][]*storedCell{}
		}
		key := alike(c)
		groups[c.column][key] = append(groups[c.column][key], c)
	}
	for _, t := range m.tables {
		if t.covers(&m.old.header) {
			maps.Copy(m.patterns, t.calculatedColumns())
		}
	}
	for column, byFormula := range groups {
		for key, cells := range byFormula {
			declared := m.patterns[column] != nil && alike(m.patterns[column]) == key
			usual := filled[column] >= len(m.old.ourRows) && 2*len(cells) > filled[column] && (len(cells) > 1 || readsItsRow(cells[0]))
			if declared || (usual && !m.declares(column)) {
				m.patterns[column] = cells[len(cells)-1]
				for _, c := range cells {
					m.followsPattern[c.spot] = true
				}
			}
		}
	}
	maps.DeleteFunc(m.patterns, func(column int, _ *storedCell) bool { return m.old.isOurs(column) })
}

func (m *move) declares(column int) bool {
	return slices.ContainsFunc(m.tables, func(t *excelTable) bool { return t.covers(&m.old.header) && t.calculatedColumns()[column] != nil })
}

func readsItsRow(c *storedCell) bool {
	refs, names := formula.Parse(c.formula())
	return slices.ContainsFunc(refs, func(r formula.Ref) bool { return r.Top == c.row && r.Bottom == c.row }) ||
		slices.ContainsFunc(names, func(n formula.Name) bool { return n.ThisRow })
}

// fillPatterns gives the formula of each calculated column to every row that has nothing else there.
func (m *move) fillPatterns() {
	for _, column := range slices.Sorted(maps.Keys(m.patterns)) {
		p := m.patterns[column]
		if _, ok := m.follow(p, 3, true); !ok || !m.isTable() || m.readsLost(p) {
			m.setAsideCell(p)
			delete(m.patterns, column)
			continue
		}
		m.warnOfOtherTabs(p)
		for row := 2; row <= m.lastRow(); row++ {
			at := spot{row: row, column: m.column(column)}
			if there := m.placed[at]; there != nil && there.filled() {
				continue
			}
			code := *p.code
			code.text, _ = m.follow(p, row, true) // one that reads above the header shows #REF!, as in Excel
			code.block = grid.Range{Top: row, Left: at.column, Bottom: row, Right: at.column}
			m.placed[at] = &storedCell{spot: at, style: p.style, calculated: true, code: &code}
			m.hasFormulas = true
		}
	}
}

// readsLost reports whether a calculated column reads one to its left that has been set aside.
func (m *move) readsLost(p *storedCell) bool {
	refs, _ := formula.Parse(p.formula())
	return slices.ContainsFunc(refs, func(r formula.Ref) bool {
		return r.Tab == "" && r.Left < p.column && m.followsPattern[spot{row: p.row, column: r.Left}] && m.patterns[r.Left] == nil
	})
}

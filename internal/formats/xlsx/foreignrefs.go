package xlsx

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"deskpricer/internal/formats/xlsx/formula"
)

var (
	literalIndirect = regexp.MustCompile(`(?i)\bINDIRECT\(\s*"([^"]*)"\s*[,)]`)
	literalIndex    = regexp.MustCompile(`(?i)\bINDEX\(([^,()]+),\s*([1-9]\d{0,6})\s*[,)]`)
)

// addSpeltOut notes and returns the cells of the tab that a formula gives by a text or a number:
// INDIRECT("Results!N4") and INDEX(Results!N:N,4).
func (u *usage) addSpeltOut(m *move, text string) (refs []formula.Ref) {
	for _, match := range literalIndirect.FindAllStringSubmatch(text, -1) {
		refs = append(refs, u.add(m, match[1], false)...)
	}
	for _, match := range literalIndex.FindAllStringSubmatch(text, -1) {
		n, _ := strconv.Atoi(match[2]) // the pattern has only digits
		for _, r := range u.add(m, match[1], false) {
			if r.Top == r.Bottom { // the number is then a column
				continue
			}
			row := formula.Ref{Range: r.Range, Tab: r.Tab, Shape: formula.Area}
			row.Top += n - 1
			row.Bottom = row.Top
			if r.Left == r.Right {
				row.Shape = formula.Cell
			}
			refs = append(refs, row)
		}
	}
	return refs
}

// mirroring returns the owner's tabs that, by these references, read ours row for row.
func (m *move) mirroring(refs []foreignRef) map[string]bool {
	rowsRead := map[string]map[int]bool{}
	mirrors := map[string]bool{}
	for _, r := range refs {
		if rowsRead[r.from] == nil {
			rowsRead[r.from] = map[int]bool{}
		}
		if r.Top == r.Bottom && m.old.isOurRow(r.Top) {
			rowsRead[r.from][r.Top] = true
		}
		mirrors[r.from] = mirrors[r.from] || (r.filledDown && !r.FixedTop) || len(rowsRead[r.from]) >= max(2, len(m.old.ourRows))
	}
	return mirrors
}

// sideInputs returns the cells of the margin that the owner's tabs read, other than as a column with a value for each row.
func (m *move) sideInputs() (inputs []spot) {
	if !m.isTable() {
		return nil
	}
	byColumn := map[int][]foreignRef{}
	for _, r := range m.usage.foreign {
		if _, _, all := m.allRows(r.Range); r.Left >= m.oldWidth && (!all || r.Shape == formula.Cell) {
			byColumn[r.Left] = append(byColumn[r.Left], r)
		}
	}
	for _, refs := range byColumn {
		mirrors := m.mirroring(refs)
		for _, r := range refs {
			for row := r.Top; row <= min(r.Bottom, m.old.lastRow()+len(m.old.cells)) && !mirrors[r.from]; row++ {
				inputs = append(inputs, spot{row: row, column: r.Left}, spot{row: row, column: r.Right})
			}
		}
	}
	return inputs
}

// warnOfForeignRefs tells, for each of the owner's tabs, of the formulas whose cells no longer hold what they did.
// A tab that mirrors ours row for row is meant to go by position.
func (m *move) warnOfForeignRefs() {
	if m.fresh.stale {
		return
	}
	mirrors := m.mirroring(m.usage.foreign)
	missed := map[string][]foreignRef{}
	for _, r := range m.usage.foreign {
		byPosition := mirrors[r.from] && r.Top == r.Bottom && m.isTable() && r.Right < m.oldWidth
		if !byPosition && !m.stillHolds(r.Ref) {
			missed[r.from] = append(missed[r.from], r)
		}
	}
	for _, s := range m.Sheets {
		if refs := missed[s.Name]; len(refs) > 0 {
			m.warnOfMissed(refs)
		}
	}
}

func (m *move) stillHolds(r formula.Ref) bool {
	now, ok := m.area(r)
	_, _, all := m.allRows(r.Range)
	onlyShorter := all && m.isTable() && now.Bottom <= r.Bottom && m.old.totalsRow == 0
	return ok && now.Top == r.Top && now.Left == r.Left && (now.Bottom == r.Bottom || onlyShorter)
}

// warnOfMissed names the first formula of one tab, and counts them.
func (m *move) warnOfMissed(refs []foreignRef) {
	slices.SortStableFunc(refs, func(a, b foreignRef) int { return compareSpots(a.first, b.first) })
	refs = slices.CompactFunc(refs, func(a, b foreignRef) bool { return a.first == b.first })
	count := 0
	for _, r := range refs {
		count += r.cells
	}
	r := refs[0]
	what, fix := "what was there has moved or gone", "correct it, best with a lookup, a whole column or a table"
	if now, ok := m.area(r.Ref); !m.isTable() {
		what, fix = "the lines of that tab have moved", "check it, or look the line up by its label"
	} else if ok {
		moved := r.Ref
		moved.Range = now
		what = "what was there is now at " + moved.String()
	}
	text := fmt.Sprintf("the formula at %s!%s reads %s!%s, but %s%s; %s", r.from, r.first, m.old.Name, r.Ref, what,
		when(count > 1, fmt.Sprintf(" (at least %d formulas on %s are affected)", count, r.from)), fix)
	m.addNotice(Notice{Code: "reference_moved", Tab: m.old.Name, About: r.from, Text: text, OfLines: !m.isTable()})
}

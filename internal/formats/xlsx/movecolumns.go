package xlsx

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
)

// A columnLayout is the columns of a table tab: ours, and those of the owner's that touch them.
// What lies further right, after a gap, is the margin.
type columnLayout struct {
	slots    []slot
	oldWidth int   // where the margin began
	newIndex []int // of each old column before the margin; −1 if it is gone
	pushed   int   // how far the margin moves
}

// A slot is one column of the new tab.
type slot struct {
	caption     string
	old, fresh  int // its index on the old tab and among our new columns, or −1
	owners      bool
	recaptioned bool
}

func (l *columnLayout) column(old int) int {
	if old < len(l.newIndex) {
		return l.newIndex[old]
	}
	return old + l.pushed
}

// columnsOf moves the sides of a range. One that held every column still does.
func (l *columnLayout) columnsOf(r grid.Range) (grid.Range, bool) {
	for r.Left <= r.Right && l.column(r.Left) < 0 {
		r.Left++
	}
	whole := r.Left == 0 && r.Right == l.oldWidth-1
	for r.Left <= r.Right && l.column(r.Right) < 0 {
		r.Right--
	}
	if r.Left > r.Right {
		return r, false
	}
	r.Left, r.Right = l.column(r.Left), min(l.column(r.Right), grid.MaxColumns-1)
	if whole {
		r.Right = len(l.slots) - 1
	}
	return r, true
}

// layOutColumns keeps the order that the owner has left. No column moves that is referred to by
// its letter, as the owner's tabs are not ours to correct: a new one goes after those, and one that
// this run lacks stays, empty.
func (m *move) layOutColumns() {
	if !m.isTable() {
		m.oldWidth = m.old.pageWidth()
		return
	}
	used := m.usedColumns()
	m.measure(used)
	names := m.fresh.headerNames()
	m.keepOldColumns(names)
	after := 0
	for i, name := range names {
		if at := slices.IndexFunc(m.slots, func(s slot) bool { return s.fresh == i }); at >= 0 {
			after = at + 1
			continue
		}
		if after <= m.usage.pinned {
			after = len(m.slots)
		}
		m.slots = slices.Insert(m.slots, after, slot{caption: name, old: -1, fresh: i})
		after++
	}
	m.newIndex = slices.Repeat([]int{-1}, m.oldWidth)
	for i, s := range m.slots {
		if s.old >= 0 {
			m.newIndex[s.old] = i
		}
	}
	for column := m.oldWidth; column <= len(m.slots); column++ {
		if used[column] || slices.ContainsFunc(m.old.blocks, func(b block) bool { return b.Left == column }) {
			m.pushed = max(m.pushed, len(m.slots)+min(column-m.oldWidth, 1)-column)
		}
	}
	m.settleCaptions()
}

// pageWidth is how many columns we had filled.
func (o *oldTab) pageWidth() (width int) {
	for _, row := range o.grid().Rows {
		for _, e := range row.Entries {
			if !o.isOwners(spot{row: row.Number, column: int(e.Column)}) {
				width = max(width, int(e.Column)+1)
			}
		}
	}
	return width
}

// usedColumns returns those in which the owner has a loose cell.
func (m *move) usedColumns() map[int]bool {
	used := map[int]bool{}
	for i := range m.old.cells {
		if c := &m.old.cells[i]; c.filled() && m.old.blockAt(c.spot) < 0 {
			used[c.column] = true
		}
	}
	return used
}

func (m *move) measure(used map[int]bool) {
	for column := range m.old.columns {
		if m.old.isOurs(column) {
			m.oldWidth = column + 1
		}
	}
	tabled := false // if so, the table says which columns belong to it
	for _, t := range m.tables {
		if t.covers(&m.old.header) && t.area.Right+1 >= m.oldWidth {
			m.oldWidth = t.area.Right + 1
			tabled = !t.isOurs() || !m.fitsTable(m.oldWidth, grid.MaxColumns) // ours takes in what touches it, as Excel would
		}
	}
	for used[m.oldWidth] && !tabled {
		m.oldWidth++
	}
}

func (m *move) keepOldColumns(names []string) {
	unclaimed := checksums(names)
	var emptied []string
	read := false
	for column := range m.oldWidth {
		s := slot{caption: m.old.caption(column), old: column, fresh: -1, owners: !m.old.isOurs(column)}
		folded := foldHeader(s.caption)
		if !s.owners && (!m.old.columns[column].renamed || !m.usage.wanted[folded]) {
			s.fresh = slices.Index(unclaimed, m.old.columns[column].sum)
		}
		switch {
		case s.fresh >= 0:
			if m.old.columns[column].renamed {
				m.notifyAbout("column_renamed", s.caption,
					"column %q of %s is called %s again; to give it another name, add a column with a formula",
					s.caption, m.old.Name, names[s.fresh])
			}
			s.caption, unclaimed[s.fresh] = names[s.fresh], 0
		case s.owners:
		case column > m.usage.pinned && !m.usage.wanted[folded]:
			continue
		default:
			emptied = append(emptied, strconv.Quote(s.caption))
			read = read || m.usage.read[folded]
		}
		m.slots = append(m.slots, s)
	}
	switch {
	case read && len(emptied) == 1:
		m.notify("column_empty", m.old.Name, "this run has no %s, so that column of %s is empty; it is kept as a formula of yours reads it",
			emptied[0], m.old.Name)
	case read:
		m.notify("column_empty", m.old.Name, "this run has no %s, so those columns of %s are empty; they are kept for formulas of yours",
			strings.Join(emptied, " or "), m.old.Name)
	}
}

// settleCaptions renames a column of the owner's whose name one of ours has taken.
func (m *move) settleCaptions() {
	ours := map[string]bool{}
	for _, s := range m.slots {
		ours[foldHeader(s.caption)] = ours[foldHeader(s.caption)] || !s.owners
	}
	for i := range m.slots {
		if s := &m.slots[i]; s.owners && ours[foldHeader(s.caption)] {
			m.notifyAbout("column_clash", s.caption, "%s has a column %q of its own, so yours is now %q; check any formula that names it",
				m.old.Name, s.caption, s.caption+" (yours)")
			s.caption += " (yours)"
			s.recaptioned = true
		}
	}
}

// uniqueCaption returns a name for a column of an Excel table, which allows no blank and no twin.
func uniqueCaption(caption string, column int, taken map[string]bool) string {
	const longest = 240
	letters := []rune(cmp.Or(caption, fmt.Sprint("Column", column+1)))
	stem := string(letters[:min(len(letters), longest)])
	caption = stem
	for n := 2; taken[foldHeader(caption)]; n++ {
		caption = fmt.Sprint(stem, n)
	}
	taken[foldHeader(caption)] = true
	return caption
}

// newWidth is how many columns the new tab has before its margin.
func (m *move) newWidth() int { return max(len(m.slots), len(m.fresh.Widths)) }

package xlsx

import (
	"bytes"
	"slices"
)

// A cellSorter tells the owner's cells from ours, a row at a time.
type cellSorter struct {
	*oldTab
	pending []storedCell
	values  []byte

	lookalikes int // on a page, the cells that look ours
	ourColumns int
	source     int          // the column that all our rows fill, or −1
	restyled   map[int]bool // the columns whose header has lost our style, so that style says nothing
}

func newCellSorter(o *oldTab) *cellSorter {
	s := &cellSorter{oldTab: o, source: -1, restyled: map[int]bool{}}
	if name := o.book.Schemas[o.Role].Source; name != "" {
		s.source = o.index(name)
	}
	for column := range o.columns {
		if o.isOurs(column) {
			s.ourColumns++
		}
	}
	return s
}

func (s *cellSorter) add(c *storedCell) {
	if len(s.pending) > 0 && s.pending[0].row != c.row {
		s.sortRow()
	}
	s.values = append(s.values, c.value...)
	s.pending = append(s.pending, *c)
	s.pending[len(s.pending)-1].value = s.values[len(s.values)-len(c.value):]
}

func (s *cellSorter) sortRow() {
	if len(s.pending) == 0 {
		return
	}
	row := s.pending[0].row
	ours, styled := s.judgeRow(row)
	if ours {
		s.ourRows = append(s.ourRows, row)
	}
	for i := range s.pending {
		c := &s.pending[i]
		class := s.book.classOf(c.style)
		switch {
		case s.row == 0:
			s.sortOnPage(c)
		case !s.isOurs(c.column):
			s.keep(c, ours || row == s.row)
		case row == s.row:
			s.restyled[c.column] = class == ownersStyle
		case !ours:
			s.keep(c, row == s.totalsRow)
		case c.filled() && (c.calculated || s.columns[c.column].renamed || (class == ownersStyle && styled && !s.restyled[c.column])):
			s.strays = append(s.strays, c.clone())
		case class == paintedStyle:
			s.painted[c.spot] = c.style
		}
		if class == ourLinkStyle {
			s.links[c.spot] = true
		}
	}
	s.pending, s.values = s.pending[:0], s.values[:0]
}

// judgeRow reports whether the pending row is one of our data, and whether it still has our styles.
func (s *cellSorter) judgeRow(row int) (ours, styled bool) {
	if s.row == 0 {
		return slices.ContainsFunc(s.pending, func(c storedCell) bool { return c.filled() && s.book.looksOurs(&c) }), true
	}
	if row <= s.row || row == s.totalsRow {
		return false, false
	}
	var values, inOurStyle int
	sourced := false
	for i := range s.pending {
		c := &s.pending[i]
		if !s.isOurs(c.column) || c.calculated || !c.filled() || s.blockAt(c.spot) >= 0 {
			continue
		}
		values++
		sourced = sourced || c.column == s.source
		if s.restyled[c.column] || s.book.looksOurs(c) {
			inOurStyle++
		}
	}
	few := max(1, min(3, s.ourColumns/3)) // fewer are a label and a total, to which Excel has lent our style
	styled = inOurStyle >= few
	if s.source >= 0 {
		return sourced && values >= few, styled
	}
	return styled || values >= max(3, s.ourColumns/2), styled
}

func (s *cellSorter) sortOnPage(c *storedCell) {
	if !s.book.looksOurs(c) {
		s.keep(c, false)
		return
	}
	if s.book.classOf(c.style) == paintedStyle {
		s.painted[c.spot] = c.style
	}
	if s.size == nil || !c.filled() {
		return
	}
	s.lookalikes++
	if c.row > s.size.rows || c.column >= s.size.columns {
		s.strays = append(s.strays, c.clone())
	}
}

// finish keeps the strays of a page only if it has more cells in our styles than we wrote. Else they
// are ours, pushed out by inserted rows.
func (s *cellSorter) finish() {
	s.sortRow()
	if s.row > 0 || s.size == nil {
		return
	}
	if s.lookalikes <= s.size.cells {
		s.strays = nil
	}
	s.untraced = s.lookalikes - s.size.cells - len(s.strays)
}

func (s *cellSorter) keep(c *storedCell, evenIfEmpty bool) {
	if evenIfEmpty || c.filled() || s.blockAt(c.spot) >= 0 {
		s.cells = append(s.cells, c.clone())
	}
}

func (c *storedCell) clone() storedCell {
	twin := *c
	twin.value = bytes.Clone(c.value)
	return twin
}

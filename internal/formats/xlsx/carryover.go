package xlsx

import (
	"fmt"
	"slices"
)

// A Notice is something that the owner should know about the workbook that is written.
type Notice struct {
	Code, Tab string
	About     string // the column or the owner's tab, where each gets a notice of its own
	Text      string
	// OfLines says that it tells of moved lines of a page. Shown above them, it would move them again.
	OfLines bool
}

// SameKind reports whether two notices tell of the same thing, in whatever words.
func (n Notice) SameKind(other Notice) bool {
	return n.Code == other.Code && n.Tab == other.Tab && n.About == other.About
}

// notify keeps the first notice of each kind.
func (g *grafter) notify(code, tab, format string, args ...any) {
	g.addNotice(Notice{Code: code, Tab: tab, Text: fmt.Sprintf(format, args...)})
}

// notifyAbout keeps a notice for each column or tab that it is about.
func (m *move) notifyAbout(code, about, format string, args ...any) {
	m.addNotice(Notice{Code: code, Tab: m.old.Name, About: about, Text: fmt.Sprintf(format, args...)})
}

func (g *grafter) addNotice(n Notice) {
	if !slices.ContainsFunc(g.notices, n.SameKind) {
		g.notices = append(g.notices, n)
	}
}

// carryOver keeps what the owner has put on the tabs that are replaced, and what leads to them.
func (g *grafter) carryOver() {
	for _, s := range g.sheets {
		if s.part == "" {
			continue
		}
		if m := g.startMove(s); m != nil {
			g.moves = append(g.moves, m)
		} else {
			g.cut = append(g.cut, g.linked(s.part, "")...)
		}
	}
	for _, m := range g.moves {
		m.usage = g.usageOf(m)
		m.layOutColumns()
		m.placeBlocks()
	}
	for _, m := range g.moves {
		m.carryCells()
		m.carryTables()
		m.carryElements()
		m.addTable()
		m.carryComments()
		m.carryDrawing()
		m.warnOfForeignRefs()
		m.install()
	}
	g.followInNames()
	g.followInCharts()
	g.followInPivots()
}

// startMove returns nil if there is nothing to carry over, or no way to.
func (g *grafter) startMove(s *worksheet) *move {
	if s.Owners {
		return nil
	}
	old, err := g.Sheets[s.index].readOld()
	if err != nil {
		g.notify("tab_unreadable", s.name,
			"the old %s tab could not be read, so anything that you had added to it is not carried over: %v", s.name, err)
		return nil
	}
	m := &move{grafter: g, old: old, sheet: s, fresh: *s.Tab, outline: element(string(old.outline)), staying: map[spot]bool{}}
	m.tables, _ = old.excelTables() // readOld has read them
	if rels, err := g.relationships(s.part); err == nil {
		s.rels = rels
	}
	if s.stale && old.row > 0 && len(m.tables)+len(old.cells) > 0 {
		m.fresh = staleTable(old)
	}
	if old.untraced > 0 {
		g.notify("copies_replaced", s.name, "cells that you had added to %s look just like ours, and are replaced with them (%d in all); "+
			"keep such copies on a tab of your own", s.name, old.untraced)
	}
	m.giveWay()
	m.findPatterns()
	m.dropOurCharts()
	return m
}

const staleText = "The latest run did not produce this tab. You can delete it."

func staleTab(role string) Tab {
	return Tab{Role: role, stale: true, Widths: []float64{70}, Rows: 1, Row: func(_ int, r *Row) { r.Text(staleText, Muted) }}
}

// staleTable keeps the header, for the owner's table and columns to stay by.
func staleTable(old *oldTab) Tab {
	t := Tab{Role: old.Role, stale: true, Table: true, Rows: 2}
	var names []string
	for _, c := range old.columns {
		if c.sum != 0 {
			names = append(names, c.caption)
			t.Widths = append(t.Widths, float64(len(c.caption)+4))
		}
	}
	t.Row = func(i int, r *Row) {
		if i > 0 {
			r.Text(staleText, Muted)
			return
		}
		for _, name := range names {
			r.Text(name, Header)
		}
	}
	return t
}

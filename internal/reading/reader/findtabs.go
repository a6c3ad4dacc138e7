package reader

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/internal/reading/workbook"
	"deskpricer/pricing"
)

// tables are the input tables of one workbook.
type tables struct {
	workbook *workbook.File
	byTab    map[*catalog.Tab]*table.Table
	unused   []string // the owner's other tabs
	problems []portfolio.Problem
}

// A candidate is one of the owner's sheets, with its first rows once needed.
type candidate struct {
	*xlsx.Sheet
	head *grid.Grid
}

// findTables takes each input tab by its name, or else by what it holds.
func findTables(w *workbook.File, wanted []*catalog.Tab, file string) (*tables, error) {
	t := &tables{workbook: w, byTab: map[*catalog.Tab]*table.Table{}}
	var named, others []*candidate
	for _, s := range w.XLSX.Sheets {
		switch {
		case s.Role != "":
		case w.Text == nil && slices.ContainsFunc(catalog.Inputs, func(tab *catalog.Tab) bool { return tab.Is(s.Name) }):
			named = append(named, &candidate{Sheet: s})
		default:
			others = append(others, &candidate{Sheet: s})
		}
	}
	for _, tab := range wanted {
		rivals := rivalsFor(w, tab, named, others, file != "")
		if len(rivals) == 0 {
			continue
		}
		taken := rivals[0]
		isTaken := func(c *candidate) bool { return c == taken }
		named, others = slices.DeleteFunc(named, isTaken), slices.DeleteFunc(others, isTaken)
		source, err := w.Source(taken.Sheet)
		if err != nil {
			return nil, err
		}
		source.File = file
		if err := t.add(tab, source, rivals[1:]); err != nil {
			return nil, err
		}
	}
	for _, c := range slices.Concat(named, others) {
		t.unused = append(t.unused, c.Name)
	}
	return t, nil
}

// marketFileTables reads the workbook as a market file.
func marketFileTables(w *workbook.File) (*tables, error) {
	t, err := findTables(w, catalog.MarketTabs, w.Name)
	if err == nil && len(t.byTab) == 0 {
		err = errors.New("it has no Market, Models, Curves or Quotes; start from 'deskpricer template market'")
	}
	return t, err
}

// CheckMarket returns what stops the workbook from serving as a market file.
func CheckMarket(w *workbook.File) error {
	_, err := marketFileTables(w)
	return err
}

func (t *tables) add(tab *catalog.Tab, source table.Source, passedOver []*candidate) error {
	find := table.Find
	if tab == catalog.Settings {
		find = table.FindSettings
	}
	found := find(source, tab)
	corner := portfolio.Cell{File: source.File, Tab: source.Name, Row: 1}
	switch {
	case found != nil:
		t.byTab[tab] = found
	case tab == catalog.Trades:
		return errNoHeader(source.Name)
	case len(source.Rows) > 0:
		t.warn("tab_not_read", corner, fmt.Sprintf("tab %q was not used, as it has no header row with %s and another known column", source.Name, tab.Keys[0].Name))
	}
	if len(passedOver) > 0 {
		var names []string
		for _, c := range passedOver {
			names = append(names, fmt.Sprintf("%q", c.Name))
		}
		t.warn("several_tabs", corner, fmt.Sprintf("tab %q was taken as %s, and not %s, which looks the same; name the right one %[2]s",
			source.Name, tab.Name, strings.Join(names, " or ")))
	}
	return nil
}

func (t *tables) warn(code string, cell portfolio.Cell, message string) {
	t.problems = append(t.problems, portfolio.Problem{Severity: pricing.Warning, Code: code, Cell: cell, Fix: message})
}

// rivalsFor lists the sheets that could be a tab, the best first: its very name,
// then another name for it, then those that are visible and have most columns.
func rivalsFor(w *workbook.File, tab *catalog.Tab, named, others []*candidate, isMarketFile bool) []*candidate {
	const byName, visible = 1 << 20, 1 << 10
	rank := map[*candidate]int{}
	var rivals []*candidate
	for _, c := range named {
		if tab.Is(c.Name) {
			if rivals, rank[c] = append(rivals, c), byName; literal.Key(c.Name) == literal.Key(tab.Name) {
				rank[c] *= 2
			}
		}
	}
	if len(rivals) == 0 || tab == catalog.Trades {
		for _, c := range others {
			if score := resemblance(w, c, tab, isMarketFile); score > 0 && (!c.Hidden || tab == catalog.Trades) {
				if rivals, rank[c] = append(rivals, c), score; !c.Hidden {
					rank[c] += visible
				}
			}
		}
	}
	slices.SortStableFunc(rivals, func(a, b *candidate) int { return rank[b] - rank[a] })
	return rivals
}

// resemblance is how many of a tab's columns a sheet has, or 0 if it lacks those
// that mark the tab out. A sheet that cannot be read resembles nothing.
func resemblance(w *workbook.File, c *candidate, tab *catalog.Tab, isMarketFile bool) int {
	if w.Text != nil {
		c.head = new(*w.Text.Grid)
		c.head.Rows = c.head.Rows[:min(len(c.head.Rows), table.HeadRows)]
	} else if c.head == nil {
		if c.head, _ = c.Head(table.HeadRows); c.head == nil {
			c.head = &grid.Grid{}
		}
	}
	if tab == catalog.Settings {
		return table.SettingsScore(c.head)
	}
	found := table.Find(table.Source{Grid: c.head}, tab)
	if found == nil {
		return 0
	}
	layout := found.Layouts[0]
	for _, field := range layout.Fields {
		key := literal.Key(field.Header)
		if tab == catalog.Scenarios && field.Column != nil && field.Column.Kind == catalog.Fraction && table.ColumnNamed(tab, field.Header) == nil {
			return 0 // under another name, Spot and Vol are levels and not shifts
		}
		if key == "priceerror" || (tab != catalog.Trades && table.ColumnNamed(catalog.Trades, field.Header) == catalog.Strike) {
			return 0 // a copy of Results, or more trades
		}
	}
	for i, marks := range tab.Marks {
		if i > 0 && isMarketFile && tab == catalog.Market { // there, spots alone are enough
			break
		}
		if !slices.ContainsFunc(marks, func(c *catalog.Column) bool { return layout.Of(c) != nil }) {
			return 0
		}
	}
	return table.Score(table.Source{Grid: c.head}, tab)
}

const tradesHeaderFix = "give the trades a header row with option_type, strike and expiry, or start from 'deskpricer template portfolio'"

var errNoTrades = errors.New("no table of trades found; " + tradesHeaderFix)

func errNoHeader(tab string) error {
	return fmt.Errorf("no header found in the first %d filled rows of tab %q; %s", table.HeadRows, tab, tradesHeaderFix)
}

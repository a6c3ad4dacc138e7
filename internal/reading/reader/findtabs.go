package reader

import (
	"cmp"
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

// tables are the input tables of one file.
type tables struct {
	workbook      *workbook.File
	file          string // its name, if it is a market file
	mapping       table.Mapping
	byTab         map[*catalog.Tab]*table.Table
	problems      []portfolio.Problem
	dividends     []dividendList
	vols          []*volTable
	chains        []*table.Table // of Quotes, beside the one in byTab
	histories     []*historyTable
	historyWasCut bool // as Market Used had no room

	// The owner's sheets that have not been taken: those with the name of an input tab, and the rest.
	named, others []*candidate
}

// A candidate is one of the owner's sheets, with its first rows once needed.
type candidate struct {
	*xlsx.Sheet
	head *grid.Grid
}

func newTables(w *workbook.File, file string) *tables {
	t := &tables{workbook: w, file: file, byTab: map[*catalog.Tab]*table.Table{}}
	for _, s := range w.XLSX.Sheets {
		hasName := slices.ContainsFunc(catalog.Inputs, func(tab *catalog.Tab) bool { return !tab.Shy && tab.Is(s.Name) })
		switch {
		case s.Role != "":
		case w.Text == nil && hasName:
			t.named = append(t.named, &candidate{Sheet: s})
		default:
			t.others = append(t.others, &candidate{Sheet: s})
		}
	}
	return t
}

// findAll finds the tables of a book and of its market files, the one that prevails first. With
// no files, it takes those on its Market Used tab.
func findAll(w *workbook.File, files []*workbook.File) (own *tables, markets layers, err error) {
	own = newTables(w, "")
	for _, file := range slices.Backward(files) {
		markets = append(markets, newTables(file, file.Name))
	}
	all := append(slices.Clone(markets), own)
	for _, t := range all {
		if err := t.find(catalog.Columns); err != nil {
			return nil, nil, t.blame(err)
		}
	}
	if files == nil {
		if markets, err = marketUsed(w); err != nil {
			return nil, nil, err
		}
	}
	if files != nil && markets.of(catalog.Columns) == nil {
		markets = append(markets, earlierColumns(w)...)
	}
	var rules columnRules
	rules.read(nil, append(slices.Clone(markets), own).of(catalog.Columns))
	for _, t := range all {
		t.mapping = rules.mapping
		if err := t.findRest(); err != nil {
			return nil, nil, t.blame(err)
		}
	}
	return own, markets, nil
}

// earlierColumns returns the mapping that a priced workbook was read with, which a new market
// must not take away.
func earlierColumns(w *workbook.File) layers {
	earlier, _ := marketUsed(w) // a tab that cannot be read has none
	for _, t := range earlier {
		if columns := t.byTab[catalog.Columns]; columns != nil {
			only := &tables{workbook: w, byTab: map[*catalog.Tab]*table.Table{catalog.Columns: columns}}
			return layers{only}
		}
	}
	return nil
}

func (t *tables) blame(err error) error {
	if t.file == "" {
		return err
	}
	return fmt.Errorf("the market file %s: %w", t.file, err)
}

// CheckMarket returns what stops a file from serving as a market file.
func CheckMarket(w *workbook.File) error {
	t := newTables(w, w.Name)
	if err := t.find(catalog.Columns); err != nil {
		return err
	}
	return t.findRest()
}

// findRest finds all but Columns, which says how to find the rest.
func (t *tables) findRest() error {
	wanted := catalog.Inputs
	if t.file != "" {
		wanted = catalog.MarketTabs
	}
	// These come first, before their prices can pass for spots, or their strikes for trades.
	if err := cmp.Or(t.find(catalog.FixingsTab), t.findHistories(), t.find(catalog.FXRates), t.findVols()); err != nil {
		return err
	}
	found := []*catalog.Tab{catalog.Columns, catalog.FixingsTab, catalog.History, catalog.FXRates, catalog.Surfaces}
	for _, tab := range wanted {
		if slices.Contains(found, tab) {
			continue
		}
		if err := t.find(tab); err != nil {
			return err
		}
	}
	if t.file != "" && t.isEmpty() { // it may give only the vols, or the multipliers
		if err := t.take(catalog.Market, t.rivalsFor(catalog.Market, [][]*catalog.Column{catalog.Market.Columns[1:]})); err != nil {
			return err
		}
	}
	unpriced := t.warnOfUnreadShapes()
	if t.file != "" && t.isEmpty() && !unpriced {
		return t.errNoMarket()
	}
	return nil
}

func (t *tables) isEmpty() bool { return len(t.byTab)+len(t.vols)+len(t.chains)+len(t.histories) == 0 }

// find takes an input tab by its name, or else by what it holds.
func (t *tables) find(tab *catalog.Tab) error {
	marks := tab.Marks
	if tab == catalog.Market && t.file != "" { // there, spots alone are enough
		marks = marks[:1]
	}
	rivals := t.rivalsFor(tab, marks)
	if len(rivals) == 0 && tab == catalog.Trades && len(t.others) == 1 && len(t.head(t.others[0]).Rows) == table.HeadRows {
		source, err := t.workbook.Source(t.others[0].Sheet) // a statement's positions may lie deep
		if err != nil {
			return err
		}
		source.Mapping = t.mapping
		if t.resemblance(source, tab, marks) > 0 {
			rivals = t.others
		}
	}
	return t.take(tab, rivals)
}

// take reads the first of the rivals as a tab.
func (t *tables) take(tab *catalog.Tab, rivals []*candidate) error {
	if len(rivals) == 0 {
		return nil
	}
	taken, passedOver := rivals[0], slices.Clone(rivals[1:])
	source, err := t.withdraw(taken, tab)
	if err != nil {
		return err
	}
	return t.add(tab, source, passedOver)
}

// withdraw reads a sheet, which is then no candidate for any other tab.
func (t *tables) withdraw(taken *candidate, tab *catalog.Tab) (table.Source, error) {
	isTaken := func(c *candidate) bool { return c == taken }
	t.named, t.others = slices.DeleteFunc(t.named, isTaken), slices.DeleteFunc(t.others, isTaken)
	return t.sourceOf(taken, tab)
}

// sourceOf reads a whole sheet. A text file goes by the name of the tab that it is taken for.
func (t *tables) sourceOf(c *candidate, tab *catalog.Tab) (table.Source, error) {
	source, err := t.workbook.Source(c.Sheet)
	source.File, source.Mapping = t.file, t.mapping
	if t.workbook.Text != nil {
		source.Name = tab.Name
	}
	return source, err
}

func (t *tables) add(tab *catalog.Tab, source table.Source, passedOver []*candidate) error {
	find := table.Find
	if tab == catalog.Settings {
		find = table.FindSettings
	}
	found := find(source, tab)
	corner := portfolio.Cell{File: source.File, Tab: source.Name, Row: 1}
	switch {
	case tab == catalog.Trades && (found == nil || isChain(found)):
		return errNoTradesOn(source, t.workbook.Text != nil)
	case found != nil:
		t.byTab[tab] = found
	case len(source.Rows) > 0:
		t.warn("tab_not_read", corner, fmt.Sprintf("tab %q was not used, as it has no header row with %s and another known column: %s",
			source.Name, tab.Keys[0].Name, diagnosis(source, tab)))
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

func isChain(t *table.Table) bool {
	return !t.Layouts[0].Has(catalog.OptionType) && table.ShapeOf(t.Grid) == table.Chain
}

func (t *tables) warn(code string, cell portfolio.Cell, message string) {
	t.problems = append(t.problems, portfolio.Problem{Severity: pricing.Warning, Code: code, Cell: cell, Fix: message})
}

// rivalsFor lists the sheets that could be a tab, the best first: its very name,
// then another name for it, then those that are visible and have most columns.
func (t *tables) rivalsFor(tab *catalog.Tab, marks [][]*catalog.Column) []*candidate {
	const byName, visible = 1 << 20, 1 << 10
	rank := map[*candidate]int{}
	for _, c := range t.named {
		if literal.Key(c.Name) == literal.Key(tab.Name) {
			rank[c] = 2 * byName
		} else if tab.Is(c.Name) {
			rank[c] = byName
		}
	}
	if len(rank) == 0 || tab == catalog.Trades {
		for _, c := range t.others {
			score := t.resemblance(table.Source{Grid: t.head(c), File: t.file, Name: t.titleOf(c), Mapping: t.mapping}, tab, marks)
			switch {
			case score == 0:
			case tab.Shy && tab.Is(c.Name):
				rank[c] = score + byName
			case !c.Hidden:
				rank[c] = score + visible
			case tab == catalog.Trades || tab.Is(c.Name):
				rank[c] = score
			}
		}
	}
	rivals := slices.DeleteFunc(slices.Concat(t.named, t.others), func(c *candidate) bool { return rank[c] == 0 })
	slices.SortStableFunc(rivals, func(a, b *candidate) int { return rank[b] - rank[a] })
	return rivals
}

// titleOf is a sheet's name, or that of a text file.
func (t *tables) titleOf(c *candidate) string {
	if t.workbook.Text != nil {
		return t.file
	}
	return c.Name
}

// head returns a sheet's first rows, or none if it cannot be read.
func (t *tables) head(c *candidate) *grid.Grid {
	switch {
	case c.head != nil:
	case t.workbook.Text != nil:
		c.head = new(*t.workbook.Text.Grid)
		c.head.Rows = c.head.Rows[:min(len(c.head.Rows), table.HeadRows)]
	default:
		head, _ := c.Head(table.HeadRows)
		c.head = cmp.Or(head, &grid.Grid{})
	}
	return c.head
}

// resemblance is how many of a tab's columns a sheet has, or 0 if it lacks those that mark
// the tab out.
func (t *tables) resemblance(source table.Source, tab *catalog.Tab, marks [][]*catalog.Column) int {
	if tab == catalog.Settings {
		return table.SettingsScore(source.Grid)
	}
	found := table.Find(source, tab)
	if found == nil {
		return 0
	}
	// A file that holds nothing else is not a second tab of trades.
	isOwnFile := tab == catalog.Quotes && t.file != "" && t.workbook.Text != nil
	for _, field := range found.Layouts[0].Fields {
		isFraction := field.Column != nil && field.Column.Kind == catalog.Fraction
		switch {
		case tab == catalog.Scenarios && isFraction && table.ColumnNamed(tab, field.Header) == nil:
			return 0 // under another name, Spot and Vol are levels and not shifts
		case literal.Key(field.Header) == "priceerror":
			return 0 // a copy of Results
		case tab == catalog.Dividends && isNoPayment(field):
			return 0
		case field.Column == catalog.Fixing && field.Ground == table.ByGuess && !strings.Contains(literal.Key(source.Name), "fixing"):
			return 0 // a close may as well be today's spot
		case tab == catalog.Holidays && table.ColumnNamed(catalog.Trades, field.Header) == catalog.Spot:
			return 0
		case tab != catalog.Trades && !isOwnFile && table.ColumnNamed(catalog.Trades, field.Header) == catalog.Strike:
			return 0
		}
	}
	if tab == catalog.FXRates && !holdsRates(found, t.workbook.Text != nil) {
		return 0
	}
	if tab == catalog.Market && !found.Layouts[0].Has(catalog.Spot) && table.ShapeOf(source.Grid) != table.Shapeless {
		return 0
	}
	if tab == catalog.Quotes && (!found.Layouts[0].Has(catalog.Name) || !found.Layouts[0].Has(catalog.Strike, catalog.Bid)) {
		return 0 // a chain is taken by findVols, and only from a market file
	}
	isMarked := func(l *table.Layout) bool { return hasMarks(l, marks) }
	if !isMarked(found.Layouts[0]) && (tab != catalog.Trades || !slices.ContainsFunc(found.Layouts, isMarked)) {
		return 0
	}
	return max(table.Score(source, tab), 1)
}

func hasMarks(l *table.Layout, marks [][]*catalog.Column) bool {
	return !slices.ContainsFunc(marks, func(columns []*catalog.Column) bool { return !l.Has(columns...) })
}

package reader

import (
	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
)

// A marketTable is one kind of table that a market file can give. Reading, Market Used,
// Explain and the warnings of fallbacks go through all that marketTables lists.
type marketTable interface {
	tab() *catalog.Tab
	// read takes the tables of that kind, the one that prevails first. It returns the
	// problems that belong to no trade.
	read(in *inputs, tables []*table.Table) []portfolio.Problem
	// entries are the names that the tables define.
	entries() []entry
	// list returns the values in force, for Market Used.
	list(in *inputs) []MarketItem
	// rebuild is the inverse of list: it returns the rows of a tab, its header first.
	rebuild(items []storedItem) [][]grid.Cell
	// ages reports whether the same cells would give another market on another day.
	ages() bool
}

// An entry is a name with the row that prevails for it.
type entry struct {
	name string
	row  table.Row
}

// marketTables lists them so that each comes after those that it needs.
func (in *inputs) marketTables() []marketTable {
	return []marketTable{
		&in.dates, &in.calendars, &in.columns, &in.market, &in.models, &in.curves, &in.dividends, &in.fixings, &in.surfaces, &in.quotes,
		&in.rates, &in.histories,
	}
}

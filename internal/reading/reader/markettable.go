package reader

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// A marketTable is one kind of table that a market file can give. Reading, Market Used,
// Explain and the warnings of fallbacks know the market only through it.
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
	return []marketTable{&in.dates, &in.market, &in.models, &in.curves, &in.quotes}
}

// underlyings is the Market tab. An empty cell falls back on the next table's.
type underlyings struct{ keyedRows }

func (*underlyings) tab() *catalog.Tab { return catalog.Market }

func (u *underlyings) read(_ *inputs, tables []*table.Table) []portfolio.Problem {
	u.keyedRows = indexRows(catalog.Underlying, tables)
	return nil
}

func (u *underlyings) list(in *inputs) (items []MarketItem) {
	r := cellReader{calendar: &in.dates}
	for _, name := range u.names {
		for _, c := range catalog.Market.Columns[1:] {
			if v := r.get(c, u.find(name).rows...); v.Filled() {
				items = append(items, itemOf(catalog.Market, name, &v))
			}
		}
	}
	return items
}

func (*underlyings) rebuild(items []storedItem) [][]grid.Cell {
	return rowsByName(catalog.Market, items)
}

// namedModels is the Models tab. A model is taken whole from one table.
type namedModels struct {
	keyedRows
	orFamilies *literal.Speller // of their names, and those of the families
}

func (*namedModels) tab() *catalog.Tab { return catalog.Models }

func (m *namedModels) read(_ *inputs, tables []*table.Table) []portfolio.Problem {
	m.keyedRows = indexRows(catalog.Name, tables)
	m.orFamilies = literal.NewSpeller(slices.Concat(catalog.Model.Choices, m.names))
	return nil
}

func (m *namedModels) list(in *inputs) (items []MarketItem) {
	r := cellReader{calendar: &in.dates}
	for _, name := range m.names {
		for _, c := range catalog.Models.Columns[1:] {
			if v := r.get(c, m.find(name).rows[0]); v.Filled() {
				items = append(items, itemOf(catalog.Models, name, &v))
			} else if fit := in.quotes.calibrations[name]; fit != nil {
				items = append(items, fittedItem(fit, c)...)
			}
		}
	}
	return items
}

func (*namedModels) rebuild(items []storedItem) [][]grid.Cell {
	return rowsByName(catalog.Models, items)
}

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
	return []marketTable{
		&in.dates, &in.calendars, &in.columns, &in.market, &in.models, &in.curves, &in.dividends, &in.fixings, &in.surfaces, &in.quotes,
		&in.rates, &in.histories,
	}
}

// underlyings is the Market tab. An empty cell falls back on the next table's.
type underlyings struct{ keyedRows }

func (*underlyings) tab() *catalog.Tab { return catalog.Market }

func (u *underlyings) read(_ *inputs, tables []*table.Table) []portfolio.Problem {
	u.index(catalog.Underlying, tables)
	return nil
}

func (u *underlyings) list(in *inputs) (items []MarketItem) {
	r := cellReader{calendar: &in.dates}
	for _, name := range u.names {
		rows := u.find(name).rows
		hasYield := slices.DeleteFunc(slices.Clone(rows),
			func(row table.Row) bool { return kindOfDividend(new(row.Get(catalog.Dividend))) == cashAmount })
		for _, c := range catalog.Market.Columns[1:] {
			v := r.get(c, rows...)
			switch c {
			case catalog.Dividend:
				v = r.get(c, hasYield...)
			case catalog.CashDividends, catalog.ExDates: // which are listed under Dividends
				continue
			}
			if v.Filled() {
				items = append(items, itemOf(catalog.Market, name, &v))
			}
		}
		for _, row := range slices.Backward(rows) {
			items = append(items, unpricedItems(name, row)...)
		}
	}
	return items
}

// unpricedItems lists the terms in a row of Market that get a warning, so that they get it
// again when the priced workbook is read.
func unpricedItems(name string, row table.Row) (items []MarketItem) {
	add := func(item string, v *table.Value) {
		items = append(items, MarketItem{
			Tab: catalog.Market.Name, Name: name, Item: item, Value: Figure{Text: shown(v)}, Source: "not used: " +
				cellAt(row, v.Field.Index).String(),
		})
	}
	if v := row.Get(catalog.Dividend); kindOfDividend(&v) == cashAmount && !v.ListsPayments() && !new(exDateOf(row)).Filled() {
		add("cash dividend", &v)
	}
	for _, field := range row.Layout.Doubtful {
		if v := row.Value(field); v.Filled() {
			add(field.Header, &v)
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
	m.index(catalog.Name, tables)
	m.orFamilies = literal.NewSpeller(slices.Concat(catalog.Model.Choices, m.names))
	return nil
}

func (m *namedModels) list(in *inputs) (items []MarketItem) {
	r := cellReader{calendar: &in.dates}
	for _, name := range m.names {
		for _, c := range catalog.Models.Columns[1:] {
			if c == catalog.FitTo { // its outcome is listed instead
				continue
			}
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

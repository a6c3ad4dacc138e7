package reader

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
)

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

package reader

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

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

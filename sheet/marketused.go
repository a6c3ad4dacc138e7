package sheet

import (
	"math"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing/model"
)

// Market Used lists every market value of a run, one to a row, with where it came from.
// It is read back as a market file, so that the priced workbook stands alone.
var marketUsedHeader = []string{"tab", "name", "item", "maturity", "value", "source"}

// A marketItem is one row of Market Used.
type marketItem struct {
	tab, name, item string
	maturity, value cell
	source          string
}

// valueCell returns a value as it was understood, or as it was written if it was not.
func valueCell(v *table.Value) cell {
	switch c := v.Field.Column; {
	case v.Kind == grid.Uncalculated:
		return plain("#N/A")
	case c.Kind == catalog.Term:
		if term, fault := v.Term(); fault == nil && !term.Date.IsZero() {
			return day(term.Date, xlsx.Day)
		} else if fault == nil {
			return text(term.Tenor.String(), xlsx.Figure)
		}
	case c.Kind == catalog.Amount || c.Kind == catalog.Fraction:
		bare, written, _ := v.Written()
		if x, fault := v.Float(0); (fault == nil || fault.Doubt) && c.Kind == catalog.Fraction && (written.Relative || x != bare) {
			return number(x, xlsx.Percentage)
		} else if fault == nil {
			return func(w rowWriter) { w.Number(x, xlsx.Figure) }
		}
	}
	return text(shown(v), xlsx.Figure)
}

func itemOf(tab *catalog.Tab, name string, v *table.Value) marketItem {
	return marketItem{tab.Name, name, v.Field.Column.Name, plain(""), valueCell(v), cellAt(v.Row, v.Field.Index).String()}
}

// fittedItem lists a parameter that is to be fitted. Its value is known by the time it
// is written.
func fittedItem(c *portfolio.Calibration, column *catalog.Column) []marketItem {
	i := slices.IndexFunc(c.Family.Params(), func(p model.Param) bool { return p.Name == column.Name })
	if i < 0 || !math.IsNaN(c.Given[i]) {
		return nil
	}
	return []marketItem{{catalog.Models.Name, c.Name, column.Name, plain(""), func(w rowWriter) {
		if c.Fit == nil {
			w.Text("#N/A", xlsx.Figure)
		} else {
			w.Number(c.Fit.Params[i].Value, xlsx.Figure)
		}
	}, "fitted to " + catalog.Quotes.Name}}
}

// listMarket lists what the layers come to.
func (in *inputs) listMarket() []marketItem {
	s := &in.dates.settings
	items := []marketItem{{catalog.Settings.Name, "", catalog.ValuationDate.Name, plain(""), day(s.ValuationDate, xlsx.Day), s.DateOrigin()}}
	r := cellReader{calendar: &in.dates}
	add := func(tab *catalog.Tab, name string, rows ...table.Row) {
		for _, c := range tab.Columns[1:] {
			if v := r.get(c, rows...); v.Filled() {
				items = append(items, itemOf(tab, name, &v))
			} else if fit := in.calibrations[name]; fit != nil && tab == catalog.Models {
				items = append(items, fittedItem(fit, c)...)
			}
		}
	}
	for _, name := range in.market.names {
		add(catalog.Market, name, in.market.find(name).rows...)
	}
	for _, name := range in.models.names {
		add(catalog.Models, name, in.models.find(name).rows[0])
	}
	for _, name := range in.curves.names {
		for _, row := range in.curves.find(name).rows {
			if when, rate := row.Get(catalog.Expiry), row.Get(catalog.Rate); when.Filled() && rate.Filled() {
				items = append(items, itemOf(catalog.Curves, name, &rate))
				items[len(items)-1].maturity = valueCell(&when)
			}
		}
	}
	return items
}

func marketUsedTab(items []marketItem) xlsx.Tab {
	return longTable(catalog.MarketUsed, filtered(marketUsedHeader, "tab", "name", "item", "source"), len(items), func(w rowWriter, i int) {
		m := &items[i]
		for _, c := range []cell{plain(m.tab), plain(m.name), plain(m.item), m.maturity, m.value, text(m.source, xlsx.Muted)} {
			c(w)
		}
	})
}

// marketUsed reads the Market Used tab back into tables, or returns nil if there is none.
func (w *Workbook) marketUsed() (*tables, error) {
	g, err := w.ownTab(catalog.MarketUsed)
	if g == nil || len(g.Rows) < 2 {
		return nil, err
	}
	t := &tables{workbook: w, byTab: map[*catalog.Tab]*table.Table{}}
	for _, tab := range catalog.MarketTabs {
		rebuilt, err := rebuildTab(g, tab)
		if err != nil {
			return nil, err
		}
		if len(rebuilt.Rows) > 1 {
			if err := t.add(tab, table.Source{Grid: rebuilt, File: catalog.MarketUsed, Name: tab.Name, Date1904: w.xlsx.Date1904}, nil); err != nil {
				return nil, err
			}
		}
	}
	if len(t.byTab) == 0 { // it only says that the latest run had no market file
		return nil, nil
	}
	return t, nil
}

// rebuildTab turns the items of one tab back into its rows and columns.
func rebuildTab(items *grid.Grid, tab *catalog.Tab) (*grid.Grid, error) {
	const tabColumn, nameColumn, itemColumn, maturityColumn, valueColumn = 0, 1, 2, 3, 4
	var b grid.Builder
	add := func(column int, c grid.Cell) {
		if c.Kind != grid.Empty {
			b.Add(column, c.Kind, c.Format, c.Number, []byte(c.Text), false)
		}
	}
	b.StartRow(1, false)
	for i, c := range tab.Columns {
		if tab != catalog.Settings {
			add(i, grid.Cell{Kind: grid.Text, Text: c.Name})
		} else if i == 0 {
			add(i, grid.Cell{Kind: grid.Text, Text: "setting"})
		}
	}
	number, last := 1, grid.Cell{}
	for i := range items.Rows {
		at := func(column int) grid.Cell { return items.At(&items.Rows[i], column) }
		column := slices.IndexFunc(tab.Columns, func(c *catalog.Column) bool { return c.Name == at(itemColumn).Text })
		if at(tabColumn).Text != tab.Name || column < 0 {
			continue
		}
		if name := at(nameColumn); name != last || tab == catalog.Curves || tab == catalog.Settings {
			number, last = number+1, name
			b.StartRow(number, false)
			add(0, name)
		}
		if add(1, at(maturityColumn)); tab == catalog.Settings {
			add(0, at(itemColumn))
			column = 1
		}
		add(column, at(valueColumn))
	}
	return b.Finish()
}

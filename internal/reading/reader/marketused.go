package reader

import (
	"math"
	"slices"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/internal/reading/workbook"
	"deskpricer/pricing/model"
)

// A MarketItem is one row of Market Used, which lists every market value of a run with where
// it came from. It is read back as a market file, so that the priced workbook stands alone.
type MarketItem struct {
	Tab, Name, Item string
	Maturity, Value Figure
	Source          string
}

// A Figure is a value as it was understood: a date, a number, or else text.
type Figure struct {
	Date              time.Time
	Number            float64
	IsNumber, Percent bool
	Text              string
}

var notAvailable = Figure{Text: "#N/A"}

// figureOf returns a value as it was understood, or as it was written if it was not.
func figureOf(v *table.Value) Figure {
	switch c := v.Field.Column; {
	case v.Kind == grid.Uncalculated:
		return notAvailable
	case c.Kind == catalog.Term:
		if term, fault := v.Term(); fault == nil && !term.Date.IsZero() {
			return Figure{Date: term.Date}
		} else if fault == nil {
			return Figure{Text: term.Tenor.String()}
		}
	case c.Kind == catalog.Amount || c.Kind == catalog.Fraction:
		bare, written, _ := v.Written()
		if x, fault := v.Float(0); (fault == nil || fault.Doubt) && c.Kind == catalog.Fraction && (written.Relative || x != bare) {
			return Figure{Number: x, IsNumber: true, Percent: true}
		} else if fault == nil {
			return Figure{Number: x, IsNumber: true}
		}
	}
	return Figure{Text: shown(v)}
}

func itemOf(tab *catalog.Tab, name string, v *table.Value) MarketItem {
	return MarketItem{Tab: tab.Name, Name: name, Item: v.Field.Column.Name, Value: figureOf(v), Source: cellAt(v.Row, v.Field.Index).String()}
}

// fittedItem lists a parameter that was to be fitted.
func fittedItem(c *portfolio.Calibration, column *catalog.Column) []MarketItem {
	i := slices.IndexFunc(c.Family.Params(), func(p model.Param) bool { return p.Name == column.Name })
	if i < 0 || !math.IsNaN(c.Given[i]) {
		return nil
	}
	item := MarketItem{Tab: catalog.Models.Name, Name: c.Name, Item: column.Name, Value: notAvailable, Source: "fitted to " + catalog.Quotes.Name}
	if c.Fit != nil {
		item.Value = Figure{Number: c.Fit.Params[i].Value, IsNumber: true}
	}
	return []MarketItem{item}
}

// MarketUsed lists the market of a book that has been priced, or is nil if it had no market file.
func (b *Book) MarketUsed() []MarketItem {
	if b.market == nil {
		return nil
	}
	return b.market.listMarket()
}

// listMarket lists what the layers come to.
func (in *inputs) listMarket() []MarketItem {
	s := &in.dates.settings
	items := []MarketItem{{Tab: catalog.Settings.Name, Item: catalog.ValuationDate.Name, Value: Figure{Date: s.ValuationDate}, Source: s.DateOrigin()}}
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
				items[len(items)-1].Maturity = figureOf(&when)
			}
		}
	}
	return items
}

// marketUsed reads the Market Used tab back into tables, or returns nil if there is none.
func marketUsed(w *workbook.File) (*tables, error) {
	g, err := w.OwnTab(catalog.MarketUsed)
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
			if err := t.add(tab, table.Source{Grid: rebuilt, File: catalog.MarketUsed, Name: tab.Name, Date1904: w.XLSX.Date1904}, nil); err != nil {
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

package reader

import (
	"cmp"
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
	Strike          Figure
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
	case c == catalog.ExpiryTime:
		if clock, fault := v.Clock(); fault == nil {
			return Figure{Text: (&portfolio.Settings{ValuationTime: &clock}).Clock()}
		}
	case c.Kind == catalog.Term:
		if term, fault := v.Term(); fault == nil && !term.Date.IsZero() {
			return Figure{Date: term.Date}
		} else if fault == nil {
			return Figure{Text: term.Tenor.String()}
		}
	case c.Kind == catalog.Amount || c.Kind == catalog.Fraction:
		bare, written, _ := v.Written()
		isYieldBesideExDate := c == catalog.Dividend && exDateOf(v.Row).Field != nil
		if x, fault := v.Float(0); (fault == nil || fault.Doubt) && c.Kind == catalog.Fraction &&
			(written.Relative || x != bare || isYieldBesideExDate) {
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
	item := MarketItem{Tab: catalog.Models.Name, Name: c.Name, Item: column.Name, Value: notAvailable, Source: "fitted to " +
		cmp.Or(c.FittedTo, catalog.Quotes.Name)}
	if c.Fit != nil {
		item.Value = Figure{Number: c.Fit.Params[i].Value, IsNumber: true}
	}
	return []MarketItem{item}
}

// MarketUsed lists the market of a book that has been priced, or is nil if it had no market file.
func (b *Book) MarketUsed() (items []MarketItem) {
	if !b.hasMarketFile {
		return nil
	}
	for _, t := range b.inputs.marketTables() {
		items = append(items, t.list(b.inputs)...)
	}
	return items
}

// A storedItem is a MarketItem as its tab holds it.
type storedItem struct{ name, item, maturity, value, strike grid.Cell }

// marketUsed reads the Market Used tab back into tables, or returns nil if there is none.
func marketUsed(w *workbook.File) (layers, error) {
	g, err := w.OwnTab(catalog.MarketUsed)
	if g == nil {
		return nil, err
	}
	stored := map[string][]storedItem{}
	for i := range g.Rows {
		at := func(column int) grid.Cell { return g.At(&g.Rows[i], column) }
		tab := at(0).Text
		stored[tab] = append(stored[tab], storedItem{name: at(1), item: at(2), maturity: at(3), value: at(4), strike: at(6)})
	}
	t := &tables{workbook: w, byTab: map[*catalog.Tab]*table.Table{}}
	t.historyWasCut = slices.ContainsFunc(stored[catalog.History.Name], func(item storedItem) bool { return item.item.Text == notKept })
	for _, kind := range new(inputs).marketTables() {
		tab := kind.tab()
		rows := kind.rebuild(stored[tab.Name])
		if len(rows) < 2 {
			continue
		}
		rebuilt, err := gridOf(rows)
		if err != nil {
			return nil, err
		}
		source := table.Source{Grid: rebuilt, File: catalog.MarketUsed, Name: tab.Name, Date1904: w.XLSX.Date1904}
		if tab == catalog.History {
			t.addKeptHistory(source)
		} else if err := t.add(tab, source, nil); err != nil {
			return nil, err
		}
	}
	if len(t.byTab) == 0 { // it only says that the latest run had no market file
		return nil, nil
	}
	return layers{t}, nil
}

func textCell(text string) grid.Cell { return grid.Cell{Kind: grid.Text, Text: text} }

func headerOf(tab *catalog.Tab) []grid.Cell {
	header := make([]grid.Cell, len(tab.Columns))
	for i, c := range tab.Columns {
		header[i] = textCell(c.Name)
	}
	return header
}

// datedRows rebuilds a tab with a name, a time and a value in each row.
func datedRows(tab *catalog.Tab, items []storedItem) [][]grid.Cell {
	rows := [][]grid.Cell{headerOf(tab)}
	for _, item := range items {
		rows = append(rows, []grid.Cell{item.name, item.maturity, item.value})
	}
	return rows
}

// rowsByName rebuilds a tab that has one row for each name, in its first column.
func rowsByName(tab *catalog.Tab, items []storedItem) [][]grid.Cell {
	rows := [][]grid.Cell{headerOf(tab)[:2]} // enough to know it by
	for _, item := range items {
		column := slices.IndexFunc(rows[0], func(header grid.Cell) bool { return header.Text == item.item.Text })
		if column < 0 {
			column = len(rows[0])
			rows[0] = append(rows[0], item.item)
		}
		if len(rows) == 1 || rows[len(rows)-1][0] != item.name {
			rows = append(rows, []grid.Cell{item.name})
		}
		row := &rows[len(rows)-1]
		*row = append(*row, make([]grid.Cell, max(column+1-len(*row), 0))...)
		(*row)[column] = item.value
	}
	return rows
}

func gridOf(rows [][]grid.Cell) (*grid.Grid, error) {
	var b grid.Builder
	for i, row := range rows {
		b.StartRow(i+1, false)
		for column, c := range row {
			if c.Kind != grid.Empty {
				b.Add(column, c.Kind, c.Format, c.Number, []byte(c.Text), false)
			}
		}
	}
	return b.Finish()
}

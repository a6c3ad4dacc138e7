package workbook

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
)

var errNotPriced = errors.New("this workbook has no Audit tab of deskpricer's, so it is not a priced one")

// OwnTab reads one of our tabs, or returns nil if there is none. Of a table it has our
// columns alone, side by side, with those of the first release in their first order.
func (w *File) OwnTab(role string) (*grid.Grid, error) {
	s := w.XLSX.SheetOf(role)
	if s == nil {
		return nil, nil
	}
	t, err := s.Own()
	if err != nil || t.Columns == nil {
		return t.Grid, err
	}
	place := map[uint16]uint16{}
	for i, column := range t.Columns {
		place[uint16(column)] = uint16(i)
	}
	inPlace := slices.IsSorted(t.Columns) && slices.Max(t.Columns) < len(t.Columns)
	for r := range t.Rows {
		row := &t.Rows[r]
		if inPlace && int(row.Entries[len(row.Entries)-1].Column) < len(t.Columns) {
			continue
		}
		kept := row.Entries[:0]
		for _, e := range row.Entries {
			if column, ours := place[e.Column]; ours {
				e.Column = column
				kept = append(kept, e)
			}
		}
		slices.SortFunc(kept, func(a, b grid.Entry) int { return int(a.Column) - int(b.Column) })
		row.Entries = kept
	}
	return t.Grid, nil
}

// Audit returns the items on the Audit tab of a priced workbook.
func (w *File) Audit() (map[string]string, error) {
	g, err := w.OwnTab(catalog.Audit)
	if g == nil {
		return nil, cmp.Or(err, errNotPriced)
	}
	items := map[string]string{}
	for i := range g.Rows {
		items[g.At(&g.Rows[i], 0).String()] = g.At(&g.Rows[i], 1).String()
	}
	return items, nil
}

// A PricedRow is one row of a Results tab. What it lacks is NaN.
type PricedRow struct {
	TradeID                  string
	Price, PriceError, Value float64
	Source                   string // the place of the trade, as its column of that name has it
	Message                  string
}

// Prices returns the rows of the Results tab of a priced workbook.
func (w *File) Prices() ([]PricedRow, error) {
	g, err := w.OwnTab(catalog.Results)
	if g == nil || len(g.Rows) == 0 {
		return nil, cmp.Or(err, errNotPriced)
	}
	id, price, bound, value := columnOf(g, "trade_id"), columnOf(g, "price"), columnOf(g, "price_error"), columnOf(g, "value")
	source, message := columnOf(g, "source"), columnOf(g, "message")
	rows := make([]PricedRow, 0, len(g.Rows)-1)
	for i := 1; i < len(g.Rows); i++ {
		row := &g.Rows[i]
		number := func(column int) float64 {
			if c := g.At(row, column); c.Kind == grid.Number {
				return c.Number
			}
			return math.NaN()
		}
		if source >= 0 && g.At(row, source).Kind != grid.Text { // the owner's totals
			continue
		}
		rows = append(rows, PricedRow{
			TradeID: g.At(row, id).String(), Price: number(price), PriceError: number(bound), Value: number(value),
			Source: g.At(row, source).String(), Message: g.At(row, message).String(),
		})
	}
	return rows, nil
}

// columnOf finds a header in the first row, or returns −1.
func columnOf(g *grid.Grid, header string) int {
	for _, e := range g.Rows[0].Entries {
		if g.Cell(&e).Text == header {
			return int(e.Column)
		}
	}
	return -1
}

package workbook

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
)

var errNotPriced = errors.New("this workbook has no Audit tab of deskpricer's, so it is not a priced one")

// OwnTab reads one of our tabs, or returns nil if there is none.
func (w *File) OwnTab(role string) (*grid.Grid, error) {
	if s := w.XLSX.SheetOf(role); s != nil {
		return s.Cells()
	}
	return nil, nil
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
}

// Prices returns the rows of the Results tab of a priced workbook.
func (w *File) Prices() ([]PricedRow, error) {
	g, err := w.OwnTab(catalog.Results)
	if g == nil || len(g.Rows) == 0 {
		return nil, cmp.Or(err, errNotPriced)
	}
	id, price, bound, value := columnOf(g, "trade_id"), columnOf(g, "price"), columnOf(g, "price_error"), columnOf(g, "value")
	source := columnOf(g, "source")
	rows := make([]PricedRow, len(g.Rows)-1)
	for i := range rows {
		number := func(column int) float64 {
			if c := g.At(&g.Rows[i+1], column); c.Kind == grid.Number {
				return c.Number
			}
			return math.NaN()
		}
		rows[i] = PricedRow{g.At(&g.Rows[i+1], id).String(), number(price), number(bound), number(value), g.At(&g.Rows[i+1], source).String()}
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

// Edits lists how our tabs differ from those of the original. Saving in Excel or
// LibreOffice, which may keep only 15 digits, and sorting Results are no edits.
func (w *File) Edits(original *File) ([]string, error) {
	var edits []string
	for _, s := range original.XLSX.Sheets {
		if s.Role == "" {
			continue
		}
		was, err := s.Cells()
		if err != nil {
			return nil, err
		}
		now, err := w.OwnTab(s.Role)
		if err != nil {
			return nil, err
		}
		if now == nil {
			edits = append(edits, fmt.Sprintf("tab %s is gone or renamed", s.Name))
			continue
		}
		edits = append(edits, compareTabs(s.Name, was, now, s.Role == catalog.Results)...)
	}
	return edits, nil
}

// compareTabs pairs rows by their number, or if bySource by their source column.
func compareTabs(name string, was, now *grid.Grid, bySource bool) (edits []string) {
	source := columnOf(was, "source")
	keyOf := func(g *grid.Grid, row *grid.Row) string {
		if bySource {
			return g.At(row, source).String()
		}
		return fmt.Sprint("row ", row.Number)
	}
	unmatched := map[string]*grid.Row{}
	for i := range was.Rows {
		unmatched[keyOf(was, &was.Rows[i])] = &was.Rows[i]
	}
	for i := range now.Rows {
		row, key := &now.Rows[i], keyOf(now, &now.Rows[i])
		old := unmatched[key]
		if delete(unmatched, key); old == nil {
			edits = append(edits, fmt.Sprintf("%s row %d was added", name, row.Number))
			continue
		}
		for column := range int(max(row.Entries[len(row.Entries)-1].Column, old.Entries[len(old.Entries)-1].Column)) + 1 {
			if a, b := was.At(old, column), now.At(row, column); !sameCell(a, b) {
				edits = append(edits, fmt.Sprintf("%s!%s is %q, and was %q", name, grid.CellName(row.Number, column), b.String(), a.String()))
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(unmatched)) {
		edits = append(edits, fmt.Sprintf("%s has lost %s", name, key))
	}
	return edits
}

func sameCell(a, b grid.Cell) bool {
	if a.Kind == grid.Number && b.Kind == grid.Number {
		return math.Abs(a.Number-b.Number) <= 1e-14*math.Abs(a.Number)
	}
	return a.Kind == b.Kind && a.String() == b.String()
}

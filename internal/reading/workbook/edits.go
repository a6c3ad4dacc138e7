package workbook

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
)

// Edits lists how our tabs differ from those of the original. Saving in Excel or LibreOffice, which may
// keep only 15 digits, sorting Results, and the owner's own columns and totals row are no edits.
func (w *File) Edits(original *File) ([]string, error) {
	var edits []string
	for _, s := range original.XLSX.Sheets {
		if s.Role == "" {
			continue
		}
		twin := w.XLSX.SheetOf(s.Role)
		if twin == nil {
			edits = append(edits, fmt.Sprintf("tab %s is gone or renamed", s.Name))
			continue
		}
		was, err := s.Own()
		if err != nil {
			return nil, err
		}
		now, err := twin.Own()
		if err != nil {
			return nil, err
		}
		c := comparison{name: s.Name, was: was, now: now}
		c.pairColumns()
		c.compareRows(s.Role == catalog.Results)
		edits = append(edits, c.edits...)
	}
	return edits, nil
}

// A comparison is of one tab, as it was written and as it is.
type comparison struct {
	name     string
	was, now xlsx.OwnTable
	columns  [][2]int // where each of ours was and is; nil to compare them all in place
	edits    []string
}

func (c *comparison) report(format string, args ...any) {
	c.edits = append(c.edits, fmt.Sprintf(format, args...))
}

// pairColumns goes by the headers. A column that has been renamed is paired by its place among ours.
func (c *comparison) pairColumns() {
	if c.was.Columns == nil || c.now.Columns == nil {
		return
	}
	for i, was := range c.was.Columns {
		header := c.was.At(&c.was.Rows[0], was).Text
		k := slices.IndexFunc(c.now.Columns, func(now int) bool { return c.now.At(&c.now.Rows[0], now).Text == header })
		if k < 0 && len(c.now.Columns) == len(c.was.Columns) {
			k = i
		}
		if k < 0 {
			c.report("%s has lost column %s", c.name, header)
			continue
		}
		c.columns = append(c.columns, [2]int{was, c.now.Columns[k]})
	}
}

// compareRows pairs rows by their number, or if bySource by their source column.
func (c *comparison) compareRows(bySource bool) {
	keys := func(t xlsx.OwnTable) (keys []string) {
		source := -1
		if bySource && len(t.Rows) > 0 {
			source = columnOf(t.Grid, "source")
		}
		for i := range t.Rows {
			keys = append(keys, fmt.Sprint("row ", t.Rows[i].Number))
			if place := t.At(&t.Rows[i], source); place.Kind == grid.Text {
				keys[i] = place.String()
			}
		}
		return keys
	}
	unmatched := map[string]*grid.Row{}
	for i, key := range keys(c.was) {
		unmatched[key] = &c.was.Rows[i]
	}
	for i, key := range keys(c.now) {
		if old := unmatched[key]; old != nil {
			c.compareRow(old, &c.now.Rows[i])
		} else {
			c.report("%s row %d was added", c.name, c.now.Rows[i].Number)
		}
		delete(unmatched, key)
	}
	for _, key := range slices.Sorted(maps.Keys(unmatched)) {
		c.report("%s has lost %s", c.name, key)
	}
}

func (c *comparison) compareRow(old, row *grid.Row) {
	columns := c.columns
	if columns == nil {
		for column := range int(max(row.Entries[len(row.Entries)-1].Column, old.Entries[len(old.Entries)-1].Column)) + 1 {
			columns = append(columns, [2]int{column, column})
		}
	}
	for _, pair := range columns {
		was, now := c.was.At(old, pair[0]), c.now.At(row, pair[1])
		if was.Kind != grid.Uncalculated && !sameCell(was, now) { // a formula is the owner's
			c.report("%s!%s is %q, and was %q", c.name, grid.CellName(row.Number, pair[1]), now.String(), was.String())
		}
	}
}

func sameCell(a, b grid.Cell) bool {
	if a.Kind == grid.Number && b.Kind == grid.Number {
		return math.Abs(a.Number-b.Number) <= 1e-14*math.Abs(a.Number)
	}
	return a.Kind == b.Kind && a.String() == b.String()
}

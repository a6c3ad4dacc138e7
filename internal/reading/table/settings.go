package table

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// FindSettings reads a tab of names, each with its value to the right. Every row
// of the table has a layout of its own, with one field.
func FindSettings(source Source, tab *catalog.Tab) *Table {
	t := newTable(source, tab)
	for i := range t.Grid.Rows[:min(len(t.Grid.Rows), HeadRows)] {
		cells := &t.Grid.Rows[i]
		first := slices.IndexFunc(cells.Entries, func(e grid.Entry) bool { return t.Cell(&e).Kind != grid.Empty })
		if first < 0 {
			continue
		}
		field := &Field{Index: int(cells.Entries[first].Column) + 1, Header: t.Cell(&cells.Entries[first]).String()}
		l := &Layout{Table: t, HeaderRow: cells.Number, Fields: []*Field{field}, from: i, to: i + 1}
		if c := ColumnNamed(tab, field.Header); c != nil {
			l.assign(field, c, ByName)
		} else if value := t.At(cells, field.Index); value.Kind == grid.Empty || literal.Key(value.Text) == "value" {
			continue
		} else {
			field.Suspect = suspect(tab, field.Header, func(*catalog.Column) bool { return true })
		}
		t.Layouts, t.Rows = append(t.Layouts, l), append(t.Rows, Row{Layout: l, cells: cells})
	}
	return t
}

// SettingsScore is 1 if the top of a grid has the headers setting and value, else 0.
func SettingsScore(g *grid.Grid) int {
	for i := range g.Rows[:min(len(g.Rows), 10)] {
		row := &g.Rows[i]
		column := int(row.Entries[0].Column)
		if literal.Key(g.At(row, column).Text) == "setting" && literal.Key(g.At(row, column+1).Text) == "value" {
			return 1
		}
	}
	return 0
}

package reader

import (
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// warnOfStrayDate finds a valuation date in a title or a header, where it is not read.
func (t *tables) warnOfStrayDate(found *table.Table) {
	for i := 0; i < len(found.Grid.Rows) && found.Grid.Rows[i].Number <= found.Layouts[0].HeaderRow; i++ {
		row := &found.Grid.Rows[i]
		for k := range row.Entries {
			key := literal.Key(found.Cell(&row.Entries[k]).Text)
			if slices.ContainsFunc([]string{"valuationdate", "pricingdate", "valdate", "asof"},
				func(label string) bool { return strings.HasPrefix(key, label) }) {
				t.warn("date_not_read", portfolio.Cell{File: found.File, Tab: found.Name, Row: row.Number, Column: int(row.Entries[k].Column)},
					"a valuation date is not read from here, so today was used; put valuation_date in a Settings tab, or use --date")
				return
			}
		}
	}
}

// warnOfUnitNotes finds a unit that is given outside the header of its column.
func (t *tables) warnOfUnitNotes(found *table.Table) {
	for _, note := range found.UnitNotes() {
		t.warn("doubtful_unit", portfolio.Cell{File: found.File, Tab: found.Name, Row: note.Row, Column: note.Column},
			fmt.Sprintf("%q was not applied; if it holds for the %s, head that column %[2]s (%s)",
				literal.Clip(note.Text), note.Field.Column.Name, strings.Trim(note.Unit, "()[]")))
	}
}

// defaultsOf has the columns that a row can do without, so that their loss is no error.
var defaultsOf = map[*catalog.Column]facts{
	catalog.Quantity: noQuantity, catalog.Multiplier: defaultMultiplier, catalog.Product: defaultProduct, catalog.Dividend: noDividend,
}

// warnOfTitles finds, above the trades, a value that is meant for all of them.
func (t *tables) warnOfTitles(trades *table.Table, assumed facts) {
	layout := trades.Layouts[0]
	for i := 0; i < min(len(trades.Grid.Rows), table.HeadRows) && trades.Grid.Rows[i].Number < layout.HeaderRow; i++ {
		row := &trades.Grid.Rows[i]
		for k := range row.Entries {
			text := trades.Cell(&row.Entries[k]).String()
			cell := portfolio.Cell{Tab: trades.Name, Row: row.Number, Column: int(row.Entries[k].Column)}
			label, value, _ := strings.Cut(text, ":")
			if value == "" && k+1 < len(row.Entries) {
				value = trades.Cell(&row.Entries[k+1]).String()
			}
			if c := table.ColumnNamed(catalog.Trades, label); assumed&defaultsOf[c] != 0 && !layout.Has(c) && isValueOf(c, grid.Trim(value)) {
				t.warn("value_not_read", cell, fmt.Sprintf("%s is not read from above the table, so its default was used; give it a column", c.Name))
			}
		}
	}
}

// isValueOf is false of a 0, which is no loss.
func isValueOf(c *catalog.Column, text string) bool {
	if choice, isChoice := c.Choose(text); isChoice {
		return choice != string(pricing.European)
	}
	n, isNumber := literal.ParseNumber(text)
	return isNumber && n.Value() != 0
}

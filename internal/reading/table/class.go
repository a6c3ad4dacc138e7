package table

import (
	"regexp"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
)

type rowClass uint8

const (
	blank rowClass = iota
	aside          // a total, a title or a note
	data
)

var (
	totalLabel = regexp.MustCompile(`(?i)(?:^|\s)(?:(?:grand |sub-?\s?)?totals?|sum|summe|gesamt|average)(?:$|[\s:])`)
	identifier = regexp.MustCompile(`^[\pL\pN][^\s]*\d[^\s]*$`)
)

// class tells a trade, even a broken one, from the other things that people put
// in a table. In doubt a row is data, so that it is reported and not lost.
func (r Row) class() rowClass {
	var filled, typed, summable int
	var id grid.Cell
	for _, field := range r.Layout.Fields {
		c := field.Column
		cell := r.Layout.Table.At(r.cells, field.Index)
		if c == nil || cell.Kind == grid.Empty {
			continue
		}
		filled++
		switch {
		case c == catalog.TradeID:
			id = cell
		case !suits(cell, c):
		case c.Kind == catalog.Choice || c.Kind == catalog.Term || !r.Layout.Table.Tab.Totals:
			return data
		case c == catalog.Quantity:
			summable++
		default:
			typed++
		}
	}
	switch {
	case filled == 0 && r.hasOwnText(func(string) bool { return true }):
		return aside
	case filled == 0:
		return blank
	case r.Layout.Table.Tab.Totals && r.hasOwnText(totalLabel.MatchString):
		return aside
	case filled > 1 && r.Layout.Table.Tab == catalog.Scenarios: // a name and an unreadable shift
		return data
	case typed > 0 || id.Kind == grid.Number || identifier.MatchString(id.String()) || filled >= 4 || (summable > 0 && filled > summable):
		return data
	}
	return aside
}

func (r Row) hasOwnText(match func(string) bool) bool {
	for i := range r.cells.Entries {
		if cell := r.Layout.Table.Cell(&r.cells.Entries[i]); cell.Kind != grid.Empty && match(cell.String()) {
			return true
		}
	}
	return false
}

package reader

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
)

// inputsTaken lists the values that the row has been read with, wherever they came from.
func (r *tradeReader) inputsTaken() []portfolio.Input {
	var inputs []portfolio.Input
	for _, c := range catalog.Trades.Columns {
		if v := &r.values[c.ID]; r.asked[c.ID] && v.Filled() && c != catalog.TradeID {
			text := spelling(v)
			if curve := r.curves.find(v.Text); curve != nil && (c == catalog.Rate || c == catalog.Dividend) {
				text = curve.spelling
			}
			inputs = append(inputs, portfolio.Input{Name: c.Name, Value: text, Term: slices.Contains(catalog.Deal, c)})
		}
	}
	return inputs
}

// spelling writes a value so that 20% and 0.2, or two forms of a date, are the same.
func spelling(v *table.Value) string {
	var parts []string
	for _, item := range v.Items() {
		text := shown(&item)
		switch v.Field.Column.Kind {
		case catalog.Choice:
			if choice, fault := item.Choice(); fault == nil {
				text = choice
			}
		case catalog.Amount, catalog.Fraction:
			if x, fault := item.Float(0); fault == nil || fault.Doubt {
				text = strconv.FormatFloat(x, 'g', -1, 64)
			}
		case catalog.Term, catalog.List:
			if term, _ := item.Term(); !term.Date.IsZero() {
				text = term.Date.Format(time.DateOnly)
			}
		case catalog.Label:
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "; ")
}

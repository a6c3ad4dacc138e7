package reader

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// derive notes a term that the row has without a cell of that column.
func (r *tradeReader) derive(c *catalog.Column, text string) {
	if r.options.KeepInputs {
		r.derived = append(r.derived, portfolio.Input{Name: c.Name, Value: text, Term: true})
	}
}

// inputsTaken lists the values that the row has been read with, wherever they came from.
func (r *tradeReader) inputsTaken(p *portfolio.Position, t *pricing.Trade) []portfolio.Input {
	if s := &r.security; s.isListed() || s.class != "" {
		r.derive(catalog.Underlying, p.Underlying)
		r.derive(catalog.Product, string(t.Product))
		r.derive(catalog.OptionType, string(t.Type))
		r.derive(catalog.Multiplier, strconv.FormatFloat(p.Multiplier, 'g', -1, 64))
		if t.Product != pricing.Stock {
			r.derive(catalog.Strike, strconv.FormatFloat(t.Strike, 'g', -1, 64))
		}
		if !p.Expiry.IsZero() {
			r.derive(catalog.Expiry, p.Expiry.Format(time.DateOnly))
		}
	}
	if r.payments != nil {
		r.derived = append(r.derived, portfolio.Input{Name: catalog.CashDividends.Name, Value: r.payments.spelling()})
	}
	if t.DividendModel != "" {
		r.derived = append(r.derived, portfolio.Input{Name: catalog.DividendModel.Name, Value: string(t.DividendModel)})
	}
	var inputs []portfolio.Input
	for _, c := range catalog.Trades.Columns {
		if i := slices.IndexFunc(r.derived, func(input portfolio.Input) bool { return input.Name == c.Name }); i >= 0 {
			inputs = append(inputs, r.derived[i])
		} else if v := &r.values[c.ID]; r.asked[c.ID] && v.Filled() && c != catalog.TradeID {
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

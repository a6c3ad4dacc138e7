package sheet

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/catalog"
	"deskpricer/internal/grid"
	"deskpricer/internal/literal"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/table"
	"deskpricer/pricing"
)

// A tradeReader reads rows of Trades, one after another.
type tradeReader struct {
	cellReader
	*inputs
	modelReader

	row table.Row
	// sources are the trade's row and then its rows of Market.
	sources []table.Row
	// values holds the cell that each column was taken from, if asked is set.
	values [catalog.MaxColumns]table.Value
	asked  [catalog.MaxColumns]bool

	markets map[string]*namedRows // by the underlying as it is written
}

func newTradeReader(in *inputs) *tradeReader {
	return &tradeReader{
		cellReader: cellReader{calendar: &in.dates}, inputs: in,
		markets: map[string]*namedRows{}, modelReader: modelReader{choices: map[string]modelChoice{}},
	}
}

// take returns the first value of a column in the rows, and remembers it.
func (r *tradeReader) take(c *catalog.Column, rows ...table.Row) *table.Value {
	r.values[c.ID], r.asked[c.ID] = r.get(c, rows...), true
	return &r.values[c.ID]
}

// own is take from the trade's own row.
func (r *tradeReader) own(c *catalog.Column) *table.Value { return r.take(c, r.row) }

// required is own, with an error if the cell is empty.
func (r *tradeReader) required(c *catalog.Column, fix string) *table.Value {
	v := r.own(c)
	if !v.Filled() {
		r.missing(c, fix, r.row)
	}
	return v
}

func (r *tradeReader) read(row table.Row, p *portfolio.Position, t *pricing.Trade) {
	r.row, r.problems, r.sources = row, nil, append(r.sources[:0], row)
	clear(r.asked[:])
	p.Row = row.Number()
	p.ID, p.Book = r.caption(catalog.TradeID), r.caption(catalog.Book)
	r.checkWidth()
	r.readSize(p)
	known := r.readContract(p, &t.Contract)
	r.readMarket(p, t)
	if known {
		r.readModel(p, t)
	}
	t.Method = pricing.Method(r.choice(r.own(catalog.Method)))
	t.Tolerance = r.tolerance(r.own(catalog.Tolerance))
	r.validate(t)
	if known && !r.failed(catalog.Model.Name) {
		r.warnOfUnused(t)
	}
	if p.Problems = r.problems; r.failed("") {
		t.Spot = math.NaN()
	}
}

// caption reads a label that the price does not depend on, so a fault only warns.
func (r *tradeReader) caption(c *catalog.Column) string {
	v := r.own(c)
	if _, fault := v.Label(); fault != nil {
		r.report(pricing.Warning, fault.Code, v, fault.Fix)
		return ""
	}
	return shown(v)
}

// checkWidth catches a line of text whose values have slipped to the right.
func (r *tradeReader) checkWidth() {
	if column, found := r.row.Overflow(); found && r.fromText {
		r.add(portfolio.Problem{
			Severity: pricing.Error, Code: "too_many_fields", Cell: cellAt(r.row, column),
			Fix: "the line has more fields than the header, so its values may be in the wrong columns; put quotes round any value that holds the separator",
		})
	}
}

func (r *tradeReader) readSize(p *portfolio.Position) {
	const largest = 1e18
	quantity := r.own(catalog.Quantity)
	if p.Quantity = r.numberOr(quantity, 1); !quantity.Filled() && r.row.Layout.AnyFilled(catalog.Quantity) {
		p.Quantity = math.NaN()
		r.missing(catalog.Quantity, "other rows have one, so enter it (0 for none)", r.row)
	} else if math.Abs(p.Quantity) > largest {
		r.report(pricing.Error, "invalid_value", quantity, "enter a number of ordinary size")
	}
	switch side := r.choice(r.own(catalog.Side)); {
	case side != "" && p.Quantity < 0:
		r.report(pricing.Error, "conflicting_columns", quantity, "side is "+side+" as well; enter a positive quantity, or clear side")
	case side == "sell":
		p.Quantity = -p.Quantity
	}
	multiplier := r.own(catalog.Multiplier)
	if p.Multiplier = r.numberOr(multiplier, 1); p.Multiplier <= 0 || p.Multiplier > largest {
		r.report(pricing.Error, "invalid_value", multiplier, "enter a number above 0; a short position has a negative quantity")
	}
}

// findMarket adds the underlying's rows of Market to the sources.
func (r *tradeReader) findMarket(p *portfolio.Position) (found bool) {
	p.Underlying = r.label(r.own(catalog.Underlying))
	if r.row.Layout.Of(catalog.Underlying) == nil && len(r.market.names) == 1 {
		p.Underlying = r.market.names[0]
	}
	named, cached := r.markets[p.Underlying]
	if !cached {
		named = r.market.find(p.Underlying)
		r.markets[p.Underlying] = named
	}
	if named == nil {
		return false
	}
	p.Underlying, r.sources = named.name, append(r.sources, named.rows...)
	r.problems = append(r.problems, named.problems...)
	return true
}

func (r *tradeReader) readMarket(p *portfolio.Position, t *pricing.Trade) {
	found := r.findMarket(p)
	p.Currency = strings.ToUpper(r.label(r.take(catalog.Currency, r.sources...)))
	spot, rate, dividend := r.take(catalog.Spot, r.sources...), r.take(catalog.Rate, r.sources...), r.take(catalog.Dividend, r.sources...)
	t.Spot, t.Rate, t.Dividend = r.number(spot, 0), r.number(rate, catalog.Rate.Plausible), r.numberOr(dividend, 0)
	if t.Dividend > 0.25 {
		r.report(pricing.Warning, "doubtful_unit", dividend, fmt.Sprintf("that is a yield of %.4g%% a year; if it is a cash amount, divide it by spot", 100*t.Dividend))
	}
	lacking := !spot.Filled() || !rate.Filled()
	if !found && len(r.market.names) > 0 && (lacking || !dividend.Filled()) && r.explainUnknownUnderlying(p, lacking) {
		return
	}
	if !spot.Filled() {
		r.missing(catalog.Spot, "enter it in the trade's row or in Market", r.sources...)
	}
	if !rate.Filled() {
		r.missing(catalog.Rate, "enter it in the trade's row or in Market (0 for none)", r.sources...)
	}
}

// explainUnknownUnderlying reports whether it has given the cause of what is lacking.
func (r *tradeReader) explainUnknownUnderlying(p *portfolio.Position, lacking bool) bool {
	v := &r.values[catalog.Underlying.ID]
	switch {
	case p.Underlying == "":
		if lacking && !v.Filled() {
			r.missing(catalog.Underlying, "name a row of Market, or enter spot and rate in the trade's row", r.row)
		}
	case lacking:
		r.report(pricing.Error, "unknown_underlying", v, literal.DidYouMean(p.Underlying, r.market.names, "add a row for it to Market, or enter spot and rate in the trade's row"))
	default:
		if nearest := literal.Nearest(p.Underlying, r.market.names); nearest != "" {
			r.report(pricing.Warning, "unknown_underlying", v, "it is not in Market, so its dividend is 0; did you mean "+nearest+"?")
		}
	}
	return lacking
}

// validate adds the errors that pricing finds, at the cells that they are about.
func (r *tradeReader) validate(t *pricing.Trade) {
	unreadable := r.failed("")
	for _, q := range t.Validate() {
		c := table.ColumnNamed(catalog.Trades, q.Field)
		if c != nil && r.asked[c.ID] && r.values[c.ID].Filled() {
			v := &r.values[c.ID]
			if cell := cellAt(v.Row, v.Field.Index); !slices.ContainsFunc(r.problems, func(p portfolio.Problem) bool { return p.Cell == cell && p.Severity == pricing.Error }) {
				r.report(q.Severity, q.Code, v, q.Message)
			}
		} else if !unreadable || q.Code == "unsupported" { // else it is the echo of an empty cell
			r.add(portfolio.Problem{Severity: q.Severity, Code: q.Code, Cell: cellAt(r.row, r.row.Layout.Fields[0].Index), Column: q.Field, Fix: q.Message})
		}
	}
}

// warnOfUnused finds values in the trade's row that nothing has asked for.
func (r *tradeReader) warnOfUnused(t *pricing.Trade) {
	for _, field := range r.row.Layout.Fields {
		c := field.Column
		if c == nil || !c.Specific || r.asked[c.ID] || c == catalog.Vol {
			continue
		}
		v := r.row.Value(field)
		if !v.Filled() || (v.Kind == grid.Text && slices.Contains([]string{"na", "none"}, literal.Key(v.Text))) {
			continue
		}
		user := string(t.Product)
		if t.Model != nil {
			user += " under " + t.Model.Family().Name()
		}
		r.report(pricing.Warning, "unused_value", &v, user+" does not use it; clear the cell, or check the product and the model")
	}
}

package reader

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A tradeReader reads rows of Trades, one after another.
type tradeReader struct {
	cellReader
	*inputs
	modelReader
	timing

	row table.Row
	// sources are the trade's row and then its rows of Market.
	sources []table.Row
	// values holds the cell that each column was taken from, if asked is set.
	values [catalog.MaxColumns]table.Value
	asked  [catalog.MaxColumns]bool

	security   security
	classField *table.Field   // a field of another column, in which this row has its asset class
	pair       pair           // of its underlying
	phrase     catalog.Phrase // of its call or put, if that says more
	phraseCell table.Value
	facts      facts
	payments   *payments         // its dividends, wherever they are given
	derived    []portfolio.Input // the terms that no cell spells out

	overridable        bool // some of the trade's market comes from a market file
	overridesDividends bool // of a market file
	modelRow           table.Row

	markets      map[string]*knownMarket // by the underlying as it is written
	currencies   map[string]string       // as they are spelt, by how they are written
	symbols      symbolCache
	rowDividends map[dividendCells]*payments
	words        map[string]tellingWords
	phrases      map[string]catalog.Phrase
	namedDays    map[calendarCell]businessDays
}

func newTradeReader(in *inputs) *tradeReader {
	return &tradeReader{
		cellReader: cellReader{calendar: &in.dates}, inputs: in, modelReader: modelReader{choices: map[string]modelChoice{}},
		markets: map[string]*knownMarket{}, currencies: map[string]string{}, symbols: symbolCache{}, words: map[string]tellingWords{},
		phrases: map[string]catalog.Phrase{}, rowDividends: map[dividendCells]*payments{}, namedDays: map[calendarCell]businessDays{},
	}
}

// take returns the first value of a column in the rows, and remembers it.
func (r *tradeReader) take(c *catalog.Column, rows ...table.Row) *table.Value {
	r.asked[c.ID] = true
	r.find(&r.values[c.ID], c, rows)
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

// warnOfRow warns at the row's cell of a column, or at its first.
func (r *tradeReader) warnOfRow(code string, c *catalog.Column, message string) {
	r.add(portfolio.Problem{Severity: pricing.Warning, Code: code, Cell: cellOf(r.row, c), Column: c.Name, Fix: message})
}

func (r *tradeReader) begin(row table.Row) {
	r.row, r.problems, r.sources = row, nil, append(r.sources[:0], row)
	r.overridable, r.modelRow, r.awaitsFit = false, table.Row{}, false
	r.security, r.classField, r.facts, r.derived = security{}, nil, 0, nil
	r.overridesDividends, r.payments, r.volSource = false, nil, nil
	r.timing, r.ownDays = timing{}, businessDays{}
	clear(r.asked[:])
}

func (r *tradeReader) read(row table.Row, p *portfolio.Position, t *pricing.Trade) facts {
	r.begin(row)
	p.Row, p.MarketPrice = row.Number(), math.NaN()
	p.ID, p.Book = r.caption(catalog.TradeID), r.caption(catalog.Book)
	hasSlipped := r.checkWidth()
	if row.Layout.IsExport || row.HasClassForTerm() {
		r.readSecurity(p)
	}
	r.readPhrase()
	found := r.findMarket(p)
	known := r.readContract(p, &t.Contract)
	r.readSize(p, t.Product)
	if !r.security.unread {
		r.readMarket(p, t, found)
		r.readSettlement(t)
		r.readMarketPrice(p)
	}
	if known && t.Product != pricing.Stock {
		r.readModel(p, t)
	}
	r.readMethod(t)
	if r.overridable {
		r.warnOfOverriding()
	}
	r.validate(t)
	if known && !r.failed(catalog.Model.Name) {
		r.warnOfUnused(t)
	}
	if known {
		r.doubt(p, t)
	}
	if hasSlipped || (r.failed("") && !strings.ContainsFunc(p.Currency, unicode.IsLetter)) { // it may be missing from any total
		p.Currency = ""
	}
	if r.options.KeepInputs {
		p.Inputs = r.inputsTaken(p, t)
	}
	p.Problems = r.problems
	if r.failed("") {
		t.Spot = math.NaN()
	}
	return r.facts
}

func (r *tradeReader) readMethod(t *pricing.Trade) {
	t.Method = pricing.Method(r.choice(r.own(catalog.Method)))
	t.Tolerance = r.tolerance(r.own(catalog.Tolerance))
	if (t.Method == "" || t.Method == pricing.Auto || t.Method == pricing.COS) && t.TakesTerms() {
		t.Terms, t.RangeL = r.whole(r.own(catalog.Terms)), r.numberOr(r.own(catalog.RangeL), 0)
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
func (r *tradeReader) checkWidth() (hasSlipped bool) {
	column, found := r.row.Overflow()
	if found && r.fromText {
		r.add(portfolio.Problem{
			Severity: pricing.Error, Code: "too_many_fields", Cell: cellAt(r.row, column),
			Fix: "the line has more fields than the header, so its values may be in the wrong columns; " +
				"put quotes round any value that holds the separator",
		})
	}
	return found && r.fromText
}

// validate adds the errors that pricing finds, at the cells that they are about.
func (r *tradeReader) validate(t *pricing.Trade) {
	unreadable := r.failed("")
	for _, q := range t.Validate() {
		if r.awaitsFit && (q.Code == "invalid_parameter" || q.Code == "infinite_moment") { // pricing checks the fitted model
			continue
		}
		c := cmp.Or(catalog.Trades.Column(q.Field), table.ColumnNamed(catalog.Trades, q.Field))
		switch {
		case c == catalog.CashDividends && r.payments != nil:
			r.report(q.Severity, q.Code, r.payments.largestIn(t), q.Message)
		case c != nil && r.asked[c.ID] && r.values[c.ID].Filled():
			v := &r.values[c.ID]
			if cell := cellAt(v.Row, v.Field.Index); !slices.ContainsFunc(r.problems,
				func(p portfolio.Problem) bool { return p.Cell == cell && p.Severity == pricing.Error }) {
				r.report(q.Severity, q.Code, v, q.Message)
			}
		case !unreadable || (q.Code == "unsupported" && !r.failed(q.Field)): // else it is the echo of an empty cell
			r.add(portfolio.Problem{Severity: q.Severity, Code: q.Code, Cell: cellOf(r.row, c), Column: q.Field, Fix: q.Field + ": " + q.Message})
		}
	}
}

// warnOfUnused finds values in the trade's row that nothing has asked for.
func (r *tradeReader) warnOfUnused(t *pricing.Trade) {
	for _, field := range r.row.Layout.Fields {
		c := field.Column
		if c == nil || !c.Specific || r.asked[c.ID] || c == catalog.Vol || field == r.classField {
			continue
		}
		v := r.row.Value(field)
		if !v.Filled() || (v.Kind == grid.Text && slices.Contains([]string{"na", "none"}, literal.Key(v.Text))) {
			continue
		}
		if (isNil(&v) && !t.Product.IsOption()) || (c.Tentative && (saysNothing(&v) || (!t.Product.IsOption() && !isOurs(&v)))) {
			continue
		}
		user := string(t.Product)
		if (c == catalog.Terms || c == catalog.RangeL) && t.TakesTerms() {
			user = string(t.Method)
		} else if t.Model != nil {
			user += " under " + t.Model.Family().Name()
		}
		r.report(pricing.Warning, "unused_value", &v, user+" does not use it; clear the cell, or check the product and the model")
	}
}

package reader

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A security is what a row's symbol and asset class say that it is.
type security struct {
	class string // one of catalog's, or empty for an option that no symbol names

	listed symbol.Contract // its Type is empty unless a symbol names an option
	cell   table.Value     // of that symbol, or else of any other
	unread bool            // the cell is neither an option's symbol nor a ticker
}

func (s *security) isListed() bool { return s.listed.Type != "" }

// A symbolCache keeps the slow forms of symbol from being read twice.
type symbolCache map[string]symbol.Contract

func (c symbolCache) parse(text string) (symbol.Contract, bool) {
	contract, known := c[text]
	if !known {
		contract, _ = symbol.Parse(text)
		c[text] = contract
	}
	return contract, contract.Type != ""
}

var saysListed = literal.NewPattern(`(?i)^opt$|listed|equity|index|stock|etf`)

// readSecurity tells an option from a share or a future.
func (r *tradeReader) readSecurity(p *portfolio.Position) {
	s := &r.security
	r.readSymbols()
	if s.cell.Filled() {
		p.Symbol = s.cell.String()
	}
	class, named := r.row.AssetClass()
	if named.Filled() && named.Field.Column != catalog.AssetClass {
		r.classField = named.Field
	}
	if s.isListed() || r.hasOptionTerms(class) {
		isBrokers := r.row.Layout.IsBrokers || r.row.Layout.Table.LeftOut != nil
		if s.cell.Filled() || isBrokers || (class == catalog.ClassOption && saysListed.MatchString(named.Text)) {
			r.facts |= seemsListed
		}
		r.doubtClassOfOption(class, &named)
		return
	}
	product := r.row.Get(catalog.Product)
	switch {
	case class == catalog.ClassStock || class == catalog.ClassFuture:
		s.class = class
	case product.Filled() && product.Field != r.classField:
	case class == "" && named.Filled():
		r.report(pricing.Error, "unknown_choice", &named, "only options, stock and futures are priced; remove the row, or enter its product")
		s.unread = true
	case class == "" && r.isBareTicker():
		s.class = catalog.ClassStock
		r.facts |= bareTicker
	case s.cell.Filled() && !r.row.Layout.Has(catalog.Strike):
		r.refuseSymbol(&s.cell)
	}
}

// readSymbols takes the fullest of the row's symbols. The others must agree with it, unless it is mapped.
func (r *tradeReader) readSymbols() {
	s := &r.security
	for _, field := range r.row.Layout.Of(catalog.Symbol) {
		v := r.row.Value(field)
		contract, isOption := r.symbols.parse(r.label(&v))
		if isOption && strings.Contains(v.Text, "/") && r.mayBeDayFirst(v.Text, contract.Expiry) {
			contract.Expiry = time.Time{}
		}
		switch {
		case s.isListed() && s.cell.Field.Ground == table.ByMapping && field.Ground != table.ByMapping:
		case !isOption:
			if !s.cell.Filled() || (!s.isListed() && v.IsTicker() && !s.cell.IsTicker() && r.market.find(s.cell.String()) == nil) {
				s.cell = v
			}
		case !s.isListed():
			s.listed, s.cell = contract, v
		case !sameContract(&s.listed, &contract):
			r.contradict(&v, "that is another option")
		case s.listed.Expiry.IsZero():
			s.listed, s.cell = contract, v
		}
	}
}

var (
	slashedDate = literal.NewPattern(`\b\d\d?/\d\d?/\d\d`)
	isBloomberg = literal.NewPattern(`(?i) (?:equity|index)$`) // whose month always comes first
)

// mayBeDayFirst reports whether the 05/03/27 of a description, which was read as the US writes
// it, stands in a row or a file that is not of the US.
func (r *tradeReader) mayBeDayFirst(text string, day time.Time) bool {
	if day.Day() > 12 || day.Day() == int(day.Month()) || !slashedDate.MatchString(text) || isBloomberg.MatchString(text) {
		return false
	}
	currency := r.row.Get(catalog.Currency)
	return (currency.Filled() && literal.NameKey(currency.String()) != "USD") || r.row.Layout.Table.ShowsDayFirst()
}

func sameContract(a, b *symbol.Contract) bool {
	return literal.Key(a.Underlying) == literal.Key(b.Underlying) && a.Type == b.Type && a.Strike == b.Strike &&
		(a.Expiry.IsZero() || b.Expiry.IsZero() || a.Expiry.Equal(b.Expiry))
}

// contradict reports a cell that is at odds with the symbol.
func (r *tradeReader) contradict(v *table.Value, what string) {
	cell := &r.security.cell
	r.report(pricing.Error, "conflicting_columns", v, fmt.Sprintf("the symbol in %s, %q, says %s; correct one of the two",
		fieldName(cell.Field), literal.Clip(cell.String()), what))
}

// hasOptionTerms reports whether the row's own columns make it an option, whatever its
// class: that may be the class of its underlying.
func (r *tradeReader) hasOptionTerms(class string) bool {
	kind, strike, expiry := r.row.Get(catalog.OptionType), r.row.Get(catalog.Strike), r.row.Get(catalog.Expiry)
	return (kind.Filled() && kind.Field != r.classField) ||
		(class != catalog.ClassFuture && !isNil(&strike) && (class == "" || expiry.Filled()))
}

func (r *tradeReader) doubtClassOfOption(class string, v *table.Value) {
	switch {
	case class == catalog.ClassFuture || class == catalog.ClassFutureOption:
		r.security.class = catalog.ClassFutureOption
		if r.security.listed.Venue == symbol.US {
			r.security.listed.Listing = symbol.Listing{}
		}
	case class == "" && v.Filled() && r.row.Layout.NamesOptions(v.Field):
		r.report(pricing.Warning, "unknown_choice", v, "this class is not known, so the row was priced as an option like the others; check it")
	}
}

// isBareTicker reports whether the row names a share and says nothing more. Where it has a
// description that reads like an option's, it reports that instead.
func (r *tradeReader) isBareTicker() bool {
	name := r.security.cell
	_, isTicker := symbol.Ticker(name.String())
	if underlying := r.row.Get(catalog.Underlying); !isTicker && r.row.Layout.Has(catalog.Symbol) || r.row.Layout.HasTickers() {
		_, isNamed := symbol.Ticker(underlying.String())
		isTicker = isTicker || isNamed || r.market.find(underlying.String()) != nil
	}
	isTicker = isTicker || (name.Filled() && r.market.find(name.String()) != nil)
	if expiry := r.row.Get(catalog.Expiry); !isTicker || !isNil(&expiry) {
		return false
	}
	if words := r.row.OptionWords(); words.Filled() {
		r.refuseSymbol(&words)
		return false
	}
	return true
}

func (r *tradeReader) refuseSymbol(v *table.Value) {
	r.security.unread = true
	r.report(pricing.Error, "unknown_symbol", v,
		"that is no option's symbol and no share's ticker that is known; write it like SPY270319C00620000 "+
			"or SPY 19MAR27 620 C, or give underlying, product, option_type, strike and expiry columns")
}

// isNil reports whether a cell is empty, or holds the 0 that exports write for that.
func isNil(v *table.Value) bool {
	return !v.Filled() || (v.Kind != grid.Error && v.Kind != grid.Uncalculated && strings.Trim(v.String(), "0.,$") == "")
}

// underlyingOfSymbol returns the name to look for in Market, given the underlying's own cell.
func (r *tradeReader) underlyingOfSymbol(v *table.Value, written string) string {
	s := &r.security
	if !s.isListed() {
		ticker, isTicker := symbol.Ticker(s.cell.String())
		switch {
		case r.market.find(s.cell.String()) != nil && s.class != "": // a future may have its own price
			return s.cell.String()
		case written != "" || s.unread:
			return written
		case isTicker:
			return r.market.spelling(ticker)
		}
		return s.cell.String()
	}
	ticker, isTicker := symbol.Ticker(written)
	key := literal.Key(cmp.Or(ticker, written))
	agrees := key == literal.Key(s.listed.Underlying) || key == literal.Key(s.listed.Root)
	switch {
	case r.market.find(written) != nil && (agrees || !isTicker): // such as the company's name
		return written
	case isTicker && !agrees:
		r.contradict(v, s.listed.Underlying)
	}
	if s.listed.Underlying != s.listed.Root {
		if r.market.find(s.listed.Root) != nil {
			return s.listed.Root
		}
		r.facts |= otherRoot
	}
	return r.market.spelling(s.listed.Underlying)
}

// readListedTerms takes the terms from the symbol, and checks the columns against them.
func (r *tradeReader) readListedTerms(p *portfolio.Position, c *pricing.Contract) {
	listed := &r.security.listed
	c.Type, c.Strike = listed.Type, listed.Strike
	r.compareWithSymbol()
	if len(r.quotes.chains.names) > 0 && listed.SettlesInTheMorning() {
		r.facts |= settlesInTheMorning
	}
	if listed.Expiry.IsZero() {
		r.readExpiry(p, c, "the symbol does not say which day; enter it in an expiry column")
		return
	}
	r.asked[catalog.Expiry.ID], r.values[catalog.Expiry.ID] = true, table.Value{}
	r.setExpiry(p, c, instant{years: r.yearsTo(listed.Expiry), day: listed.Expiry, isDate: true}, &r.security.cell)
	for _, field := range r.row.Layout.Of(catalog.Expiry) {
		if v := r.row.Value(field); v.Filled() {
			r.compareExpiry(&v, c.Years)
		}
	}
}

// compareWithSymbol holds the type and the strike against their own columns.
func (r *tradeReader) compareWithSymbol() {
	c := &r.security.listed
	if v := r.own(catalog.OptionType); v.Filled() && v.Field != r.classField {
		if kind := r.choice(v); kind != "" && kind != string(c.Type) {
			r.contradict(v, string(c.Type))
		}
	}
	if v := r.own(catalog.Strike); v.Filled() && !couldRead(v, c.Strike) {
		r.contradict(v, strconv.FormatFloat(c.Strike, 'f', -1, 64))
	}
}

// couldRead reports whether a cell holds x under either decimal mark.
func couldRead(v *table.Value, x float64) bool {
	n := literal.Number{Point: v.Number, Comma: v.Number}
	if v.Kind == grid.Text {
		n, _ = literal.ParseNumber(v.String())
	}
	return math.Abs(n.Point-x) <= 1e-9*x || math.Abs(n.Comma-x) <= 1e-9*x
}

// compareExpiry lets a cell be that says less than the symbol, such as "Mar 19".
func (r *tradeReader) compareExpiry(v *table.Value, years float64) {
	day := r.security.listed.Expiry
	if d, ok := literal.ParseDate(v.String()); ok && v.Kind == grid.Text {
		if !d.DayFirst.Equal(day) && !d.MonthFirst.Equal(day) {
			r.contradict(v, day.Format(time.DateOnly))
		}
		return
	}
	quiet := cellReader{calendar: r.calendar}
	switch own, date := quiet.years(v); {
	case !date.IsZero() && !date.Equal(day):
		r.contradict(v, day.Format(time.DateOnly))
	case date.IsZero() && math.Abs(own-years) > 3.5/365+0.015*years: // a weekend, or another day count
		r.report(pricing.Warning, "conflicting_columns", v, "the symbol's "+day.Format(time.DateOnly)+
			" was used, which is another time away; the file may be of another day than the valuation date")
	}
}

// doubtListing warns where a symbol's usual terms may not hold, and nothing has replaced them.
func (r *tradeReader) doubtListing(p *portfolio.Position, t *pricing.Trade) {
	s := &r.security
	doubt, hasUsualSize := s.listed.Doubt, r.facts&listedMultiplier != 0
	switch {
	case s.listed.Venue == symbol.Unknown:
		doubt = map[facts]string{
			defaultProduct: "enter its product", defaultMultiplier: "enter its multiplier",
			defaultProduct | defaultMultiplier: "enter its product and multiplier",
		}[r.facts&(defaultProduct|defaultMultiplier)]
		if doubt != "" {
			doubt = "the usual terms of its market are not known; " + doubt + ", here or in Market"
		}
	case s.listed.Underlying == "VIX":
		if t.Future {
			doubt = ""
		}
	case p.Multiplier != s.listed.Multiplier: // the file knows its terms
		doubt = ""
	case doubt == "" && hasUsualSize && (p.Currency != "USD" || t.Future):
		doubt = "it was given a US listed option's terms, but its market is not a share or an index in USD; enter its product and multiplier"
	case doubt == "" && hasUsualSize && r.isDescribedOnly():
		doubt = "it was given a US listed option's terms because of this; enter its product and multiplier, " +
			"or ignore the column on a Columns tab"
	}
	if doubt != "" {
		r.report(pricing.Warning, "doubtful_symbol", &s.cell, doubt)
	}
	if doubt == "" && s.listed.OnFuture && r.mayBeOnFuture(t) {
		r.facts |= doubtedSpot
		r.report(pricing.Warning, "doubtful_symbol", &s.cell, "that seems to be an option on a future, but "+catalog.OnSpot)
	}
}

// isDescribedOnly reports whether the row spells out its terms under our own headers, and its
// symbol is mere description: a book of that kind may well count single options.
func (r *tradeReader) isDescribedOnly() bool {
	kind, symbolField := r.row.Get(catalog.OptionType), r.security.cell.Field
	return kind.Filled() && kind.Field.Header == catalog.OptionType.Name && symbolField.Ground != table.ByMapping &&
		!namesSymbols.MatchString(symbolField.Header)
}

var namesSymbols = literal.NewPattern(`(?i)symbol|ticker|code`)

// isAdjusted is true of a contract that may deliver something else than its underlying.
func (s *security) isAdjusted() bool {
	return s.listed.Venue == symbol.US && strings.ContainsAny(s.listed.Root, "0123456789")
}

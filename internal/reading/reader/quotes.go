package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/portfolio/calibrate"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// quotes are the fits and the chains of the Quotes tabs. Market Used keeps the outcome of a fit, under
// Models, and not its quotes.
type quotes struct {
	calibrations map[string]*portfolio.Calibration // by the name in Models
	inOrder      []*portfolio.Calibration
	toSurface    map[*portfolio.Calibration]*volSource // those that wait for their quotes
	chains       chains
}

func (*quotes) tab() *catalog.Tab                        { return catalog.Quotes }
func (q *quotes) entries() []entry                       { return q.chains.entries() }
func (q *quotes) list(*inputs) []MarketItem              { return q.chains.list() }
func (*quotes) rebuild(items []storedItem) [][]grid.Cell { return rebuildChains(items) }
func (*quotes) ages() bool                               { return false }

func (q *quotes) add(c *portfolio.Calibration) {
	q.calibrations[c.Name] = c
	q.inOrder = append(q.inOrder, c)
}

// read adds a calibration for each row of Models that has quotes. A name takes its quotes
// from the first table that has any for it.
func (q *quotes) read(in *inputs, tables []*table.Table) (problems []portfolio.Problem) {
	q.calibrations = map[string]*portfolio.Calibration{}
	var names []string
	named := map[string][]table.Row{}
	for _, t := range tables {
		withName, chain := splitQuotes(t)
		problems = append(problems, q.chains.readRows(newTradeReader(in), chain)...)
		own, groups := groupRows(catalog.Name, &table.Table{Rows: withName})
		for _, name := range own {
			if key := literal.NameKey(name); named[key] == nil {
				names, named[key] = append(names, name), groups[key]
			}
		}
	}
	problems = append(problems, q.readFitTo(in, named)...)
	for _, name := range names {
		rows, choice := named[literal.NameKey(name)], in.lookUpModel(name)
		isFittedTo := slices.ContainsFunc(q.inOrder, func(c *portfolio.Calibration) bool { return literal.NameKey(c.FittedTo) == literal.NameKey(name) })
		if choice.name == "" && !isFittedTo && !isFromMarketFile(rows[0]) { // a market file may have quotes for the models of other books
			problems = append(problems, in.quotesOfNoModel(name, rows))
		}
		if choice.name == "" || choice.family == nil || choice.calibration != nil {
			continue
		}
		c := in.readCalibration(&choice, rows)
		problems = append(problems, c.LeftOut...)
		if calibrate.Counted(c.Quotes) > 0 || slices.ContainsFunc(c.Given, math.IsNaN) {
			q.add(c)
		}
	}
	return problems
}

// splitQuotes takes a blank name or two among filled ones for a slip, and not for a chain.
func splitQuotes(t *table.Table) (named, chain []table.Row) {
	const fewest = 3
	for _, row := range t.Rows {
		if new(row.Get(catalog.Name)).Filled() {
			named = append(named, row)
		} else {
			chain = append(chain, row)
		}
	}
	if named != nil && len(chain) < fewest {
		return t.Rows, nil
	}
	return named, chain
}

func (in *inputs) quotesOfNoModel(name string, rows []table.Row) portfolio.Problem {
	fix := in.models.speller.DidYouMean(name, "enter the name of a row of Models, or clear the column to make a surface of them")
	return portfolio.Problem{
		Severity: pricing.Warning, Code: "unknown_model", Cell: cellOf(rows[0], catalog.Name),
		Column: catalog.Name.Name, Value: name, Fix: literal.Count(len(rows), "quote") + " left out; " + fix,
	}
}

func (in *inputs) newCalibration(choice *modelChoice) *portfolio.Calibration {
	r := newTradeReader(in)
	c := &portfolio.Calibration{Name: choice.name, Family: choice.family.Family,
		Cell: cellOf(choice.row, catalog.Name)}
	for i := range choice.family.Params {
		p := &choice.family.Params[i]
		c.Given = append(c.Given, r.number(new(r.param(choice.row, p, false)), p.Plausible))
	}
	if r.failed("") || portfolio.Worst(choice.problems) == pricing.Error {
		c.Problems = []portfolio.Problem{{Severity: pricing.Error, Code: "fit_failed", Cell: c.Cell, Column: catalog.Model.Name, Fix: c.Name +
			" cannot be fitted until its row is mended"}}
	}
	return c
}

func (in *inputs) readCalibration(choice *modelChoice, rows []table.Row) *portfolio.Calibration {
	r, c := newTradeReader(in), in.newCalibration(choice)
	seen := map[quoteKey]int{}
	for _, row := range rows {
		q, source := r.readQuote(row)
		if key := (quoteKey{source.Underlying, q.Type, q.Strike, q.Years}); seen[key] > 0 {
			r.add(portfolio.Problem{Severity: pricing.Error, Code: "duplicate_quote", Cell: source.Cell,
				Fix: fmt.Sprintf("row %d quotes the same option; delete one of the two", seen[key])})
		} else if !r.failed("") {
			seen[key], c.Quotes, c.Sources = row.Number(), append(c.Quotes, q), append(c.Sources, source)
		}
		if problems := r.worstFew(); r.failed("") {
			left := problems[0]
			left.Severity, left.Fix = pricing.Warning,
				fmt.Sprintf("%s (the quote in row %d is left out)", strings.ReplaceAll(left.Fix, "trade's", "quote's"), row.Number())
			c.LeftOut = append(c.LeftOut, left)
		} else if len(problems) > 0 && len(c.Problems) == 0 { // a doubt about a quote is one about the fit
			c.Problems = problems[:1]
		}
	}
	checkCount(c)
	return c
}

func checkCount(c *portfolio.Calibration) {
	if err := calibrate.CheckCount(c.Family, c.Given, c.Quotes); err != nil {
		c.Problems = append(c.Problems, portfolio.Problem{
			Severity: pricing.Error, Code: "too_few_quotes", Cell: c.Cell, Column: catalog.Model.Name, Fix: c.Name +
				" cannot be fitted, with " + err.Error(),
		})
	}
}

type quoteKey struct {
	underlying    string
	optionType    pricing.OptionType
	strike, years float64
}

func (r *tradeReader) readQuote(row table.Row) (calibrate.Quote, portfolio.QuoteSource) {
	r.begin(row)
	var p portfolio.Position
	t := pricing.Trade{Model: blackScholes.family.Typical()}
	r.required(catalog.Name, "enter it in every row")
	r.readSymbols()
	found := r.findMarket(&p)
	r.readCalendar()
	expiry := r.readFittedTerms(&t)
	r.readMarket(&p, &t, found)
	r.readSettlement(&t)
	if t.DividendModel == pricing.SpotDrop && r.payments.paysCashIn(&t) {
		r.report(pricing.Warning, "escrowed_fit", r.payments.largestIn(&t),
			"a fit takes cash dividends as escrowed, so under the dividend_model spot the model will miss its quotes a little")
	}
	t.DividendModel = ""
	given, price, vol := r.readQuoted()
	if t.Type == "" && !math.IsNaN(price) && !r.failed(catalog.OptionType.Name) {
		r.missing(catalog.OptionType, "a market_price needs call or put", row)
	}
	weight := r.numberOr(r.own(catalog.Weight), 1)
	if weight < 0 || weight > 1e100 {
		r.report(pricing.Error, "invalid_value", r.own(catalog.Weight), "enter a number of 0 or more")
	}
	typed := t
	typed.Type = pricing.Call
	r.validate(&typed)
	source := portfolio.QuoteSource{Cell: firstCell(row), Underlying: p.Underlying}
	if r.failed("") {
		return calibrate.Quote{}, source
	}
	source.Expiry = expiry
	q, err := calibrate.NewQuote(t, price, vol, weight)
	if err != nil {
		r.report(pricing.Error, "bad_quote", given, err.Error())
	}
	return q, source
}

// readFittedTerms returns the expiry as it is to be shown.
func (r *tradeReader) readFittedTerms(t *pricing.Trade) (expiry string) {
	var e volEntry
	r.readQuotedTerms(&e)
	t.Type, t.Strike, t.Product = e.Type, e.Strike, cmp.Or(e.style, e.listed)
	if r.failed(catalog.Expiry.Name) || r.failed("maturity") {
		return ""
	}
	at, expiry := r.instantOf(&e)
	r.placeExpiry(at)
	t.Years = r.timed(at)
	if cell := cmp.Or(e.expiry, r.security.cell); t.Years <= 0 {
		r.report(pricing.Error, "expired_quote", &cell, "it has expired")
	}
	return expiry
}

// readQuoted returns the market price if there is one, else the mid, and else the implied vol.
func (r *tradeReader) readQuoted() (given *table.Value, price, vol float64) {
	given = r.own(catalog.MarketPrice)
	if given.Filled() {
		return given, r.number(given, 0), math.NaN()
	}
	if bid, ask := r.own(catalog.Bid), r.own(catalog.Ask); bid.Filled() && ask.Filled() && !r.own(catalog.ImpliedVol).Filled() {
		low, high := r.number(bid, 0), r.number(ask, 0)
		if low <= 0 || high < low {
			r.report(pricing.Error, "bad_quote", bid, "enter a bid above 0, and no higher than the ask")
		}
		return bid, (low + high) / 2, math.NaN()
	}
	given = r.required(catalog.ImpliedVol, "enter it, or a market_price, or a bid and an ask")
	vol = r.number(given, catalog.ImpliedVol.Plausible)
	if vol <= 0 {
		r.report(pricing.Error, "bad_quote", given, "enter a vol above 0")
	}
	return given, math.NaN(), vol
}

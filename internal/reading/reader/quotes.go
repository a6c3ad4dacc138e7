package reader

import (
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

// quotes are the fits that the Quotes tab asks for. Market Used keeps their outcome, under
// Models, and not the quotes.
type quotes struct {
	calibrations map[string]*portfolio.Calibration // by the name in Models
	inOrder      []*portfolio.Calibration
}

func (*quotes) tab() *catalog.Tab                  { return catalog.Quotes }
func (*quotes) entries() []entry                   { return nil }
func (*quotes) list(*inputs) []MarketItem          { return nil }
func (*quotes) rebuild([]storedItem) [][]grid.Cell { return nil }
func (*quotes) ages() bool                         { return false }

// read adds a calibration for each row of Models that has quotes. A model takes its quotes
// from the first table that has any for it.
func (q *quotes) read(in *inputs, tables []*table.Table) (problems []portfolio.Problem) {
	q.calibrations = map[string]*portfolio.Calibration{}
	for _, t := range tables {
		names, groups := groupRows(catalog.Name, t)
		for _, name := range names {
			rows, choice := groups[literal.NameKey(name)], in.lookUpModel(name)
			if choice.name == "" && t.File == "" { // a market file may have quotes for the models of other books
				problems = append(problems, in.quotesOfNoModel(name, rows))
			}
			if choice.name == "" || choice.family == nil || choice.calibration != nil {
				continue
			}
			c := in.readCalibration(&choice, rows)
			problems = append(problems, c.LeftOut...)
			if calibrate.Counted(c.Quotes) > 0 || slices.ContainsFunc(c.Given, math.IsNaN) {
				q.calibrations[choice.name] = c
				q.inOrder = append(q.inOrder, c)
			}
		}
	}
	return problems
}

func (in *inputs) quotesOfNoModel(name string, rows []table.Row) portfolio.Problem {
	fix := in.models.speller.DidYouMean(name, "enter the name of a row of Models")
	return portfolio.Problem{
		Severity: pricing.Warning, Code: "unknown_model", Cell: cellAt(rows[0], rows[0].Layout.Of(catalog.Name)[0].Index),
		Column: catalog.Name.Name, Value: name, Fix: literal.Count(len(rows), "quote") + " left out; " + fix,
	}
}

func (in *inputs) readCalibration(choice *modelChoice, rows []table.Row) *portfolio.Calibration {
	r := newTradeReader(in)
	c := &portfolio.Calibration{Name: choice.name, Family: choice.family.Family,
		Cell: cellAt(choice.row, choice.row.Layout.Of(catalog.Name)[0].Index)}
	for i := range choice.family.Params {
		p := &choice.family.Params[i]
		c.Given = append(c.Given, r.number(new(r.param(choice.row, p, false)), p.Plausible))
	}
	if r.failed("") || portfolio.Worst(choice.problems) == pricing.Error {
		c.Problems = []portfolio.Problem{{Severity: pricing.Error, Code: "fit_failed", Cell: c.Cell, Column: catalog.Model.Name, Fix: c.Name +
			" cannot be fitted until its row is mended"}}
	}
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
	if err := calibrate.CheckCount(c.Family, c.Given, c.Quotes); err != nil {
		c.Problems = append(c.Problems, portfolio.Problem{
			Severity: pricing.Error, Code: "too_few_quotes", Cell: c.Cell, Column: catalog.Model.Name, Fix: c.Name +
				" cannot be fitted, with " + err.Error(),
		})
	}
	return c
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
	strike, expiry := r.required(catalog.Strike, "enter it"), r.required(catalog.Expiry, "enter a date, a tenor or years")
	t.Strike = r.number(strike, 0)
	found := r.findMarket(&p)
	r.readCalendar()
	if expiry.Filled() {
		r.placeExpiry(r.instant(expiry))
		t.Years = r.timed(r.expiry)
		if t.Years <= 0 {
			r.report(pricing.Error, "expired_quote", expiry, "it has expired")
		}
	}
	r.readMarket(&p, &t, found)
	r.readSettlement(&t)
	if t.DividendModel == pricing.SpotDrop && r.payments.paysCashIn(&t) {
		r.report(pricing.Warning, "escrowed_fit", r.payments.largestIn(&t),
			"a fit takes cash dividends as escrowed, so under the dividend_model spot the model will miss its quotes a little")
	}
	t.DividendModel = ""
	given, price, vol := r.readQuoted()
	t.Type = pricing.OptionType(r.choice(r.own(catalog.OptionType)))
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
	source := portfolio.QuoteSource{Cell: cellAt(row, row.Layout.Fields[0].Index), Underlying: p.Underlying}
	if r.failed("") {
		return calibrate.Quote{}, source
	}
	q, err := calibrate.NewQuote(t, price, vol, weight)
	if source.Expiry = shown(expiry); err != nil {
		r.report(pricing.Error, "bad_quote", given, err.Error())
	}
	return q, source
}

// readQuoted returns the market price if there is one, and else the implied vol.
func (r *tradeReader) readQuoted() (given *table.Value, price, vol float64) {
	given = r.own(catalog.MarketPrice)
	if given.Filled() {
		return given, r.number(given, 0), math.NaN()
	}
	given = r.required(catalog.ImpliedVol, "enter it, or a market_price")
	vol = r.number(given, catalog.ImpliedVol.Plausible)
	if vol <= 0 {
		r.report(pricing.Error, "bad_quote", given, "enter a vol above 0")
	}
	return given, math.NaN(), vol
}

package reader

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/literal"
	"deskpricer/pricing"
)

// convert gives the portfolio a rate for each of its currencies, if it has one to report in.
func (f *fxRates) convert(p *portfolio.Portfolio, hasMarketFile bool) (assumed []Assumption) {
	to := p.Settings.ReportingCurrency
	if to == "" {
		return nil
	}
	held := map[string][]*portfolio.Position{}
	for i := range p.Positions {
		if position := &p.Positions[i]; portfolio.Worst(position.Problems) < pricing.Error {
			held[position.Currency] = append(held[position.Currency], position)
		}
	}
	p.Conversions = map[string]portfolio.Conversion{}
	if unnamed := held[""]; len(held) == 1 && unnamed != nil {
		p.Conversions[""] = portfolio.Conversion{Rate: 1}
		return []Assumption{{Text: "the currency is the reporting one, " + to + ", as no trade has any", Rows: len(unnamed)}}
	}
	var r cellReader
	for _, currency := range slices.Sorted(maps.Keys(held)) {
		c := f.conversion(currency, to)
		p.Conversions[currency] = c
		for _, leg := range c.Legs {
			f.vouchFor(&r, leg.CurrencyPair)
		}
		if hasMarketFile && c.Legs != nil && !f.areFromMarketFile() {
			assumed = append(assumed, Assumption{Text: "the rate of " + currency + " is the book's own, as the market has none", Rows: len(held[currency])})
		}
		if math.IsNaN(c.Rate) {
			r.add(lackOfRate(held[currency], c.Pair))
		}
	}
	p.Problems = append(p.Problems, asWarnings(r.problems)...)
	return assumed
}

// areFromMarketFile reports whether some rate is.
func (f *fxRates) areFromMarketFile() bool { return isFromMarketFile(f.byPair[f.pairs[0]].cell.Row) }

func (f *fxRates) conversion(from, to string) portfolio.Conversion {
	first, parts := portfolio.MajorUnit(from)
	second, wanted := portfolio.MajorUnit(to)
	c := portfolio.Conversion{Rate: wanted / parts, Pair: pair{First: first, Second: second}}
	legs, found := portfolio.Route(c.Pair, f.pairs)
	if !found {
		c.Rate = math.NaN()
	}
	for _, leg := range legs {
		c.Rate = leg.Apply(c.Rate, f.byPair[leg.CurrencyPair].rate)
	}
	c.Legs = legs
	return c
}

// vouchFor reports what is doubtful about a rate that is used.
func (f *fxRates) vouchFor(r *cellReader, p pair) {
	used := f.byPair[p]
	for _, problem := range used.problems {
		r.add(problem)
	}
	if !isFromMarketFile(used.cell.Row) && f.areFromMarketFile() {
		r.report(pricing.Warning, "not_in_market_file", &used.cell, "the market file has no "+p.String()+", so the book's own was used")
	}
}

func lackOfRate(positions []*portfolio.Position, wanted pair) portfolio.Problem {
	what, fix := "there is no rate from "+literal.Clip(wanted.First)+" to "+wanted.Second, "enter "+wanted.String()+" or its inverse in FX Rates, with one row for each pair"
	switch {
	case wanted.First == "":
		what, fix = "there is no currency", "enter it in the trade's row or in Market"
	case !isMoney(wanted.First):
		fix = "enter the three letters of the currency"
	}
	var labels []string
	for _, p := range positions {
		labels = append(labels, p.Label())
	}
	return portfolio.Problem{
		Severity: pricing.Warning, Code: "no_fx_rate", Cell: positions[0].Cell("currency"), Column: "currency",
		Fix: fmt.Sprintf("%s, so the totals in %s leave out %s (%s); %s", what, wanted.Second, literal.Count(len(labels), "trade"),
			literal.FewOf(labels), fix),
	}
}

// convertsBy reports whether a scenario on the pair moves the rate of some position.
func convertsBy(p *portfolio.Portfolio, moved pair) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(p.Conversions)), func(c portfolio.Conversion) bool { return c.MovesWith(moved) })
}

// convertEarlier adds the rates of the trades that have gone, and warns of those that Explain lacks on either day.
func (f *fxRates) convertEarlier(p *portfolio.Portfolio) {
	if p.Conversions == nil {
		return
	}
	for _, currency := range slices.Sorted(maps.Keys(p.Previous.Conversions)) {
		was := p.Previous.Conversions[currency]
		now, isHeld := p.Conversions[currency]
		switch {
		case !isHeld && currency == "":
			now = was
		case !isHeld:
			now = f.conversion(currency, p.Settings.ReportingCurrency)
		}
		p.Conversions[currency] = now
		var lack string
		switch {
		case isHeld && math.IsNaN(now.Rate): // which has its warning
		case math.IsNaN(was.Rate):
			lack = "the previous workbook has no rate for them; price it again with one"
		case math.IsNaN(now.Rate):
			lack = "there is no rate for them today; enter " + now.Pair.String() + " in FX Rates"
		}
		if lack != "" {
			p.Problems = append(p.Problems, portfolio.Problem{Severity: pricing.Warning, Code: "no_fx_rate", Fix: fmt.Sprintf(
				"the change in %s leaves out the earlier trades in %s, as %s", p.Settings.ReportingCurrency, cmp.Or(literal.Clip(currency), "no currency"), lack)})
		}
	}
}

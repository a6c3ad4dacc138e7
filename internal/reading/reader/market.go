package reader

import (
	"fmt"
	"math"
	"slices"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A knownMarket is what an underlying's name leads to.
type knownMarket struct {
	rows *namedRows // nil if it is not in Market
	pair pair
}

// findMarket adds the underlying's rows of Market to the sources.
func (r *tradeReader) findMarket(p *portfolio.Position) (found bool) {
	v := r.own(catalog.Underlying)
	p.Underlying = r.label(v)
	switch {
	case r.security.cell.Filled():
		p.Underlying = r.underlyingOfSymbol(v, p.Underlying)
	case !r.row.Layout.Has(catalog.Underlying, catalog.Symbol) && len(r.market.names) == 1:
		p.Underlying = r.market.names[0]
		r.facts |= onlyUnderlying
	}
	known := r.markets[p.Underlying]
	if known == nil {
		known = &knownMarket{rows: r.market.find(p.Underlying), pair: pairOf(p.Underlying)}
		if known.rows == nil && known.pair.First != "" { // EUR/USD is EURUSD
			known.rows = r.market.find(r.market.spelling(known.pair.First + known.pair.Second))
		}
		r.markets[p.Underlying] = known
	}
	r.pair = known.pair
	if known.rows == nil {
		return false
	}
	p.Underlying = known.rows.name
	r.sources = append(r.sources, known.rows.rows...)
	r.problems = append(r.problems, known.rows.problems...)
	r.overridable = isFromMarketFile(known.rows.rows[0])
	return true
}

func (r *tradeReader) readMarket(p *portfolio.Position, t *pricing.Trade, found bool) {
	r.readCurrency(p)
	spot := r.take(catalog.Spot, r.sources...)
	if chain := r.quotes.chains.find(p.Underlying); !spot.Filled() && chain != nil && chain.spot.Filled() {
		*spot = chain.spot
		r.facts |= spotFromChain
	}
	t.Spot = r.number(spot, 0)
	hasRate, hasDividend := true, true
	switch {
	case r.security.class == catalog.ClassFuture:
		t.Strike, t.Future = t.Spot, true // and no rate, as its gains are paid daily
		r.facts |= asFuture
	case t.Product != pricing.Stock:
		hasRate, hasDividend = r.readCarry(t)
	}
	r.readDividends(p, t)
	hasDividend = hasDividend || r.facts&hasDividends != 0
	lacking := !spot.Filled() || !hasRate
	if !found && len(r.market.names) > 0 && (lacking || !hasDividend) && r.explainUnknownUnderlying(p, lacking) {
		return
	}
	if !spot.Filled() {
		r.missing(catalog.Spot, r.spotFix(), r.sources...)
	}
	if !hasRate {
		r.missing(catalog.Rate, "enter it in the trade's row or in Market (0 for none)", r.sources...)
	}
}

// spotFix keeps a futures price from being renamed, and so given the carry of a spot.
func (r *tradeReader) spotFix() string {
	if field := r.forwardField(); field != nil {
		return "to price on " + fieldName(field) + ", rename it spot, and add a kind column that says future"
	}
	return "enter it in the trade's row or in Market"
}

// forwardField returns an unused field such as Futures Price, or nil.
func (r *tradeReader) forwardField() *table.Field {
	for _, row := range r.sources {
		if field := row.Layout.UnusedFor(catalog.OtherForward); field != nil {
			return field
		}
	}
	return nil
}

func (r *tradeReader) readCarry(t *pricing.Trade) (hasRate, hasDividend bool) {
	m := &t.Market
	rate, dividend := r.take(catalog.Rate, r.sources...), r.takeYield()
	m.Rate, m.RateCurve = r.rateOrCurve(rate, t.Years)
	if !rate.Filled() {
		m.Rate = math.NaN()
	}
	m.Dividend, m.DividendCurve = r.rateOrCurve(dividend, t.Years)
	kind := r.take(catalog.SpotKind, r.sources...)
	m.Future = r.choice(kind) == "future"
	if !kind.Filled() && r.security.class == catalog.ClassFutureOption {
		m.Future = true
		r.facts |= onFuture
	}
	switch {
	case m.Future && m.Dividend != 0 && m.Dividend != m.Rate && !math.IsNaN(m.Dividend):
		r.report(pricing.Warning, "unused_value", dividend, "a future has no dividend, so it was not used; clear the cell, or check kind")
	case m.Dividend > 0.25:
		r.report(pricing.Warning, "doubtful_unit", dividend,
			fmt.Sprintf("it was read as a yield of %.4g%% a year; if it is cash, enter it under cash_dividends", 100*m.Dividend))
	case !m.Future && !dividend.Filled():
		r.facts |= noDividend
	}
	return rate.Filled(), dividend.Filled()
}

// explainUnknownUnderlying reports whether it has given the cause of what is lacking.
func (r *tradeReader) explainUnknownUnderlying(p *portfolio.Position, lacking bool) bool {
	v := &r.values[catalog.Underlying.ID]
	if !v.Filled() && r.security.cell.Filled() {
		v = &r.security.cell
	}
	switch {
	case p.Underlying == "":
		if lacking && !v.Filled() {
			r.missing(catalog.Underlying, "name a row of Market, or enter spot and rate in the trade's row", r.row)
		}
	case lacking:
		fix := "add a row for " + literal.Clip(p.Underlying) + " to Market, or enter spot and rate in the trade's row"
		if r.forwardField() != nil {
			fix += "; " + r.spotFix()
		}
		r.report(pricing.Error, "unknown_underlying", v, r.market.speller.DidYouMean(p.Underlying, fix))
	default:
		if nearest := r.market.speller.Nearest(p.Underlying); nearest != "" {
			r.report(pricing.Warning, "unknown_underlying", v, "it is not in Market, so its dividend is 0; did you mean "+nearest+"?")
		}
	}
	return lacking
}

// readMarketPrice only warns of a fault, as the price does not depend on it unless there
// is no model, which is then an error of its own.
func (r *tradeReader) readMarketPrice(p *portfolio.Position) {
	v, before := r.own(catalog.MarketPrice), len(r.problems)
	p.MarketPrice = r.number(v, 0)
	if math.Abs(p.MarketPrice) > 1e100 {
		r.report(pricing.Error, "invalid_value", v, "enter a number of ordinary size")
		p.MarketPrice = math.NaN()
	}
	for i := before; i < len(r.problems); i++ {
		r.problems[i].Severity = pricing.Warning
	}
}

func isFromMarketFile(row table.Row) bool { return row.Layout != nil && row.Layout.Table.File != "" }

const overrideCode = "overrides_market"

// warnOfOverriding finds the trade's own cells that keep the market file's values out.
func (r *tradeReader) warnOfOverriding() {
	gives := func(c *catalog.Column) bool {
		return slices.ContainsFunc(r.sources[1:], func(row table.Row) bool { return isFromMarketFile(row) && new(row.Get(c)).Filled() })
	}
	for _, c := range catalog.Trades.Columns {
		v := &r.values[c.ID]
		if !r.asked[c.ID] || v.Row != r.row || (c == catalog.Spot && r.isMarketsSpot(v)) {
			continue
		}
		isLevel := c == catalog.Spot || c == catalog.Rate || c == catalog.Dividend
		isCash := c == catalog.CashDividends && r.overridesDividends
		if isCash || (isLevel && gives(c)) || ((c == catalog.Vol || c == catalog.NormalVol) && (gives(c) || gives(catalog.Model)) &&
			r.volSource == nil) ||
			(isFromMarketFile(r.modelRow) && slices.Contains(catalog.Params, c)) {
			r.report(pricing.Warning, overrideCode, v, "the trade's own cell overrides the market file; clear it to follow the market")
		}
	}
}

// isMarketsSpot reports whether a trade's own spot is the very one that Market gives.
func (r *tradeReader) isMarketsSpot(own *table.Value) bool {
	quiet := cellReader{calendar: r.calendar}
	return quiet.number(own, 0) == quiet.number(new(quiet.get(catalog.Spot, r.sources[1:]...)), 0)
}

// warnOfOverrides brings the trades that override the market file to Summary.
func warnOfOverrides(p *portfolio.Portfolio) {
	var labels []string
	for i := range p.Positions {
		if slices.ContainsFunc(p.Positions[i].Problems, func(q portfolio.Problem) bool { return q.Code == overrideCode }) {
			labels = append(labels, p.Positions[i].Label())
		}
	}
	if labels != nil {
		p.Problems = append(p.Problems, portfolio.Problem{
			Severity: pricing.Warning, Code: overrideCode, Fix: "the market file is overridden by the own cells of " +
				literal.Count(len(labels), "trade") + ": " + literal.SomeOf(labels),
		})
	}
}

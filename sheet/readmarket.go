package sheet

import (
	"fmt"
	"math"
	"strings"

	"deskpricer/internal/catalog"
	"deskpricer/internal/literal"
	"deskpricer/internal/portfolio"
	"deskpricer/pricing"
)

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
	spot := r.take(catalog.Spot, r.sources...)
	t.Spot = r.number(spot, 0)
	hasRate, hasDividend := true, true
	if t.Product != pricing.Stock {
		hasRate, hasDividend = r.readCarry(&t.Market)
	}
	lacking := !spot.Filled() || !hasRate
	if !found && len(r.market.names) > 0 && (lacking || !hasDividend) && r.explainUnknownUnderlying(p, lacking) {
		return
	}
	if !spot.Filled() {
		r.missing(catalog.Spot, "enter it in the trade's row or in Market", r.sources...)
	}
	if !hasRate {
		r.missing(catalog.Rate, "enter it in the trade's row or in Market (0 for none)", r.sources...)
	}
}

func (r *tradeReader) readCarry(m *pricing.Market) (hasRate, hasDividend bool) {
	rate, dividend := r.take(catalog.Rate, r.sources...), r.take(catalog.Dividend, r.sources...)
	m.Rate, m.Dividend = r.number(rate, catalog.Rate.Plausible), r.numberOr(dividend, 0)
	m.Future = r.choice(r.take(catalog.SpotKind, r.sources...)) == "future"
	switch {
	case m.Future && m.Dividend != 0 && m.Dividend != m.Rate && !math.IsNaN(m.Dividend):
		r.report(pricing.Warning, "unused_value", dividend, "a future has no dividend, so it was not used; clear the cell, or check kind")
	case m.Dividend > 0.25:
		r.report(pricing.Warning, "doubtful_unit", dividend, fmt.Sprintf("that is a yield of %.4g%% a year; if it is a cash amount, divide it by spot", 100*m.Dividend))
	}
	return rate.Filled(), dividend.Filled()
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

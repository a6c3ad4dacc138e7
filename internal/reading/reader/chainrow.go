package reader

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

func (r *tradeReader) readEntry(row table.Row) (underlying string, e volEntry) {
	r.begin(row)
	r.readSymbols()
	var p portfolio.Position
	r.findMarket(&p)
	r.problems = slices.DeleteFunc(r.problems, func(q portfolio.Problem) bool { return q.Code == "duplicate_row" }) // of Market
	if p.Underlying == "" || r.facts&onlyUnderlying != 0 {
		if named := r.underlyingInTitle(row.Layout.Table); named != "" {
			p.Underlying = named
		} else {
			r.facts |= chainOfOnlyUnderlying
		}
	}
	if p.Underlying == "" {
		r.missing(catalog.Underlying, "add that column, or name the file after a row of Market", row)
	}
	r.readQuotedTerms(&e)
	r.readPrices(&e)
	if e.Type == "" && math.IsNaN(e.Vol) && !r.failed(catalog.OptionType.Name) {
		r.missing(catalog.OptionType, "a price needs call or put", row)
	}
	if r.security.listed.Venue == symbol.Deribit && e.Ask > 0 && e.Ask < 1 && e.Strike > 500 {
		r.report(pricing.Error, "wrong_unit", &e.value, "that looks like a premium in the coin; enter it in the unit of spot")
	}
	return p.Underlying, e
}

var tickerInTitle = literal.NewPattern(`^([A-Z]{1,5})(?:$|[ _.-])`)

// underlyingInTitle returns the one that begins the name of a table's tab or file, as SPY does SPY_calls.
func (r *tradeReader) underlyingInTitle(t *table.Table) string {
	titles := []string{t.Name, strings.TrimSuffix(filepath.Base(t.File), filepath.Ext(t.File))}
	for _, title := range titles {
		first, _, _ := strings.Cut(literal.Words(title), " ")
		if rows := cmp.Or(r.market.find(title), r.market.find(first)); rows != nil {
			return rows.name
		}
	}
	for _, title := range titles {
		if m := tickerInTitle.FindStringSubmatch(title); m != nil {
			return m[1]
		}
	}
	return ""
}

// readQuotedTerms takes what a symbol says, and else the row's own cells.
func (r *tradeReader) readQuotedTerms(e *volEntry) {
	listed := &r.security.listed
	e.Type, e.Strike, e.day, e.listed = listed.Type, listed.Strike, listed.Expiry, listed.Product
	if r.security.isListed() {
		r.compareWithSymbol()
	} else {
		e.Type = pricing.OptionType(r.choice(r.own(catalog.OptionType)))
		v := r.required(catalog.Strike, "enter it, or the option's symbol")
		e.Strike = r.number(v, 0)
		if e.Strike <= 0 || e.Strike > 1e100 {
			r.report(pricing.Error, "invalid_value", v, "enter a strike above 0")
		}
	}
	if e.day.IsZero() {
		e.expiry = *r.required(catalog.Expiry, expiryFix)
	}
	if e.expiry.Filled() {
		r.instant(&e.expiry)
	}
	if v := r.own(catalog.ExpiryTime); v.Filled() {
		clock, fault := v.Clock()
		r.accept(v, fault)
		e.clock = &clock
	} else if listed.SettlesInTheMorning() {
		e.clock = new(openingTime)
	}
	e.style = r.quotedStyle()
}

// quotedStyle is empty if the row gives none.
func (r *tradeReader) quotedStyle() pricing.Product {
	v := r.own(catalog.Product)
	style := pricing.Product(r.choice(v))
	if style != "" && style != pricing.European && style != pricing.American {
		r.report(pricing.Error, "bad_quote", v, "a quote is of a european or an american option")
	}
	return style
}

// readPrices takes a bid and an ask if the row has either, else its price, else its vol.
func (r *tradeReader) readPrices(e *volEntry) {
	e.Bid, e.Ask, e.Price, e.Vol = math.NaN(), math.NaN(), math.NaN(), math.NaN()
	bid, ask := r.own(catalog.Bid), r.own(catalog.Ask)
	amount := func(v *table.Value, plausible float64) float64 {
		if v.Kind == grid.Error || saysNothing(v) || strings.EqualFold(v.Text, "nan") {
			return 0
		}
		return r.number(v, plausible)
	}
	mayBePlaceholder := r.security.isListed() && r.row.Layout.Has(catalog.Bid) // as a download has one for a vol with no quote
	switch price, vol := r.own(catalog.MarketPrice), r.own(catalog.ImpliedVol); {
	case bid.Filled() || ask.Filled():
		e.Bid, e.Ask, e.value = amount(bid, 0), amount(ask, 0), *bid
		if !bid.Filled() {
			e.value = *ask
		}
	case vol.Filled() && !price.Filled() && !mayBePlaceholder:
		e.Vol, e.value = amount(vol, catalog.ImpliedVol.Plausible), *vol
	case price.Filled():
		e.Price, e.value = amount(price, 0), *price
	default:
		e.value = r.row.Value(r.row.Layout.Fields[0])
	}
}

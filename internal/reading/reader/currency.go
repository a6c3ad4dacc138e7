package reader

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/currency"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/pricing"
)

// A pair is the currencies of an exchange rate, which is in units of the second. The zero
// pair is any other underlying.
type pair struct{ first, second string }

var pairName = regexp.MustCompile(`^([A-Z]{3})[-/._ ]?([A-Z]{3})(?:=X| CURNCY)?$`)

// isCurrency knows those in use, so that a ticker of six letters is seldom taken for a pair.
var isCurrency = sync.OnceValue(func() map[string]bool {
	known := map[string]bool{"CNH": true, "XAU": true, "XAG": true, "XPT": true, "XPD": true, "BTC": true, "ETH": true}
	for all := currency.Query(); all.Next(); {
		known[all.Unit().String()] = true
	}
	return known
})

func pairOf(underlying string) pair {
	m := pairName.FindStringSubmatch(literal.NameKey(underlying))
	if m == nil || m[1] == m[2] || !isCurrency()[m[1]] || !isCurrency()[m[2]] {
		return pair{}
	}
	return pair{first: m[1], second: m[2]}
}

// readCurrency gives each in one spelling, or USD and usd would be totalled apart.
func (r *tradeReader) readCurrency(p *portfolio.Position) {
	v := r.take(catalog.Currency, r.sources...)
	if v.Filled() {
		written := r.label(v)
		if _, known := r.currencies[written]; !known {
			r.currencies[written] = strings.TrimSuffix(literal.NameKey(written), ".")
		}
		p.Currency = r.currencies[written]
	}
	listed := r.security.listed.Currency
	switch {
	case r.pair.second != "" && p.Currency == "":
		p.Currency = r.pair.second
		r.facts |= pairCurrency
	case r.pair.second != "" && p.Currency != r.pair.second && isCurrency()[p.Currency]:
		p.Currency = r.pair.second
		r.report(pricing.Warning, "other_currency", v,
			fmt.Sprintf("prices on %s are in %s, and quantities in %s, so it is totalled under %[2]s; enter that",
				p.Underlying, r.pair.second, r.pair.first))
	case listed != "" && p.Currency == "":
		p.Currency = listed
		r.facts |= listedCurrency
	case r.security.listed.Venue == symbol.Deribit && p.Currency == r.security.listed.Underlying: // the coin that it settles in
		p.Currency = listed
		r.facts |= listedCurrency
	}
}

// isUSShare is false of DAX, of SAP GY Equity, and of a ticker that a future has too.
func isUSShare(p *portfolio.Position) bool {
	_, listing := symbol.USListing(p.Underlying)
	isAbroad := strings.Count(p.Symbol, " ") == 2 && !strings.Contains(p.Symbol, " US ")
	return listing.Venue == symbol.US && listing.Doubt == "" && !isAbroad
}

// settleStockCurrency totals shares with the listed options beside them, unless the file has
// some other currency.
func (l *ledger) settleStockCurrency() {
	const usd = "USD"
	isOther := func(p portfolio.Position) bool { return p.Currency != "" && p.Currency != usd }
	if l.any&listedCurrency == 0 {
		return
	}
	onlyUSD := !slices.ContainsFunc(l.Positions, isOther)
	listed := map[string]bool{}
	for i := range l.Positions {
		if l.facts[i]&listedCurrency != 0 {
			listed[l.Positions[i].Underlying] = true
		}
	}
	for i := range l.Positions {
		p := &l.Positions[i]
		if p.Currency == "" && (listed[p.Underlying] || (onlyUSD && l.Trades[i].Product == pricing.Stock && isUSShare(p))) {
			p.Currency = usd
			l.facts[i] |= listedCurrency
		}
	}
}

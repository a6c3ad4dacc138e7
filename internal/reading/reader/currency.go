package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/currency"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// A pair is the currencies of an exchange rate. The zero pair is any other underlying.
type pair = portfolio.CurrencyPair

var pairName = literal.NewPattern(`^([A-Z]{3})[-/._ ]?([A-Z]{3})(?:=X| CURNCY)?$`)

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
	return pair{First: m[1], Second: m[2]}
}

// otherSpellings are by the text as it is written, as only its case tells pence from pounds.
var otherSpellings = map[string]string{
	"GBp": "GBX", "USd": "USX",
	"United States Dollar": "USD", "US Dollar": "USD", "U.S. Dollar": "USD",
}

// currencyCode gives each in one spelling, or USD and usd would be totalled apart.
func currencyCode(written string) string {
	return cmp.Or(otherSpellings[written], strings.TrimSuffix(literal.NameKey(written), "."))
}

// CheckCurrency returns what is wrong with a reporting currency.
func CheckCurrency(written string) (fix string) {
	if isMoney(currencyCode(written)) {
		return ""
	}
	return "enter the three letters of a currency, such as USD"
}

func (r *tradeReader) currencyIn(written string) string {
	code, known := r.currencies[written]
	if !known {
		code = currencyCode(written)
		r.currencies[written] = code
	}
	return code
}

func (r *tradeReader) readCurrency(p *portfolio.Position) {
	v := r.take(catalog.Currency, r.sources...)
	if v.Filled() {
		p.Currency = r.currencyIn(r.label(v))
	}
	listed := r.security.listed.Currency
	switch {
	case r.pair.Second != "" && p.Currency == "":
		p.Currency = r.pair.Second
		r.facts |= pairCurrency
	case r.pair.Second != "" && p.Currency == r.pair.Second && v.Row == r.row:
		r.facts |= namesSecondCurrency
	case r.pair.Second != "" && p.Currency != r.pair.Second && isCurrency()[p.Currency]:
		if p.Currency == r.pair.First && v.Row == r.row {
			r.facts |= namesFirstCurrency
		}
		p.Currency = r.pair.Second
		r.report(pricing.Warning, "other_currency", v,
			fmt.Sprintf("prices on %s are in %s, and quantities in %s, so it is totalled under %[2]s; enter that",
				p.Underlying, r.pair.Second, r.pair.First))
	case listed != "" && p.Currency == "":
		p.Currency = listed
		r.facts |= listedCurrency
	case r.security.listed.Venue == symbol.Deribit && p.Currency == r.security.listed.Underlying: // the coin that it settles in
		p.Currency = listed
		r.facts |= listedCurrency
	}
}

// doubtCurrency holds the currency against that of the spot, or an assumed one against the unused columns.
func (r *tradeReader) doubtCurrency(p *portfolio.Position) {
	own, spot := &r.values[catalog.Currency.ID], &r.values[catalog.Spot.ID]
	switch {
	case r.pair.First != "" || !r.asked[catalog.Spot.ID]:
	case !own.Filled():
		r.doubtAssumedCurrency()
	case own.Row == r.row && spot.Filled() && spot.Row != r.row:
		v := spot.Row.Get(catalog.Currency)
		if code := r.currencyIn(v.String()); code != p.Currency && isMoney(code) && isMoney(p.Currency) {
			r.report(pricing.Warning, "other_currency", own,
				fmt.Sprintf("its spot in Market is in %s, so the price is too, and nothing was converted; make the two agree", code))
		}
	}
}

func isMoney(code string) bool {
	major, _ := portfolio.MajorUnit(code)
	return isCurrency()[major]
}

// doubtAssumedCurrency finds a row whose unused cells name currencies, and none of them USD.
func (r *tradeReader) doubtAssumedCurrency() {
	var other *table.Field
	for _, field := range r.row.Layout.Currencies {
		code := r.currencyIn(r.row.Text(field))
		if code == "USD" {
			return
		}
		if other == nil && isMoney(code) {
			other = field
		}
	}
	if other == nil {
		return
	}
	r.facts |= isAbroad
	if r.facts&listedCurrency != 0 && r.security.listed.Venue == symbol.US {
		r.report(pricing.Warning, "other_currency", new(r.row.Value(other)),
			"this column was not used, and it was priced as a US listed option in USD; enter its currency, product and multiplier")
	}
}

// warnOfAmountsInSecondCurrency takes a column that names the first currency of some pairs for
// that of the amount. An amount of the second is then no quantity.
func (l *ledger) warnOfAmountsInSecondCurrency() {
	for i := 0; i < len(l.facts) && l.any&namesFirstCurrency != 0; i++ {
		if l.facts[i]&namesSecondCurrency != 0 {
			pair := pairOf(l.Positions[i].Underlying)
			l.warn(i, "other_currency", catalog.Currency, "other rows name the currency of their amount here, but the quantity, and call or put, "+
				"were taken to be of %s; a call on %s is a put on %[1]s, and an amount of it is to be divided by the strike", pair.First, pair.Second)
		}
	}
}

// isUSShare is false of DAX, of SAP GY Equity, and of a ticker that a future has too.
func isUSShare(p *portfolio.Position) bool {
	_, listing := symbol.USListing(p.Underlying)
	hasOtherExchange := strings.Count(p.Symbol, " ") == 2 && !strings.Contains(p.Symbol, " US ")
	return listing.Venue == symbol.US && listing.Doubt == "" && !hasOtherExchange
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
		if p.Currency != "" || l.facts[i]&isAbroad != 0 {
			continue
		}
		if listed[p.Underlying] || (onlyUSD && l.Trades[i].Product == pricing.Stock && isUSShare(p)) {
			p.Currency = usd
			l.facts[i] |= listedCurrency
		}
	}
}

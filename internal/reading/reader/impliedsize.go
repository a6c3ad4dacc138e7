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

// The patterns are for a header as literal.Words gives it.
var (
	priceHeader  = literal.NewPattern(`\b(?:prices?|px|premium|prem|mark|last|fill|entry|unit cost|av(?:g|erage) cost)\b`)
	amountHeader = literal.NewPattern(`\b(?:amount|amt|total|cost|proceeds|value|premium|credit|debit|paid|received|consideration|principal)\b`)
	// strikesHeader is an amount of strikes or of spots, not of premiums.
	strikesHeader = literal.NewPattern(`\b(?:secured|collateral|notional|nominal|exposure|capital|assignment|reserved?)\b`)
	// isNoMultiplier may hold a 100 or a 1000 for other reasons.
	isNoMultiplier = literal.NewPattern(`\b(?:qty|quantity|position|limit|weight|steps|paths|score|rank|code|account|branch|` +
		`strike|spot|level|target|stop|high|low|face|par|pct)\b`)
	countsContracts = literal.NewPattern(`\bcontracts\b`)
)

// usualMultipliers are those that an amount of money is tried against.
var usualMultipliers = []float64{1, 10, 100, 1000}

// A sizeCheck holds the options of one layout whose multiplier was assumed against the
// columns that were not used.
type sizeCheck struct {
	*ledger
	layout *table.Layout
	of     []int // indexes of those options
}

// warnOfAssumedMultipliers finds what a table shows against a multiplier of 1, or of 100.
func (l *ledger) warnOfAssumedMultipliers() {
	for _, assumed := range []facts{defaultMultiplier, listedMultiplier} {
		for from := 0; from < len(l.rows) && l.any&assumed != 0; {
			c := sizeCheck{ledger: l, layout: l.rows[from].Layout}
			for ; from < len(l.rows) && l.rows[from].Layout == c.layout; from++ {
				if l.facts[from]&(assumed|noQuantity|notionalAsQuantity) == assumed && math.Abs(l.Positions[from].Quantity) > 0 {
					c.of = append(c.of, from)
				}
			}
			switch {
			case c.of == nil:
			case assumed == defaultMultiplier:
				c.doubtOne()
			default:
				c.doubtHundred()
			}
		}
	}
}

// doubtOne looks for an amount that implies a larger multiplier, or a column that may hold it.
func (c *sizeCheck) doubtOne() {
	const fix = "it was priced with a multiplier of 1; enter the right one, here or in Market"
	for _, m := range usualMultipliers[1:] {
		if proof := c.implied(m); proof != "" {
			c.warnAll(fmt.Sprintf("%s × %g, but %s", proof, m, fix))
			return
		}
	}
	if c.Positions[c.of[0]].Expiry.IsZero() { // an exercise, and no position
		return
	}
	if i := slices.IndexFunc(c.layout.Fields, c.mayHoldMultipliers); i >= 0 {
		c.warnAll(fieldName(c.layout.Fields[i]) + " looks like the size of a contract, but was not used, and " + fix)
		return
	}
	if c.facts[c.of[0]]&(defaultProduct|seemsListed) == defaultProduct && c.looksListed() {
		c.Problems = append(c.Problems, portfolio.Problem{
			Severity: pricing.Warning, Code: "listed_terms", Cell: cornerOf(c.layout),
			Fix: "these seem to be listed contracts, but each was priced as a european option on one share; " +
				"enter product and multiplier, here or in Market",
		})
	}
}

// looksListed wants two of three signs: tickers, a count of contracts, and what they cost.
func (c *sizeCheck) looksListed() bool {
	hasContracts := slices.ContainsFunc(c.layout.Of(catalog.Quantity), func(field *table.Field) bool {
		return countsContracts.MatchString(literal.Words(field.Header))
	})
	hasCosts := slices.ContainsFunc(slices.Concat(c.spareFields(priceHeader), c.spareFields(amountHeader)), c.layout.IsNumeric)
	if c.layout.HasTickers() {
		return hasContracts || hasCosts
	}
	return hasContracts && hasCosts
}

// doubtHundred finds an export that counts its options in shares.
func (c *sizeCheck) doubtHundred() {
	const hundred = 100
	isOdd := func(i int) bool { return math.Mod(c.Positions[i].Quantity, hundred) != 0 }
	if slices.ContainsFunc(c.of, isOdd) || c.implied(hundred) != "" {
		return
	}
	if proof := c.implied(1); proof != "" {
		c.warnAll(proof + ", so the quantity may count shares, but it was priced as contracts of 100; if it does, enter 1 as multiplier")
	}
}

func (c *sizeCheck) warnAll(advice string) {
	isOfSize := func(p portfolio.Problem) bool { return p.Code == "doubtful_size" || p.Code == "listed_terms" }
	for _, i := range c.of {
		if !slices.ContainsFunc(c.Positions[i].Problems, isOfSize) {
			c.warn(i, "doubtful_size", catalog.Quantity, "%s", advice)
		}
	}
}

// A unitPrice is what an amount may be a multiple of.
type unitPrice struct {
	name  string
	field *table.Field // nil for a term of the trade
	of    func(i int) float64
}

// implied names an amount and a price for which amount = price × quantity × m, or returns "".
func (c *sizeCheck) implied(m float64) string {
	levels := []unitPrice{
		{name: "the strike", of: func(i int) float64 { return c.Trades[i].Strike }},
		{name: "the spot", of: func(i int) float64 { return c.Trades[i].Spot }},
	}
	var premiums []unitPrice
	for _, field := range c.spareFields(priceHeader) {
		premiums = append(premiums, unitPrice{name: fieldName(field), field: field, of: func(i int) float64 { return c.figure(i, field) }})
	}
	for _, amount := range slices.Concat(c.spareFields(amountHeader), c.spareFields(strikesHeader)) {
		prices := premiums
		if strikesHeader.MatchString(literal.Words(amount.Header)) {
			prices = levels
		}
		for _, price := range prices {
			if price.field != amount && c.mostlyImply(amount, price, m) {
				return fmt.Sprintf("%s is %s × quantity", fieldName(amount), price.name)
			}
		}
	}
	return ""
}

// spareFields are those with such a header that move no number.
func (c *sizeCheck) spareFields(header *literal.Pattern) (fields []*table.Field) {
	for _, field := range c.layout.Fields {
		isSpare := field.Ground == table.Unknown || field.Column == catalog.Mark || field.Column == catalog.MarketValue ||
			field.Column == catalog.MarketPrice
		if isSpare && header.MatchString(literal.Words(field.Header)) {
			fields = append(fields, field)
		}
	}
	return fields
}

func (c *sizeCheck) mostlyImply(amount *table.Field, price unitPrice, m float64) bool {
	const fees = 0.03 // of the amount
	filled, agreeing := 0, 0
	for _, i := range c.sample() {
		ratio := math.Abs(c.figure(i, amount) / (price.of(i) * c.Positions[i].Quantity * m))
		if ratio > 0 && !math.IsInf(ratio, 0) {
			filled++
		}
		if math.Abs(ratio-1) <= fees {
			agreeing++
		}
	}
	return 2*agreeing > filled
}

// mayHoldMultipliers is true of an unused field of nothing but 1, 10, 100 and 1000, and not only of 1.
func (c *sizeCheck) mayHoldMultipliers(field *table.Field) bool {
	words := literal.Words(field.Header)
	if field.Ground != table.Unknown || field.Caveat != nil || field.Suspect != nil {
		return false
	}
	for _, pattern := range []*literal.Pattern{isNoSize, isNoMultiplier, priceHeader, amountHeader, strikesHeader} {
		if pattern.MatchString(words) {
			return false
		}
	}
	largest := 0.0
	for _, i := range c.sample() {
		x := c.figure(i, field)
		if !slices.Contains(usualMultipliers, x) {
			return false
		}
		largest = max(largest, x)
	}
	return largest > 1
}

func (c *sizeCheck) sample() []int { return c.of[:min(len(c.of), table.HeadRows)] }

// figure is the number in a row's field, or NaN.
func (l *ledger) figure(i int, field *table.Field) float64 {
	v := l.rows[i].Value(field)
	x, _, _ := v.Written()
	return x
}

package table

import (
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

var (
	currencyHeader = literal.NewPattern(`\b(?:currency|ccy|curr?|crncy)\b`)
	ownersCurrency = literal.NewPattern(`\b(?:base|account|acct|report\w*|book|fund|portfolio|home|comm\w*|fees?)\b`)
)

// doubtTheRest finds the unused fields that could change a trade, or be a slip for a column.
func (l *Layout) doubtTheRest(words *vocabulary) {
	hasTerms := l.Table.Tab == catalog.Trades || l.Table.Tab == catalog.Market
	for field := range l.open() {
		if words.ruleFor(field.Header).Keep {
			field.Ground = ByMapping
			continue
		}
		field.Suspect = suspect(l.Table.Tab, field.Header, func(c *catalog.Column) bool {
			return !l.Has(c) && (c != catalog.Quantity || !l.HasSize()) && l.couldBe(field, c)
		})
		headerWords := literal.Words(field.Header)
		if currencyHeader.MatchString(headerWords) && !ownersCurrency.MatchString(headerWords) {
			l.Currencies = append(l.Currencies, field)
		}
		if hasTerms {
			field.Caveat = catalog.CaveatFor(headerWords)
		}
		if field.Caveat == nil && l.Table.Tab == catalog.Trades && l.holdsSigns(field) {
			field.Caveat = catalog.CaveatFor(catalog.Side.Name)
		}
		if field.Caveat != nil && field.Suspect == catalog.Dividend { // renaming cash or dates would make a yield of them
			field.Suspect = nil
		}
		if field.Suspect != nil {
			l.HasSuspects = true
		}
		if field.Suspect != nil && (field.Caveat == nil || field.Caveat.Test != catalog.OfPath) { // which other products need too
			field.Caveat = nil
		}
		hasWords := l.Table.Tab == catalog.Trades && !isRemark.MatchString(headerWords) && !isOpinion.MatchString(headerWords) &&
			!isOthersSide.MatchString(headerWords) && l.count(field, isNumeric) < l.count(field, isAny)
		if field.Caveat != nil || (hasWords && field.Suspect == nil) {
			l.Doubtful = append(l.Doubtful, field)
		}
	}
}

// couldBe is fits for a header that is only like the column's: its values must be single
// ones of the right kind, or a rename would lead to a wrong price.
func (l *Layout) couldBe(field *Field, c *catalog.Column) bool {
	if c.Kind != catalog.Amount && c.Kind != catalog.Fraction {
		return c.Kind != catalog.Choice || l.fits(field, c)
	}
	isCurveName := func(cell grid.Cell) bool {
		return c.Kind == catalog.Fraction && cell.Kind == grid.Text && !startsWithDigit(cell.Text)
	}
	return l.count(field, isAny) == 0 || l.count(field, isNumeric)+l.count(field, isCurveName) > 0
}

// marketWords are those by which an unknown header of Market, such as 30d IV, tells its column.
var (
	marketWords = map[*catalog.Column]*literal.Pattern{
		catalog.Vol:  literal.NewPattern(`\b(?:iv\d*|ivol|vols?|volatility|implied|sigma)\b`),
		catalog.Rate: literal.NewPattern(`\b(?:rates?|sofr|estr|sonia|ois|libor|euribor)\b`),
		catalog.Spot: literal.NewPattern(`\b(?:spot|price|px|close|last)\b`),
	}
	notTodays = literal.NewPattern(`\b(?:prev\w*|prior|old|yesterday\w*|hist\w*|realized|realised|rank|percentile|change|chg|high|low|` +
		`open|cost|paid|entry|strike|avg|average|target|fx|exchange|date|time|source|volume|fwd|forward|futures?|div\w*|borrow|repo|foreign)\b`)
)

func speaksOf(c *catalog.Column, header string) bool {
	words := literal.Words(header)
	return marketWords[c] != nil && marketWords[c].MatchString(words) && !notTodays.MatchString(words)
}

// suspect returns the column that an unknown header may be a slip for, among those that
// possible accepts.
func suspect(tab *catalog.Tab, header string, possible func(*catalog.Column) bool) *catalog.Column {
	if catalog.IsProfit(literal.Words(header)) {
		return nil
	}
	key, _ := splitHeader(header)
	for _, c := range tab.Columns {
		if _, isGuest := tab.Guests[c]; isGuest || c.Symbol || c.Tentative || c == catalog.TradeID {
			continue
		}
		isNear := slices.ContainsFunc(c.Near, func(near string) bool { return literal.Key(near) == key })
		nearest := literal.Key(literal.Nearest(key, append([]string{c.Name}, c.Aliases...)))
		isSlip := len(nearest) >= 3 && len(key)+len(nearest) >= 7 && nearest[0] == key[0] // "date" is no slip for "rate"
		if (isNear || isSlip || (tab == catalog.Market && speaksOf(c, header))) && possible(c) {
			return c
		}
	}
	return nil
}

package symbol

import (
	"slices"
	"strings"
)

// highestUSStrike is the most that an OCC symbol can hold.
const highestUSStrike = 99999.999

// A description is the words of an option's name, and what its ornaments said before they were taken off.
type description struct {
	fields    []string
	yellowKey string // Bloomberg's: EQUITY, INDEX, COMDTY or CURNCY
	size      string // what one contract delivers, if that is stated
}

// parseDescription reads a root, a date, a strike and a type in any order, and nothing else but a few known ornaments.
func parseDescription(text string) (Contract, bool) {
	d := undress(text)
	if len(d.fields) == 0 || len(d.fields) > mostTokens {
		return Contract{}, false
	}
	if len(d.fields) > 1 && (d.fields[0] == "C" && d.fields[1] == "P" || d.fields[0] == "P" && d.fields[1] == "C") {
		return Contract{}, false // C and P are tickers too, and either may come first
	}
	for i, root := range d.fields {
		if i > 1 && (optionType(root) != "" || months[root] != 0) {
			continue
		}
		if c, ok := d.read(root, d.fields[:i], d.fields[i+1:]); ok {
			return c, true
		}
	}
	return d.readJoined()
}

// readJoined reads a root with the rest run on: SPY19MAR27C620.00, SPY-19MAR27-620-C. The month must have its name,
// or a trade's id, OPT-20270319-12-C, would pass.
func (d description) readJoined() (Contract, bool) {
	first := d.fields[0]
	n := span(first, isCapital)
	rest := strings.TrimLeft(first[n:], "-_")
	tokens, ok := appendTokens(nil, rest)
	if !ok || len(d.fields) > 1 || !slices.ContainsFunc(tokens, func(t token) bool { return months[t.text] != 0 }) {
		return Contract{}, false
	}
	c, ok := d.read(first[:n], nil, []string{rest})
	return c, ok && !c.Expiry.IsZero()
}

// read tries one field as the root, and those before and after it as the terms.
func (d description) read(root string, before, after []string) (Contract, bool) {
	root = strings.TrimSuffix(strings.TrimLeft(root, "$^."), ".X")
	exchange, after := d.cutExchange(after)
	indian := slices.ContainsFunc(after, isIndianType) || slices.ContainsFunc(before, isIndianType)
	abroad := indian || exchange != "" && !usExchanges[exchange] || d.yellowKey == "COMDTY" || d.yellowKey == "CURNCY"
	anyTicker := abroad || d.yellowKey == "INDEX"
	if !isRoot(root) && (!anyTicker || !isForeignRoot(root, exchange)) {
		return Contract{}, false
	}
	root, after = cutTradingClass(root, after)
	c := Contract{Root: root}
	c.Underlying, c.Listing = d.listing(root, exchange, abroad)

	tokens, ok := tokensOf(before, after)
	if !ok {
		return Contract{}, false
	}
	size, tokens := cutDeliverable(tokens)
	t, ok := readTerms(tokens, c.Venue == US || d.yellowKey != "" || exchange != "")
	if !ok || size != "" && len(before) > 0 {
		return Contract{}, false
	}
	c.Type = t.kind
	c.Expiry = t.expiry
	c.Strike = strikeOf(t.strike, c)
	if c.Venue != US {
		return c, c.Strike > 0
	}
	switch {
	case size != "" && size != "100", d.size != "" && d.size != "100":
		c.Doubt = adjusted(root)
	case c.Doubt == "" && usIndexes[root] == "" && isDegiro(before, after):
		c.Doubt = "this form of name is used on European exchanges too, and " + root + " was read as a US share; " +
			"if it is not, enter product, multiplier and currency"
	}
	return c, c.Strike > 0 && c.Strike <= highestUSStrike
}

// listing gives a root's terms, in the light of Bloomberg's exchange code and yellow key.
func (d description) listing(root, exchange string, abroad bool) (underlying string, l Listing) {
	switch {
	case abroad, d.yellowKey == "INDEX" && usIndexes[unadjusted(root)] == "":
		return unknownListing(root)
	case exchange != "" && isUSRoot(root) && !otherProducts[root]:
		return clearedInUS(root)
	}
	return USListing(root)
}

// isForeignRoot reports whether root could be a ticker abroad: RELIANCE, M&M, SX7P, or the 700 of "700 HK".
func isForeignRoot(root, exchange string) bool {
	inTicker := func(c byte) bool { return isCapital(c) || isDigit(c) || c == '&' || c == '/' }
	return len(root) <= 12 && all(root, inTicker) && (isCapital(root[0]) || exchange != "") && !ordinaryWords[root] && months[root] == 0
}

// isIndianType reports whether a field is CE or PE, or has it joined to a strike.
func isIndianType(field string) bool {
	return strings.Contains(field, "CE") && !strings.Contains(field, "DECEMBER") || strings.Contains(field, "PE")
}

// isDegiro reports whether the fields around a root are like "C620.00 19MAR27".
func isDegiro(before, after []string) bool {
	return len(before) == 0 && len(after) == 2 && optionType(after[0][:1]) != "" && strings.Contains(after[0], ".") &&
		!strings.Contains(after[1], "/")
}

func tokensOf(before, after []string) ([]token, bool) {
	tokens := make([]token, 0, mostTokens)
	for _, fields := range [][]string{before, after} {
		for _, field := range fields {
			var ok bool
			tokens, ok = appendTokens(tokens, field)
			if !ok {
				return nil, false
			}
		}
	}
	return tokens, true
}

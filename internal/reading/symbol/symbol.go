// Package symbol reads the names that exchanges, brokers and vendors give to listed options.
//
// It never guesses. Text is a symbol only if every part of it is accounted for; a day that the text
// does not settle is left zero; and terms that may not be the usual ones come with a doubt.
// Comparing a symbol with the other cells of its row belongs to the caller.
package symbol

import (
	"strings"
	"time"

	"deskpricer/pricing"
)

// A Contract is what a symbol says of a listed option.
type Contract struct {
	Root       string // as written, in upper case: SPXW, AAPL1, BRKB
	Underlying string // SPX, AAPL, BRKB; for Deribit BTC
	Type       pricing.OptionType
	Strike     float64
	Expiry     time.Time // midnight UTC; zero if the text does not settle the day, or has two readings
	Listing
}

// The lengths in bytes of the shortest symbol, and of the longest with a company's name in it.
const (
	shortest = len("F270319C5")
	longest  = 250
)

// Parse reads an OCC symbol in any of its forms, a Bloomberg ticker, a Deribit instrument, or a description
// with a root, a date, a strike and call or put. It reports false if the text is no option symbol.
func Parse(text string) (Contract, bool) {
	text = strings.TrimSpace(text)
	if len(text) < shortest || len(text) > longest {
		return Contract{}, false
	}
	if c, ok := parseOCC(text); ok {
		return c, true
	}
	if !namesType(text) {
		return Contract{}, false
	}
	upper := strings.ToUpper(strings.ReplaceAll(text, "\u00a0", " "))
	for _, parse := range []func(string) (Contract, bool){parseOCC, parseDeribit, parseSaxo, parseNSE, parseDescription} {
		c, ok := parse(upper)
		// With no day to go by, only capitals tell a root from the name in "call Ann 3/19 10".
		if ok && (!c.Expiry.IsZero() || strings.Contains(text, c.Root)) {
			return c, true
		}
	}
	return Contract{}, false
}

// namesType reports whether text has a digit and a word for call or put, as every symbol does.
// It turns most other text away before anything is allocated.
func namesType(text string) bool {
	var hasDigit, hasType bool
	for i := 0; i < len(text); {
		n := span(text[i:], isLetter)
		if n == 0 {
			hasDigit = hasDigit || isDigit(text[i])
			i++
			continue
		}
		hasType = hasType || isTypeInAnyCase(text[i:i+n])
		i += n
	}
	return hasDigit && hasType
}

func isTypeInAnyCase(letters string) bool {
	var upper [len("CALLS")]byte
	if len(letters) > len(upper) {
		return false
	}
	for i := range len(letters) {
		upper[i] = letters[i] &^ ('a' - 'A')
	}
	return optionType(string(upper[:len(letters)])) != ""
}

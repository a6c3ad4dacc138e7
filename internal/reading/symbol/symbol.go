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

// The lengths in bytes of the shortest symbol, and of the longest with the company's name in it.
const (
	shortest = len("F270319C5")
	longest  = 120
)

// Parse reads an OCC symbol in any of its forms, a Bloomberg ticker, a Deribit instrument, or a description
// with a root, a date, a strike and call or put. It reports false if the text is no option symbol.
func Parse(text string) (Contract, bool) {
	text = strings.TrimSpace(text)
	if len(text) < shortest || len(text) > longest {
		return Contract{}, false
	}
	return parseOCC(text)
}

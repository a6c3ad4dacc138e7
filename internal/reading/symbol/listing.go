package symbol

import (
	"strings"

	"deskpricer/pricing"
)

// A Venue is a market whose usual terms are known.
type Venue int

// The venues.
const (
	Unknown Venue = iota
	US
	Deribit
)

// A Listing is the usual terms of a root. What is not known is zero.
type Listing struct {
	Venue      Venue
	Product    pricing.Product // American or European
	Multiplier float64
	Currency   string
	OnFuture   bool   // the root is a future
	Doubt      string // a sentence for a warning, with the fix; for an Unknown venue the reader words its own
}

// USListing gives the underlying and the terms that a US listed option on that root has.
// A root that is plainly listed elsewhere, or is a future, has no terms but a doubt.
func USListing(root string) (underlying string, l Listing) {
	root = strings.ToUpper(strings.TrimSpace(root))
	if !isUSRoot(root) || isElsewhere(root) {
		return unknownListing(root)
	}
	underlying, l = clearedInUS(root)
	switch {
	case sharesAndFutures[root]:
		l.Doubt = root + " is both a US share and a future, and was read as the share; for the future, enter its multiplier, " +
			"and a dividend equal to the rate"
	case root == "XAU":
		l.Doubt = "XAU was read as the index of gold miners; for the metal, enter its multiplier"
	}
	return underlying, l
}

// clearedInUS is the listing of a root whose symbol has a form that only US options have.
func clearedInUS(root string) (underlying string, l Listing) {
	l = Listing{Venue: US, Product: pricing.American, Multiplier: 100, Currency: "USD"}
	plain := unadjusted(root)
	underlying = plain
	if index, ok := usIndexes[plain]; ok {
		underlying = index
		if index != "OEX" {
			l.Product = pricing.European
		}
	}
	switch {
	case underlying == "VIX":
		l.Doubt = "a VIX option follows the future of its expiry, not the index; " +
			"enter that future as spot, and a dividend equal to the rate"
	case plain != root && isDigit(root[0]):
		l.Product = flexStyle(root[0])
		l.Doubt = root + " is a FLEX or adjusted contract, whose terms may not be the usual ones; check its product and multiplier"
	case plain != root:
		l.Doubt = adjusted(root)
	}
	return underlying, l
}

// flexStyle is the style that a FLEX root's first digit gives: 1 and 3 are American, 2 and 4 European.
func flexStyle(digit byte) pricing.Product {
	if digit == '2' || digit == '4' {
		return pricing.European
	}
	return pricing.American
}

func adjusted(root string) string {
	return "this " + root + " contract is adjusted, and may not deliver 100 shares; " +
		"look up what it delivers, and enter its multiplier and spot"
}

// unknownListing is the listing of a root on a market whose terms we do not know.
func unknownListing(root string) (underlying string, l Listing) {
	underlying = strings.TrimPrefix(root, "/")
	l.OnFuture = isFuture(root)
	if l.OnFuture {
		l.Doubt = underlying + " is a future, whose options' terms are not known; enter product, multiplier and currency, " +
			"the future as spot, and a dividend equal to the rate"
	} else {
		l.Doubt = "this " + root + " option is on a market whose terms are not known; enter product, multiplier and currency"
	}
	return underlying, l
}

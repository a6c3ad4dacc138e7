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
	Doubt      string // a sentence for a warning, with the fix
}

var europeanIndexes = map[string]string{
	"SPX": "SPX", "SPXW": "SPX", "XSP": "XSP", "NDX": "NDX", "NDXP": "NDX", "XND": "XND", "RUT": "RUT", "RUTW": "RUT",
	"MRUT": "MRUT", "DJX": "DJX", "XEO": "XEO", "VIX": "VIX", "VIXW": "VIX",
}

// USListing gives the underlying and the terms that a US listed option on that root has.
func USListing(root string) (underlying string, l Listing) {
	root = strings.ToUpper(root)
	l = Listing{Venue: US, Product: pricing.American, Multiplier: 100, Currency: "USD"}
	underlying = strings.Trim(root, "123456789")
	if underlying != root {
		l.Doubt = root + " is an adjusted contract, which may not deliver 100 shares; check its multiplier and strike"
	}
	if index, ok := europeanIndexes[underlying]; ok {
		underlying = index
		l.Product = pricing.European
	}
	if underlying == "VIX" {
		l.Doubt = "a VIX option follows the future of its expiry, not the index; enter that future as spot, with dividend equal to rate"
	}
	return underlying, l
}

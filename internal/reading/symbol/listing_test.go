package symbol

import (
	"fmt"
	"strings"
	"testing"
)

// showListing writes the terms on one line, with ! for a doubt.
func showListing(l Listing) string {
	venue := map[Venue]string{Unknown: "unknown", US: "US", Deribit: "Deribit"}[l.Venue]
	terms := strings.Join(strings.Fields(fmt.Sprintf("%s %s x%v %s", venue, l.Product, l.Multiplier, l.Currency)), " ")
	if l.Doubt != "" {
		return terms + " !"
	}
	return terms
}

const (
	american = "US american x100 USD"
	european = "US european x100 USD"
	deribit  = "Deribit european x1 USD"
	unknown  = "unknown x0 !"
)

func TestUSListing(t *testing.T) {
	for root, want := range map[string]string{
		"aapl": "AAPL " + american, "BRK.B": "BRK.B " + american, "OEX": "OEX " + american, "XEO": "XEO " + european,
		"RUTW": "RUT " + european, "XSP": "XSP " + european, "MRUT": "MRUT " + european, "DJX": "DJX " + european,
		"VIX": "VIX " + european + " !", "AMZN1": "AMZN " + american + " !", "1SPX": "SPX " + american + " !",
		"4SPY": "SPY " + european + " !", "CL": "CL " + american + " !",
		"NIFTY": "NIFTY " + unknown, "OGBL": "OGBL " + unknown, "EURUSD": "EURUSD " + unknown, "NQZ27": "NQZ27 " + unknown,
		"/CL": "CL " + unknown, "RELIANCE": "RELIANCE " + unknown, "VOD.L": "VOD.L " + unknown, "": " " + unknown,
	} {
		underlying, l := USListing(root)
		if got := underlying + " " + showListing(l); got != want {
			t.Errorf("USListing(%q) = %s; want %s", root, got, want)
		}
	}
}

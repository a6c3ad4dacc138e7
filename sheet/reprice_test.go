package sheet_test

import (
	"fmt"
	"strings"
	"testing"

	"deskpricer/internal/testkit/booktest"
)

// Pricing a priced book also reads the old Results, to find what the owner has put there.
func BenchmarkPriceAgain(b *testing.B) {
	var text strings.Builder
	text.WriteString("trade_id,option_type,strike,maturity,spot,rate,vol\n")
	for i := range 50_000 {
		fmt.Fprintf(&text, "T%d,call,%g,1,100,0.03,0.2\n", i, 80+float64(i)/1000)
	}
	priced := booktest.Run(b, booktest.Request("book.csv", []byte(text.String())))
	for b.Loop() {
		booktest.Price(b, priced)
	}
}

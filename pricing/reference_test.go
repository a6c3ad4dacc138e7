package pricing_test

import (
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/reference"
	"deskpricer/pricing"
)

func TestEuropeanReferences(t *testing.T) {
	rows := slices.DeleteFunc(reference.Rows("european.csv", "published.csv"), func(r reference.Row) bool {
		return r["product"] != "european"
	})
	for _, method := range pricing.Methods() {
		for i, r := range priceRows(t, rows, pricing.Options{Method: method}) {
			checkPrice(t, rows[i], r)
			if strings.HasPrefix(rows[i]["trade_id"], "desk-") {
				checkGreeks(t, rows[i], r, 1e-5, false)
			} else {
				checkGreeks(t, rows[i], r, 1e-4, true)
			}
		}
	}
}

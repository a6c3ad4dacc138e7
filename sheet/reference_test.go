package sheet_test

import (
	"math"
	"strings"
	"testing"

	"deskpricer/internal/booktest"
	"deskpricer/internal/reference"
)

func TestReferenceTradesThroughAWorkbook(t *testing.T) {
	for _, file := range []string{"european.csv"} {
		want := reference.Rows(file)
		for i, got := range results(t, booktest.FromRecords("Trades", reference.Table(file))) {
			row := want[i]
			if gap := math.Abs(got.Number("price") - row.Number("ref_price")); !(gap <= got.Number("price_error")+row.Number("ref_tol")) {
				t.Errorf("%s: price %s ± %s, want %s; %s", row["trade_id"], got["price"], got["price_error"], row["ref_price"], got["message"])
			}
			if !strings.HasPrefix(row["trade_id"], "desk-") {
				continue
			}
			wantStatus(t, got, "ok")
			for _, greek := range []string{"delta", "gamma", "vega", "theta", "rho"} {
				ref := row.Number("ref_" + greek)
				if math.IsNaN(ref) != (got[greek] == "") || math.Abs(got.Number(greek)-ref) > 1e-5*(math.Abs(ref)+row.GreekScale(greek)) {
					t.Errorf("%s: %s = %q, want %g", row["trade_id"], greek, got[greek], ref)
				}
			}
		}
	}
}

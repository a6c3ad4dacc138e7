package sheet_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/testkit/booktest"
	"deskpricer/internal/testkit/reference"
)

func TestReferenceTradesThroughAWorkbook(t *testing.T) {
	for _, file := range []string{"european.csv", "path_dependent.csv", "grid.csv", "terms.csv"} {
		// Package pricing has the slow rows.
		records := slices.DeleteFunc(reference.Table(file), func(r []string) bool {
			return (strings.HasPrefix(r[0], "PD") || file == "grid.csv") && slices.Contains(r, "heston")
		})
		want := reference.FromTable(records)
		for i, got := range results(t, booktest.FromRecords("Trades", records)) {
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

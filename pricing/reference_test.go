package pricing_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/internal/testkit/reference"
	"deskpricer/pricing"
)

var fourierMethods = []pricing.Method{pricing.COS, pricing.SWIFT, pricing.FFT, pricing.GilPelaez, pricing.Contour}

func europeanRows() []reference.Row {
	return slices.DeleteFunc(reference.Rows("european.csv", "published.csv"), func(r reference.Row) bool {
		return !isEuropeanStyle(r)
	})
}

func isEuropeanStyle(row reference.Row) bool {
	return slices.Contains([]string{"european", "digital", "asset_digital", "power"}, row["product"]) && row["model"] != "mean_reverting_jump"
}

func isDesk(row reference.Row) bool { return strings.HasPrefix(row["trade_id"], "desk-") }

func TestAutoMeetsEveryEuropeanReference(t *testing.T) {
	rows := europeanRows()
	for i, r := range priceRows(t, rows, pricing.Options{CrossCheck: true}) {
		checkPrice(t, rows[i], r)
		checkEstimate(t, rows[i], r, pricing.Auto, 1e-8)
		within := 1e-4
		if isDesk(rows[i]) {
			within = 1e-5
		}
		checkGreeks(t, rows[i], r, within, false)
		if r.Problems != nil || r.Check == nil || r.Check.Method == r.Method {
			t.Errorf("%s by %s: checked by %v, problems %v", rows[i]["trade_id"], r.Method, r.Check, r.Problems)
		}
	}
}

func TestEachFourierMethodIsHonestAtEveryTolerance(t *testing.T) {
	pace.Long(t)
	slow(t)
	rows := europeanRows()
	for _, method := range fourierMethods {
		for _, tolerance := range []float64{1e-4, 0, 1e-12} {
			for i, r := range priceRows(t, rows, pricing.Options{Method: method, Tolerance: tolerance}) {
				checkPrice(t, rows[i], r)
				checkEstimate(t, rows[i], r, method, cmp.Or(tolerance, 1e-8))
				if r.Method != method {
					t.Errorf("%s: asked for %s, got %s", rows[i]["trade_id"], method, r.Method)
				}
				if tolerance != 0 {
					continue
				}
				checkGreeks(t, rows[i], r, 1e-4, true)
				if isDesk(rows[i]) && r.Problems != nil {
					t.Errorf("%s by %s: %v", rows[i]["trade_id"], method, r.Problems)
				}
			}
		}
	}
}

func TestMonteCarloIsHonestAndRepeatable(t *testing.T) {
	pace.Long(t)
	rows := slices.DeleteFunc(reference.Rows("european.csv"), func(r reference.Row) bool {
		id := r["trade_id"]
		chosen := isDesk(r) && slices.Contains([]string{"02", "07", "10"}, id[len(id)-2:]) ||
			slices.Contains([]string{"hard-rare-jump-1", "hard-short-vg-3", "hard-feller-1", "hard-correlation-2", "hard-heston-limit-4"}, id)
		return r["model"] == "cgmy" || !chosen
	})
	for i, r := range priceRows(t, rows, pricing.Options{Method: pricing.MonteCarlo}) {
		checkPrice(t, rows[i], r)
		checkEstimate(t, rows[i], r, pricing.MonteCarlo, 1e-3)
		checkGreeks(t, rows[i], r, 0.1, !isDesk(rows[i]))
		if r.Method != pricing.MonteCarlo {
			t.Errorf("%s by %s: %v", rows[i]["trade_id"], r.Method, r.Problems)
		}
		if again := tradeOf(rows[i]); i == 4 {
			again.Method = pricing.MonteCarlo
			if bits(pricing.Price(again)) != bits(r) {
				t.Errorf("%s differs from run to run", rows[i]["trade_id"])
			}
		}
	}
}

// With too few terms or too short a range the price is wrong, and says so.
func TestCOSFixedByHandStaysHonest(t *testing.T) {
	slow(t)
	rows := europeanRows()
	for _, fixed := range []pricing.Trade{{Terms: 2}, {Terms: 16}, {RangeL: 1}, {RangeL: 4}, {Terms: 256, RangeL: 10}} {
		var trades []pricing.Trade
		for _, row := range rows {
			trade := tradeOf(row)
			trade.Terms, trade.RangeL = fixed.Terms, fixed.RangeL
			trades = append(trades, trade)
		}
		for i, r := range priceAll(t, trades, pricing.Options{}) {
			checkPrice(t, rows[i], r)
			if r.Method != pricing.COS || (rows[i]["trade_id"] == "hard-short-jump-2" && !hasProblem(r, "tolerance_missed")) {
				t.Errorf("%s with %d terms and L = %g: %+v", rows[i]["trade_id"], fixed.Terms, fixed.RangeL, r)
			}
		}
	}
}

package sheet_test

import (
	"math"
	"testing"

	"deskpricer/internal/testkit/booktest"
)

func TestATouchReadsByItsUsualNames(t *testing.T) {
	rows := onFriday(t, nil, table("Trades", "underlying|Product|expiry|Lower Barrier|Upper Barrier|barrier_type|Payout",
		"X|One Touch|1Y||120||50", "X|touch|1Y|120||up_in|50",
		"X|No-Touch|1Y|85|||50", "X|touch|1Y|85||down_out|50",
		"X|DNT|1Y|85|120||50", "X|touch|1Y|85|120|double_out|50",
		"X|no touch|1Y|85||down_in", "X|DNT|1Y|85", "X|one touch|1Y|85|||0"))
	for i := 0; i < 6; i += 2 {
		if wantStatus(t, rows[i], "ok"); rows[i]["price"] != rows[i+1]["price"] || rows[i]["strike"] != "" {
			t.Errorf("%v, want %v", rows[i], rows[i+1])
		}
	}
	wantStatus(t, rows[6], "error", "correct one of the two")
	wantStatus(t, rows[7], "error", "upper_barrier is missing")
	wantStatus(t, rows[8], "error", "above 0")
}

func TestCashTermsInAnotherUnitAreDoubted(t *testing.T) {
	rows := onFriday(t, nil, table("Trades", "underlying|product|option_type|strike|expiry|multiplier|payout|rebate|barrier|barrier_type",
		"X|digital|call|100|1Y|1000|1000", "X|barrier|call|100|1Y|1000||5000|90|down_out", "X|barrier|call|100|1Y|1000|||0.9|down_out",
		"X|european|call|100|1Y|1000|5", "X|european|call|100|1Y|1000|0|0"))
	wantStatus(t, rows[0], "warning", "pays 1e+06")
	wantStatus(t, rows[1], "warning", "one unit of the underlying")
	wantStatus(t, rows[2], "warning", "same unit")
	wantStatus(t, rows[3], "warning", "does not use it")
	wantStatus(t, rows[4], "ok")
}

func TestASpreadBelowZeroIsPricedAndShifted(t *testing.T) {
	call := func(forward, vol float64) float64 { // struck at −5, for a year with no interest
		d := (forward + 5) / vol
		return vol * (d*math.Erfc(-d/math.Sqrt2)/2 + math.Exp(-d*d/2)/math.Sqrt(2*math.Pi))
	}
	priced := booktest.Price(t, booktest.Workbook(t,
		table("Trades", "book|underlying|product|option_type|strike|expiry|model|market_price|spot|rate",
			"A|S|european|call|-5|1", "B|S|forward||-5|1", "C||european|call|-5|1|bachelier|1|-5|0"),
		table("Market", "underlying|spot|rate|kind|normal_vol", "S|-4|0|future|2"),
		table("Scenarios", "scenario|spot_shift|vol_shift", "up|0.25|0.1")))
	rows := booktest.Rows(t, priced, "Results")
	for i, want := range []float64{call(-4, 2), 1, 1} {
		wantStatus(t, rows[i], "ok")
		wantNear(t, "price", rows[i].Number("price"), want, 1e-12)
	}
	wantNumber(t, rows[0], "vega_1pt", 0.04*rows[0].Number("vega"))
	wantNear(t, "vol", rows[2].Number("market_implied_vol"), math.Sqrt(2*math.Pi), 1e-9)
	for _, outcome := range booktest.Rows(t, priced, "Scenario Results") {
		if want, known := map[string]float64{"A": call(-3, 2.4), "B": 2}[outcome["book"]]; known {
			wantNear(t, outcome["book"], outcome.Number("value"), want, 1e-12)
		}
	}
}

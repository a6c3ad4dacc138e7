package sheet_test

import (
	"math"
	"testing"

	"deskpricer/internal/runs/run"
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

func TestAConfirmationsOwnWordsAreReadOrWarn(t *testing.T) {
	price := func(header, cells string) row {
		return onFriday(t, nil, pastCloses, table("Trades", "underlying|currency|expiry|"+header, "X|USD|2027-06-17|"+cells))[0]
	}
	const option, touch = "product|option_type|strike|", "product|barrier|start_date|"
	for _, c := range [][4]string{
		{option + "Averaging Frequency|Period Start", "Average Price Option|call|100|Monthly|2027-03-01",
			option + "fixings|start_date", "asian|call|100|monthly|2027-03-01"},
		{"Option Style|Type|Strike|Barrier Level|Barrier Type|Observation", "European|Call|100|120|Up-and-Out|Weekly",
			option + "barrier|barrier_type|monitoring_dates", "barrier|call|100|120|up_out|weekly"},
		{touch + "payment_date", "One Touch|110|2026-12-14|At Hit", touch + "barrier_type|pay_at", "touch|110|2026-12-14|up_in|hit"},
		{touch + "note", "No Touch|99|2026-12-14", touch + "barrier_type", "touch|99|2026-12-14|up_out"},
		{touch + "Payout (USD mm)", "One Touch|110|2026-12-14|2", touch + "payout", "One Touch|110|2026-12-14|2000000"},
		{"Product|Type|Strike|Barrier|Option Style|Observation", "Up-and-Out|Call|100|120|European|At Expiry",
			option + "barrier|barrier_type|monitoring_dates", "barrier|call|100|120|up_out|2027-06-17"},
		{"Exercise Style|Product|Type|Strike|Barrier|Barrier Type|Barrier Style", "European|Barrier|Call|100|120|UO|American",
			option + "barrier|barrier_type", "barrier|call|100|120|up_out"},
		{option + "fixings|First Pricing Date|Averaging End|Business Days", "Asian Option|call|100|daily|2027-05-20|2027-06-17|London",
			option + "fixings|start_date|calendar", "asian|call|100|daily|2027-05-20|UK"},
	} {
		if got, want := price(c[0], c[1]), price(c[2], c[3]); got["status"] != "ok" || got["price"] != want["price"] {
			t.Errorf("%s: %v, want %s", c[1], got, want["price"])
		}
	}
	for header, c := range map[string][2]string{
		"Window End": {"2027-03-19", "list the dates"}, "Settlement": {"Immediate", "pay_at"}, "Payout": {"EUR 100", "in EUR"},
		"Payment Date": {"31/06/2027", "T+2"}, "Pay Date": {"Two Business Days after expiry", "payment_date"},
		"Delivery Date": {"2027-01-04", "before the expiry"},
	} {
		wantStatus(t, price(touch+header, "One Touch|110|2026-12-14|"+c[0]), "warning", c[1])
	}
	const asian, daily = option + "fixings|", "asian|call|100|daily|"
	for header, c := range map[string][2]string{
		option + "RKO": {"european|call|100|120", "barrier"}, option + "Structure": {"european|call|100|KO", "no barrier"},
		option + "Delivery": {"european|call|100|2", "T+2"}, "product|Lower Barrier|start_date": {"No Touch|102|2026-12-18", "past the barrier"},
		asian + "Pricing Period": {daily + "Mar27", "list the dates"}, asian + "Contract Month": {daily + "Mar27", "start_date"},
		asian + "Average Type": {daily + "Geometric", "asian_geometric"}, asian + "Strike Type": {daily + "Floating", "asian_floating"},
		touch + "Settlement Amount": {"One Touch|110|2026-12-14|1000", "payout"}, touch + "Pay at Hit": {"One Touch|110|2026-12-14|Yes", "pay_at"},
		option + "barrier|barrier_type|monitoring_dates":       {"barrier|call|100|90|down_out|daily", "the fixing of 2026-12-15"},
		option + "barrier|barrier_type|start_date|Observation": {"barrier|call|100|120|up_out|2026-12-14|Close", "list the dates"},
	} {
		wantStatus(t, price(header, c[0]), "warning", c[1])
	}
	wantStatus(t, price(option+"barrier|barrier_type|Rebate (pips)", "barrier|call|100|120|up_out|50"), "error", "pips")
}

func TestASpotThatCrossesATouchWithNoTypeIsCaughtTheNextDay(t *testing.T) {
	req := export([]string{"trade_id,underlying,product,expiry,barrier", "A,SPY,No Touch,2027-03-19,610"})
	req.Previous = &run.File{Name: "before.xlsx", Data: booktest.Run(t, req)}
	req.Flags.Date = req.Flags.Date.AddDate(0, 0, 3)
	req.Markets = []run.File{textFile("up.csv", "underlying,spot", "SPY,620")}
	wantStatus(t, firstResult(t, req), "warning", "has crossed its barrier")
}

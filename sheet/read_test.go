package sheet_test

import (
	"math"
	"testing"
	"time"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/testkit/booktest"
)

func TestTradesOverrideMarketAndModels(t *testing.T) {
	rows := results(t,
		table("Trades",
			"trade_id | underlying | option_type | strike | maturity | model | vol | spot | rate",
			"market   | acme       | call        | 100    | 1",
			"own      | ACME       | call        | 100    | 1        |       | 0.4 | 110  | 0",
			"named    | ACME       | call        | 100    | 1        | Calm",
			"patched  | ACME       | call        | 100    | 1        | calm  | 0.5",
			"own vol  | INDEX      | call        | 100    | 1        |       | 0.3",
			"by model | INDEX      | call        | 100    | 1",
			"no vol   | ACME       | call        | 100    | 1        | merton"),
		table("Market", "underlying | spot | rate | dividend | vol | model", "ACME | 100 | 0.05 | 0.02 | 0.2", "INDEX | 90 | 0.01 | | | calm"),
		table("Models", "name | model | sigma", "calm | black_scholes | 0.1"))
	for i, want := range []float64{
		blackScholes(100, 100, 1, 0.05, 0.02, 0.2), blackScholes(110, 100, 1, 0, 0.02, 0.4), blackScholes(100, 100, 1, 0.05, 0.02, 0.1),
		blackScholes(100, 100, 1, 0.05, 0.02, 0.5), blackScholes(90, 100, 1, 0.01, 0, 0.3), blackScholes(90, 100, 1, 0.01, 0, 0.1),
	} {
		wantStatus(t, rows[i], "ok")
		wantNumber(t, rows[i], "price", want)
	}
	wantStatus(t, rows[6], "error", "vol is missing", "jump_intensity is missing") // Market's vol is for black_scholes
}

func TestDatesTenorsAndDayCounts(t *testing.T) {
	trades := table("Trades", "option_type | strike | spot | rate | vol | expiry")
	for _, expiry := range []any{time.Date(2028, 3, 1, 0, 0, 0, 0, time.UTC), "6M", "2W", 0.25, "2027-08-31", "2027-08-30"} {
		trades.Rows = append(trades.Rows, []any{"call", 90, 100, 0.05, 0.2, expiry})
	}
	for dayCount, want := range map[string][]float64{ // from 31 August 2027, across a leap day
		"ACT/365F": {183.0 / 365, 182.0 / 365, 14.0 / 365, 0.25},
		"ACT/360":  {183.0 / 360, 182.0 / 360, 14.0 / 360, 0.25},
		"ACT/ACT":  {123.0/365 + 60.0/366, 123.0/365 + 59.0/366, 14.0 / 365, 0.25},
	} {
		rows := results(t, trades, table("Settings", "setting | value", "valuation_date | 2027-08-31", "day_count | "+dayCount))
		for i, years := range want {
			wantNumber(t, rows[i], "maturity", years)
			wantNumber(t, rows[i], "price", blackScholes(100, 90, years, 0.05, 0, 0.2))
		}
		wantStatus(t, rows[4], "ok")
		wantNumber(t, rows[4], "price", 10)
		wantStatus(t, rows[5], "warning", "expired")
		wantNumber(t, rows[5], "price", 0)
	}
}

func TestACellBeatsAFlagWhichBeatsSettings(t *testing.T) {
	req := booktest.Request("book.xlsx", booktest.Workbook(t,
		table("Trades", "option_type | strike | spot | rate | vol | expiry | method", "call|90|100|0|0.2|2027-01-11", "call|90|100|0|0.2|1|analytic"),
		table("Settings", "valuation_date | 2026-01-01", "method | analytic")))
	req.Flags = audit.Flags{Date: time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC), Method: "cos"}
	priced := booktest.Run(t, req)
	rows := booktest.Rows(t, priced, "Results")
	if wantNumber(t, rows[0], "maturity", 10.0/365); rows[0]["method"] != "cos" || rows[1]["method"] != "analytic" {
		t.Errorf("methods %s and %s", rows[0]["method"], rows[1]["method"])
	}
	wantText(t, booktest.Text(t, priced, "Audit"), "valuation_date|2027-01-01|from --date", "method|cos|from --method")
}

func TestABadValuationDateIsNotReplacedByToday(t *testing.T) {
	rows := results(t,
		table("Trades", "option_type | strike | spot | rate | vol | expiry", "call|90|100|0|0.2|2027-01-11", "call|90|100|0|0.2|1"),
		table("Settings", "valuation_date | soon"))
	wantStatus(t, rows[0], "error", "Settings!B1")
	wantStatus(t, rows[1], "ok")
}

func TestPositionsAndTotals(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t, table("Trades",
		"book | underlying | currency | option_type | strike | maturity | spot | rate | vol | quantity | side | multiplier",
		"A    | X          | USD      | call        | 100    | 1        | 100  | 0    | 0.2 | 3        | sell | 10",
		"A    | X          | usd      | call        | 100    | 1        | 100  | 0    | 0.2 | 5        | buy",
		"A    | Y          | EUR      | call        | 100    | 1        | 100  | 0    | 0.2 | 1",
		"A    | Y          | EUR      | call        | -1     | 1        | 100  | 0    | 0.2 | 1")))
	row, price := booktest.Rows(t, priced, "Results")[0], blackScholes(100, 100, 1, 0, 0, 0.2)
	density, delta := math.Exp(-0.005)/math.Sqrt(2*math.Pi), (1+math.Erf(0.1/math.Sqrt2))/2
	for column, unit := range map[string]float64{
		"value": price, "cash_delta": 100 * delta, "cash_gamma_1pct": density / 0.2, "vega_1pt": density,
		"theta_1d": -10 * density / 365, "rho_1bp": (100*delta - price) / 10_000,
	} {
		wantNumber(t, row, column, -30*unit)
	}
	// The call is worth 7.9655674554058.
	wantText(t, booktest.Text(t, priced, "Summary"), "A|X|USD|2|-199.13918638", "all|all|EUR|2|7.96556745", "incomplete: 1 row failed", "today")
}

func TestABadRowGetsAllOfItsFaults(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t,
		table("Trades",
			"trade_id | option_type | strike | maturity | spot | rate | model | vol | quantity | side | jump_mean | dividend",
			"many     | cal         | -95    | soon     |      | 5    | tilt  |     | -2       | buy",
			"good     | call        | 100    | 1        | 100  | 0    |       | 0.2 | 1",
			"blank    | call        | 100    | 1        | 100  | 0    |       | 0.2",
			"unused   | call        | 100    | 1        | 100  | 0    |       | 0.2 | 1        |      | 0.1       | 0.9",
			"good     | call        | 100    | 1        | 100  | 0    |       | 0.2 | 1"),
		table("Models", "name | model | v0 | kappa | theta | xi | rho", "tilt | heston | 0.04 | 1 | 0.04 | 0.5 | -1.5")))
	rows := booktest.Rows(t, priced, "Results")
	wantStatus(t, rows[0], "error")
	wantStatus(t, rows[1], "warning", "row 6 has the same")
	wantStatus(t, rows[2], "error", "Trades!I4: quantity is missing")
	wantStatus(t, rows[3], "warning", "Trades!K5", "does not use it", "Trades!L5", "cash_dividends")
	errors := booktest.Text(t, priced, "Errors")
	wantText(t, errors,
		"unknown_choice|Trades!B2|many|option_type|cal|option_type is \"cal\"; did you mean call?", "Trades!C2|many|strike|-95", "Trades!D2|many|maturity|soon",
		"missing_value|Trades!E2|many|spot", "Trades!F2|many|rate|5|rate is \"5\"; that would be 500%; enter 0.05 or 5%",
		"Trades!I2|many|quantity|-2", "invalid_parameter|Models!G2|many|rho|-1.5")
	if linked, target, _ := booktest.Open(t, priced).GetCellHyperLink("Errors", "C2"); !linked || target != "'Trades'!B2" {
		t.Errorf("Errors!C2 links to %q", target)
	}
}

func TestAGreekOnTradesIsNoParameterWithoutAWord(t *testing.T) {
	rows := results(t,
		table("Trades",
			"option_type | strike | maturity | spot | rate | model  | v0   | kappa | xi  | theta | rho",
			"call        | 100    | 1        | 100  | 0    | heston | 0.04 | 1.5   | 0.5 | 0.05  | -0.7",
			"call        | 100    | 1        | 100  | 0    | named  |      |       |     | -4.2  | 0.55"),
		table("Models", "name | model | v0 | kappa | theta | sigma | rho", "named | heston | 0.04 | 1.5 | 0.05 | 0.5 | -0.7"))
	wantStatus(t, rows[0], "warning", "taken as long_var", "taken as correlation")
	wantStatus(t, rows[1], "ok")
	wantNumber(t, rows[1], "price", rows[0].Number("price"))
}

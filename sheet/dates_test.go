package sheet_test

import (
	"math"
	"strings"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// onFriday prices tabs on 18 December 2026, with X at 100, a rate of 5% and a vol of 20%.
func onFriday(t *testing.T, settings []string, tabs ...booktest.Tab) []row {
	t.Helper()
	return results(t, append(tabs, table("Market", "underlying|spot|rate|vol", "X|100|0.05|0.2"),
		table("Settings", append([]string{"setting|value", "valuation_date|2026-12-18"}, settings...)...))...)
}

func TestATenorRollsOnItsCalendar(t *testing.T) {
	rows := onFriday(t, []string{"calendar|NYSE"},
		table("Trades", "underlying|option_type|strike|expiry|calendar",
			"X|call|100|1W|", "X|call|100|1W|weekends", "X|call|100|1W|TARGET + UK", "X|call|100|1W|desk", "X|call|100|43D|",
			"X|call|100|2026-12-25|", "X|call|100|1W|NYSR"),
		table("Holidays", "calendar|date", "desk|2026-12-25", "desk|2026-12-28", "desk|2026-12-29"))
	for i, days := range []float64{10, 7, 11, 12, 42} { // 30 January is a Saturday, and the month ends before Monday
		wantStatus(t, rows[i], "ok")
		wantNumber(t, rows[i], "maturity", days/365)
	}
	wantStatus(t, rows[5], "warning", "no business day of NYSE")
	wantStatus(t, rows[6], "warning", "did you mean NYSE")
}

func TestBusinessDaysAreCountedOnTheTradesCalendar(t *testing.T) {
	rows := onFriday(t, []string{"day_count|BUS/252"}, table("Trades", "underlying|option_type|strike|expiry|calendar|cash_dividends",
		"X|call|100|2027-01-04||none", "X|call|100|2027-01-04|UK|2027-01-04=2", "X|call|100|2027-01-04|Mars|none"))
	wantPrice(t, rows[0], blackScholes(100, 100, 11.0/252, 0.05, 0, 0.2))
	wantNumber(t, rows[0], "theta_1d", rows[0].Number("theta")/252)
	wantPrice(t, rows[1], blackScholes(100-2*math.Exp(-0.05*8/252), 100, 8.0/252, 0.05, 0, 0.2))
	wantStatus(t, rows[2], "error", "Holidays tab")
}

func TestARegularScheduleIsItsDatesListed(t *testing.T) {
	const days = "2026-12-21;2026-12-22;2026-12-23;2026-12-24;2026-12-28;2026-12-29;2026-12-30;2026-12-31;2027-01-04"
	lines := []string{"underlying|product|option_type|strike|expiry|start_date|fixings|exercise_dates|monitoring_dates|barrier|barrier_type"}
	for _, c := range [][4]string{
		{"2027-01-04", "", "daily", days},
		{"2027-01-04", "2026-12-25", "Daily", days[44:]},
		{"2027-01-20", "2026-12-25", "weekly", "2026-12-28;2027-01-04;2027-01-08;2027-01-15;2027-01-20"},
		{"2027-03-31", "2026-12-31", "monthly", "2026-12-31;2027-01-29;2027-02-26;2027-03-31"},
	} {
		for _, terms := range []string{"asian|put|101|@|?", "bermudan|put|105|@||?", "barrier|put|101|@|||?|95|down_out"} {
			lines = append(lines, "X|"+strings.NewReplacer("@", c[0]+"|"+c[1], "?", c[2]).Replace(terms),
				"X|"+strings.NewReplacer("@", c[0]+"|", "?", c[3]).Replace(terms))
		}
	}
	rows := onFriday(t, []string{"calendar|NYSE"}, table("Trades", lines...))
	for i := 0; i < len(rows); i += 2 {
		if wantStatus(t, rows[i], "ok"); rows[i]["price"] != rows[i+1]["price"] || rows[i]["theta"] != rows[i+1]["theta"] {
			t.Errorf("%s: %s, but listed %s", lines[i+1], rows[i]["price"], rows[i+1]["price"])
		}
	}
}

func TestSettlementDatesMoveTheForwardAndTheDiscount(t *testing.T) {
	rows := onFriday(t, nil, table("Trades", "underlying|product|option_type|strike|expiry|Payment Date|delivery_date|spot_lag|Settlement Date",
		"X|european|call|100|2027-01-15|T+2", "X|european|call|100|2027-01-15||2027-03-16", "X|european|call|100|2027-01-13|||T+2|2027-01-15",
		"X|european|call|100|2027-01-15|2026-12-22", "X|european|call|100|2027-01-15||2026-12-22", "X|american|call|100|2027-01-15|T+2"))
	// Black's formula, with the forward and the discount over so many days.
	for i, c := range [][3]float64{{28, 28, 32}, {28, 88, 88}, {26, 24, 28}, {28, 28, 28}} {
		wantStatus(t, rows[i], "ok")
		wantPrice(t, rows[i], math.Exp(-0.05*c[2]/365)*blackScholes(100*math.Exp(0.05*c[1]/365), 100, c[0]/365, 0, 0, 0.2))
	}
	wantStatus(t, rows[4], "error", "before the expiry")
	wantStatus(t, rows[5], "warning", "spot_lag")
}

func TestHoursCountWithAValuationTime(t *testing.T) {
	lines := []string{
		"symbol,expiry,expiry_time", "SPXW261218C06000000", "SPXW261218C06000000,2026-12-18 15:00", "SPXW261221C06000000,,1 pm",
		"SPX270115C06000000", "SPX261218C05900000", "SPXW261218C06000000,,10:00 NY",
	}
	req := export(lines)
	wantStatus(t, booktest.Rows(t, booktest.Run(t, req), "Results")[4], "ok", "valuation_time")
	req.Flags.Time = "14:30"
	priced := booktest.Run(t, req)
	for _, book := range [][]byte{priced, booktest.Price(t, priced)} { // Market Used keeps the time
		rows := booktest.Rows(t, book, "Results")
		for i, hours := range []float64{1.5, 0.5, 3*24 - 1.5, 28*24 - 5} {
			wantStatus(t, rows[i], "ok")
			wantPrice(t, rows[i], blackScholes(6000, 6000, hours/24/365, 0.04, 0.012, 0.17))
		}
		wantStatus(t, rows[4], "warning", "has passed")
		wantPrice(t, rows[4], 100)
		wantStatus(t, rows[5], "error", "one clock")
	}
	req.Flags.Time, req.Previous = "14:45", &run.File{Name: "before.xlsx", Data: priced}
	line := booktest.Rows(t, booktest.Run(t, req), "Explain")[0]
	worth := func(hours float64) float64 { return 100 * blackScholes(6000, 6000, hours/24/365, 0.04, 0.012, 0.17) }
	wantNear(t, "time", line.Number("time"), worth(1.25)-worth(1.5), 1e-6)
}

func TestADividendOnTheDayOfExpiryCountsInTheEvening(t *testing.T) {
	rows := onFriday(t, []string{"valuation_time|18:00"},
		table("Trades", "underlying|product|strike|expiry|rate|cash_dividends", "X|forward|0|2026-12-21|0|2026-12-21=2; 2026-12-22=5"))
	wantPrice(t, rows[0], 98)
}

func TestAScheduleHasNoFixingThatTheTradeLacks(t *testing.T) {
	const asian = "X|asian|call|100|"
	rows := onFriday(t, nil, table("Trades", "underlying|product|option_type|strike|expiry|fixings|start_date",
		asian+"2027-12-31|quarterly|2027-06-30", asian+"2027-12-31|2027-06-30; 2027-09-30; 2027-12-31",
		asian+"2027-01-31|daily|2027-01-28", asian+"2027-01-31|2027-01-28; 2027-01-29"))
	for i := 0; i < len(rows); i += 2 {
		wantNumber(t, rows[i], "price", rows[i+1].Number("price"))
	}
}

func TestAHolidaysTabThatCannotBeReadWarnsIfDaysAreCounted(t *testing.T) {
	for fixings, want := range map[string]bool{"daily": true, "2027-01-04": false} {
		book := read(t, onSurface(t, skewMarket("0.2"), table("Holidays", "date", "2026-12-25"),
			table("Trades", "underlying|product|option_type|strike|expiry|fixings", "Y|asian|call|200|2027-01-04|"+fixings)))
		if got := strings.Contains(listing(book), "calendar and date"); got != want {
			t.Errorf("%s: %s", fixings, listing(book))
		}
	}
}

func TestACutIsReadOrWarns(t *testing.T) {
	rows := onFriday(t, []string{"valuation_time|09:00"},
		table("Trades", "underlying|option_type|strike|expiry|Cut-off Time", "X|call|100|2026-12-18|10:00", "X|call|100|2026-12-18|NY"))
	wantNumber(t, rows[0], "maturity", 1.0/24/365)
	wantStatus(t, rows[1], "warning", "16:00 was used")
}

package sheet_test

import (
	"strings"
	"testing"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func TestAPeriodInAHeaderIsNeverTakenForYears(t *testing.T) {
	const sixMonths = 182 // days, from booktest.Today
	for heading, days := range map[string]float64{
		"Expiry (mths)": sixMonths, "Expiry (mo)": sixMonths, "Expiry (wks)": 42, "Expiry (week)": 42,
		"Expiry (cal days)": 6, "Expiry (calendar days)": 6, "Expiry (no. of days)": 6,
		"Expiry (days left)": 6, "Expiry (days to expiry)": 6, "Expiry (days, ACT/365)": 6, "Expiry (Tage)": 6,
		"Expiry (months remaining)": sixMonths, "Expiry (mois)": sixMonths,
	} {
		t.Run(heading, func(t *testing.T) { wantNumber(t, column(t, heading, 6)[0], "maturity", days/365) })
	}
	for _, unit := range []string{"hours", "minutes", "quarters", "working days", "bus. days", "trading days left", "days or months", "days, 252"} {
		wantStatus(t, column(t, "Expiry ("+unit+")", 6)[0], "error", unit, "not counted")
	}
	wantStatus(t, column(t, "Expiry (days) (months)", 6)[0], "error", "days and months")
	wantStatus(t, column(t, "Expiry (päivää)", 6)[0], "warning", "read as years", "päivää")
	wantStatus(t, column(t, "Expiry (last trading day)", "2027-12-17")[0], "ok")
}

func TestAScaleCountsUnderEveryHeaderOfASize(t *testing.T) {
	for heading, want := range map[string]float64{
		"Long Qty (millions)": 5e6, "Short Qty (thousands)": -5e3, "Long Qty (000s)": 5e3,
		"Quantity (thousand)": 5e3, "Quantity (million)": 5e6, "Quantity (mln)": 5e6, "Quantity (bn)": 5e9,
		"Quantity (mil)": 5e6, "Quantity (thous.)": 5e3, "Quantity (lakh)": 5e5, "Quantity (crore)": 5e7, "Quantity (Tsd.)": 5e3, "Quantity (000 shares)": 5e3, "Quantity (millions of barrels)": 5e6,
		"Quantity (1,000s)": 5e3, "Quantity (10,000s)": 5e4, "Quantity (000,000)": 5e6, "Quantity (in '000)": 5e3,
	} {
		t.Run(heading, func(t *testing.T) { wantNumber(t, column(t, heading, 5)[0], "quantity", want) })
	}
	wantStatus(t, column(t, "Quantity (x1000)", 5)[0], "error", "not converted")
	for _, unit := range []string{"100s", "hundreds", "1,000 bbl", "mm bbl", "kbbl", "mmbbl", "kb", "x1m", "10^3", "1e6"} {
		r := column(t, "Quantity ("+unit+")", 5)[0]
		wantStatus(t, r, "warning", unit, "as it stands")
		wantNumber(t, r, "quantity", 5)
	}
	for _, unit := range []string{"CAD mm", "EURm", "USDmm"} {
		r := column(t, "Quantity ("+unit+")", 5)[0]
		wantStatus(t, r, "warning", "money")
		wantNumber(t, r, "quantity", 5e6)
	}
	wantStatus(t, column(t, "Long Qty", styled(5, `0"k"`))[0], "warning", "thousands or millions")
}

func TestAHeaderThatChangesWhatItsNumbersMeanIsNotPassedOver(t *testing.T) {
	for _, heading := range []string{
		"Vol (per day)", "Vol (daily %)", "Vol (%/day)", "Vol (bp per trading day)", "Vol (variance)", "Rate (per month)", "Rate (monthly %)", "Rate (‰)",
		"Rate (DF)", "Rate (x100)", "Dividend (per quarter)", "Strike (delta)", "Strike (offset from ATM)", "Strike (32nds)", "Spot (x100)",
		"Strike (moneyness)", "Quantity (mm) (000s)", "Rate (%) (bp)",
	} {
		t.Run(heading, func(t *testing.T) { wantStatus(t, column(t, heading, 0.5)[0], "error", "not converted") })
	}
	for _, heading := range []string{"Dividend (CAD)", "Dividend (p)", "Dividend (US cents)", "Dividend ($/share)", "Dividend (pts)", "Dividend (DPS)"} {
		t.Run(heading, func(t *testing.T) { wantStatus(t, column(t, heading, 0.05)[0], "error", "money") })
	}
	for heading, phrase := range map[string]string{
		"Rate (simple)": "continuously", "Rate (annual comp.)": "continuously", "Rate (semi-annual)": "continuously",
		"Rate (NACA)": "continuously", "Rate (par swap)": "zero rate", "Vol (daily, historical)": "whole year", "Vol (normal)": "normal_vol",
	} {
		t.Run(heading, func(t *testing.T) { wantStatus(t, column(t, heading, 0.1)[0], "warning", phrase) })
	}
}

func TestAHeaderOfSpotIsHeldAgainstTheTrade(t *testing.T) {
	price := func(spot, other, value string) row {
		return results(t, table("Trades", "option_type|strike|expiry|rate|vol|"+spot+"|"+other, "call|100|1|0.05|0.2|100|"+value))[0]
	}
	wantStatus(t, price("Spot (futures)", "book", "A"), "warning", "kind")
	wantStatus(t, price("Spot (futures)", "kind", "future"), "ok")
	wantStatus(t, price("Spot (futures)", "dividend", "0.05"), "ok")
	wantStatus(t, price("Spot (GBp)", "currency", "GBP"), "warning", "totalled as GBP")
	wantStatus(t, price("Spot (c/bu)", "currency", "USD"), "warning", "totalled as USD")
	wantStatus(t, price("Spot (GBp)", "currency", "GBp"), "ok")
	wantStatus(t, price("Spot (GBP)", "currency", "GBP"), "ok")
	wantStatus(t, price("Spot (EUR)", "currency", "USD"), "warning", "says EUR")
	wantStatus(t, price("Spot (EUR)", "underlying", "EURUSD"), "ok")
	wantStatus(t, price("spot", "Market Price (per contract)", "1045"), "warning", "one unit")
	wantStatus(t, price("spot", "Market Price (vol)", "20"), "warning", "not converted")
	wantStatus(t, price("spot", "Qty (shares)|multiplier", "300|100"), "warning", "says shares")
	wantStatus(t, price("spot", "Qty (shares)", "300"), "ok")
	wantStatus(t, price("spot", "Div Amount (cps)|ex_date", "25|2027-03-01"), "warning", "cents")
	onPair := func(rate string) row {
		return results(t, table("Trades", "underlying|option_type|strike|expiry|spot|dividend|vol|"+rate, "EURUSD|call|1.1|1|1.1|0.02|0.1|0.04"))[0]
	}
	wantStatus(t, onPair("Rate (USD)"), "ok")
	wantStatus(t, onPair("Rate (EUR)"), "warning", "is in USD")
}

func TestAnOrdinaryRemarkInAHeaderChangesNothing(t *testing.T) {
	for value, headings := range map[float64][]string{
		0.2: {"Vol (annualised)", "Vol (30d)", "Vol (252 days)", "Vol (ATM, mid)", "Vol (log-normal)", "Vol (daily returns, annualised)", "Vol (σ)", "Vol (daily close)"},
		0: {"Rate (cont.)", "Rate (3M)", "Rate (1 month)", "Rate (annual)", "Rate (p.a.)", "Rate (continuously compounded, annual)", "Foreign Rate (EUR)", "Rate (USD)",
			"Rate (daily fix)", "Dividend (paid quarterly)"},
		100: {"Strike (K)", "Strike (pts)", "Spot (S0)", "Spot (USD/bbl)", "Spot (USD per 1000 bf)"},
		1: {
			"Expiry (T)", "Expiry (ACT/365)", "Expiry (year fraction)", "Expiry (in years)", "Quantity (lots)", "Expiry (approx)",
			"Quantity (+/-)", "Quantity (MMBtu)",
		},
	} {
		for _, heading := range headings {
			t.Run(heading, func(t *testing.T) {
				r := column(t, heading, value)[0]
				wantStatus(t, r, "ok")
				wantNumber(t, r, "value", blackScholes(100, 100, 1, 0, 0, 0.2))
			})
		}
	}
}

func TestARowOfUnitsCountsWhateverElseItHolds(t *testing.T) {
	for units, quantity := range map[string]float64{
		"||months||||mm": 5e6, "|USD|months|USD|||000s": 5e3, "||(months)|(4pm)|(3M)||": 5, "||months||ACT/365|mid|k": 5e3, "C/P||months|close|||millions": 5e6,
	} {
		t.Run(units, func(t *testing.T) {
			rows := results(t, table("Trades", "option_type|strike|expiry|spot|rate|vol|quantity", units, "call|100|12|100|0.04|0.2|5"))
			wantStatus(t, rows[0], "ok")
			wantNumber(t, rows[0], "quantity", quantity)
			wantNumber(t, rows[0], "price", blackScholes(100, 100, 1, 0.04, 0, 0.2))
		})
	}
	for units, status := range map[string]string{"||||DF|": "error", "|||||variance": "error", "||||simple|": "warning", "|||futures||": "warning"} {
		wantStatus(t, results(t, table("Trades", "option_type|strike|expiry|spot|rate|vol", units, "call|100|1|100|0.04|0.2"))[0], status)
	}
}

func TestTheUnitOfAShiftIsReadOrDoubted(t *testing.T) {
	trades := table("Trades", "option_type|strike|expiry|spot|rate|vol", "call|100|1|100|0.04|0.2")
	scenario := func(heading, value string) run.Request {
		return booktest.Request("book.xlsx", booktest.Workbook(t, trades, table("Scenarios", "scenario|"+heading, "A|"+value)))
	}
	for heading, want := range map[string]portfolio.Shift{
		"Vol Shift (pts)": {Vol: 0.005}, "Vol Shift (vols)": {Vol: 0.005}, "Vol Shift (abs, %)": {Vol: 0.005}, "Rate Shift (pp)": {Rate: 0.005},
		"Rate Shift (parallel, b.p.)": {Rate: 0.00005}, "Spot Move (daily)": {Spot: 0.5}, "Spot Shift (relative %)": {Spot: 0.005},
		"Spot Shift (% of spot)": {Spot: 0.005}, "Spot Shift (equity)": {Spot: 0.5}, "Rate Shift (SOFR, pc)": {Rate: 0.005},
	} {
		if p := read(t, scenario(heading, "0.5")).Portfolio; p.Problems != nil || p.Scenarios[0].Shifts[0] != want {
			t.Errorf("%s: %+v, %v", heading, p.Scenarios[0], p.Problems)
		}
	}
	for _, heading := range []string{
		"Vol Shift (% rel)", "Vol Shift (% of vol)", "Spot (% of current)", "Spot (% of spot)", "Spot Shift (factor)", "Spot Shift (pts)", "Spot Shift (abs)", "Spot Move (sigma)",
	} {
		wantText(t, listing(read(t, scenario(heading, "0.5"))), "it was read as")
	}
	wantText(t, listing(read(t, scenario("Horizon (months)", "3"))), "not converted")
}

func TestTheSizeOfALotInAHeaderIsHeldAgainstTheMultiplier(t *testing.T) {
	for _, unit := range []string{"x100", "lots of 100", "100 shares each", "100 shares per contract"} {
		alone := column(t, "Quantity ("+unit+")", 5)[0]
		wantStatus(t, alone, "warning", "100 to a lot", "as it stands", "multiplier of 1;")
		wantNumber(t, alone, "quantity", 5)
		r := results(t, table("Trades", "option_type|strike|expiry|spot|rate|vol|multiplier|Qty ("+unit+")", "call|100|1|100|0|0.2|100|5"))[0]
		wantStatus(t, r, "ok")
		wantNumber(t, r, "value", 500*blackScholes(100, 100, 1, 0, 0, 0.2))
	}
}

func TestAHeaderThatTurnsAnExchangeRateOverWarns(t *testing.T) {
	trades := table("Trades", "underlying|product|quantity|spot|currency", "A|stock|10|200|GBP")
	for unit, isInverse := range map[string]bool{
		"GBP per USD": true, "per USD": true, "GBP per unit": true, "inverse": true,
		"USD per GBP": false, "per 1 GBP": false, "USD per unit": false, "GBP/USD": false, "mid": false,
	} {
		problems := listing(read(t, inCurrency(t, "USD", trades, table("FX Rates", "Pair|Rate ("+unit+")", "GBPUSD|1.1"))))
		if strings.Contains(problems, "it was read as") != isInverse {
			t.Errorf("%s: %q", unit, problems)
		}
	}
}

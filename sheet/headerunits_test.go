package sheet_test

import "testing"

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
	for _, unit := range []string{"hours", "minutes", "quarters", "working days", "bus. days", "trading days left", "days or months"} {
		wantStatus(t, column(t, "Expiry ("+unit+")", 6)[0], "error", unit, "not counted")
	}
	wantStatus(t, column(t, "Expiry (päivää)", 6)[0], "warning", "read as years", "päivää")
	wantStatus(t, column(t, "Expiry (last trading day)", "2027-12-17")[0], "ok")
}

func TestAScaleCountsUnderEveryHeaderOfASize(t *testing.T) {
	for heading, want := range map[string]float64{
		"Long Qty (millions)": 5e6, "Short Qty (thousands)": -5e3, "Long Qty (000s)": 5e3,
		"Quantity (thousand)": 5e3, "Quantity (million)": 5e6, "Quantity (mln)": 5e6, "Quantity (bn)": 5e9,
		"Quantity (lakh)": 5e5, "Quantity (crore)": 5e7, "Quantity (Tsd.)": 5e3, "Quantity (000 shares)": 5e3, "Quantity (millions of barrels)": 5e6,
		"Quantity (1,000s)": 5e3, "Quantity (10,000s)": 5e4, "Quantity (000,000)": 5e6, "Quantity (in '000)": 5e3,
	} {
		t.Run(heading, func(t *testing.T) { wantNumber(t, column(t, heading, 5)[0], "quantity", want) })
	}
	wantStatus(t, column(t, "Quantity (x1000)", 5)[0], "error", "not converted")
	for _, unit := range []string{"x100", "100s", "hundreds", "1,000 bbl", "mm bbl"} {
		r := column(t, "Quantity ("+unit+")", 5)[0]
		wantStatus(t, r, "warning", unit, "as it stands")
		wantNumber(t, r, "quantity", 5)
	}
	wantStatus(t, column(t, "Quantity (CAD mm)", 5)[0], "warning", "money")
	wantStatus(t, column(t, "Long Qty", styled(5, `0"k"`))[0], "warning", "thousands or millions")
}

func TestAHeaderThatChangesWhatItsNumbersMeanIsNotPassedOver(t *testing.T) {
	for _, heading := range []string{
		"Vol (per day)", "Vol (daily %)", "Vol (%/day)", "Vol (bp per trading day)", "Vol (variance)", "Rate (per month)", "Rate (monthly %)", "Rate (‰)",
		"Rate (DF)", "Rate (x100)", "Dividend (per quarter)", "Strike (delta)", "Strike (offset from ATM)", "Strike (32nds)", "Spot (x100)",
	} {
		t.Run(heading, func(t *testing.T) { wantStatus(t, column(t, heading, 0.5)[0], "error", "not converted") })
	}
	for _, heading := range []string{"Dividend (CAD)", "Dividend (p)", "Dividend (US cents)", "Dividend ($/share)"} {
		t.Run(heading, func(t *testing.T) { wantStatus(t, column(t, heading, 0.05)[0], "error", "money") })
	}
	for heading, phrase := range map[string]string{
		"Rate (simple)": "continuously", "Rate (annual comp.)": "continuously", "Rate (semi-annual)": "continuously",
		"Vol (daily close)": "whole year", "Vol (normal)": "normal_vol",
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
}

func TestAnOrdinaryRemarkInAHeaderChangesNothing(t *testing.T) {
	for value, headings := range map[float64][]string{
		0.2: {"Vol (annualised)", "Vol (30d)", "Vol (252 days)", "Vol (ATM, mid)", "Vol (log-normal)", "Vol (daily returns, annualised)", "Vol (σ)"},
		0:   {"Rate (cont.)", "Rate (3M)", "Rate (1 month)", "Rate (annual)", "Rate (p.a.)", "Rate (continuously compounded, annual)", "Foreign Rate (EUR)"},
		100: {"Strike (K)", "Strike (pts)", "Spot (S0)", "Spot (USD/bbl)", "Spot (USD per 1000 bf)"},
		1: {
			"Expiry (T)", "Expiry (ACT/365)", "Expiry (year fraction)", "Expiry (in years)", "Quantity (lots)", "Quantity (100 shares each)",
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

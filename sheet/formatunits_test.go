package sheet_test

import "testing"

func TestATermTakesThePeriodOfItsFormat(t *testing.T) {
	for format, tenor := range map[string]string{
		`0 "days"`: "6D", `0"d"`: "6D", `0\ \d\a\y\s`: "6D", `[=1]0" day";0" days"`: "6D", `0" wks"`: "6W",
		`0"M"`: "6M", `0"m"`: "6M", `0" months"`: "6M", `0" mths"`: "6M",
	} {
		rows := column(t, "expiry", styled(6, format), tenor)
		wantStatus(t, rows[0], "ok")
		wantNumber(t, rows[0], "maturity", rows[1].Number("maturity"))
	}
	wantNumber(t, column(t, "expiry", styled(30, `0 "days"`))[0], "maturity", 30.0/365)
	wantNumber(t, column(t, "expiry", styled(2, `0" yrs"`))[0], "maturity", 2)
	wantStatus(t, column(t, "expiry", styled(30, `0" business days"`))[0], "error", "format")
	wantStatus(t, column(t, "Expiry (months)", styled(30, `0"d"`))[0], "error", "header")
	wantNumber(t, column(t, "strike", styled(30, `0 "days"`))[0], "strike", 30)
}

func TestAFormatThatMayMisleadGetsAWarning(t *testing.T) {
	for _, r := range column(t, "dividend", styled(0.05, `"$"0.00`), styled(0.05, `[$€-407]0.00`)) {
		wantStatus(t, r, "warning", "may be cash")
		wantNumber(t, r, "price", blackScholes(100, 100, 1, 0, 0.05, 0.2))
	}
	for _, r := range column(t, "quantity", styled(5, `0"k"`), styled(5, `0.0"m"`)) {
		wantStatus(t, r, "warning", "holds 5")
		wantNumber(t, r, "quantity", 5)
	}
	wantStatus(t, column(t, "dividend", styled(0, `"$"0.00`))[0], "ok")
	wantStatus(t, column(t, "quantity", styled(5000, `0,"k"`))[0], "ok")
	wantNumber(t, column(t, "rate", styled(0.5, `0.0" pct"`))[0], "price", blackScholes(100, 100, 1, 0.005, 0, 0.2))
}

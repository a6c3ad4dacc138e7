package sheet_test

import (
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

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

func TestUnitsOfFormatsOutliveTheMarketFile(t *testing.T) {
	trades := table("Trades", "underlying|option_type|strike|expiry|vol", "ABC|call|100|0.5|0.2")
	market := booktest.Tab{Name: "Market", Rows: [][]any{
		{"underlying", "spot", "rate", "dividend"}, {"ABC", 100, "USD", styled(0.125, `"$"0.000`)},
	}}
	curves := booktest.Tab{Name: "Curves", Rows: [][]any{
		{"curve", "maturity", "rate"}, {"USD", styled(30, `0"d"`), styled(1, `0" pct"`)}, {"USD", styled(73, `0"d"`), styled(3, `0" pct"`)},
		{"USD", styled(12, `0"M"`), styled(3, `0" pct"`)},
	}}
	req := booktest.Request("book.xlsx", booktest.Workbook(t, trades))
	req.Market = &run.File{Name: "market.xlsx", Data: booktest.Workbook(t, market, curves)}
	priced := booktest.Run(t, req)
	for _, book := range [][]byte{priced, booktest.Price(t, priced)} {
		wantNumber(t, booktest.Rows(t, book, "Results")[0], "price", blackScholes(100, 100, 0.5, 0.03, 0.125, 0.2))
	}
}

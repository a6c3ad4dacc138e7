package sheet_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/reading/literal"
	"deskpricer/internal/testkit/booktest"
)

func styled(value any, format string) booktest.Styled {
	return booktest.Styled{Value: value, Format: format}
}

// column prices a call for each value of one column; the other columns are plain.
func column(t *testing.T, heading string, values ...any) []row {
	t.Helper()
	tab := booktest.Tab{Name: "Trades", Rows: [][]any{{heading}}}
	var others []any
	for _, c := range [][2]any{{"option_type", "call"}, {"strike", 100}, {"expiry", 1}, {"spot", 100}, {"rate", 0}, {"vol", 0.2}} {
		if !strings.HasPrefix(literal.Key(heading), literal.Key(c[0].(string))) {
			tab.Rows[0], others = append(tab.Rows[0], c[0]), append(others, c[1])
		}
	}
	for _, value := range values {
		tab.Rows = append(tab.Rows, append([]any{value}, others...))
	}
	return results(t, tab)
}

func TestPercentages(t *testing.T) {
	for heading, values := range map[string][]any{
		"vol":     {0.205, styled(0.205, "0.0%"), "20.5%", "20,5 %", "20,5\u00a0%", "2050bp", "0,205", " 0.205 ", styled(20.5, `0.0"%"`), styled(2050, `0" bp"`)},
		"Vol (%)": {20.5, "20.5", "20.5%", styled(0.205, "0%")},
	} {
		for _, r := range column(t, heading, values...) {
			if wantStatus(t, r, "ok"); r["implied_vol"] != "0.205" {
				t.Errorf("%s, %s: vol %s", heading, r["source"], r["implied_vol"])
			}
		}
	}
	wantNumber(t, column(t, "rate", "25bp")[0], "price", blackScholes(100, 100, 1, 0.0025, 0, 0.2))
	wantNumber(t, column(t, "vol", "600%")[0], "implied_vol", 6)
}

func TestNumbersAsText(t *testing.T) {
	for _, r := range column(t, "quantity",
		"-1250.5", "-1,250.50", "-1.250,5", "(1,250.5)", "\u22121250.5", "-1\u00a0250,5", "-1\u202f250.5", "-1'250.5", "-$1,250.50", "$(1,250.50)",
		"-1.250,50 €", "USD -1250.5", "1250.5-", "-1.2505E3", "－１２５０．５", "\u200e-1250.5", styled(-1250.5, `[Red]#,##0.0"M"`), styled(-1250.5, `[$$-409]#,##0_);\(0\)\ \d`),
	) {
		wantStatus(t, r, "ok")
		wantNumber(t, r, "quantity", -1250.5)
	}
	for _, r := range column(t, "quantity", "12abc", "1,25,0", "NaN", "Inf", "0x10", "1_000", "--5", "1e999", true, "5%") {
		wantStatus(t, r, "error", "Trades!A")
	}
}

func TestAColumnDecidesItsDecimalMark(t *testing.T) {
	wantNumber(t, column(t, "strike", "1,250", "99.5")[0], "strike", 1250)
	wantNumber(t, column(t, "strike", "1,250", "99,5")[0], "strike", 1.25)
	wantNumber(t, column(t, "strike", "1.250", "99,5")[0], "strike", 1250)
	wantNumber(t, column(t, "strike", "1.250")[0], "strike", 1.25)
	wantStatus(t, column(t, "strike", "1.250")[0], "warning", "read as 1.25, not 1250")
	wantStatus(t, column(t, "quantity", "1.250", "99.5")[0], "ok")
	wantStatus(t, column(t, "strike", "1,250", 99.5)[0], "error", "could be 1250 or 1.25")
	wantStatus(t, column(t, "strike", "1,250", "99.5", "99,5")[0], "error", "could be")
}

func TestWrongUnitsAreRefusedWithTheFix(t *testing.T) {
	wantStatus(t, column(t, "vol", 20)[0], "error", "enter 0.2 or 20%")
	wantStatus(t, column(t, "rate", 5)[0], "error", "enter 0.05 or 5%")
	wantStatus(t, column(t, "dividend", "$0.50")[0], "error", "money")
	wantStatus(t, column(t, "Strike (%)", 95)[0], "error", "percentage")
	wantStatus(t, column(t, "Vol (daily)", 0.01)[0], "error", "daily")
	wantStatus(t, column(t, "Vol (%)", 0.2)[0], "warning", "read as 0.2%")
	wantStatus(t, column(t, "expiry", 180)[0], "error", "180D")
	wantNumber(t, column(t, "Quantity (000s)", 2.5)[0], "quantity", 2500)
}

func TestDates(t *testing.T) {
	const days = 369.0 // from booktest.Today
	for _, r := range column(t, "expiry",
		time.Date(2027, 12, 21, 0, 0, 0, 0, time.UTC), time.Date(2027, 12, 21, 16, 30, 0, 0, time.UTC), 46742, styled(46742, "dd/mm/yy"), "46742",
		"2027-12-21", "2027-12-21T16:30:00Z", "2027/12/21 4:30 PM", "21-Dec-27", "21DEC2027", "Tue, 21 December 2027", "Dec 21, 2027", "21.12.2027", "21. Dez 2027",
		"21/12/27", "12/21/2027", 20271221, "20271221", "369D", "1Y4D", "369 days",
	) {
		wantStatus(t, r, "ok")
		wantNumber(t, r, "maturity", days/365)
	}
	for _, r := range column(t, "expiry", styled(0.5, "[Red]0.00"), styled(0.5, `0.0" yrs"`), styled(0.5, `0.0\y`), "0,5") {
		wantNumber(t, r, "maturity", 0.5)
	}
	for _, r := range column(t, "expiry", "31.02.2027", "Dec-27", 2027, styled(0, "yyyy-mm-dd"), -1) {
		wantStatus(t, r, "error", "enter a date")
	}
}

func TestAColumnDecidesDayOrMonthFirst(t *testing.T) {
	wantNumber(t, column(t, "expiry", "01/02/2027", "13/02/2027")[0], "maturity", 46.0/365)
	wantNumber(t, column(t, "expiry", "01/02/2027", "02/13/2027")[0], "maturity", 16.0/365)
	wantNumber(t, column(t, "Expiry (dd/mm/yyyy)", "01/02/2027")[0], "maturity", 46.0/365)
	wantStatus(t, column(t, "expiry", "01/02/2027")[0], "error", "1 February or 2 January")
	wantStatus(t, column(t, "expiry", "01/02/2027", "13/02/2027", "02/13/2027")[0], "error", "does not say which")
	wantStatus(t, column(t, "expiry", time.Date(2027, 3, 4, 0, 0, 0, 0, time.UTC), "25/03/2027")[0], "warning", "swapped day and month")
}

func TestThe1904DateSystem(t *testing.T) {
	tab := table("Trades", "option_type | strike | spot | rate | vol | expiry")
	tab.Rows = append(tab.Rows, []any{"call", 100, 100, 0, 0.2, styled(46742-1462, "d-mmm-yy")})
	book := booktest.Edit(t, booktest.Workbook(t, tab), func(f *excelize.File) error {
		return f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
	})
	r := booktest.Rows(t, booktest.Price(t, book), "Results")[0]
	wantNumber(t, r, "maturity", 369.0/365)
	wantNumber(t, r, "expiry", 46742-1462)
}

func TestFormulasAreNeverTakenForZero(t *testing.T) {
	book := booktest.Workbook(t, table("Trades", header+" | dividend", rowA+" | 0.123", rowB+" | 0.456"))
	price := func(first, second string, recalculate bool) []row {
		edited := editPart(t, book, firstSheet, `<c r="I2"><v>0.123</v>`, `<c r="I2"`+first, `<c r="I3"><v>0.456</v>`, `<c r="I3"`+second)
		if recalculate {
			edited = editPart(t, edited, "xl/workbook.xml", "<calcPr ", `<calcPr fullCalcOnLoad="1" `)
		}
		return booktest.Rows(t, booktest.Price(t, edited), "Results")
	}
	const zero, cached = `><f>1-1</f><v>0</v>`, `><f>1/50</f><v>0.02</v>`
	wantNumber(t, price(cached, zero, false)[0], "price", blackScholes(100, 110, 1, 0.06, 0.02, 0.3))
	wantStatus(t, price(zero, zero, false)[0], "ok")
	wantStatus(t, price(zero, cached, true)[0], "ok")
	wantStatus(t, price(` t="str"><f>""</f><v></v>`, zero, false)[0], "ok")
	wantStatus(t, price(zero, zero, true)[0], "error", "Trades!I2", "not been calculated")
	wantStatus(t, price(`><f t="array" ref="I2:I3">X1:X2</f><v>0</v>`, `><v>0</v>`, true)[1], "error", "Trades!I3", "not been calculated")
	wantStatus(t, price(`><f>1/50</f><v></v>`, zero, false)[0], "error", "not been calculated")
	wantStatus(t, price(` t="e"><f>1/0</f><v>#DIV/0!</v>`, zero, false)[0], "error", "#DIV/0!")
	wantStatus(t, column(t, "dividend", booktest.Formula("1/50"))[0], "error", "not been calculated")
	wantStatus(t, column(t, "dividend", "#N/A")[0], "error", "mend the formula")
}

func TestASymbolOnAFutureIsNotGivenCarryInSilence(t *testing.T) {
	const call = "/ESH7 17DEC27 6000 C" // a year from booktest.Today
	rows := results(t, booktest.Tab{Name: "Trades", Rows: [][]any{
		{"symbol", "product", "multiplier", "spot", "rate", "vol", "kind"},
		{call, "european", 50, 6000, 0.04, 0.2},
		{call, "european", 50, 6000, 0.04, 0.2, "future"},
	}})
	wantStatus(t, rows[0], "warning", "enter future as kind")
	wantStatus(t, rows[1], "ok")
	wantNumber(t, rows[1], "price", 6000*math.Exp(-0.04)*math.Erf(0.1/math.Sqrt2)) // Black (1976), at the money
}

package sheet_test

import (
	"strings"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

const unitsHeader, unitsTrade = "Type|Strike|Expiry|Spot|Rate|Vol|Qty", "call|100|12|100|4%|20%|5"

func tradesCSV(lines ...string) run.Request {
	return booktest.Request("book.csv", []byte(strings.ReplaceAll(strings.Join(lines, "\n"), "|", ",")))
}

func TestARowOfUnitsIsFoundWhereverItStandsInTheHeader(t *testing.T) {
	const units = "||months||||000s"
	for name, lines := range map[string][]string{
		"under a group's title": {"Trade|||Market|||", unitsHeader, units},
		"after a blank row":     {unitsHeader, "", units},
		"after a note":          {unitsHeader, "Equity options", "", units},
		"above":                 {units, unitsHeader},
		"as Excel leaves '000":  {unitsHeader, "||months||||000"},
		"repeated":              {unitsHeader, "", units, unitsTrade, unitsHeader, "", units},
	} {
		t.Run(name, func(t *testing.T) {
			req := tradesCSV(append(lines, unitsTrade)...)
			if problems := listing(read(t, req)); problems != "" {
				t.Error(problems)
			}
			for _, r := range booktest.Rows(t, booktest.Run(t, req), "Results") {
				wantNumber(t, r, "value", 5000*blackScholes(100, 100, 1, 0.04, 0, 0.2))
			}
		})
	}
}

func TestAUnitOutsideTheHeaderWarns(t *testing.T) {
	const lowRate = "call|100|1Y|100|0.2|20%|5"
	for want, lines := range map[string][]string{
		`A2: "Quantities in thousands" was not applied`: {unitsHeader, "Quantities in thousands", unitsTrade},
		"head that column quantity (millions)":          {unitsHeader, unitsTrade, "Sizes in EUR millions"},
		"head that column rate (percent)":               {"Rates in percent", unitsHeader, lowRate},
		"head that column rate (%)":                     {unitsHeader, lowRate, "All figures in %"},
		`A2: "(in thousands)" was not applied`:          {unitsHeader, "(in thousands)", unitsTrade},
		"head that column expiry (months)":              {"Expiries in months", unitsHeader, unitsTrade},
		`C3: "days" was not applied`:                    {unitsHeader, unitsTrade, "||days||||", unitsTrade},
		`G1: "mm" was not applied`:                      {"||||||mm", "", unitsHeader, unitsTrade},
		`G2: "000s" was not applied`:                    {unitsHeader, "||||||000s", unitsTrade, unitsHeader, unitsTrade},
	} {
		wantText(t, listing(read(t, tradesCSV(lines...))), want)
	}
	req := tradesCSV("Underlying|Type|Strike|Expiry", "A|call|100|1Y")
	req.Market = new(textFile("market.csv", "Underlying,Spot,Rate,Vol", "Rates in percent", "A,100,0.2,20%"))
	wantText(t, listing(read(t, req)), `"Rates in percent" was not applied`)

	inMoney := table("Trades", "Sizes in millions", unitsHeader, unitsTrade)
	inMoney.Rows[2][6] = styled(5, `"$"#,##0`)
	wantText(t, listing(read(t, booktest.Request("book.xlsx", booktest.Workbook(t, inMoney)))), `"Sizes in millions" was not applied`)
}

func TestANoteOfUnitsThatChangesNothingIsQuiet(t *testing.T) {
	const decimalRate = "call|100|1Y|100|0.04|20%|5"
	for _, lines := range [][]string{
		{"Rates and vols in percent", unitsHeader, unitsTrade},
		{"Vols in percent", unitsHeader, decimalRate},
		{"Expiries in months", unitsHeader, decimalRate},
		{"Expiring in 30 days", unitsHeader, unitsTrade},
		{"Type|Strike|Expiry|Spot|Rate|Vol in %|Qty|Premium (000s)", "call|100|1Y|100|0.04|20|5|1"},
		{"Quantities in thousands", unitsHeader + " (000s)", unitsTrade},
		{unitsHeader + "|Fees", "||(years)|||||(000s)", unitsTrade + "|1"},
		{unitsHeader, "|||||in %|", "call|100|1Y|100|0.04|20|5"},
		{"Qty|Type|Strike|Expiry|Spot|Rate|Vol", "", "Top 10% by size", "5|call|100|1Y|100|0.04|0.2"},
	} {
		if problems := listing(read(t, tradesCSV(lines...))); problems != "" {
			t.Errorf("%q: %s", lines, problems)
		}
	}
}

func TestATickerIsNeverTakenForAUnit(t *testing.T) {
	for _, ticker := range []string{"BP", "M", "D", "PCT"} {
		for _, lines := range [][]string{
			{"Underlying|Product|Type|Strike|Expiry", ticker + "|stock|||", "K|european|call|105|1Y"},
			{"Symbol", ticker, "AAPL271217C00105000"},
		} {
			if got := read(t, tradesCSV(lines...)).Portfolio.Positions; len(got) != 2 || got[0].Underlying != ticker {
				t.Errorf("%q: %d positions", lines, len(got))
			}
		}
	}
}

package sheet_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/testkit/booktest"
)

// named returns the value of one of our defined names.
func named(t *testing.T, priced []byte, name string) string {
	t.Helper()
	f := booktest.Open(t, priced)
	names := slices.DeleteFunc(f.GetDefinedName(), func(n excelize.DefinedName) bool { return n.Name != "deskpricer_"+name })
	if len(names) != 1 {
		t.Fatalf("%d names for %s", len(names), name)
	}
	tab, cell, isCell := strings.Cut(strings.NewReplacer("'", "", "$", "").Replace(names[0].RefersTo), "!")
	if !isCell {
		return tab
	}
	value, err := f.GetCellValue(tab, cell, excelize.Options{RawCellValue: true})
	booktest.Check(t, err)
	return value
}

func wantHeadline(t *testing.T, priced []byte, name string, want float64) {
	t.Helper()
	if got, err := strconv.ParseFloat(named(t, priced, name), 64); err != nil || math.Abs(got-want) > 0.005 {
		t.Errorf("%s is %v, want %v; %v", name, got, want, err)
	}
}

func TestTheFirstScreenSaysWhatIsIncomplete(t *testing.T) {
	priced := booktest.Run(t, inCurrency(t, "USD", abroad, table("FX Rates", "pair|rate", "EURUSD|1.25", "GBPUSD|1.5")))
	top := strings.Join(strings.Split(booktest.Text(t, priced, "Summary"), "\n")[:16], "\n")
	wantText(t, top, "Needs attention", "Value (USD)", "|incomplete|", "no rate from JPY to USD")
	wantHeadline(t, priced, "value", 2000+2500+30)
	wantText(t, named(t, priced, "status")+named(t, priced, "var"), "Needs attention#N/A")
}

func TestCurrenciesThatAreApartHaveNoOneValue(t *testing.T) {
	priced := booktest.Run(t, onSurface(t, abroad))
	wantText(t, booktest.Text(t, priced, "Summary"), "Nothing to check", "|JPY|2000|", "set reporting_currency")
	wantText(t, named(t, priced, "value"), "#N/A")
}

func TestSummaryHasNoLoneBarAndNoLossOfZero(t *testing.T) {
	priced := booktest.Run(t, onSurface(t, table("Trades", "trade_id|underlying|product|quantity|spot", "U|A|stock|10|200"),
		table("Scenarios", "scenario|spot_shift|vol_shift", "calm||-1%", "down|-1%", "up|1%")))
	_, worst, _ := strings.Cut(booktest.Text(t, priced, "Summary"), "Worst scenarios")
	wantText(t, worst, "P&L\ndown|(none)|yes|1980|-20\n\n")
	if tabs := booktest.Open(t, priced).GetSheetList(); slices.Contains(tabs, "Chart Data") {
		t.Errorf("there is a chart: %v", tabs)
	}
}

func TestOurNamesAndOurTableFollowTheBook(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.wantTable("Results", "A1:"+a.column("+0")+"3")
	a.set("Mine", "A1", "=deskpricer_value")
	a.reprice("K90", "K100", "K110")
	wantText(t, a.parts("workbook.xml"), `fullCalcOnLoad="1"`)
	a.set("Mine", "A2", "=SUM(deskpricer_results[value])")
	a.set("Results", a.column("+1")+"1", "note")
	a.reprice("K80", "K90", "K100", "K110")
	a.wantTable("Results", "A1:"+a.column("note")+"5")
	a.wantWarnings()
	saved := booktest.LibreOffice(t, map[string][]byte{"book.xlsx": a.book})["book.xlsx"]
	for row := range 2 {
		a.wantCalculated(saved, "Mine", fmt.Sprint("A", row+1), valueOf("K80")+valueOf("K90")+valueOf("K100")+valueOf("K110"))
	}
	a.validate()
}

func TestOurTableGivesWayToTheOwners(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.addTable("Results", "A1:"+a.column("+0")+"3")
	a.reprice("K90")
	a.want("our table is left", strings.Contains(a.parts("tables/"), "deskpricer_results"), false)
	a.wantTable("Results", "A1:"+a.column("+0")+"2")
	a.validate()
}

func TestATableOnARenamedTabKeepsItsName(t *testing.T) {
	a := newAnalyst(t, "K90")
	a.edit(func(f *excelize.File) { a.ok(f.SetSheetName("Results", "Monday")) })
	a.reprice()
	wantText(t, a.parts("tables/"), `displayName="deskpricer_results"`, `displayName="deskpricer_results_2"`)
	a.wantWarnings("table_renamed")
	a.validate()
}

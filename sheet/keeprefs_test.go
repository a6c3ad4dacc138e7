package sheet_test

import (
	"fmt"
	"strings"
	"testing"

	"deskpricer/internal/testkit/booktest"
)

// fillDown gives the first three rows of Results a new column of formulas, from a format that takes the row.
func (a *analyst) fillDown(format string) (column string) {
	a.Helper()
	column = a.column("+1")
	a.set("Results", column+"1", "mine")
	for row := 2; row <= 4; row++ {
		a.set("Results", fmt.Sprint(column, row), fmt.Sprintf(format, row))
	}
	return column
}

func TestAFilledColumnThatReadsAnotherTabWarnsWhenRowsMove(t *testing.T) {
	a := newAnalyst(t, "K90", "K100", "K110")
	mine := a.fillDown("=V%[1]d-Mine!B%[1]d")
	a.reprice("K90", "K100", "K110", "K120")
	a.wantWarnings()
	a.reprice("K90", "K110", "K120")
	a.wantWarnings("reference_moved")
	wantText(t, booktest.Text(t, a.book, "Errors"), "Results!"+mine+"3, "+mine+"4 reads Mine")
}

func TestAFilledColumnThatReadsTradesStaysOnItsTrade(t *testing.T) {
	a := newAnalyst(t, "K90", "K100", "K110")
	mine := a.fillDown("=Trades!I%[1]d*N%[1]d")
	a.setTrades(tradeRow("K90"), "||||||||", tradeRow("K110"), tradeRow("K120"))
	a.reprice()
	a.wantFormula("Results", mine+"2", "Trades!I2*N2")
	a.wantFormula("Results", mine+"3", "Trades!I4*N3")
	a.wantFormula("Results", mine+"4", "Trades!I5*N4")
	a.wantWarnings()
}

func TestEachTabWithABrokenReferenceIsNamed(t *testing.T) {
	a := newAnalyst(t, "K90", "K100", "K110", "K120")
	a.set("Mine", "B2", `=INDIRECT("Results!N2")`, "B3", "=INDEX(Results!N:N,3)",
		"B4", "=Results!N2+Results!N3", "B5", "=INDEX(Results!N:N,4)")
	a.set("Trades", "M20", "=Results!N3")
	a.reprice("K100", "K90", "K110", "K120")
	wantText(t, booktest.Text(t, a.book, "Errors"), "Mine!B2 reads Results!N2", "3 formulas on Mine", "Trades!M20 reads Results!N3")
}

func TestASideInputThatAnotherTabReadsStays(t *testing.T) {
	a := newAnalyst(t, "K90", "K100", "K110")
	label, rate := a.column("+3")+"3", a.column("+4")+"3"
	a.set("Results", label, "EURUSD", rate, 1.25)
	a.set("Mine", "A1", "=Results!"+rate)
	a.reprice("K90", "K110")
	a.wantFormula("Results", label, "EURUSD")
	a.wantFormula("Results", rate, "1.25")
	a.wantWarnings()
}

func TestEveryRenamedOrEmptiedColumnIsNamed(t *testing.T) {
	a := newAnalyst(t, "K90")
	a.set("Results", a.column("+1")+"1", "check_price", a.column("+2")+"1", "check_error")
	a.crossCheck = true
	a.reprice()
	a.wantWarnings("column_clash", "column_clash")
	a.set("Mine", "A1", "=Results!"+a.column("check_error")+"2")
	a.crossCheck = false
	a.reprice()
	wantText(t, booktest.Text(t, a.book, "Errors"), `"check_method" or "check_price" or "check_error"`)
}

func TestAWarningOfMovedLinesDoesNotMoveThemAgain(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.crossCheck = true
	a.reprice()
	a.set("Mine", "A1", "=Results!"+a.column("check_error")+"2", "A2", fmt.Sprint("=Summary!E", a.lineOfABC()))
	a.setTrades(tradeRow("K90"), strings.Replace(tradeRow("K80"), "ABC", "AAA", 1))
	a.crossCheck = false
	a.reprice()
	a.wantWarnings("column_empty", "reference_moved")
	a.reprice()
	a.wantWarnings("column_empty")
}

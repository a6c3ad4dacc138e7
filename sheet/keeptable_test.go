package sheet_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/testkit/booktest"
)

func (a *analyst) wantCalculated(book []byte, tab, cell string, want float64) {
	a.Helper()
	text, err := booktest.Open(a, book).GetCellValue(tab, cell, excelize.Options{RawCellValue: true})
	a.ok(err)
	if got, err := strconv.ParseFloat(text, 64); err != nil || !(math.Abs(got-want) < 1e-9) {
		a.Errorf("%s!%s is %q, want %.12g", tab, cell, text, want)
	}
}

func TestATableOnResultsOfTheFirstReleaseStays(t *testing.T) {
	a := &analyst{T: t, book: excelInput(t, "table-on-results.xlsx")}
	mine := a.parts("sheet7.xml")
	a.crossCheck = true
	a.reprice()
	a.wantTable("Results", "A1:"+a.column("+0")+"7")
	wantText(t, a.parts("tables/"), `name="check_price"`)
	a.crossCheck = false
	a.reprice()
	a.wantTable("Results", "A1:"+a.column("+0")+"7")
	a.want("check_price stays", strings.Contains(a.parts("tables/"), "check_price"), false)
	a.want("the owner's tab", a.parts("sheet7.xml"), mine)
	drawings := a.parts("drawings/drawing")
	a.want("charts on Summary", strings.Count(drawings, "<c:chart "), strings.Count(drawings, "deskpricer chart"))
	a.wantWarnings()
	wantText(t, a.parts("workbook.xml"), `fullCalcOnLoad="1"`)
	booktest.Validate(t, excelInput(t, "table-on-results.xlsx"), a.book)
}

func TestATableKeepsItsTotalsAndItsCalculatedColumn(t *testing.T) {
	t.Parallel()
	a := newAnalyst(t, "K90", "K100")
	note, double, value := a.column("+1"), a.column("+2"), a.column("value")
	const code = "Priced[[#This Row],[value]]*2"
	a.set("Results", note+"1", "note", double+"1", "double", note+"3", "hedge", double+"2", "="+code, double+"3", "="+code,
		"A4", "Total", value+"4", "=SUBTOTAL(109,Priced[value])", a.column("source")+"4", "all")
	a.addTable("Results", "A1:"+double+"3")
	a.editPart("tables/", `displayName="Priced" ref="A1:`+double+`3"`, `displayName="Priced" ref="A1:`+double+`4" totalsRowCount="1"`)
	a.editPart("tables/", `name="value"`, `name="value" totalsRowFunction="sum"`)
	a.editPart("tables/", `name="double">`, `name="double"><calculatedColumnFormula>`+code+`</calculatedColumnFormula>`)
	a.editPart("tables/", `</autoFilter>`, `<filterColumn colId="0"><filters><filter val="K90"/></filters></filterColumn></autoFilter>`)
	a.set("Mine", "A1", "=SUM(Priced[double])")

	a.crossCheck = true
	a.reprice("K100", "K110", "K120", "K90")
	a.wantTable("Results", "A1:"+a.column("+0")+"6")
	a.wantColumn("note", "K100=hedge")
	a.wantFormula("Results", a.column("double")+"5", code)
	a.wantFormula("Results", a.column("value")+"6", "SUBTOTAL(109,Priced[value])")
	a.want("a filter is set", strings.Contains(a.parts("tables/"), "filterColumn"), false)
	a.wantWarnings()
	a.wantUsable(a.book)

	saved := booktest.LibreOffice(t, map[string][]byte{"book.xlsx": a.book})["book.xlsx"]
	total := valueOf("K90") + valueOf("K100") + valueOf("K110") + valueOf("K120")
	a.wantCalculated(saved, "Results", a.column("value")+"6", total)
	a.wantCalculated(saved, "Mine", "A1", 2*total)
	a.wantUsable(saved)
	a.validate()

	a.book, a.crossCheck = saved, false
	a.reprice("K100")
	a.wantTable("Results", "A1:"+a.column("double")+"3")
	a.wantColumn("note", "K100=hedge")
	a.wantWarnings()
}

func TestAColumnThatIsReadStaysEmptyWithAWord(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.crossCheck = true
	a.reprice()
	a.addTable("Results", "A1:"+a.column("+0")+"3")
	a.set("Mine", "A1", "=SUM(Priced[check_price])")
	a.crossCheck = false
	a.reprice()
	a.wantColumn("check_price")
	a.want("check_error stays", strings.Contains(a.parts("tables/"), "check_error"), false)
	a.wantWarnings("column_empty")
	a.crossCheck = true
	a.reprice()
	if r := booktest.Rows(t, a.book, "Results")[0]; !(math.Abs(r.Number("check_price")-valueOf("K90")/10) <= r.Number("check_error")) {
		t.Errorf("check_price is %q", r["check_price"])
	}
	a.wantWarnings()
}

func TestNoColumnMovesThatAnotherTabReadsByItsLetter(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	method := a.column("method")
	a.set("Mine", "A1", `=VLOOKUP("K90",Results!A:`+method+`,30,0)`)
	for _, a.crossCheck = range []bool{true, false} {
		a.reprice()
		a.want("method is in", a.column("method"), method)
		a.want("cross-checked", booktest.Rows(t, a.book, "Results")[0]["check_price"] != "", a.crossCheck)
		a.wantWarnings()
	}
}

func TestATableStaysOnATabWithNoRowsAndOnOneThatIsNotProduced(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.addTable("Errors", "A1:G2")
	a.edit(func(f *excelize.File) {
		_, err := f.NewSheet("Scenarios")
		a.ok(err)
		a.ok(f.SetSheetRow("Scenarios", "A1", &[]any{"scenario", "spot_shift"}))
		a.ok(f.SetSheetRow("Scenarios", "A2", &[]any{"up", 0.1}))
	})
	a.reprice()
	a.wantTable("Errors", "A1:G2")
	const tab = "Scenario Results"
	last, err := excelize.ColumnNumberToName(len(booktest.Cells(t, a.book, tab)[0]))
	a.ok(err)
	rows := fmt.Sprint("A1:", last, len(booktest.Cells(t, a.book, tab)))
	a.edit(func(f *excelize.File) {
		a.ok(f.AddTable(tab, &excelize.Table{Name: "Stress", Range: rows}))
		a.ok(f.SetSheetRow("Scenarios", "A2", &[]any{nil, nil}))
	})
	a.reprice()
	a.reprice()
	a.wantTable(tab, "A1:"+last+"2")
	a.want("the stale tab", booktest.Cells(t, a.book, tab)[1:], "[[The latest run did not produce this tab. You can delete it.]]")
	a.edit(func(f *excelize.File) { a.ok(f.SetSheetRow("Scenarios", "A2", &[]any{"up", 0.1})) })
	a.reprice()
	a.wantTable(tab, rows)
	a.wantWarnings()
	a.validate()
}

func TestATableOfTheOwnersOwnMakesWayForNewColumns(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	left, right := a.column("+2"), a.column("+3")
	a.set("Results", left+"2", "desk", right+"2", "limit", left+"3", "rates", right+"3", 5e6)
	a.addTable("Results", left+"2:"+right+"3")
	a.crossCheck = true
	a.reprice("K100", "K110", "K90")
	a.wantTable("Results", a.column("+2")+"2:"+a.column("+3")+"3")
	a.wantCalculated(a.book, "Results", a.column("+3")+"3", 5e6)
	a.wantWarnings()
	a.validate()
}

func TestPivotsSlicersNamesAndChartsFollowTheRows(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	last, value := a.column("+0"), a.column("value")
	a.addTable("Results", "A1:"+last+"3")
	a.edit(func(f *excelize.File) {
		for i, source := range []string{"Results!A1:" + last + "3", "Priced"} {
			a.ok(f.AddPivotTable(&excelize.PivotTableOptions{
				DataRange: source, PivotTableRange: fmt.Sprintf("Mine!A%d:C%d", 10*i+1, 10*i+5),
				Rows: []excelize.PivotTableField{{Data: "trade_id"}}, Data: []excelize.PivotTableField{{Data: "value"}},
			}))
		}
		a.ok(f.AddSlicer("Results", &excelize.SlicerOptions{
			Name: "status", Cell: a.column("+2") + "2", TableSheet: "Results", TableName: "Priced",
		}))
		series := []excelize.ChartSeries{{Categories: "Results!$A$2:$A$3", Values: "Results!$" + value + "$2:$" + value + "$3"}}
		for _, tab := range []string{"Results", "Summary", "Mine"} {
			a.ok(f.AddChart(tab, "C20", &excelize.Chart{Type: excelize.Pie, Series: series}))
		}
		for name, cells := range map[string]string{"Ids": "$A$2:$A$3", "First": "$A$2", "Second": "$A$3"} {
			a.ok(f.SetDefinedName(&excelize.DefinedName{Name: name, RefersTo: "Results!" + cells}))
		}
	})
	for _, cache := range []string{"Definition1", "Definition2"} {
		a.editPart(cache, ` refreshOnLoad="true"`, "")
	}
	before, ours := a.book, strings.Count(a.parts("drawings/drawing"), "deskpricer chart")
	a.reprice("K110", "K120", "K90")

	wantText(t, a.parts("pivotCacheDefinition"), `ref="A1:`+last+`4"`, `name="Priced"`)
	a.want("pivots that refresh", strings.Count(a.parts("pivotCacheDefinition"), `refreshOnLoad="1"`), 2)
	a.want("charts of all rows", strings.Count(a.parts("charts/chart"), "Results!$"+value+"$2:$"+value+"$4"), 3)
	a.want("our charts", strings.Count(a.parts("drawings/drawing"), "deskpricer chart"), ours)
	wantText(t, a.parts("workbook.xml"), `"Ids">Results!$A$2:$A$4<`, `"First">Results!$A$4<`, `"Second">Results!#REF!<`)
	slicers, err := booktest.Open(t, a.book).GetSlicers("Results")
	a.ok(err)
	a.want("slicers", len(slicers), 1)
	a.wantWarnings("reference_lost")
	booktest.Validate(t, before, a.book)
}

func TestAPivotOnResultsMakesWayForNewColumns(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.edit(func(f *excelize.File) {
		a.ok(f.AddPivotTable(&excelize.PivotTableOptions{
			DataRange: "Results!A1:" + a.column("+0") + "3", PivotTableRange: "Results!" + a.column("+2") + "2:" + a.column("+3") + "4",
			Rows: []excelize.PivotTableField{{Data: "trade_id"}}, Data: []excelize.PivotTableField{{Data: "value"}},
		}))
	})
	a.set("Results", a.column("+2")+"3", "K90")
	before := a.book
	a.crossCheck = true
	a.reprice("K100", "K110", "K90")
	wantText(t, a.parts("pivotTables/"), `ref="`+a.column("+2")+"2:"+a.column("+3")+`4"`)
	wantText(t, a.parts("pivotCacheDefinition"), `ref="A1:`+a.column("+0")+`4"`)
	a.wantFormula("Results", a.column("+2")+"3", "K90")
	a.wantWarnings()
	booktest.Validate(t, before, a.book)
}

func TestATableOverTheTotalsOnSummaryFollowsThem(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	cells := func(rows int) string {
		return fmt.Sprintf("A%d:E%d", a.lineOfABC()-rows, a.lineOfABC())
	}
	a.addTable("Summary", cells(1))
	a.setTrades(strings.Replace(tradeRow("K80"), "ABC", "AAA", 1), tradeRow("K90"))
	a.reprice()
	a.wantTable("Summary", cells(2))
	a.wantWarnings()
	a.validate()
}

func TestAnArrayBesideATableGrowsAndStaysOutOfIt(t *testing.T) {
	a := newAnalyst(t, "K90", "K100")
	a.addTable("Results", "A1:"+a.column("+0")+"3")
	beside := a.column("+1")
	a.edit(func(f *excelize.File) {
		options := excelize.FormulaOpts{Type: new(excelize.STCellFormulaTypeArray), Ref: new(beside + "2:" + beside + "3")}
		a.ok(f.SetCellFormula("Results", beside+"2", "N2:N3*2", options))
	})
	a.crossCheck = true
	a.reprice("K110", "K100", "K90")
	a.wantTable("Results", "A1:"+a.column("+0")+"4")
	wantText(t, a.parts("worksheets/sheet"), fmt.Sprintf(`<f t="array" ref="%s2:%[1]s4">N2:N4*2</f>`, a.column("+1")))
	a.wantWarnings()
}

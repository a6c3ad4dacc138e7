package reader

import (
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// layoutProblems are the doubts about the tables as a whole.
func (t *tables) layoutProblems(settings *portfolio.Settings) []portfolio.Problem {
	w := t.workbook
	var doubts tables
	formulas := false
	for _, tab := range catalog.Inputs {
		found := t.byTab[tab]
		if found == nil || tab == catalog.Settings {
			continue
		}
		formulas = formulas || found.Formulas > 0
		doubts.warnOfUnitNotes(found)
		for _, layout := range found.Layouts {
			doubts.warnOfRivals(layout)
		}
	}
	if w.Text != nil && w.Text.Guessed {
		doubts.warn("assumed_encoding", portfolio.Cell{},
			"the file is not UTF-8, so it was read as Windows-1252; if names look wrong, save it as CSV UTF-8")
	}
	if formulas && w.XLSX.ManualCalc {
		doubts.warn("manual_calculation", portfolio.Cell{},
			"the workbook is set to manual calculation, so its formulas may be out of date; press F9 in Excel and save")
	}
	for _, tab := range []*catalog.Tab{catalog.Trades, catalog.Market} {
		if found := t.byTab[tab]; found != nil && settings.Origins[catalog.ValuationDate.Name] == "" {
			doubts.warnOfStrayDate(found)
		}
	}
	return doubts.problems
}

func (t *tables) warnOfRivals(layout *table.Layout) {
	for _, c := range layout.Table.Tab.Columns {
		fields := layout.Of(c)
		isGreek := c.Symbol && layout.Table.Tab == catalog.Trades // as Delta and Delta $ are
		if len(fields) < 2 || isGreek || areExpected(c, fields) {
			continue
		}
		outcome := "a row in which they differ is an error"
		if c.Kind == catalog.Label {
			outcome = "the first that is filled is used"
		}
		t.warn("duplicate_column", portfolio.Cell{File: layout.Table.File, Tab: layout.Table.Name, Row: layout.HeaderRow,
			Column: fields[1].Index},
			fmt.Sprintf("columns %s (%s) and %s (%s) both mean %s, and %s; rename or remove one",
				grid.ColumnName(fields[0].Index), fields[0].Header, grid.ColumnName(fields[1].Index), fields[1].Header, c.Name, outcome))
	}
}

// areExpected reports whether an export has reason to give a column twice. Their rows are
// compared all the same.
func areExpected(c *catalog.Column, fields []*table.Field) bool {
	if c == catalog.Expiry { // a date, and the time left to it
		dates := slices.DeleteFunc(slices.Clone(fields), (*table.Field).IsPeriod)
		return len(dates) == 1 || (len(fields) == 2 && literal.Key(fields[0].Header)+literal.Key(fields[1].Header) == "expirymaturity")
	}
	isStyle := func(f *table.Field) bool { return strings.Contains(literal.Key(f.Header), "style") }
	if c == catalog.Product && len(fields) == 2 && isStyle(fields[0]) != isStyle(fields[1]) {
		return true
	}
	isHinted := !slices.ContainsFunc(fields, func(f *table.Field) bool { return f.Ground == table.ByName })
	return c == catalog.Symbol || (isHinted && (c == catalog.Book || c.Kind == catalog.Choice))
}

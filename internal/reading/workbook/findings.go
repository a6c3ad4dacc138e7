package workbook

import (
	"regexp"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
)

// A Problem is one row of an Errors tab.
type Problem struct{ Severity, Cell, TradeID, Message string }

// Problems returns the rows of the Errors tab of a priced workbook.
func (w *File) Problems() ([]Problem, error) {
	g, err := w.OwnTab(catalog.Errors)
	if g == nil || len(g.Rows) == 0 {
		return nil, err
	}
	severity, cell, id, message := columnOf(g, "severity"), columnOf(g, "cell"), columnOf(g, "trade_id"), columnOf(g, "message")
	var problems []Problem
	for i := 1; i < len(g.Rows); i++ {
		text := func(column int) string { return g.At(&g.Rows[i], column).String() }
		if text(severity) != "" { // else it is the owner's
			problems = append(problems, Problem{Severity: text(severity), Cell: text(cell), TradeID: text(id), Message: text(message)})
		}
	}
	return problems, nil
}

// An Assumption is a default or an inference, as Summary words it.
type Assumption struct{ Rows, Text string }

var countOfRows = regexp.MustCompile(`^\d+ rows?$`)

// Assumed returns what the Summary of a priced workbook says was assumed. One of format 1 does not say.
func (w *File) Assumed() (list []Assumption, says bool, err error) {
	g, err := w.OwnTab(catalog.Summary)
	if g == nil {
		return nil, false, err
	}
	for _, title := range []string{catalog.AllAssumedHeading, catalog.AssumedHeading} {
		for i := range g.Rows {
			if column, ok := headingIn(g, &g.Rows[i], title); ok {
				return assumedUnder(g, i, max(column-1, 0)), true, nil // one that is not at the edge stands over the texts
			}
		}
	}
	return nil, false, nil
}

// headingIn looks at the last cell of a row, where no name of the owner's stands by itself.
func headingIn(g *grid.Grid, row *grid.Row, title string) (column int, ok bool) {
	for _, e := range slices.Backward(row.Entries) {
		if c := g.Cell(&e); c.Kind != grid.Empty {
			return int(e.Column), c.Text == title
		}
	}
	return 0, false
}

// assumedUnder reads the counts under a heading, each with the lines of text to its right.
func assumedUnder(g *grid.Grid, heading, column int) (list []Assumption) {
	for i := heading + 1; i < len(g.Rows) && g.Rows[i].Number == g.Rows[i-1].Number+1; i++ {
		count, text := g.At(&g.Rows[i], column).String(), strings.TrimSpace(g.At(&g.Rows[i], column+1).String())
		switch {
		case countOfRows.MatchString(count):
			list = append(list, Assumption{Rows: count, Text: text})
		case count == "" && text != "" && list != nil:
			list[len(list)-1].Text += " " + text
		default:
			return list
		}
	}
	return list
}

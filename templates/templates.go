// Package templates makes blank workbooks, with drop-downs, a Help tab and
// example rows. The examples use tenors, so they price on any date.
package templates

import (
	"io"

	"deskpricer/internal/reporting/author"
)

// A Template is a workbook to start from.
type Template struct {
	Name, Summary string
	build         func() author.Workbook
}

// All returns the templates.
func All() []Template {
	return []Template{
		{"portfolio", "trades, market data, models and settings on separate tabs", portfolio},
		{"flat", "everything on one tab, a row for each trade", flat},
		{"revaluation", "a portfolio with a curve, two currencies, a stress ladder and value at risk, for the daily job", revaluation},
		{"market", "the day's market, for --market or a desk's market folder", market},
		{"calibration", "a model that is fitted to option quotes", calibration},
		{"surface", "a book that is marked to a grid of vols, and a model that is fitted to it", surface},
		{"commodity", "Asians on a mean-reverting price with spikes", commodity},
	}
}

// Write writes the template as an .xlsx file.
func (t Template) Write(out io.Writer) error {
	workbook := t.build()
	return workbook.Write(out)
}

var priceHelp = []string{
	"Replace the example rows with your own. Columns may be moved or deleted, and columns of your own are left alone.",
	"Save, then run:  deskpricer price FILE.xlsx  (or drop the file into the inbox of a running deskpricer watch).",
	"FILE.priced.xlsx comes back with the tabs Summary, Results, Errors and Audit. Your own tabs are not changed.",
}

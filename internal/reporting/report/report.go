// Package report lays out a valuation as tabs, and as CSV.
package report

import (
	"io"
	"time"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/reader"
	"deskpricer/pricing"
)

// A Stamp identifies a run on its Audit tab.
type Stamp struct {
	RunID      string
	Time       time.Time
	User, Host string
	Version    string
	// Inputs are the files that were read, by role: input, market or previous.
	Inputs []StampedFile
}

// A StampedFile is one input of a run.
type StampedFile struct{ Role, Name, SHA256 string }

// A Report is a priced book, ready to be written.
type Report struct {
	book      *reader.Book
	valuation *portfolio.Valuation
	stamp     Stamp
	results   *resultsTable
	notices   int      // how many of the problems came from writing the workbook
	footnotes []string // the texts of those that go at the foot of Summary, where they move no line
}

// New lays out a valuation of the book.
func New(b *reader.Book, v *portfolio.Valuation, stamp Stamp, workers int) *Report {
	return &Report{book: b, valuation: v, stamp: stamp, results: newResultsTable(v, b.Kept, workers)}
}

// Digest is the SHA-256 of the cells of Results, in hex.
func (r *Report) Digest() string { return r.results.digest }

// WriteCSV writes the Results table.
func (r *Report) WriteCSV(out io.Writer) error { return r.results.writeCSV(out) }

// WriteWorkbook writes the input workbook with our tabs in it. What that does to the
// owner's things joins the problems of the valuation.
func (r *Report) WriteWorkbook(out io.Writer) error {
	return r.book.File.Write(out, func(notices []xlsx.Notice) []xlsx.Tab {
		r.warnOf(notices)
		return r.tabs()
	}, r.results.workers)
}

// warnOf puts the notices first among the problems, in place of those of an earlier call.
func (r *Report) warnOf(notices []xlsx.Notice) {
	var warnings []portfolio.Problem
	r.footnotes = nil
	for _, n := range notices {
		if n.OfLines {
			r.footnotes = append(r.footnotes, n.Text)
		}
		warnings = append(warnings, portfolio.Problem{Severity: pricing.Warning, Code: n.Code, Fix: n.Text})
	}
	r.valuation.Problems = append(warnings, r.valuation.Problems[r.notices:]...)
	r.notices = len(notices)
}

func (r *Report) tabs() []xlsx.Tab {
	var tabs []xlsx.Tab
	if r.book.Copied != nil {
		tabs = append(tabs, copyOfText(r.book.Copied))
	}
	s := r.newSummary()
	tabs = append(tabs, s.tab(), r.results.tab(), r.errorsTab())
	if r.valuation.Outcomes != nil {
		tabs = append(tabs, scenarioTab(r.valuation))
	}
	if r.valuation.Previous != nil {
		tabs = append(tabs, explainTab(r.valuation, s.waterfalls))
	}
	if r.valuation.RiskLines != nil {
		tabs = append(tabs, riskTab(r.valuation.RiskLines, s.histograms), historicalTab(r.valuation))
	}
	if r.valuation.Surfaces != nil {
		tabs = append(tabs, surfaceTab(r.valuation))
	}
	if r.valuation.Calibrations != nil {
		tabs = append(tabs, calibrationTab(r.valuation.Calibrations))
	}
	if items := r.book.MarketUsed(); items != nil {
		tabs = append(tabs, marketUsedTab(items))
	}
	if len(r.valuation.Studies) > 0 {
		tabs = append(tabs, convergenceTab(r.valuation.Studies))
	}
	tabs = append(tabs, r.auditTab())
	tabs = append(tabs, r.legendTab(tabs))
	if s.plots.rows != nil {
		tabs = append(tabs, s.plots.tab())
	}
	return tabs
}

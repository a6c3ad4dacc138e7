// Package sheet turns a workbook into a portfolio, and a valuation into tabs.
//
// A bad row is data: it becomes a position with every one of its problems, each with its
// cell and its fix, and stops no other. Only a file with no trades to find is an error.
//
// Open a file, Read it, call Value on the book's Portfolio, and write its Report. To price
// trades that are in no file, use package pricing.
package sheet

import (
	"io"
	"time"

	"deskpricer/internal/reading/reader"
	"deskpricer/internal/reading/workbook"
	"deskpricer/internal/reporting/report"
	"deskpricer/pricing"
)

// A Workbook is an open input file: a real workbook, or delimited text.
type Workbook struct {
	file  *workbook.File
	under *Workbook // an earlier market file
}

// Open tells the kind of file from its content. password is used only if the
// file is encrypted. Its errors are one line for the user.
func Open(name string, data []byte, password string) (*Workbook, error) {
	file, err := workbook.Open(name, data, password)
	if err != nil {
		return nil, err
	}
	return &Workbook{file: file}, nil
}

// Extension is the one that the priced workbook must have.
func (w *Workbook) Extension() string { return w.file.XLSX.Extension() }

// IsText reports whether the file is CSV or the like, which cannot hold tabs.
func (w *Workbook) IsText() bool { return w.file.Text != nil }

// CheckMarket returns what stops the workbook from serving as a market file.
func (w *Workbook) CheckMarket() error { return reader.CheckMarket(w.file) }

// Over returns a market of several files, for Overrides.Market: the values of w prevail over
// those of earlier, which may be nil.
func (w *Workbook) Over(earlier *Workbook) *Workbook {
	if w.under != nil {
		earlier = w.under.Over(earlier)
	}
	return &Workbook{file: w.file, under: earlier}
}

// layers lists the files of a market, the earliest first.
func (w *Workbook) layers() []*workbook.File {
	if w == nil {
		return nil
	}
	return append(w.under.layers(), w.file)
}

// Audit returns the items on the Audit tab of a priced workbook.
func (w *Workbook) Audit() (map[string]string, error) { return w.file.Audit() }

// Prices returns the rows of the Results tab of a priced workbook.
func (w *Workbook) Prices() ([]PricedRow, error) { return w.file.Prices() }

// Edits lists how our tabs differ from those of the original. Saving in Excel or
// LibreOffice, which may keep only 15 digits, and sorting Results are no edits.
func (w *Workbook) Edits(original *Workbook) ([]string, error) { return w.file.Edits(original.file) }

// Overrides are what the command line says. A zero field leaves it to the workbook.
type Overrides struct {
	Date       time.Time
	Method     pricing.Method
	Tolerance  float64
	CrossCheck *bool
	Time       string // of day, as HH:MM
	Currency   string // to report in, such as USD

	Today   time.Time // the valuation date of last resort
	Workers int

	Market   *Workbook // gives the market, over the book's own; for several files, see Over
	Previous *Workbook // an earlier priced workbook, to explain the change from
	// KeepInputs lists each position's inputs, to compare two books by.
	KeepInputs bool
}

// Read reads the input tabs.
func (w *Workbook) Read(o Overrides) (*Book, error) {
	options := reader.Options{
		Date: o.Date, Time: o.Time, Method: o.Method, Tolerance: o.Tolerance, CrossCheck: o.CrossCheck,
		Currency: o.Currency, Today: o.Today, Workers: o.Workers, KeepInputs: o.KeepInputs, Markets: o.Market.layers(),
	}
	if o.Previous != nil {
		options.Previous = o.Previous.file
	}
	read, err := reader.Read(w.file, options)
	if err != nil {
		return nil, err
	}
	return &Book{Portfolio: read.Portfolio, read: read}, nil
}

// A Book is a workbook that has been read.
type Book struct {
	Portfolio *Portfolio

	read *reader.Book
}

// Reading says how the input was read, a line for each tab and topic.
func (b *Book) Reading() []string {
	var lines []string
	for _, r := range b.read.Remarks {
		lines = append(lines, r.Topic+": "+r.Text)
	}
	return lines
}

// Assumed lists each default or inference that moved a number.
func (b *Book) Assumed() []Assumption { return b.read.Assumed }

// Report lays out a valuation of the book.
func (b *Book) Report(v *Valuation, stamp Stamp, workers int) *Report {
	return &Report{report: report.New(b.read, v, stamp, workers)}
}

// A Report is a priced book, ready to be written.
type Report struct{ report *report.Report }

// Digest is the SHA-256 of the cells of Results, in hex.
func (r *Report) Digest() string { return r.report.Digest() }

// WriteCSV writes the Results table.
func (r *Report) WriteCSV(out io.Writer) error { return r.report.WriteCSV(out) }

// WriteWorkbook writes the input workbook with our tabs in it.
func (r *Report) WriteWorkbook(out io.Writer) error { return r.report.WriteWorkbook(out) }

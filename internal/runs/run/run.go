// Package run is one run of one workbook: bytes in; a priced report and its record
// out. The price command, the watcher and replay all go through it.
package run

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"time"

	"deskpricer/internal/memory"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
	"deskpricer/sheet"
)

// A File is an input, held whole so that what is priced is what is hashed.
type File struct {
	Name string // without its folder
	Data []byte
}

// A Request is all that a run depends on.
type Request struct {
	Book       File
	Market     *File  // gives the market, over the book's own
	Markets    []File // further market files, later ones over earlier, and all over Market
	Previous   *File
	Flags      audit.Flags
	Time       time.Time // whose local day is the default valuation date
	ID         string    // empty for a new one
	Password   string
	Machine    portfolio.Machine
	Farm       Farm // nil prices all on this machine
	keepInputs bool
}

// A Farm is other machines that can take a share of a run.
type Farm interface {
	// Share calls do with a Pricer that uses them, and returns those whose prices it gave.
	Share(log *slog.Logger, do func(portfolio.Pricer)) []audit.Worker
}

// MarketFiles lists Market and Markets as one, later ones over earlier.
func (req *Request) MarketFiles() []File {
	if req.Market == nil {
		return req.Markets
	}
	return append([]File{*req.Market}, req.Markets...)
}

// A Run is a book on its way from reading to writing.
type Run struct {
	ID        string
	Workbook  *sheet.Workbook
	Book      *sheet.Book
	Valuation *portfolio.Valuation // once priced
	Seconds   Seconds

	request Request
	record  *audit.Record
	report  *sheet.Report
	lapped  time.Time
}

// Seconds are the times that the stages of a run took.
type Seconds struct {
	Read  float64 `json:"read"`
	Price float64 `json:"price"`
	Write float64 `json:"write"`
}

// NewID returns a run id, which sorts by time: 20271217-093000-k3x9qm2a.
func NewID(at time.Time) string {
	return at.UTC().Format("20060102-150405-") + strings.ToLower(rand.Text()[:8])
}

// lap returns the seconds since the last call.
func (r *Run) lap() float64 {
	start := r.lapped
	r.lapped = time.Now()
	return r.lapped.Sub(start).Seconds()
}

// Read opens and reads the inputs. Its errors are one line for the user.
func Read(req Request) (r *Run, err error) {
	defer recoverTo(&err, req.Machine.Log)
	r = &Run{request: req, lapped: time.Now(), record: req.newRecord()}
	if r.Workbook, err = sheet.Open(req.Book.Name, req.Book.Data, req.Password); err != nil {
		return nil, err
	}
	year, month, day := req.Time.Date()
	o := sheet.Overrides{
		Date: req.Flags.Date, Time: req.Flags.Time, Method: req.Flags.Method, Tolerance: req.Flags.Tolerance, CrossCheck: req.Flags.CrossCheck,
		Currency: req.Flags.Currency, Today: time.Date(year, month, day, 0, 0, 0, 0, time.UTC), Workers: req.Machine.Workers, KeepInputs: req.keepInputs,
	}
	for _, f := range req.MarketFiles() {
		market, err := f.open("the market file", req.Password)
		if err != nil {
			return nil, err
		}
		o.Market = market.Over(o.Market)
	}
	if o.Previous, err = req.Previous.open("the previous workbook", req.Password); err != nil {
		return nil, err
	}
	if r.Book, err = r.Workbook.Read(o); err != nil {
		return nil, err
	}
	memory.Shed(len(r.Book.Portfolio.Positions))
	r.ID = r.record.RunID
	r.Seconds.Read = r.lap()
	return r, nil
}

func (f *File) open(role, password string) (*sheet.Workbook, error) {
	if f == nil {
		return nil, nil
	}
	w, err := sheet.Open(f.Name, f.Data, password)
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", role, f.Name, err)
	}
	return w, nil
}

// CheckMarket returns what stops a file from serving as a market file.
func CheckMarket(f File, password string) error {
	w, err := sheet.Open(f.Name, f.Data, password)
	if err != nil {
		return err
	}
	return w.CheckMarket()
}

// Price values the book.
func (r *Run) Price(ctx context.Context) (err error) {
	defer recoverTo(&err, r.request.Machine.Log)
	machine := r.request.Machine
	value := func(p portfolio.Pricer) {
		machine.Pricer = p
		r.Valuation, err = r.Book.Portfolio.Value(ctx, machine)
	}
	if farm := r.request.Farm; farm != nil {
		r.record.Workers = farm.Share(machine.Log, value)
	} else {
		value(machine.Pricer)
	}
	r.Seconds.Price = r.lap()
	return err
}

// Report lays out the priced book.
func (r *Run) Report() *sheet.Report {
	if r.report == nil {
		stamp := sheet.Stamp{RunID: r.ID, Time: r.record.Time, User: r.record.User, Host: r.record.Host, Version: r.record.Version}
		for _, f := range r.record.Files() {
			stamp.Inputs = append(stamp.Inputs, sheet.StampedFile{Role: f.Role, Name: f.Name, SHA256: f.SHA256})
		}
		r.report = r.Book.Report(r.Valuation, stamp, r.request.Machine.Workers)
	}
	return r.report
}

// A BookError is a failure that lies with the book, so that trying again will not help.
type BookError struct{ Err error }

func (e BookError) Error() string { return e.Err.Error() }

// Write writes the priced workbook. Unless out fails, its error is a BookError.
func (r *Run) Write(out io.Writer) (err error) {
	watched := &watchedWriter{Writer: out}
	defer func() {
		if err != nil && !watched.failed {
			err = BookError{err}
		}
	}()
	defer recoverTo(&err, r.request.Machine.Log)
	return r.Report().WriteWorkbook(watched)
}

type watchedWriter struct {
	io.Writer
	failed bool
}

func (w *watchedWriter) Write(data []byte) (int, error) {
	n, err := w.Writer.Write(data)
	w.failed = w.failed || err != nil
	return n, err
}

// An Outcome is what became of one book: the line that --json prints.
type Outcome struct {
	Input  string `json:"input"`
	Output string `json:"output"`
	RunID  string `json:"run_id"`
	portfolio.Counts
	Seconds Seconds `json:"seconds"`
	Error   string  `json:"error,omitempty"` // why nothing was written
	// BookProblems counts those of no single row, such as a total that is incomplete.
	BookProblems int `json:"book_problems,omitempty"`
	// RemoteTasks counts those that other machines priced. It is nil if none was asked to.
	RemoteTasks *int `json:"remote_tasks,omitempty"`
}

// Finish stops the clock on a run whose output has been written.
func (r *Run) Finish(input, output string) Outcome {
	r.Seconds.Write = r.lap()
	o := r.request.OutcomeOf(r.record, input, output)
	o.Counts, o.BookProblems, o.Seconds = r.Valuation.Counts(), len(r.Valuation.Problems), r.Seconds
	return o
}

// OutcomeOf returns what a record tells of a run of the request.
func (req *Request) OutcomeOf(r *audit.Record, input, output string) Outcome {
	o := Outcome{Input: input, Output: output, RunID: r.RunID, Counts: r.Counts, Error: r.Error, BookProblems: r.BookProblems}
	if req.Farm != nil {
		o.RemoteTasks = new(int)
		for _, w := range r.Workers {
			*o.RemoteTasks += w.Tasks
		}
	}
	return o
}

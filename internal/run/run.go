// Package run is one run of one workbook: bytes in, priced report out. The price
// command, the watcher and replay all go through it.
package run

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"os/user"
	"strings"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/version"
	"deskpricer/pricing"
	"deskpricer/sheet"
)

// A File is an input, held whole so that what is priced is what is hashed.
type File struct {
	Name string // without its folder
	Data []byte
}

// SHA256 returns the hash of the content, in hex.
func (f *File) SHA256() string {
	sum := sha256.Sum256(f.Data)
	return hex.EncodeToString(sum[:])
}

// Flags are the choices on the command line that affect the numbers.
type Flags struct {
	Date       time.Time      `json:"date,omitzero"`
	Method     pricing.Method `json:"method,omitempty"`
	Tolerance  float64        `json:"tolerance,omitempty"`
	CrossCheck *bool          `json:"cross_check,omitempty"`
}

// A Request is all that a run depends on.
type Request struct {
	Book     File
	Flags    Flags
	Time     time.Time // whose local day is the default valuation date
	Password string
	Machine  portfolio.Machine
}

// A Run is a book on its way from reading to writing.
type Run struct {
	ID        string
	Workbook  *sheet.Workbook
	Book      *sheet.Book
	Valuation *portfolio.Valuation // once priced

	request Request
	stamp   sheet.Stamp
}

// NewID returns a run id, which sorts by time: 20271217-093000-k3x9qm.
func NewID(at time.Time) string {
	return at.UTC().Format("20060102-150405-") + strings.ToLower(rand.Text()[:6])
}

// Read opens and reads the inputs. Its errors are one line for the user.
func Read(req Request) (r *Run, err error) {
	defer recoverTo(&err)
	r = &Run{ID: NewID(req.Time), request: req}
	if r.Workbook, err = sheet.Open(req.Book.Name, req.Book.Data, req.Password); err != nil {
		return nil, err
	}
	year, month, day := req.Time.Date()
	r.Book, err = r.Workbook.Read(sheet.Overrides{
		Date: req.Flags.Date, Method: req.Flags.Method, Tolerance: req.Flags.Tolerance, CrossCheck: req.Flags.CrossCheck,
		Today: time.Date(year, month, day, 0, 0, 0, 0, time.UTC), Workers: req.Machine.Workers,
	})
	if err != nil {
		return nil, err
	}
	r.stamp = sheet.Stamp{
		RunID: r.ID, Time: req.Time, User: userName(), Host: hostName(), Version: version.String(),
		Inputs: []sheet.StampedFile{{Role: "input", Name: req.Book.Name, SHA256: req.Book.SHA256()}},
	}
	return r, nil
}

// Price values the book.
func (r *Run) Price(ctx context.Context) (err error) {
	defer recoverTo(&err)
	r.Valuation, err = r.Book.Portfolio.Value(ctx, r.request.Machine)
	return err
}

// Report lays out the priced book.
func (r *Run) Report() *sheet.Report {
	return r.Book.Report(r.Valuation, r.stamp, r.request.Machine.Workers)
}

// recoverTo turns a fault of ours into the failure of one book, so that the other
// books of a batch or a desk go on.
func recoverTo(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error, please report it with this file: %v", cause)
	}
}

func userName() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return os.Getenv("USER")
}

func hostName() string {
	name, _ := os.Hostname() // empty if there is none
	return name
}

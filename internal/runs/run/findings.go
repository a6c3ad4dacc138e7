package run

import (
	"errors"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/workbook"
	"deskpricer/internal/runs/audit"
)

// Findings are what a run told of its input. They come from its stored workbook, as today's
// reader might find otherwise.
type Findings struct {
	Problems    []workbook.Problem
	Assumed     []workbook.Assumption
	SaysAssumed bool // a workbook of format 1 does not
}

// ErrEncrypted is the error of Findings for a workbook that only its password should open.
var ErrEncrypted = errors.New("the workbook is encrypted")

// Findings reads the output of a priced run.
func (a Archive) Findings(r *audit.Record) (f Findings, err error) {
	data, err := a.Get(*r.Output)
	if err != nil {
		return f, err
	}
	if xlsx.IsEncrypted(data) {
		return f, ErrEncrypted
	}
	w, err := workbook.Open(r.Output.Name, data, "")
	if err != nil {
		return f, err
	}
	if f.Problems, err = w.Problems(); err != nil {
		return f, err
	}
	f.Assumed, f.SaysAssumed, err = w.Assumed()
	return f, err
}

// IsEncrypted reports whether a run's book needs a password.
func (a Archive) IsEncrypted(r *audit.Record) bool {
	data, _ := a.Get(r.Input) // whoever reads it next is told of a failure
	return xlsx.IsEncrypted(data)
}

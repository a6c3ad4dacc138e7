package run

import (
	"cmp"
	"errors"
	"fmt"

	"deskpricer/internal/runs/audit"
	"deskpricer/sheet"
)

// An Archive reads the runs in a trail.
type Archive struct {
	audit.Trail
	Password string // for the encrypted ones
	Workers  int    // zero is every core
}

// request rebuilds the request of a recorded run.
func (a Archive) request(r *audit.Record) (Request, error) {
	req := Request{Flags: r.Flags, Time: r.Time, ID: r.RunID, Password: a.Password}
	req.Machine.Workers = a.Workers
	if r.Input.SHA256 == "" {
		return req, fmt.Errorf("the input of run %s was not kept: %s", r.RunID, r.Error)
	}
	var failure error
	get := func(f *audit.File) *File {
		if f == nil {
			return nil
		}
		data, err := a.Get(*f)
		failure = errors.Join(failure, err)
		return &File{Name: f.Name, Data: data}
	}
	req.Book = *get(&r.Input)
	req.Previous = get(r.Previous)
	for _, f := range r.MarketFiles() {
		req.Markets = append(req.Markets, *get(&f))
	}
	return req, failure
}

func (a Archive) output(r *audit.Record) (*sheet.Workbook, error) {
	if r.Output == nil {
		return nil, fmt.Errorf("run %s failed, so it has no results: %s", r.RunID, r.Error)
	}
	data, err := a.Get(*r.Output)
	if err != nil {
		return nil, err
	}
	return sheet.Open(r.Output.Name, data, a.Password)
}

func (a Archive) prices(r *audit.Record) ([]sheet.PricedRow, error) {
	w, err := a.output(r)
	if err != nil {
		return nil, err
	}
	return w.Prices()
}

// A Provenance is where a priced workbook came from.
type Provenance struct {
	File  string `json:"file"`
	RunID string `json:"run_id"`
	// SameFile says that it is the stored output, to the byte.
	SameFile bool     `json:"same_file"`
	Edits    []string `json:"edits"` // to our tabs

	Record *audit.Record `json:"-"`
}

// Trace finds the run that made a priced workbook, and what has been edited since.
func (a Archive) Trace(f File) (*Provenance, error) {
	w, err := sheet.Open(f.Name, f.Data, a.Password)
	if err != nil {
		return nil, err
	}
	items, err := w.Audit()
	if err != nil {
		return nil, err
	}
	p := &Provenance{File: f.Name, RunID: items["run_id"], Edits: []string{}}
	p.Record, err = a.Find(p.RunID)
	if err != nil || p.Record.RunID != p.RunID {
		return nil, fmt.Errorf("it names run %q: %w", p.RunID, cmp.Or(err, audit.ErrNoRun))
	}
	original, err := a.output(p.Record)
	if err != nil {
		return nil, err
	}
	p.SameFile = audit.SHA256(f.Data) == p.Record.Output.SHA256
	if p.SameFile {
		return p, nil
	}
	edits, err := w.Edits(original)
	p.Edits = append(p.Edits, edits...)
	return p, err
}

package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/version"
	"deskpricer/sheet"
)

// An Archive reads the runs in a trail.
type Archive struct {
	audit.Trail
	Password string // for the encrypted ones
}

// request rebuilds the request of a recorded run.
func (a Archive) request(r *audit.Record) (Request, error) {
	req := Request{Flags: r.Flags, Time: r.Time, ID: r.RunID, Password: a.Password}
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
		return &File{f.Name, data}
	}
	req.Book, req.Market, req.Previous = *get(&r.Input), get(r.Market), get(r.Previous)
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

// A Replay is how a run came out the second time.
type Replay struct {
	RunID string `json:"run_id"`
	// SameBuild says that the program and the kind of processor are those of the run.
	SameBuild bool `json:"same_build"`
	// Identical says that every cell of Results is the same to the bit, or that a failed
	// run failed again.
	Identical bool   `json:"identical"`
	Moved     []Move `json:"moved"`
}

// A Move is a price that differs by more than its two error estimates.
type Move struct {
	Row     int      `json:"row"` // of Results
	TradeID string   `json:"trade_id"`
	Was     *float64 `json:"was"` // null if there was no price
	Now     *float64 `json:"now"`
}

// OK reports whether the run is reproduced as well as it can be.
func (r *Replay) OK() bool { return r.Identical || (!r.SameBuild && len(r.Moved) == 0) }

func orNull(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

// Replay prices the stored inputs again.
func (a Archive) Replay(ctx context.Context, record *audit.Record) (*Replay, error) {
	replay := &Replay{RunID: record.RunID, SameBuild: record.Version == version.String() && record.Processor == version.Processor(), Moved: []Move{}}
	req, err := a.request(record)
	if err != nil {
		return nil, err
	}
	r, err := Read(req)
	if replay.Identical = record.Status == audit.Failed && err != nil; replay.Identical {
		return replay, nil
	}
	if err == nil && !replay.SameBuild { // another build's search would stop a little elsewhere
		r.Book.Portfolio.FixFitted(record.Fitted)
	}
	if err == nil {
		err = r.Price(ctx)
	}
	if err != nil {
		return nil, err
	}
	before, err := a.prices(record)
	if err != nil {
		return nil, err
	}
	replay.Identical = r.Report().Digest() == record.ResultsDigest
	none := sheet.PricedRow{Price: math.NaN()}
	for i := range max(len(before), len(r.Valuation.Results)) {
		was, now := none, none
		if i < len(before) {
			was = before[i]
		}
		if results := r.Valuation.Results; i < len(results) {
			now = sheet.PricedRow{TradeID: r.Valuation.Positions[i].ID, Price: results[i].Price, PriceError: results[i].PriceError}
		}
		if math.IsNaN(was.Price) != math.IsNaN(now.Price) || math.Abs(was.Price-now.Price) > was.PriceError+now.PriceError {
			replay.Moved = append(replay.Moved, Move{i + 2, cmp.Or(was.TradeID, now.TradeID), orNull(was.Price), orNull(now.Price)})
		}
	}
	return replay, nil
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
	if p.Record, err = a.Find(p.RunID); err != nil || p.Record.RunID != p.RunID {
		return nil, fmt.Errorf("it names run %q: %w", p.RunID, cmp.Or(err, audit.ErrNoRun))
	}
	original, err := a.output(p.Record)
	if err != nil {
		return nil, err
	}
	if p.SameFile = audit.SHA256(f.Data) == p.Record.Output.SHA256; p.SameFile {
		return p, nil
	}
	edits, err := w.Edits(original)
	p.Edits = append(p.Edits, edits...)
	return p, err
}

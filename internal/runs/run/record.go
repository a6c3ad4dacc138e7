package run

import (
	"cmp"
	"math"
	"os"
	"os/user"
	"sync"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/version"
)

func (f *File) describe() *audit.File {
	if f == nil {
		return nil
	}
	return &audit.File{Name: f.Name, SHA256: audit.SHA256(f.Data), Bytes: int64(len(f.Data))}
}

var userName = sync.OnceValue(func() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return os.Getenv("USER")
})

func (req *Request) newRecord() *audit.Record {
	host, _ := os.Hostname() // empty if there is none
	return &audit.Record{
		RunID: cmp.Or(req.ID, NewID(req.Time)), Time: req.Time.Truncate(time.Second), User: userName(), Host: host,
		Version: version.String(), Processor: version.Processor(), Flags: req.Flags,
		Input: *req.Book.describe(), Market: req.Market.describe(), Previous: req.Previous.describe(),
	}
}

// append stores the inputs, and then the record.
func (req *Request) append(trail audit.Trail, r *audit.Record) error {
	for _, f := range []*File{&req.Book, req.Market, req.Previous} {
		if f != nil && (f != &req.Book || r.Input.SHA256 != "") {
			if _, err := trail.PutBytes(f.Name, f.Data); err != nil {
				return err
			}
		}
	}
	return trail.Append(r)
}

// RecordFailure records a book that could not be priced. One with nil Data was never
// read, and is not stored.
func (req *Request) RecordFailure(trail audit.Trail, source audit.Source, cause error) (*audit.Record, error) {
	r := req.newRecord()
	if r.Source, r.Status, r.Error = source, audit.Failed, cause.Error(); req.Book.Data == nil {
		r.Input.SHA256 = ""
	}
	return r, req.append(trail, r)
}

// Record records a priced run, whose output has been stored.
func (r *Run) Record(trail audit.Trail, source audit.Source, output audit.File) (*audit.Record, error) {
	record, v := r.record, r.Valuation
	record.Source, record.Status, record.Output = source, audit.Priced, &output
	record.Counts, record.ResultsDigest, record.Settings = v.Counts(), r.Report().Digest(), map[string]string{}
	record.Fitted = v.Fitted()
	for _, setting := range v.Settings.List() {
		record.Settings[setting.Name] = setting.Value
	}
	for _, total := range v.Totals(portfolio.ByCurrency) {
		risk := map[string]float64{}
		for m, x := range total.Risk {
			if math.Abs(x) <= math.MaxFloat64 {
				risk[portfolio.RiskNames[m]] = x
			}
		}
		record.Totals = append(record.Totals, audit.Total{Currency: total.Currency, Complete: total.Lacking == [len(total.Lacking)]int{}, Risk: risk})
	}
	return record, r.request.append(trail, record)
}

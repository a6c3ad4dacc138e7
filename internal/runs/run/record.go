package run

import (
	"cmp"
	"math"
	"os"
	"os/user"
	"slices"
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
	r := &audit.Record{
		RunID: cmp.Or(req.ID, NewID(req.Time)), Time: req.Time.Truncate(time.Second), User: userName(), Host: host,
		Version: version.String(), Processor: version.Processor(), Flags: req.Flags,
		Input: *req.Book.describe(), Previous: req.Previous.describe(),
	}
	for _, f := range req.MarketFiles() {
		r.Markets = append(r.Markets, *f.describe())
	}
	if len(r.Markets) > 0 {
		r.Market = &r.Markets[0]
	}
	return r
}

// append stores the inputs, and then the record.
func (req *Request) append(trail audit.Trail, r *audit.Record) error {
	inputs := slices.Clone(req.MarketFiles())
	if r.Input.SHA256 != "" {
		inputs = append(inputs, req.Book)
	}
	if req.Previous != nil {
		inputs = append(inputs, *req.Previous)
	}
	for _, f := range inputs {
		if _, err := trail.PutBytes(f.Name, f.Data); err != nil {
			return err
		}
	}
	return trail.Append(r)
}

// RecordFailure records a book that could not be priced. One with nil Data was never
// read, and is not stored.
func (req *Request) RecordFailure(trail audit.Trail, source audit.Source, cause error) (*audit.Record, error) {
	r := req.newRecord()
	r.Source = source
	r.Status = audit.Failed
	r.Error = cause.Error()
	if req.Book.Data == nil {
		r.Input.SHA256 = ""
	}
	return r, req.append(trail, r)
}

// recordUndelivered follows the run's record, which cannot be changed, with one that says that
// its output never appeared.
func (r *Run) recordUndelivered(trail audit.Trail, cause error) error {
	record := r.request.newRecord()
	record.RunID = NewID(r.request.Time)
	record.Source = r.record.Source
	record.Status = audit.Failed
	record.Error = cause.Error()
	record.Undelivered = r.ID
	return trail.Append(record)
}

// Record records a priced run, whose output has been stored.
func (r *Run) Record(trail audit.Trail, source audit.Source, output audit.File) (*audit.Record, error) {
	record, v := r.record, r.Valuation
	record.Source = source
	record.Status = audit.Priced
	record.Output = &output
	record.Counts = v.Counts()
	record.BookProblems = len(v.Problems)
	record.ResultsDigest = r.Report().Digest()
	record.Fitted = v.Fitted()
	record.Settings = map[string]string{}
	for _, setting := range v.Settings.List() {
		record.Settings[setting.Name] = setting.Value
	}
	totals := v.Totals(portfolio.ByCurrency)
	hasStrays := totals[0].Currency == "" && totals[0].Lacking[portfolio.Value] > 0 // failed rows that may belong in any currency
	for _, total := range totals {
		t := recorded(total)
		t.Complete = t.Complete && !hasStrays
		record.Totals = append(record.Totals, t)
	}
	if v.Settings.ReportingCurrency != "" {
		record.ReportingTotal = new(recorded(v.ReportedTotals(portfolio.ByCurrency)[0]))
	}
	record.ValueAtRisk = valueAtRisk(v)
	return record, r.request.append(trail, record)
}

func valueAtRisk(v *portfolio.Valuation) (totals []audit.Total) {
	for _, l := range v.RiskLines {
		if l.Scope == portfolio.Whole {
			totals = append(totals, audit.Total{Currency: l.Currency, Complete: l.Complete(), Risk: byName([]string{"var", "es"}, []float64{l.VaR, l.ES})})
		}
	}
	return totals
}

func recorded(total *portfolio.Total) audit.Total {
	return audit.Total{
		Currency: total.Currency, Complete: total.Lacking == [len(total.Lacking)]int{}, Risk: byName(portfolio.RiskNames[:], total.Risk[:]),
	}
}

// byName leaves out what is no number, which JSON cannot hold.
func byName(names []string, figures []float64) map[string]float64 {
	named := map[string]float64{}
	for i, x := range figures {
		if math.Abs(x) <= math.MaxFloat64 {
			named[names[i]] = x
		}
	}
	return named
}

// Package audit keeps the trail of runs: a SQLite ledger of records, each holding the
// hash of the one before, and the files of every run under their SHA-256.
//
// The stored format is a promise to users; docs/audit.md describes it.
package audit

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"
	"time"

	"deskpricer/internal/portfolio"
	"deskpricer/pricing"
)

// formatVersion is that of the records that are written, and of a ledger that holds one.
const formatVersion = 5

// A Record is one run. It is stored as JSON, and its hash is that of the stored text,
// so fields can be added without touching older records.
type Record struct {
	Format       int    `json:"format"`
	Seq          int64  `json:"seq"` // from 1
	PreviousHash string `json:"previous_hash"`

	RunID     string    `json:"run_id"`
	Time      time.Time `json:"time"`
	User      string    `json:"user"`
	Host      string    `json:"host"`
	Version   string    `json:"version"`
	Processor string    `json:"processor"`
	Source    Source    `json:"source"`
	Status    Status    `json:"status"`
	Error     string    `json:"error,omitempty"`
	// Workers are the other machines whose prices were used.
	Workers []Worker `json:"workers,omitempty"`
	// Undelivered is an earlier run, on record as priced, whose output then could not be given
	// its name. That is the failure of which this record tells.
	Undelivered string `json:"undelivered,omitempty"`

	Input    File   `json:"input"`
	Market   *File  `json:"market,omitempty"`  // the first of Markets, and all that format 1 has
	Markets  []File `json:"markets,omitempty"` // later ones over earlier
	Previous *File  `json:"previous,omitempty"`
	Output   *File  `json:"output,omitempty"`

	Flags    Flags             `json:"flags"`
	Settings map[string]string `json:"settings,omitempty"`
	portfolio.Counts
	BookProblems   int                           `json:"book_problems,omitempty"` // those of no single row
	Totals         []Total                       `json:"totals,omitempty"`
	ReportingTotal *Total                        `json:"reporting_total,omitempty"` // of all of them, in the reporting currency
	ValueAtRisk    []Total                       `json:"value_at_risk,omitempty"`   // with var and es, for each currency that is reported
	Fitted         map[string]map[string]float64 `json:"fitted,omitempty"`          // by model and parameter
	ResultsDigest  string                        `json:"results_digest,omitempty"`

	// Hash is not part of the stored text.
	Hash string `json:"hash,omitempty"`
}

// A Worker stands for all the workers of one build and one kind of processor.
type Worker struct {
	Version   string `json:"version"`
	Processor string `json:"processor"`
	Tasks     int    `json:"tasks"`
}

// A Source is how a book came to be priced.
type Source string

// The sources.
const (
	FromCommand Source = "price"
	FromInbox   Source = "inbox"
	FromBooks   Source = "books" // revalued when the market changed
)

// A Status says whether a run has an output.
type Status string

// The statuses.
const (
	Priced Status = "priced"
	Failed Status = "failed"
)

// Flags are the choices on the command line that affect the numbers.
type Flags struct {
	Date       time.Time      `json:"date,omitzero"`
	Method     pricing.Method `json:"method,omitempty"`
	Tolerance  float64        `json:"tolerance,omitempty"`
	CrossCheck *bool          `json:"cross_check,omitempty"`
	Time       string         `json:"time,omitempty"`     // of day, as HH:MM
	Currency   string         `json:"currency,omitempty"` // to report in
}

// A File is a stored file.
type File struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"` // empty for one that was too large to keep
	Bytes  int64  `json:"bytes"`
}

// A Total is the risk in one currency, by the names of the columns of Results.
type Total struct {
	Currency string             `json:"currency"`
	Complete bool               `json:"complete"`
	Risk     map[string]float64 `json:"risk"`
}

// A RoleFile is a file with its part in a run: input, market, market_2 and so on,
// previous or output.
type RoleFile struct {
	Role string
	File
}

// MarketFiles lists the run's market files in any format, later ones over earlier.
func (r *Record) MarketFiles() []File {
	if len(r.Markets) == 0 && r.Market != nil {
		return []File{*r.Market}
	}
	return r.Markets
}

// MarketRole is the role of MarketFiles()[i].
func MarketRole(i int) string {
	if i == 0 {
		return "market"
	}
	return "market_" + strconv.Itoa(i+1)
}

// Files lists the record's stored files.
func (r *Record) Files() []RoleFile {
	var files []RoleFile
	add := func(role string, f *File) {
		if f != nil && f.SHA256 != "" {
			files = append(files, RoleFile{Role: role, File: *f})
		}
	}
	add("input", &r.Input)
	for i, f := range r.MarketFiles() {
		add(MarketRole(i), &f)
	}
	add("previous", r.Previous)
	add("output", r.Output)
	return files
}

// StoredName is a name as a record gives it back: JSON replaces bytes that are not UTF-8.
func StoredName(name string) string { return string([]rune(name)) }

// SHA256 returns the hash of data, in hex.
func SHA256(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

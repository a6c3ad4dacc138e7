package web

import (
	"cmp"
	"errors"
	"math"
	"net/http"
	"slices"
	"strings"

	"deskpricer/internal/reading/workbook"
	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
)

const (
	linesOnAPage = 100 // of problems, and of changes
	chartedRuns  = 250
	// comparedAtOnce is the most rows that are compared without being asked for, as both books are read again.
	comparedAtOnce = 20_000
)

var (
	errWaiting = refusal{http.StatusNotFound, "This run is not done yet."}
	errNoRun   = refusal{http.StatusNotFound, "There is no such run in this desk's audit trail."}
)

// find returns the run that the address names, or errWaiting for an upload that is still in the inbox.
func (s *Server) find(r *http.Request) (*audit.Record, error) {
	id := r.PathValue("run")
	record, err := s.archive.Find(id)
	if !errors.Is(err, audit.ErrNoRun) {
		return record, err
	}
	if s.desk.Awaits(id) {
		return nil, errWaiting
	}
	record, err = s.archive.Find(id) // it may have left the inbox since
	if errors.Is(err, audit.ErrNoRun) {
		return nil, errNoRun
	}
	return record, err
}

type runPage struct {
	audit.Listed
	IsEncrypted bool
	Unread      error // why there are no findings
	Findings    run.Findings
	Problems    excerpt[workbook.Problem]

	Last        *audit.Listed // the book's run before this one
	Moves       []move
	IsCompared  bool
	Uncompared  error
	Differences excerpt[run.Difference]
	Tally       string // of the differences
	Charts      []chart
}

// An excerpt is one page of a list.
type excerpt[T any] struct {
	Items            []T
	First, Last, All int   // counted from 1
	Previous, Next   int64 // the numbers of those pages, or 0
}

func excerptOf[T any](all []T, page int64) excerpt[T] {
	pages := int64(max(len(all)-1, 0)/linesOnAPage + 1)
	page = min(max(page, 1), pages)
	start := int(page-1) * linesOnAPage
	end := min(start+linesOnAPage, len(all))
	e := excerpt[T]{Items: all[start:end], First: start + 1, Last: end, All: len(all), Previous: page - 1}
	if page < pages {
		e.Next = page + 1
	}
	return e
}

func (s *Server) runPage(w http.ResponseWriter, r *http.Request) error {
	record, err := s.find(r)
	if errors.Is(err, errWaiting) {
		return s.showWaiting(w, r)
	} else if err != nil {
		return err
	}
	p := &runPage{Listed: audit.Listed{Record: record}}
	if record.Output != nil {
		if err := s.addEarlier(p); err != nil {
			return err
		}
		if err := s.addStored(p, r); err != nil {
			return err
		}
	}
	return s.show(w, r, http.StatusOK, "run", p)
}

func (s *Server) showWaiting(w http.ResponseWriter, r *http.Request) error {
	status := s.desk.Status()
	job := Job{Name: "Your upload", Doing: "waiting its turn"}
	for _, j := range slices.Concat(status.Running, status.Waiting) {
		if j.RunID == r.PathValue("run") {
			job = j
		}
	}
	w.Header().Set("Refresh", "2")
	return s.show(w, r, http.StatusAccepted, "waiting", job)
}

// addEarlier adds what the book's earlier records tell.
func (s *Server) addEarlier(p *runPage) error {
	most := 1
	if p.Source == audit.FromBooks {
		most = chartedRuns - 1
	}
	earlier, err := s.archive.Earlier(p.Record, most)
	if err != nil || earlier == nil {
		return err
	}
	p.Last = &earlier[0]
	p.Moves = movesBetween(p.Last.Record, p.Record)
	if p.Source == audit.FromBooks {
		p.Charts = chartsOf(slices.Concat([]audit.Listed{p.Listed}, earlier))
	}
	return nil
}

// addStored adds what the stored workbooks tell. Those that are encrypted tell nothing, as
// the token is not their password.
func (s *Server) addStored(p *runPage, r *http.Request) error {
	problems, errProblems := wholeNumber(r, "problems")
	changes, errChanges := wholeNumber(r, "changes")
	if err := errors.Join(errProblems, errChanges); err != nil {
		return err
	}
	select {
	case s.reading <- struct{}{}:
		defer func() { <-s.reading }()
	case <-r.Context().Done():
		return r.Context().Err()
	}
	p.Findings, p.Unread = s.archive.Findings(p.Record)
	p.IsEncrypted = errors.Is(p.Unread, run.ErrEncrypted)
	p.Problems = excerptOf(p.Findings.Problems, problems)
	if p.Last == nil || p.Last.Altered || p.Unread != nil {
		return nil
	}
	p.IsCompared = changes > 0 || max(p.Rows, p.Last.Rows) <= comparedAtOnce
	if p.IsCompared {
		var differences []run.Difference
		differences, p.Uncompared = s.compare(p.Last.Record, p.Record)
		slices.SortStableFunc(differences, func(a, b run.Difference) int { return cmp.Compare(weight(&b), weight(&a)) })
		p.Differences, p.Tally = excerptOf(differences, changes), tally(differences)
	}
	return nil
}

func (s *Server) compare(was, now *audit.Record) ([]run.Difference, error) {
	if s.archive.IsEncrypted(was) {
		return nil, run.ErrEncrypted
	}
	return s.archive.Diff(was, now)
}

// weight puts first what is of no trade, and then the trades that have lost or gained a price.
func weight(d *run.Difference) float64 {
	switch {
	case d.TradeID == "":
		return math.Inf(1)
	case math.IsNaN(d.ValueMoved):
		return math.MaxFloat64
	}
	return math.Abs(d.ValueMoved)
}

// tally is like "2 added, 30 changed".
func tally(differences []run.Difference) string {
	counts := map[string]int{}
	for _, d := range differences {
		counts[d.Change]++
	}
	var parts []string
	for _, change := range []string{"added", "removed", "changed"} {
		if counts[change] > 0 {
			parts = append(parts, grouped(counts[change])+" "+change)
		}
	}
	return strings.Join(parts, ", ")
}

// HasSameFiles reports whether the run had the inputs of the one before it.
func (p *runPage) HasSameFiles() bool {
	return p.Input == p.Last.Input && slices.Equal(p.MarketFiles(), p.Last.MarketFiles())
}

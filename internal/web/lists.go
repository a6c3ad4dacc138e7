package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"deskpricer/internal/runs/audit"
	"deskpricer/templates"
)

// How many runs, and how many waiting books, a page shows.
const (
	latestRuns  = 15
	runsOnAPage = 50
	mostWaiting = 20
)

// newest returns some of the runs that a query picks, and whether there are more.
func (s *Server) newest(q query, count int) (runs []audit.Listed, hasMore bool, err error) {
	for r, err := range s.archive.Newest(q.Filter, q.Before) {
		if err != nil || len(runs) == count {
			return runs, true, err
		}
		runs = append(runs, r)
	}
	return runs, false, nil
}

type frontPage struct {
	Status
	MoreWaiting  int
	Runs         []audit.Listed
	HasMore      bool
	TrailTrouble error

	Templates []templates.Template
	MaxUpload int64
}

func (s *Server) frontPage() frontPage {
	p := frontPage{Status: s.desk.Status(), Templates: templates.All(), MaxUpload: s.config.MaxUpload}
	p.MoreWaiting = max(len(p.Waiting)-mostWaiting, 0)
	p.Waiting = p.Waiting[:len(p.Waiting)-p.MoreWaiting]
	p.Runs, p.HasMore, p.TrailTrouble = s.newest(query{}, latestRuns)
	return p
}

func (s *Server) front(w http.ResponseWriter, r *http.Request) error {
	return s.show(w, r, http.StatusOK, "front", s.frontPage())
}

// live is the part of the front page that its script keeps up to date.
func (s *Server) live(w http.ResponseWriter, r *http.Request) error {
	return s.show(w, r, http.StatusOK, "live", s.frontPage())
}

// A query picks runs.
type query struct {
	audit.Filter
	Before int64 // a record's number; 0 is none
}

func queryOf(r *http.Request) (q query, err error) {
	get := func(name string) string { return strings.TrimSpace(r.URL.Query().Get(name)) }
	q.Filter = audit.Filter{Name: get("name"), Date: get("date"), Since: get("since"), Until: get("until")}
	if err := q.Check(); err != nil {
		return q, refusal{http.StatusBadRequest, err.Error()}
	}
	q.Before, err = wholeNumber(r, "before")
	return q, err
}

// wholeNumber reads a parameter of the address. One that is absent is 0.
func wholeNumber(r *http.Request, name string) (int64, error) {
	text := r.URL.Query().Get(name)
	n, _ := strconv.ParseInt(text, 10, 64) // which is 0 for what is no number
	if text != "" && n < 1 {
		return 0, refusal{http.StatusBadRequest, fmt.Sprintf("%s is %q; enter a whole number from 1", name, text)}
	}
	return n, nil
}

// link is the address of the same search, from below another record.
func (q query) link(before int64) string {
	values := url.Values{}
	for name, value := range map[string]string{"name": q.Name, "date": q.Date, "since": q.Since, "until": q.Until} {
		if value != "" {
			values.Set(name, value)
		}
	}
	if before > 0 {
		values.Set("before", strconv.FormatInt(before, 10))
	}
	return (&url.URL{Path: "/runs", RawQuery: values.Encode()}).String()
}

type searchPage struct {
	Query         query
	IsFiltered    bool
	Runs          []audit.Listed
	Newest, Older string // addresses, if there are such pages
}

func (s *Server) search(w http.ResponseWriter, r *http.Request) error {
	q, err := queryOf(r)
	if err != nil {
		return err
	}
	runs, hasMore, err := s.newest(q, runsOnAPage)
	if err != nil {
		return err
	}
	p := searchPage{Query: q, IsFiltered: q != query{}, Runs: runs}
	if q.Before > 0 {
		p.Newest = q.link(0)
	}
	if hasMore {
		p.Older = q.link(runs[len(runs)-1].Seq)
	}
	return s.show(w, r, http.StatusOK, "search", p)
}

// An alteredRun stands in the JSON for a record that cannot be believed.
type alteredRun struct {
	Seq     int64  `json:"seq"`
	RunID   string `json:"run_id"`
	Altered bool   `json:"altered"`
}

// listRuns sends the records as it reads them, as a whole trail may not fit in memory.
func (s *Server) listRuns(w http.ResponseWriter, r *http.Request) error {
	q, err := queryOf(r)
	if err != nil {
		return err
	}
	limit, err := wholeNumber(r, "limit")
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	var sent int64
	separator := "["
	for listed, err := range s.archive.Newest(q.Filter, q.Before) {
		if err != nil && sent == 0 {
			return err
		}
		if err == nil {
			err = sendRun(w, separator, listed)
		}
		if err != nil {
			return errors.Join(errCutShort, err)
		}
		separator = ","
		sent++
		if sent == limit {
			break
		}
	}
	if sent == 0 {
		fmt.Fprintf(w, "[")
	}
	fmt.Fprintln(w, "]")
	return nil
}

func sendRun(w io.Writer, separator string, r audit.Listed) error {
	if _, err := io.WriteString(w, separator); err != nil {
		return err
	}
	if r.Altered {
		return json.NewEncoder(w).Encode(alteredRun{Seq: r.Seq, RunID: r.RunID, Altered: true})
	}
	return json.NewEncoder(w).Encode(r.Record)
}

package web

import (
	"net/http"
	"strings"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/run"
)

// alone runs a check, unless another is running.
func (s *Server) alone(w http.ResponseWriter, check func() error) error {
	select {
	case s.checking <- struct{}{}:
		defer func() { <-s.checking }()
		return check()
	default:
		w.Header().Set("Retry-After", "10")
		return refusal{http.StatusTooManyRequests, "Someone else is verifying or replaying. Try again when that is done."}
	}
}

type verifyPage struct {
	*audit.Verdict
	RunID     string // to go back to
	KnownHead string
}

// verify checks the whole trail, as no record is sounder than the chain that it is in.
func (s *Server) verify(w http.ResponseWriter, r *http.Request) error {
	r.Body = http.MaxBytesReader(w, r.Body, largestForm)
	p := verifyPage{RunID: r.PathValue("run"), KnownHead: strings.TrimSpace(r.PostFormValue("head"))}
	if p.RunID != "" && p.RunID != "last" {
		if isOnRecord, err := s.archive.Has(p.RunID); err == nil && !isOnRecord { // Verify reports a ledger that cannot be read
			return errNoRun
		}
	}
	err := s.alone(w, func() error {
		p.Verdict = s.archive.Verify(p.KnownHead)
		return nil
	})
	if err != nil {
		return err
	}
	if !isBrowser(r) {
		return sendJSON(w, r, http.StatusOK, p.Verdict)
	}
	return s.show(w, r, http.StatusOK, "verify", p)
}

type replayPage struct {
	*run.Replay
	Run   *audit.Record
	Moves excerpt[run.Move]
}

func (s *Server) replay(w http.ResponseWriter, r *http.Request) error {
	record, err := s.find(r)
	if err != nil {
		return err
	}
	if record.Output == nil { // it may be the book that brought the watcher down
		return refusal{http.StatusConflict, "This run failed, so it has no prices to replay."}
	}
	p := replayPage{Run: record}
	err = s.alone(w, func() (err error) {
		p.Replay, err = s.archive.Replay(r.Context(), record)
		return err
	})
	if err != nil {
		return err
	}
	if len(p.Moved) > 0 && s.archive.IsEncrypted(record) {
		return refusal{http.StatusConflict, "The results differ. The book is encrypted, so list its trades with 'deskpricer audit replay'."}
	}
	if !isBrowser(r) {
		return sendJSON(w, r, http.StatusOK, p.Replay)
	}
	p.Moves = excerptOf(p.Moved, 1)
	return s.show(w, r, http.StatusOK, "replay", p)
}

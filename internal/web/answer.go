package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"html/template"
	"io"
	"net/http"
	"strconv"
	"strings"

	"deskpricer/internal/runs/run"
)

var (
	//go:embed pages/*.html
	pageFiles embed.FS
	//go:embed pages/desk.js
	scriptText []byte
	// The style is in each page, as the sign-in page may fetch nothing.
	//
	//go:embed pages/desk.css
	styleText string
)

// styleHash is of the style as a browser reads it, which is without the CRs of a Windows checkout.
var styleHash = func() string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(styleText, "\r\n", "\n")))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}()

// largestForm is in bytes, for any form but that of uploads.
const largestForm = 8 << 10

// A handler returns an error only if it has not begun its answer.
type handler func(http.ResponseWriter, *http.Request) error

// A refusal is an error that is the client's to mend.
type refusal struct {
	status int
	text   string
}

func (r refusal) Error() string { return r.text }

// errCutShort is the exception: the answer has begun, and must not pass for whole.
var errCutShort = errors.New("the answer was cut short")

func (s *Server) handle(do handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		err := run.Guard(s.log, func() error { return do(w, r) })
		if errors.Is(err, errCutShort) {
			panic(http.ErrAbortHandler)
		} else if err != nil {
			s.refuse(w, r, err)
		}
	})
}

func notFound(http.ResponseWriter, *http.Request) error {
	return refusal{http.StatusNotFound, "There is no such page."}
}

func isBrowser(r *http.Request) bool { return strings.Contains(r.Header.Get("Accept"), "text/html") }

// refuse answers with an error: a page for a browser, and JSON for a script.
func (s *Server) refuse(w http.ResponseWriter, r *http.Request, err error) {
	why, isRefusal := errors.AsType[refusal](err)
	if !isRefusal {
		why = refusal{http.StatusInternalServerError, "That failed: " + err.Error()}
	}
	if !isRefusal && r.Context().Err() == nil {
		s.log.Error("a request failed", "route", r.Pattern, "error", err)
	}
	if !isBrowser(r) || s.show(w, r, why.status, "refusal", why.text) != nil {
		_ = sendJSON(w, r, why.status, map[string]string{"error": why.text}) // text always encodes
	}
}

// A frame is what every page is given.
type frame struct {
	Page       any
	Style      template.CSS
	IsSignedIn bool // so there is a way around
	CanSignOut bool
}

func (s *Server) show(w http.ResponseWriter, r *http.Request, status int, name string, page any) error {
	f := frame{Page: page, Style: template.CSS(styleText), IsSignedIn: s.isSignedIn(r)}
	f.CanSignOut = f.IsSignedIn && s.config.Token != ""
	var text bytes.Buffer
	if err := pages().ExecuteTemplate(&text, name, f); err != nil {
		return err
	}
	send(w, r, status, "text/html; charset=utf-8", text.Bytes())
	return nil
}

func sendJSON(w http.ResponseWriter, r *http.Request, status int, value any) error {
	text, err := json.Marshal(value)
	if err == nil {
		send(w, r, status, "application/json", append(text, '\n'))
	}
	return err
}

// send gives a whole answer. After a refusal it hears out a client that is still sending, for as long
// as the read deadline allows: a browser that is cut off shows its own error, and not ours.
func send(w http.ResponseWriter, r *http.Request, status int, kind string, body []byte) {
	connection := http.NewResponseController(w)
	isEarly := status >= http.StatusBadRequest && r.ContentLength != 0
	if isEarly {
		_ = connection.EnableFullDuplex() // or the answer waits for the request's end
		w.Header().Set("Connection", "close")
	}
	w.Header().Set("Content-Type", kind)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_, err := w.Write(body)
	if isEarly && err == nil && connection.Flush() == nil {
		_, _ = io.Copy(io.Discard, r.Body) // the client has its answer
	}
}

func script(w http.ResponseWriter, r *http.Request) error {
	send(w, r, http.StatusOK, "text/javascript; charset=utf-8", scriptText)
	return nil
}

package web

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"strings"
	"time"

	"deskpricer/internal/runs/disk"
)

// formOverhead is room for the boundaries and the headers around the files, in bytes.
const formOverhead = 1 << 20

// A receipt is one file that has been taken.
type receipt struct {
	Name  string `json:"name"`
	RunID string `json:"run_id"`
	URL   string `json:"url"`

	upload Upload
}

// drops takes all of a request's files or none, so that a refused request can be sent again.
func (s *Server) drops(w http.ResponseWriter, r *http.Request) error {
	receipts, err := s.receive(w, r)
	if err == nil {
		err = s.commit(receipts)
	}
	for _, taken := range receipts {
		taken.upload.Release()
	}
	if err != nil {
		return err
	}
	w.Header().Set("Location", receipts[0].URL)
	if isBrowser(r) { // it is led on, as to reload this answer would send the files again
		next := "/"
		if len(receipts) == 1 {
			next = receipts[0].URL
		}
		w.Header().Set("Refresh", "0; url="+next)
		return s.show(w, r, http.StatusAccepted, "taken", receipts)
	}
	return sendJSON(w, r, http.StatusAccepted, map[string]any{"drops": receipts})
}

func (s *Server) commit(receipts []*receipt) (err error) {
	for i, taken := range receipts {
		if taken.RunID, err = taken.upload.Commit(); err != nil {
			return fmt.Errorf("%s, after %d others were taken: %w", taken.Name, i, err)
		}
		taken.URL = "/runs/" + taken.RunID
		s.log.Info("uploaded", "file", taken.Name, "run_id", taken.RunID)
	}
	return nil
}

// receive writes each file to disk as it comes. Even with an error, it returns those that it has.
func (s *Server) receive(w http.ResponseWriter, r *http.Request) (receipts []*receipt, err error) {
	if r.ContentLength-formOverhead > s.config.MaxUpload {
		return nil, s.tooLarge()
	}
	form, err := s.formOf(w, r)
	if err != nil {
		return nil, refusal{http.StatusBadRequest, "Send the book as multipart/form-data, in a field named file."}
	}
	content := &partReader{room: s.config.MaxUpload}
	for {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return receipts, s.badUpload(err)
		}
		if part.FormName() != "file" || part.FileName() == "" {
			continue
		}
		content.part = bufio.NewReader(part)
		taken, err := s.receiveFile(w, part.FileName(), content)
		if err != nil {
			return receipts, err
		}
		receipts = append(receipts, taken)
	}
	if receipts == nil {
		return nil, refusal{http.StatusBadRequest, "No file came. Choose a book first; a script sends it in a field named file."}
	}
	return receipts, nil
}

// formOf reads through a copy of the request, so that a refusal can still hear the client out.
func (s *Server) formOf(w http.ResponseWriter, r *http.Request) (*multipart.Reader, error) {
	limited := *r
	hurried := &hurriedReader{ReadCloser: r.Body, connection: http.NewResponseController(w), stall: s.config.stall, end: time.Now().Add(longestUpload)}
	// Package multipart takes an end among a part's headers for the form's. So the body never ends, but
	// fails; a whole form stops at its closing line before that.
	limited.Body = io.NopCloser(io.MultiReader(http.MaxBytesReader(w, hurried, s.config.MaxUpload+formOverhead), strings.NewReader("\r\n"), noEnd{}))
	return limited.MultipartReader()
}

type noEnd struct{}

func (noEnd) Read([]byte) (int, error) { return 0, io.ErrUnexpectedEOF }

func (s *Server) receiveFile(w http.ResponseWriter, name string, content *partReader) (*receipt, error) {
	name = disk.SafeName(name)
	if _, err := content.part.Peek(1); errors.Is(err, io.EOF) {
		return nil, refusal{http.StatusBadRequest, fmt.Sprintf("Nothing was taken, as %q is empty. Save it, and send it again.", name)}
	}
	upload, err := s.desk.Receive(name, content, s.config.MaxQueue)
	switch {
	case content.failure != nil:
		return nil, s.badUpload(content.failure)
	case errors.Is(err, ErrTemporary):
		return nil, refusal{http.StatusBadRequest, fmt.Sprintf("Nothing was taken: %q is no name for a book, or is that of a lock or "+
			"temporary file. Send the workbook itself, or rename it.", name)}
	case errors.Is(err, ErrQueueFull):
		w.Header().Set("Retry-After", "10")
		return nil, refusal{http.StatusTooManyRequests, fmt.Sprintf("Nothing was taken, as the queue is full: it holds at most %d files. "+
			"Try again when some are done, or start the desk with a larger --web-max-queue.", s.config.MaxQueue)}
	case err != nil:
		return nil, fmt.Errorf("nothing was taken, as the inbox cannot be written: %w", err)
	}
	return &receipt{Name: name, upload: upload}, nil
}

func (s *Server) tooLarge() refusal {
	return refusal{http.StatusRequestEntityTooLarge, fmt.Sprintf("Nothing was taken, as an upload may be at most %s. "+
		"Copy the book into the inbox folder, or start the desk with a larger --web-max-upload.", size(s.config.MaxUpload))}
}

// badUpload words a failure to read the request.
func (s *Server) badUpload(err error) refusal {
	if _, isLarge := errors.AsType[*http.MaxBytesError](err); isLarge {
		return s.tooLarge()
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return refusal{http.StatusRequestTimeout, "Nothing was taken, as the upload stalled. Send it again."}
	}
	return refusal{http.StatusBadRequest, "Nothing was taken, as the upload was cut short or garbled. Send it again."}
}

// A partReader counts the bytes of all of a request's files, and tells the client's failures from the disk's.
type partReader struct {
	part    *bufio.Reader
	room    int64
	failure error
}

func (p *partReader) Read(data []byte) (int, error) {
	n, err := p.part.Read(data)
	p.room -= int64(n)
	if p.room < 0 {
		err = &http.MaxBytesError{}
	}
	if !errors.Is(err, io.EOF) {
		p.failure = err
	}
	return n, err
}

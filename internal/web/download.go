package web

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"mime"
	"net/http"
	"path"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/runs/audit"
	"deskpricer/internal/runs/disk"
	"deskpricer/templates"
)

var workbookTypes = map[string]string{
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.12",
}

// attach has the browser save the answer and never show it. It returns the type of the content.
func attach(w http.ResponseWriter, name string) string {
	name = cmp.Or(disk.SafeName(name), "book")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	return cmp.Or(workbookTypes[strings.ToLower(path.Ext(name))], "application/octet-stream")
}

// download sends one of a run's stored files, if it is as it was stored.
func (s *Server) download(w http.ResponseWriter, r *http.Request) error {
	record, err := s.find(r)
	if err != nil {
		return err
	}
	files, role := record.Files(), r.PathValue("role")
	i := slices.IndexFunc(files, func(f audit.RoleFile) bool { return f.Role == role })
	if i < 0 && role == "output" {
		return refusal{http.StatusNotFound, "This run failed, so it has no priced workbook: " + record.Error}
	} else if i < 0 {
		return refusal{http.StatusNotFound, "This run has no such file."}
	}
	f := files[i].File
	if err := s.archive.Copy(io.Discard, f); err != nil {
		return err
	}
	w.Header().Set("Content-Type", attach(w, f.Name))
	w.Header().Set("Content-Length", strconv.FormatInt(f.Bytes, 10))
	if err := s.archive.Copy(w, f); err != nil {
		return errors.Join(errCutShort, err)
	}
	return nil
}

func blankWorkbook(w http.ResponseWriter, r *http.Request) error {
	for _, t := range templates.All() {
		if t.Name != strings.TrimSuffix(r.PathValue("name"), ".xlsx") {
			continue
		}
		var workbook bytes.Buffer
		if err := t.Write(&workbook); err != nil {
			return err
		}
		send(w, r, http.StatusOK, attach(w, t.Name+".xlsx"), workbook.Bytes())
		return nil
	}
	return refusal{http.StatusNotFound, "There is no such template."}
}

// Package workbook opens an input file, gives its sheets as cells, and writes it again with
// tabs added. It also reads our own tabs back from a priced one.
package workbook

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/formats/delimited"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/formats/xlsx/crypt"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
)

// A File is an open input file: a real workbook, or delimited text.
type File struct {
	Name string
	XLSX *xlsx.Workbook  // for text, a blank one to take a copy of it
	Text *delimited.File // nil for a real workbook
	lock *crypt.Lock     // nil unless the file needed a password
}

// Open tells the kind of file from its content. password is used only if the
// file is encrypted. Its errors are one line for the user.
func Open(name string, data []byte, password string) (w *File, err error) {
	w = &File{Name: name}
	if xlsx.IsEncrypted(data) {
		if data, w.lock, err = xlsx.Decrypt(data, password); err != nil {
			return nil, err
		}
	}
	isText := slices.Contains([]string{".csv", ".tsv", ".txt", ".tab", ""}, strings.ToLower(filepath.Ext(name)))
	if isText && len(data) > 0 && !xlsx.IsContainer(data) {
		if w.Text, err = delimited.Read(data, table.TextScore); err != nil {
			return nil, err
		}
		if data, err = xlsx.Blank(catalog.Trades.Name); err != nil {
			return nil, err
		}
	}
	if w.XLSX, err = xlsx.Open(data); err != nil {
		return nil, err
	}
	w.XLSX.Schemas = schemas
	return w, nil
}

// Write adds the tabs that layOut returns, and encrypts the result if the input was. If there is
// something to tell the owner about the workbook, layOut is called again with it, to show it on a tab.
func (w *File) Write(out io.Writer, layOut func(notices []xlsx.Notice) []xlsx.Tab, workers int) error {
	var told []xlsx.Notice
	if w.lock != nil && w.lock.HadCertificate {
		told = append(told, xlsx.Notice{
			Code: "certificate_dropped",
			Text: "a recovery certificate could also open this workbook; the priced one opens only with the password",
		})
	}
	// Showing a notice moves rows of Summary, which may call for another, or outdate a cell that one names.
	const mostRewordings = 3
	for round := 0; ; round++ {
		graft, err := w.XLSX.Plan(layOut(told), workers)
		if err != nil {
			return err
		}
		before := len(told)
		if round < mostRewordings { // lines that seemed to move may be back in place, now that the other notices show
			told = slices.DeleteFunc(told, func(t xlsx.Notice) bool { return t.OfLines && !slices.ContainsFunc(graft.Notices, t.SameKind) })
		}
		settled := len(told) == before
		for _, n := range graft.Notices {
			i := slices.IndexFunc(told, n.SameKind)
			if i < 0 {
				told, settled = append(told, n), false
			} else if told[i] != n && round < mostRewordings {
				told[i], settled = n, false
			}
		}
		if settled {
			return w.write(out, graft)
		}
	}
}

func (w *File) write(out io.Writer, graft *xlsx.Graft) error {
	if w.lock == nil {
		return graft.Write(out)
	}
	var plain bytes.Buffer
	if err := graft.Write(&plain); err != nil {
		return err
	}
	_, err := out.Write(w.lock.Seal(plain.Bytes()))
	return err
}

// Source reads a whole sheet.
func (w *File) Source(s *xlsx.Sheet) (table.Source, error) {
	if w.Text != nil {
		return table.Source{Grid: w.Text.Grid, Name: s.Name}, nil
	}
	g, err := s.Cells()
	if err != nil {
		return table.Source{}, err
	}
	g.DistrustZeros = g.Formulas > 0 && g.NonzeroFormulas == 0 && w.XLSX.NeverCalculated()
	return table.Source{Grid: g, Name: s.Name, Date1904: w.XLSX.Date1904}, nil
}

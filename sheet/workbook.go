// Package sheet turns a workbook into a portfolio, and a valuation into tabs.
//
// A bad row is data: it becomes a position with every one of its problems, each
// with its cell and its fix, and stops no other. Only a file with no trades to
// find is an error. Tabs and columns are listed in the internal package catalog,
// cells are interpreted by table, and mathematics belongs to pricing.
//
// What is exported here serves the deskpricer command; other programs want
// package pricing.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"deskpricer/internal/formats/delimited"
	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
)

// A Workbook is an open input file: a real workbook, or delimited text.
type Workbook struct {
	name     string
	xlsx     *xlsx.Workbook // for text, a blank one to take a copy of it
	text     *delimited.File
	password string // set only if the file was encrypted
}

// Open tells the kind of file from its content. password is used only if the
// file is encrypted. Its errors are one line for the user.
func Open(name string, data []byte, password string) (w *Workbook, err error) {
	w = &Workbook{name: name}
	if xlsx.IsEncrypted(data) {
		if data, err = xlsx.Decrypt(data, password); err != nil {
			return nil, err
		}
		w.password = password
	}
	if isText := slices.Contains([]string{".csv", ".tsv", ".txt", ".tab", ""}, strings.ToLower(filepath.Ext(name))); isText && len(data) > 0 && !xlsx.IsContainer(data) {
		if w.text, err = delimited.Read(data, func(g *grid.Grid) int { return max(table.Score(g, catalog.Trades), table.Score(g, catalog.Market)) }); err != nil {
			return nil, err
		}
		if data, err = xlsx.Blank(catalog.Trades.Name); err != nil {
			return nil, err
		}
	}
	if w.xlsx, err = xlsx.Open(data); err != nil {
		return nil, err
	}
	return w, nil
}

// Extension is the one that the priced workbook must have.
func (w *Workbook) Extension() string { return w.xlsx.Extension() }

// IsText reports whether the file is CSV or the like, which cannot hold tabs.
func (w *Workbook) IsText() bool { return w.text != nil }

// write adds the tabs, and encrypts the result if the input was.
func (w *Workbook) write(out io.Writer, tabs []xlsx.Tab, workers int) error {
	if w.password == "" {
		return w.xlsx.Graft(out, tabs, workers)
	}
	var plain bytes.Buffer
	if err := w.xlsx.Graft(&plain, tabs, workers); err != nil {
		return err
	}
	data, err := xlsx.Encrypt(plain.Bytes(), w.password)
	if err != nil {
		return err
	}
	_, err = out.Write(data)
	return err
}

// source reads a whole sheet.
func (w *Workbook) source(s *xlsx.Sheet) (table.Source, error) {
	if w.text != nil {
		return table.Source{Grid: w.text.Grid, Name: s.Name}, nil
	}
	g, err := s.Cells()
	if err != nil {
		return table.Source{}, err
	}
	g.DistrustZeros = g.Formulas > 0 && g.NonzeroFormulas == 0 && w.xlsx.NeverCalculated()
	return table.Source{Grid: g, Name: s.Name, Date1904: w.xlsx.Date1904}, nil
}

const tradesHeaderFix = "give the trades a header row with option_type, strike and expiry, or start from 'deskpricer template portfolio'"

var errNoTrades = errors.New("no table of trades found; " + tradesHeaderFix)

func errNoHeader(tab string) error {
	return fmt.Errorf("no header found in the first %d filled rows of tab %q; %s", table.HeadRows, tab, tradesHeaderFix)
}

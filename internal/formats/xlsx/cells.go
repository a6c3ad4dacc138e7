package xlsx

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xmlscan"
	"deskpricer/internal/parallel"
)

// Cells reads the whole tab. A chart or macro sheet has no cells.
func (s *Sheet) Cells() (*grid.Grid, error) { return s.read(math.MaxInt, nil) }

// Head reads the first rows that hold something.
func (s *Sheet) Head(rows int) (*grid.Grid, error) { return s.read(rows, nil) }

func (s *Sheet) read(maxRows int, hooks *cellHooks) (*grid.Grid, error) {
	if !s.worksheet {
		return &grid.Grid{}, nil
	}
	go parallel.Try(func() { _, _ = s.book.shared() }) //nolint:errcheck // only a head start: the call below gets the result, or the panic
	r := cellReader{formats: s.book.formats, struck: s.book.struck, survey: newFormulaSurvey(), hooks: hooks}
	if s.Role == "" {
		r.ourWords = s.book.words()
	}
	g, err := r.read(s, maxRows)
	shared, sharedErr := s.book.shared()
	err = cmp.Or(err, sharedErr)
	if err == nil && r.sharedNeeded > len(shared) {
		err = fmt.Errorf("it uses shared string %d of %d", r.sharedNeeded, len(shared))
	}
	if err != nil {
		return nil, damaged(fmt.Errorf("tab %q: %w", s.Name, err))
	}
	g.Shared = shared
	if len(g.Rows) < maxRows {
		r.survey.nonzero = g.NonzeroFormulas
		s.formulas = r.survey
	}
	return g, nil
}

// A cellReader turns the XML of one worksheet into a grid.
type cellReader struct {
	grid.Builder
	formats []grid.Format
	struck  []bool

	row, column  int
	value, code  []byte       // of the current cell, and of its formula
	arrays       []grid.Range // array formulas that reach the current row
	sharedNeeded int
	survey       *formulaSurvey
	ourWords     [][]byte
	hooks        *cellHooks // nil, but for a tab of ours
	recent       [recentColumns]recentNumber
	slowly       bool // without the fast path, to test that
	err          error
}

func (r *cellReader) read(sheet *Sheet, maxRows int) (*grid.Grid, error) {
	part, err := sheet.book.open(sheet.part)
	if err != nil {
		return nil, err
	}
	if maxRows == math.MaxInt && sheet.book.byName[partKey(sheet.part)].UncompressedSize64 > 1<<20 {
		var stop func()
		part, stop = parallel.ReadAhead(part)
		defer stop()
	}
	s := xmlscan.NewScanner(part)
	for r.err == nil && r.RowCount() < maxRows && s.Next() {
		if r.outline(s) || s.Kind != xmlscan.Start {
			continue
		}
		switch string(s.Name) {
		case "c":
			r.readCell(s)
			r.readPlainCells(s)
		case "row":
			r.startRow(s)
			r.readPlainCells(s)
		case "mergeCell":
			if block, ok := parseRange(s.Attr("ref")); ok {
				r.Merge(block)
			}
		case "worksheet", "sheetData", "mergeCells":
		default:
			s.Skip()
		}
	}
	if err := cmp.Or(s.Err(), r.err); err != nil {
		return nil, err
	}
	return r.Finish()
}

// outline copies a token that lies outside the rows, if that is wanted, and reports whether it has been dealt with.
func (r *cellReader) outline(s *xmlscan.Scanner) bool {
	switch {
	case r.hooks == nil || r.hooks.outline == nil:
	case string(s.Name) == "worksheet" && s.Kind != xmlscan.Text:
		*r.hooks.outline = append(*r.hooks.outline, s.Source()...)
	case s.Kind == xmlscan.Start && s.Depth() == 2 && string(s.Name) != "sheetData":
		*r.hooks.outline = s.AppendSource(*r.hooks.outline)
		return true
	}
	return false
}

func (r *cellReader) startRow(s *xmlscan.Scanner) {
	number, ok := parseIndex(s.Attr("r"))
	if !ok {
		number = r.row + 1
	}
	hidden := s.Attr("hidden")
	r.beginRow(number, string(hidden) == "1" || string(hidden) == "true")
}

func (r *cellReader) beginRow(number int, hidden bool) {
	r.row, r.column = number, -1
	r.StartRow(number, hidden)
	r.arrays = slices.DeleteFunc(r.arrays, func(a grid.Range) bool { return a.Bottom < number })
	r.err = cmp.Or(r.err, r.Err())
}

// cellType is the t attribute of a cell.
type cellType uint8

const (
	numberCell cellType = iota
	sharedCell
	stringCell
	boolCell
	errorCell
	isoDateCell
)

func typeOfCell(t []byte) cellType {
	switch string(t) {
	case "s":
		return sharedCell
	case "str", "inlineStr":
		return stringCell
	case "b":
		return boolCell
	case "e":
		return errorCell
	case "d":
		return isoDateCell
	}
	return numberCell
}

// moveTo steps to the cell with that reference, or to the next if it has none.
func (r *cellReader) moveTo(ref []byte) {
	row, column, ok := parseCell(ref)
	if !ok {
		row, column = max(r.row, 1), r.column+1
	}
	if row != r.row {
		r.beginRow(row, false)
	}
	r.column = column
}

func (r *cellReader) readCell(s *xmlscan.Scanner) {
	r.moveTo(s.Attr("r"))
	kind := typeOfCell(s.Attr("t"))
	style, _ := parseIndex(s.Attr("s"))
	if r.hooks != nil {
		r.hooks.startCell(s)
	}
	var stored, formula bool
	r.value = r.value[:0]
	for depth := s.Depth(); s.Next() && s.Depth() >= depth; {
		if s.Kind != xmlscan.Start {
			continue
		}
		switch string(s.Name) {
		case "v":
			r.value = s.AppendContent(r.value[:0])
			stored = true
			if kind == stringCell {
				r.value = unescapeBytes(r.value)
			}
		case "is":
			r.value, stored, kind = appendRichText(r.value[:0], s), true, stringCell
		case "f":
			formula = true
			r.readFormula(s)
		default:
			s.Skip()
		}
	}
	r.store(kind, style, r.value, stored, formula)
}

func (r *cellReader) readFormula(s *xmlscan.Scanner) {
	const maxArrays = 1000
	kind, index := string(s.Attr("t")), string(s.Attr("si"))
	block, ok := parseRange(s.Attr("ref"))
	if ok && (kind == "array" || (kind == "dataTable" && r.hooks != nil)) && len(r.arrays) < maxArrays {
		r.arrays = append(r.arrays, block)
	}
	r.code = s.AppendContent(r.code[:0])
	addTabsNamed(r.survey.refersTo, r.code)
	if r.hooks != nil {
		r.hooks.noteFormula(spot{row: r.row, column: r.column}, kind, block, index, string(r.code))
	}
	if kind != "shared" {
		block = grid.Range{}
	}
	r.survey.noteMention(r.code, spot{row: r.row, column: r.column}, block, r.ourWords)
}

func (r *cellReader) store(kind cellType, style int, value []byte, stored, formula bool) {
	for _, a := range r.arrays {
		formula = formula || a.Contains(r.row, r.column)
	}
	if kind != stringCell {
		value = bytes.TrimSpace(value)
		stored = len(value) > 0
	}
	if h := r.hooks; h != nil {
		at := spot{row: r.row, column: r.column}
		h.current = storedCell{spot: at, style: style, kind: kind, value: value, calculated: formula, code: h.current.code}
		h.cell(&h.current)
		h.current.code = nil
		if h.noGrid {
			return
		}
	}
	switch {
	case !stored && formula:
		r.Add(r.column, grid.Uncalculated, grid.General, 0, nil, true)
	case len(value) == 0:
	case kind == numberCell:
		r.storeNumber(style, value, formula)
	case kind == sharedCell:
		index, ok := parseIndex(value)
		if !ok {
			r.err = fmt.Errorf("cell %s has a bad string index", grid.CellName(r.row, r.column))
		}
		r.sharedNeeded = max(r.sharedNeeded, index+1)
		r.AddShared(r.column, uint32(index))
	case kind == boolCell:
		number := 1.0
		if string(value) == "0" || string(value) == "false" {
			number = 0
		}
		r.Add(r.column, grid.Bool, grid.General, number, nil, formula)
	case kind == errorCell:
		r.Add(r.column, grid.Error, grid.General, 0, value, formula)
	default: // an ISO date is read like the same text
		r.Add(r.column, grid.Text, grid.General, 0, value, formula)
	}
	if style < len(r.struck) && r.struck[style] {
		r.Strike(r.column)
	}
}

func (r *cellReader) storeNumber(style int, value []byte, formula bool) {
	number, err := r.recent[r.column%recentColumns].parse(value)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		r.Add(r.column, grid.Text, grid.General, 0, value, formula)
		return
	}
	format := grid.General
	if style < len(r.formats) {
		format = r.formats[style]
	}
	r.Add(r.column, grid.Number, format, number, nil, formula)
}

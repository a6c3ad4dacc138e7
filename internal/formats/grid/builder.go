package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Builder fills a Grid, row by row.
type Builder struct {
	grid     Grid
	row      Row
	chunk    []Entry // the current row's entries are at its end
	rowStart int
	cells    int
	texts    TextStore
	recent   [64]keptNumber // by column
	unsorted bool
	err      error
}

// Err returns the first limit that was passed.
func (b *Builder) Err() error { return cmp.Or(b.err, b.texts.Err()) }

// RowCount is the number of finished rows that hold something.
func (b *Builder) RowCount() int { return len(b.grid.Rows) }

// StartRow ends the current row and begins another.
func (b *Builder) StartRow(number int, hidden bool) {
	b.endRow()
	if number < 1 || number > MaxRows {
		b.err = cmp.Or(b.err, fmt.Errorf("row %d is past the limit of %d rows", number, MaxRows))
	}
	b.unsorted = b.unsorted || number <= b.row.Number
	b.row = Row{Number: number, Hidden: hidden}
}

func (b *Builder) endRow() {
	if b.rowStart < len(b.chunk) {
		b.row.Entries = b.chunk[b.rowStart:len(b.chunk):len(b.chunk)]
		if rows := b.grid.Rows; len(rows) == cap(rows) { // append grows a long slice by too little
			b.grid.Rows = slices.Grow(rows, len(rows))
		}
		b.grid.Rows, b.rowStart = append(b.grid.Rows, b.row), len(b.chunk)
	}
}

// Add stores a cell in the current row. The text of a Text or an Error is copied.
func (b *Builder) Add(column int, kind Kind, format Format, number float64, text []byte, formula bool) {
	e := Entry{kind: kind, flags: uint8(format)}
	if kind == Text || kind == Error {
		e.index = uint32(len(b.grid.texts))
		b.grid.texts = append(b.grid.texts, b.texts.Keep(text))
	} else {
		e.index = b.keepNumber(column, number)
	}
	if formula {
		e.flags |= isFormula
		b.grid.Formulas++
		if number != 0 || kind == Text || kind == Error {
			b.grid.NonzeroFormulas++
		}
	}
	b.add(column, e)
}

const numberBlock = 1 << 16

// A keptNumber is the last of a column, which the next often repeats.
type keptNumber struct {
	bits   uint64
	index  uint32
	isKept bool
}

func (b *Builder) keepNumber(column int, x float64) (index uint32) {
	recent, g := &b.recent[uint(column)%uint(len(b.recent))], &b.grid
	if recent.isKept && recent.bits == math.Float64bits(x) {
		return recent.index
	}
	if g.numbers == nil {
		g.numbers = make([][]float64, 1)
	} else if len(g.numbers[len(g.numbers)-1]) == numberBlock {
		g.numbers = append(g.numbers, make([]float64, 0, numberBlock))
	}
	last := len(g.numbers) - 1
	*recent = keptNumber{bits: math.Float64bits(x), index: uint32(last*numberBlock + len(g.numbers[last])), isKept: true}
	g.numbers[last] = append(g.numbers[last], x)
	return recent.index
}

// AddShared stores a cell whose text is Grid.Shared[index].
func (b *Builder) AddShared(column int, index uint32) {
	b.add(column, Entry{index: index, kind: Text, flags: isShared})
}

func (b *Builder) add(column int, e Entry) {
	if b.cells++; b.cells > MaxCells {
		b.err = cmp.Or(b.err, fmt.Errorf("more cells than the limit of %d", MaxCells))
	}
	if column >= MaxColumns || len(b.chunk)-b.rowStart == MaxColumns {
		b.err = cmp.Or(b.err, fmt.Errorf("row %d is past the limit of %d columns", b.row.Number, MaxColumns))
	}
	if b.err != nil {
		return
	}
	if len(b.chunk) == cap(b.chunk) {
		begun := b.chunk[b.rowStart:]
		b.chunk, b.rowStart = append(make([]Entry, 0, min(2*cap(b.chunk)+256, 4*MaxColumns)), begun...), 0
	}
	e.Column = uint16(column)
	if b.rowStart < len(b.chunk) && b.chunk[len(b.chunk)-1].Column >= e.Column {
		b.unsorted = true
	}
	b.chunk = append(b.chunk, e)
}

// Strike marks the cell in that column as struck through, if it was the last to be stored.
func (b *Builder) Strike(column int) {
	if last := len(b.chunk) - 1; last >= b.rowStart && int(b.chunk[last].Column) == column {
		b.chunk[last].flags |= isStruck
		b.grid.HasStruck = true
	}
}

// Merge records a block of merged cells.
func (b *Builder) Merge(r Range) {
	if len(b.grid.Merges) < MaxRows {
		b.grid.Merges = append(b.grid.Merges, r)
	}
}

// Finish returns the grid.
func (b *Builder) Finish() (*Grid, error) {
	b.endRow()
	if err := b.Err(); err != nil {
		return nil, err
	}
	if b.unsorted {
		if err := b.grid.sort(); err != nil {
			return nil, err
		}
	}
	return &b.grid, nil
}

// sort puts rows and cells in order. Two values for one cell are an error,
// because programs disagree on which of them counts.
func (g *Grid) sort() error {
	slices.SortStableFunc(g.Rows, func(a, b Row) int { return a.Number - b.Number })
	rows := g.Rows[:0]
	for _, row := range g.Rows {
		if last := len(rows) - 1; last >= 0 && rows[last].Number == row.Number {
			rows[last].Entries = append(rows[last].Entries, row.Entries...)
		} else {
			rows = append(rows, row)
		}
	}
	g.Rows = rows
	for _, row := range rows {
		slices.SortFunc(row.Entries, func(a, b Entry) int { return int(a.Column) - int(b.Column) })
		for i, e := range row.Entries[1:] {
			if e.Column == row.Entries[i].Column {
				return fmt.Errorf("cell %s is stored twice", CellName(row.Number, int(e.Column)))
			}
		}
	}
	return nil
}

// A TextStore makes strings out of a few large allocations, within the limits.
type TextStore struct {
	arena strings.Builder
	total int
	err   error
}

// Err returns the first limit that was passed.
func (t *TextStore) Err() error { return t.err }

// Keep returns text as a string.
func (t *TextStore) Keep(text []byte) string {
	const perString = 16
	if len(text) > MaxCellLength && utf8.RuneCount(text) > MaxCellLength {
		t.err = cmp.Or(t.err, fmt.Errorf("a cell is longer than the limit of %d characters", MaxCellLength))
	}
	if t.total += len(text) + perString; t.total > MaxTextBytes {
		t.err = cmp.Or(t.err, errTooMuchText)
	}
	if t.err != nil {
		return ""
	}
	if t.arena.Cap()-t.arena.Len() < len(text) {
		t.arena = strings.Builder{}
		t.arena.Grow(max(len(text), min(t.total, 256<<10)))
	}
	t.arena.Write(text)
	return t.arena.String()[t.arena.Len()-len(text):]
}

var errTooMuchText = errors.New("more text than the limit of 512 MB")

// Package grid holds the typed cells of one tab, whether it came from a workbook
// or from delimited text. It knows nothing of what the cells mean.
package grid

import (
	"fmt"
	"sort"
	"strconv"
	"strings"
	"unicode"
)

// Limits on one tab. The first three are Excel's own.
const (
	MaxRows       = 1 << 20
	MaxColumns    = 1 << 14
	MaxCellLength = 32767
	MaxCells      = 50_000_000
	MaxTextBytes  = 512 << 20
)

// A Kind is the type of a cell's value.
type Kind uint8

// The kinds.
const (
	Empty Kind = iota
	Number
	Text
	Bool         // Number is 0 or 1
	Error        // Text is the code, such as #N/A
	Uncalculated // a formula with no stored value
)

// A Format is what a number format says about a number's meaning.
type Format uint8

// The formats.
const (
	General     Format = iota
	Percent            // 0.2 shows as 20%
	PercentSign        // 20 shows as 20%, by a quoted sign
	BasisPoints        // 25 shows as 25bp
	Date               // a day count from the workbook's epoch

	// The rest show the number as it is, beside a unit that counts only in some columns.
	Days
	Weeks
	Months
	Years
	UnclearPeriod    // business days, hours, or more than one period
	MonthsOrMillions // a small m
	Multiple         // 5 shows as 5k, or 5bn
	Money
)

// IsRelative reports whether the number shows as a percentage or in basis points.
func (f Format) IsRelative() bool { return f == Percent || f == PercentSign || f == BasisPoints }

// A Cell is one value.
type Cell struct {
	Kind   Kind
	Format Format
	Number float64
	Text   string // as typed; Kind is Empty if it is only white space
}

// String returns the value for a message or an identifier.
func (c Cell) String() string {
	switch c.Kind {
	case Number:
		if size := max(c.Number, -c.Number); size < 1e-6 || size >= 1e21 {
			return strconv.FormatFloat(c.Number, 'g', -1, 64)
		}
		return strconv.FormatFloat(c.Number, 'f', -1, 64)
	case Bool:
		return strings.ToUpper(strconv.FormatBool(c.Number != 0))
	case Empty, Uncalculated:
		return ""
	case Text, Error:
	}
	return Trim(c.Text)
}

// Trim removes white space, also the kinds that cannot be seen, from both ends.
func Trim(text string) string {
	if text == "" || (text[0] > ' ' && text[0] < 0x80 && text[len(text)-1] > ' ' && text[len(text)-1] < 0x80) {
		return text
	}
	return strings.TrimFunc(text, func(r rune) bool { return r == 0 || unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// An Entry is a stored cell. It holds no pointer, so millions cost the garbage
// collector nothing.
type Entry struct {
	index  uint32 // of its text, or else of its number
	Column uint16 // from 0
	kind   Kind
	flags  uint8 // the Format, and the bits below
}

const (
	formatMask = 0x0f
	isShared   = 0x10
	isFormula  = 0x20
	isStruck   = 0x40
)

// IsStruck reports whether the cell's font has a line through it.
func (e *Entry) IsStruck() bool { return e.flags&isStruck != 0 }

// A Row is a row with at least one stored cell.
type Row struct {
	Number  int // from 1
	Hidden  bool
	Entries []Entry // by rising column
}

// A Range is a block of cells. Rows count from 1 and columns from 0.
type Range struct{ Top, Left, Bottom, Right int }

// Contains reports whether the cell is in the range.
func (r Range) Contains(row, column int) bool {
	return r.Top <= row && row <= r.Bottom && r.Left <= column && column <= r.Right
}

// A Grid is one tab.
type Grid struct {
	Rows   []Row // by rising number
	Merges []Range
	Shared []string // the workbook's shared strings

	// Formulas counts the formula cells, and NonzeroFormulas those whose stored
	// value is anything but 0.
	Formulas, NonzeroFormulas int
	// DistrustZeros makes a formula whose stored value is 0 read as Uncalculated.
	DistrustZeros bool
	// HasStruck says that some cell is struck through.
	HasStruck bool

	texts   []string
	numbers [][]float64 // in blocks of numberBlock, so that a long list is never copied
}

// Cell returns the value of an entry.
func (g *Grid) Cell(e *Entry) Cell {
	c := Cell{Kind: e.kind, Format: Format(e.flags & formatMask)}
	switch {
	case e.flags&isShared != 0:
		c.Text = g.Shared[e.index]
	case e.kind == Text || e.kind == Error:
		c.Text = g.texts[e.index]
	default:
		c.Number = g.numbers[e.index/numberBlock][e.index%numberBlock]
		if g.DistrustZeros && e.flags&isFormula != 0 && c.Number == 0 {
			c.Kind = Uncalculated
		}
	}
	if c.Kind == Text && Trim(c.Text) == "" {
		c.Kind = Empty
	}
	return c
}

// At returns the cell of a row in that column.
func (g *Grid) At(row *Row, column int) Cell {
	entries := row.Entries
	i := column - int(entries[0].Column) // where it is if there are no gaps
	if i < 0 || i >= len(entries) || int(entries[i].Column) != column {
		i = sort.Search(len(entries), func(i int) bool { return int(entries[i].Column) >= column })
	}
	if i < len(entries) && int(entries[i].Column) == column {
		return g.Cell(&entries[i])
	}
	return Cell{}
}

// Row returns the row with that number, or nil.
func (g *Grid) Row(number int) *Row {
	if i := sort.Search(len(g.Rows), func(i int) bool { return g.Rows[i].Number >= number }); i < len(g.Rows) && g.Rows[i].Number == number {
		return &g.Rows[i]
	}
	return nil
}

// ColumnName returns the letters of a column: A for 0.
func ColumnName(column int) string { return string(AppendColumnName(nil, column)) }

// AppendColumnName appends the letters of a column to dst.
func AppendColumnName(dst []byte, column int) []byte {
	if column >= 26 {
		dst = AppendColumnName(dst, column/26-1)
	}
	return append(dst, byte('A'+column%26))
}

// CellName returns a reference such as F12.
func CellName(row, column int) string { return fmt.Sprintf("%s%d", ColumnName(column), row) }

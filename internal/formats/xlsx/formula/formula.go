// Package formula finds and rewrites the references in a formula, as a workbook stores it.
// It calculates nothing, and leaves every other character as it was.
package formula

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"deskpricer/internal/formats/grid"
)

// A Shape is how a reference is written.
type Shape uint8

// The shapes.
const (
	Cell    Shape = iota // B2
	Area                 // B2:C9
	Columns              // B:C
	Rows                 // 2:9
)

// A Ref is a reference to cells.
type Ref struct {
	grid.Range
	Tab   string // empty for the formula's own; that of another workbook begins with [
	Shape Shape
	// The edges that have a $, or that the shape leaves open.
	FixedTop, FixedLeft, FixedBottom, FixedRight bool
}

// A Name is a word that is no reference or function: a table, or a defined name.
type Name struct {
	Text    string   // empty for [@price], inside its table
	Columns []string // of a table, as in Priced[price]
	// ByPosition says that it stands for several columns, of which a lookup may take the nth.
	ByPosition bool
	ThisRow    bool // it reads the row that the formula is on
}

// Parse lists what a formula refers to.
func Parse(text string) (refs []Ref, names []Name) {
	walk(text, func(r Ref, _, _ int) { refs = append(refs, r) }, func(n Name) { names = append(names, n) })
	return refs, names
}

// Rewrite passes each reference to change. One that change refuses, or puts off the
// sheet, becomes #REF!, and ok is then false.
func Rewrite(text string, change func(*Ref) bool) (result string, ok bool) {
	var out strings.Builder
	copied := 0
	ok = true
	walk(text, func(was Ref, from, to int) {
		now := was
		valid := change(&now) && now.onSheet()
		if valid && now == was {
			return
		}
		out.WriteString(text[copied:from])
		copied = to
		if valid {
			out.WriteString(now.String())
		} else {
			out.WriteString("#REF!")
			ok = false
		}
	}, func(Name) {})
	return out.String() + text[copied:], ok
}

// Copy returns the formula as it reads when copied down and to the right.
func Copy(text string, rows, columns int) string {
	copied, _ := Rewrite(text, func(r *Ref) bool {
		r.Shift(rows, columns)
		return true
	})
	return copied
}

// Shift moves the edges that are not fixed.
func (r *Ref) Shift(rows, columns int) {
	move := func(edge *int, fixed bool, by int) {
		if !fixed {
			*edge += by
		}
	}
	move(&r.Top, r.FixedTop, rows)
	move(&r.Bottom, r.FixedBottom, rows)
	move(&r.Left, r.FixedLeft, columns)
	move(&r.Right, r.FixedRight, columns)
}

func (r Ref) onSheet() bool {
	return min(r.Top, r.Bottom) >= 1 && max(r.Top, r.Bottom) <= grid.MaxRows &&
		min(r.Left, r.Right) >= 0 && max(r.Left, r.Right) < grid.MaxColumns
}

// String returns the reference without its tab.
func (r Ref) String() string {
	corner := func(row, column int, fixedRow, fixedColumn bool) (text string) {
		dollar := map[bool]string{true: "$"}
		if r.Shape != Rows {
			text = dollar[fixedColumn] + grid.ColumnName(column)
		}
		if r.Shape != Columns {
			text += dollar[fixedRow] + strconv.Itoa(row)
		}
		return text
	}
	first := corner(r.Top, r.Left, r.FixedTop, r.FixedLeft)
	if r.Shape == Cell && r.Top == r.Bottom && r.Left == r.Right {
		return first
	}
	return first + ":" + corner(r.Bottom, r.Right, r.FixedBottom, r.FixedRight)
}

const (
	columnPattern = `(\$?)([A-Za-z]{1,3})`
	rowPattern    = `(\$?)(\d{1,7})`
)

var (
	areaPattern    = regexp.MustCompile(`^` + columnPattern + rowPattern + `(?::` + columnPattern + rowPattern + `)?`)
	columnsPattern = regexp.MustCompile(`^` + columnPattern + `:` + columnPattern)
	rowsPattern    = regexp.MustCompile(`^` + rowPattern + `:` + rowPattern)
)

// ParseRef reads the reference that text begins with, and returns its length, or 0.
func ParseRef(text string) (r Ref, length int) {
	r = Ref{
		Range:    grid.Range{Top: 1, Bottom: grid.MaxRows, Right: grid.MaxColumns - 1},
		FixedTop: true, FixedLeft: true, FixedBottom: true, FixedRight: true,
	}
	var m []string
	if m = areaPattern.FindStringSubmatch(text); m != nil {
		if m[6] == "" {
			copy(m[5:], m[1:5])
		} else {
			r.Shape = Area
		}
		r.Left, r.FixedLeft = columnOf(m[1:])
		r.Top, r.FixedTop = rowOf(m[3:])
		r.Right, r.FixedRight = columnOf(m[5:])
		r.Bottom, r.FixedBottom = rowOf(m[7:])
	} else if m = columnsPattern.FindStringSubmatch(text); m != nil {
		r.Shape = Columns
		r.Left, r.FixedLeft = columnOf(m[1:])
		r.Right, r.FixedRight = columnOf(m[3:])
	} else if m = rowsPattern.FindStringSubmatch(text); m != nil {
		r.Shape = Rows
		r.Top, r.FixedTop = rowOf(m[1:])
		r.Bottom, r.FixedBottom = rowOf(m[3:])
	} else {
		return Ref{}, 0
	}
	length = len(m[0])
	if !r.onSheet() || (length < len(text) && (inWord(text[length]) || strings.IndexByte("([!", text[length]) >= 0)) {
		return Ref{}, 0 // LOG10(, or a name such as Q1_total
	}
	return r, length
}

func columnOf(m []string) (column int, fixed bool) {
	for _, letter := range strings.ToUpper(m[1]) {
		column = 26*column + int(letter-'A') + 1
	}
	return column - 1, m[0] != ""
}

func rowOf(m []string) (row int, fixed bool) {
	row, _ = strconv.Atoi(m[1]) // the pattern has only digits
	return row, m[0] != ""
}

func inWord(c byte) bool {
	return c >= utf8.RuneSelf || (c|0x20 >= 'a' && c|0x20 <= 'z') || (c >= '0' && c <= '9') || strings.IndexByte(`_.\$?`, c) >= 0
}

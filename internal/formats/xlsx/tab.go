package xlsx

import (
	"math"
	"strconv"
	"strings"
	"time"

	"deskpricer/internal/formats/grid"
)

// A Tab is a worksheet to be written.
type Tab struct {
	// Role is the tab's name, unless one of the owner's has it; see NameFor.
	Role string
	// Owners makes this the content of the owner's own tab of that name, which
	// gets no mark and no colour.
	Owners bool

	Widths []float64 // of every column, in characters
	Rows   int
	// Row writes row i, from 0. It is called from several goroutines.
	Row func(i int, r *Row)

	// Lines are the heights of the rows, from 0, whose text wraps. Not every program
	// works them out.
	Lines map[int]int

	// Table freezes and filters row 1; FrozenColumns stay in view with it.
	Table         bool
	FrozenColumns int
	// TableName makes it an Excel table too, unless the owner has made one of it.
	TableName string

	Hidden    bool // when it is first added
	Landscape bool // as a Table is anyway

	Names []Name

	Links    []Hyperlink
	Charts   []Chart
	HeatMaps []grid.Range // coloured from red through white at 0 to green

	stale bool // this run has nothing for it
}

// A Name is a defined name of the workbook, for one cell of the tab. With no Row it is #N/A.
type Name struct {
	Name        string // after namePrefix
	Row, Column int    // from 1 and from 0
}

// A Hyperlink makes a cell of the tab lead to a cell of another.
type Hyperlink struct {
	Row, Column int // from 1 and from 0
	Tab, Cell   string
}

// A Row takes the cells of one row, from left to right.
type Row struct {
	xml      []byte
	number   []byte
	column   int
	styles   *[styleCount][]byte // the s attribute of each
	date1904 bool
	recent   [recentColumns]recentNumber

	capturing bool
	captured  []capturedCell
	paint     []byte // stands in for the style of the next cell
}

func (r *Row) begin(number, lines int) {
	r.number, r.column = strconv.AppendInt(r.number[:0], int64(number), 10), 0
	r.xml = append(append(r.xml, `<row r="`...), r.number...)
	if lines > 1 {
		const perLine, tallest = 15, 405 // points
		r.xml = append(strconv.AppendInt(append(r.xml, `" ht="`...), int64(min(perLine*lines, tallest)), 10), `" customHeight="1`...)
	}
	r.xml = append(r.xml, `">`...)
}

func (r *Row) end() { r.xml = append(r.xml, "</row>"...) }

func (r *Row) open(style Style) {
	if r.paint != nil {
		r.openAs(r.paint)
	} else {
		r.openAs(r.styles[style])
	}
}

func (r *Row) openAs(styleAttr []byte) {
	r.xml = append(grid.AppendColumnName(append(r.xml, `<c r="`...), r.column), r.number...)
	r.xml = append(r.xml, styleAttr...)
	r.column++
}

// Skip leaves a cell empty.
func (r *Row) Skip() { r.column++ }

// Text writes a text, which stays text whatever it looks like.
func (r *Row) Text(text string, style Style) {
	if text == "" {
		r.Skip()
		return
	}
	if r.capturing {
		r.hold(grid.Cell{Kind: grid.Text, Text: text}, style)
		return
	}
	if style == Plain && strings.IndexByte("=+-@", text[0]) >= 0 {
		style = Quoted
	}
	r.open(style)
	if text[0] <= ' ' || text[len(text)-1] <= ' ' || strings.IndexByte(text, '\n') >= 0 {
		r.xml = append(r.xml, ` t="inlineStr"><is><t xml:space="preserve">`...)
	} else {
		r.xml = append(r.xml, ` t="inlineStr"><is><t>`...)
	}
	r.xml = append(appendEscaped(r.xml, text), "</t></is></c>"...)
}

// Number writes x at full precision, or nothing if it is not finite.
func (r *Row) Number(x float64, style Style) {
	if !(math.Abs(x) <= math.MaxFloat64) {
		r.Skip()
		return
	}
	if math.Abs(x) < 1e-307 { // Excel has no subnormal numbers, and no −0
		x = 0
	}
	if r.capturing {
		r.hold(grid.Cell{Kind: grid.Number, Number: x}, style)
		return
	}
	r.open(style)
	r.xml = append(append(append(r.xml, "><v>"...), r.recent[r.column%recentColumns].format(x)...), "</v></c>"...)
}

// AppendNumber appends the shortest text that reads back as x.
func AppendNumber(dst []byte, x float64) []byte {
	if size := math.Abs(x); size >= 1e-4 && size < 1e15 {
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'g', -1, 64)
}

// Date writes a day, in the workbook's own epoch.
func (r *Row) Date(day time.Time, style Style) {
	serial := float64(day.Unix()/86400 + 25569)
	if r.date1904 {
		serial -= 1462
	}
	if serial <= 60 { // Excel shows earlier days wrong, or not at all
		r.Text(day.Format(time.DateOnly), Plain)
		return
	}
	r.Number(serial, style)
}

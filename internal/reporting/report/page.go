package report

import (
	"math"
	"strings"
	"time"
	"unicode/utf8"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
)

// A rowWriter takes the cells of a row. Besides a tab, it may be a CSV file, a
// digest or a ruler, so that each table is laid out in one place.
type rowWriter interface {
	Text(text string, style xlsx.Style)
	Number(x float64, style xlsx.Style) // NaN is an empty cell
	Date(day time.Time, style xlsx.Style)
}

// A ruler finds the widths at which no number turns into ####.
type ruler struct {
	widths []float64
	column int
}

const (
	narrowest  = 9
	widestText = 40
)

func (r *ruler) fit(characters int) {
	for len(r.widths) <= r.column {
		r.widths = append(r.widths, narrowest)
	}
	r.widths[r.column] = max(r.widths[r.column], float64(characters)+2)
	r.column++
}

func (r *ruler) Text(text string, _ xlsx.Style) { r.fit(min(utf8.RuneCountInString(text), widestText)) }
func (r *ruler) Date(time.Time, xlsx.Style)     { r.fit(1 + len(time.DateOnly)) }

func (r *ruler) Number(x float64, style xlsx.Style) {
	if math.IsNaN(x) {
		r.fit(0)
		return
	}
	r.fit(style.Width(x))
}

// A cell is one value of a page.
type cell func(w rowWriter)

func text(s string, style xlsx.Style) cell   { return func(w rowWriter) { w.Text(s, style) } }
func plain(s string) cell                    { return text(s, xlsx.Plain) }
func day(d time.Time, style xlsx.Style) cell { return func(w rowWriter) { w.Date(d, style) } }
func number(x float64, style xlsx.Style) cell {
	return func(w rowWriter) { w.Number(x, style.For(x)) }
}

func writeNumbers(w rowWriter, style xlsx.Style, numbers ...float64) {
	for _, x := range numbers {
		w.Number(x, style.For(x))
	}
}

// headers returns header cells: the first labels over text, the rest over numbers.
func headers(labels int, names ...string) []cell {
	cells := make([]cell, len(names))
	for i, name := range names {
		style := xlsx.HeaderRight
		if i < labels {
			style = xlsx.Header
		}
		cells[i] = text(name, style)
	}
	return cells
}

// tabName is what our tab of that role is called in this workbook.
func (r *Report) tabName(role string) string { return r.book.File.XLSX.NameFor(role) }

// A page is a tab that is small enough to be laid out in memory.
type page struct {
	xlsx.Tab
	rows  [][]cell
	ruler ruler
}

func newPage(role string) *page { return &page{Tab: xlsx.Tab{Role: role}} }

// next is the number of the row that is added next.
func (p *page) next() int { return len(p.rows) + 1 }

// row adds cells that their columns must be wide enough for.
func (p *page) row(cells ...cell) {
	p.ruler.column = 0
	for _, c := range cells {
		c(&p.ruler)
	}
	p.line(cells...)
}

// line adds cells whose text may run on into the empty cells beside it.
func (p *page) line(cells ...cell) { p.rows = append(p.rows, cells) }

// extend adds a cell to the last row.
func (p *page) extend(c cell) { p.rows[len(p.rows)-1] = append(p.rows[len(p.rows)-1], c) }

// link extends the last row by a link to a cell of another tab.
func (p *page) link(tab, target, label string) {
	p.Links = append(p.Links, xlsx.Hyperlink{Row: len(p.rows), Column: len(p.rows[len(p.rows)-1]), Tab: tab, Cell: target})
	p.extend(text(label, xlsx.Link))
}

func (p *page) heading(title string) {
	p.line()
	p.line(text(title, xlsx.Heading))
}

// paragraph adds a topic, and beside it a text broken into lines that fit the page.
func (p *page) paragraph(topic cell, words string) {
	const width = 125
	p.ruler.column = 0
	topic(&p.ruler)
	for _, line := range breakLines(words, width) {
		p.line(topic, plain(line))
		topic = plain("")
	}
}

// breakLines breaks after a comma if it can.
func breakLines(words string, width int) (lines []string) {
	for words != "" {
		end := len(words)
		if end > width {
			end = strings.LastIndex(words[:width], ", ") + 1
			if end < width/2 {
				end = strings.LastIndexByte(words[:width], ' ')
			}
			if end <= 0 {
				end = len(words)
			}
		}
		lines, words = append(lines, words[:end]), strings.TrimSpace(words[end:])
	}
	return lines
}

// widen gives the page at least that many columns, of at least that width.
func (p *page) widen(columns, width int) {
	for p.ruler.column = 0; p.ruler.column < columns; {
		p.ruler.fit(width - 2)
	}
}

func (p *page) tab() xlsx.Tab {
	t := p.Tab
	t.Rows, t.Row = len(p.rows), func(i int, r *xlsx.Row) {
		for _, c := range p.rows[i] {
			c(r)
		}
	}
	t.Widths = p.ruler.widths
	if t.Table {
		for i := range t.Widths {
			t.Widths[i] += filterButton
		}
	}
	return t
}

// filterButton is the width that a filter's arrow takes from a header.
const filterButton = 1.5

// longTable is a table whose rows are made as they are written, as there may be a million.
func longTable(o *catalog.Output, rows int, write func(w rowWriter, i int)) xlsx.Tab {
	writeRow := func(w rowWriter, i int) {
		if i > 0 {
			write(w, i-1)
			return
		}
		for _, c := range headerOf(o) {
			c(w)
		}
	}
	var r ruler
	for i := range rows + 1 {
		r.column = 0
		writeRow(&r, i)
	}
	for i := range r.widths {
		r.widths[i] += filterButton
	}
	return xlsx.Tab{Role: o.Name, Table: true, Widths: r.widths, Rows: rows + 1, Row: func(i int, w *xlsx.Row) { writeRow(w, i) }}
}

// headerOf returns the header of a table with filters.
func headerOf(o *catalog.Output) []cell {
	cells := make([]cell, len(o.Columns))
	for i, c := range o.Columns {
		cells[i] = text(c.Name, headerStyle(c.Numeric))
	}
	return cells
}

func headerStyle(numeric bool) xlsx.Style {
	if numeric {
		return xlsx.HeaderFiltered
	}
	return xlsx.Header
}

// Package author writes new input workbooks: the templates and the samples. Their
// drop-downs, formats and prompts come from the catalogue.
package author

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
)

// A Row maps headers to values: text, numbers or dates.
type Row map[string]any

// With returns a row with the values of both; those of other win.
func (r Row) With(other Row) Row {
	both := maps.Clone(r)
	maps.Copy(both, other)
	return both
}

// A Table is one input tab.
type Table struct {
	Tab     *catalog.Tab
	Headers []string
	Rows    []Row
}

// name is not History, which Excel keeps for itself.
func (t *Table) name() string {
	if t.Tab == catalog.History {
		return "Price History"
	}
	return t.Tab.Name
}

// A Workbook is its tables, in order.
type Workbook struct {
	Tables []Table
	// Help adds a Help tab, which begins with these lines.
	Help []string
}

// Setting returns one row of the Settings tab.
func Setting(c *catalog.Column, value any) Row { return Row{"setting": c.Name, "value": value} }

// Settings returns the Settings tab.
func Settings(rows ...Row) Table { return Table{catalog.Settings, []string{"setting", "value"}, rows} }

// Headers returns the given headers, and then the others that the rows use, in the
// order of the catalogue.
func Headers(tab *catalog.Tab, rows []Row, first ...string) []string {
	headers := slices.Clone(first)
	for _, c := range tab.Columns {
		if !slices.Contains(headers, c.Name) && slices.ContainsFunc(rows, func(r Row) bool { return r[c.Name] != nil }) {
			headers = append(headers, c.Name)
		}
	}
	return headers
}

// A writer keeps the first error, so that laying out reads straight through.
type writer struct {
	*excelize.File
	err error
}

func (w *writer) check(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Write writes the workbook.
func (b *Workbook) Write(out io.Writer) error {
	w := &writer{File: excelize.NewFile()}
	w.check(w.SetSheetName(w.GetSheetName(0), b.Tables[0].Tab.Name))
	for _, t := range b.Tables {
		w.addTable(t)
	}
	if b.Help != nil {
		w.addHelp(b)
	}
	w.check(w.SetDocProps(&excelize.DocProperties{Creator: "deskpricer"}))
	if w.err == nil {
		w.check(w.Write(out))
	}
	return errors.Join(w.err, w.Close())
}

func (w *writer) style(s excelize.Style) int {
	font := *cmp.Or(s.Font, &excelize.Font{})
	font.Family, font.Size, s.Font = "Calibri", cmp.Or(font.Size, 11), &font
	id, err := w.NewStyle(&s)
	w.check(err)
	return id
}

func (w *writer) addSheet(name string) {
	_, err := w.NewSheet(name)
	w.check(err)
	w.check(w.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}))
	w.check(w.SetPageLayout(name, &excelize.PageLayoutOptions{Orientation: new("landscape"), Size: new(9), FitToWidth: new(1), FitToHeight: new(0)}))
}

func (w *writer) set(sheet string, row, column int, value any, style int) {
	cell := grid.CellName(row, column)
	w.check(w.SetCellValue(sheet, cell, value))
	w.check(w.SetCellStyle(sheet, cell, cell, style))
}

var headerStyle = excelize.Style{
	Font: &excelize.Font{Bold: true, Color: "FFFFFF"}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"4A5A6A"}},
}

// percentColumns are shown, and so typed, in percent.
var percentColumns = []string{"vol", "rate", "dividend", "proportion", "implied_vol", "spot_shift", "vol_shift", "rate_shift"}

func (w *writer) addTable(t Table) {
	name := t.name()
	w.addSheet(name)
	dated := w.style(excelize.Style{CustomNumFmt: new(`yyyy\-mm\-dd`), Alignment: &excelize.Alignment{Horizontal: "right"}})
	for i, header := range t.Headers {
		c := cmp.Or(t.Tab.Column(header), table.ColumnNamed(t.Tab, header))
		var look excelize.Style
		isInGrid := t.Tab == catalog.Surfaces && c == nil
		if isInGrid || (slices.Contains(percentColumns, header) && (header != "vol" || t.Tab != catalog.Models)) { // there a vol need not be relative
			look.NumFmt = 10
		}
		if c == catalog.FXRate {
			look.NumFmt = 0
		}
		if header == "value" || (c != nil && c.Kind != catalog.Label && c.Kind != catalog.Choice) || (c == nil && isNumeric(t.Rows, header)) {
			look.Alignment = &excelize.Alignment{Horizontal: "right"}
		} else {
			look.Alignment = &excelize.Alignment{Horizontal: "left", Indent: 1}
		}
		body, head, letters := w.style(look), headerStyle, grid.ColumnName(i)
		head.Alignment = look.Alignment
		w.check(w.SetColStyle(name, letters, body))
		w.set(name, 1, i, header, w.style(head))
		width := max(len(header), 9)
		for r, row := range t.Rows {
			switch value := row[header].(type) {
			case nil:
			case time.Time:
				w.set(name, r+2, i, value, dated)
				width = max(width, len(time.DateOnly))
			default:
				w.set(name, r+2, i, value, body)
				width = max(width, min(utf8.RuneCountInString(fmt.Sprint(value)), 60))
			}
		}
		w.check(w.SetColWidth(name, letters, letters, float64(width+3)))
		if c != nil {
			w.guide(name, fmt.Sprintf("%s2:%[1]s%d", letters, len(t.Rows)+5000), c)
		}
	}
	if t.Tab == catalog.Settings {
		for r, row := range t.Rows {
			w.guide(name, grid.CellName(r+2, 1), t.Tab.Column(fmt.Sprint(row["setting"])))
		}
	}
	w.check(w.SetPanes(name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}

func isNumeric(rows []Row, header string) bool {
	return slices.ContainsFunc(rows, func(r Row) bool { _, ok := r[header].(float64); return ok })
}

// guide gives cells their column's drop-down. The reader takes other spellings
// too, so Excel is not told to refuse them.
func (w *writer) guide(sheet, cells string, c *catalog.Column) {
	const longestPrompt = 255 // Excel's limit
	if c.Choices == nil {
		return
	}
	v := excelize.NewDataValidation(true)
	v.SetSqref(cells)
	w.check(v.SetDropList(c.Choices))
	if prompt, _, _ := strings.Cut(c.Help, ". "); len(prompt) <= longestPrompt {
		v.SetInput(c.Name, prompt)
	}
	w.check(w.AddDataValidation(sheet, v))
}

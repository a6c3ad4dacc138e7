package reader

import (
	"cmp"
	"fmt"
	"strconv"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// A Remark is one line of Summary on how the input was read.
type Remark struct{ Topic, Text string }

func (l layers) describe(in *inputs) []Remark {
	var remarks []Remark
	own := l[len(l)-1]
	if text := own.workbook.Text; text != nil {
		remarks = append(remarks, Remark{"File", fmt.Sprintf("text separated by %q, in %s", text.Separator, text.Encoding)})
	}
	for _, tab := range catalog.Inputs {
		for _, t := range l.of(tab) {
			if tab != catalog.Settings {
				remarks = append(remarks, describeTable(t)...)
			}
		}
	}
	if len(own.unused) > 0 {
		remarks = append(remarks, Remark{"Tabs not used", literal.SomeOf(own.unused)})
	}
	if len(l) > 1 {
		remarks = append(remarks, in.describeOrigins()...)
	}
	return remarks
}

// describeOrigins says what the market file gave, and what was left to the book.
func (in *inputs) describeOrigins() []Remark {
	var names [2][]string // from the file, and from the book
	for _, t := range in.marketTables() {
		for _, e := range t.entries() {
			if isFromMarketFile(e.row) {
				names[0] = append(names[0], e.name)
			} else {
				names[1] = append(names[1], e.name)
			}
		}
	}
	return []Remark{
		{"From the market file", cmp.Or(literal.SomeOf(names[0]), "nothing") + "; " + catalog.MarketUsed + " has the source of each value"},
		{"From the book itself", cmp.Or(literal.SomeOf(names[1]), "nothing")},
	}
}

func describeTable(t *table.Table) []Remark {
	text := fmt.Sprintf("tab %q", t.Name)
	if t.File != "" {
		text += " of " + t.File
	}
	text += fmt.Sprintf(", header in row %d, %s", t.Layouts[0].HeaderRow, literal.Count(len(t.Rows), "row"))
	hidden := 0
	for _, row := range t.Rows {
		if row.Hidden() {
			hidden++
		}
	}
	if hidden > 0 {
		text += fmt.Sprintf(", including %d hidden or filtered out", hidden)
	}
	remarks := []Remark{{t.Tab.Name, text}}
	for i, layout := range t.Layouts[:min(len(t.Layouts), 20)] {
		if i > 0 {
			remarks = append(remarks, Remark{"  new header", fmt.Sprint("in row ", layout.HeaderRow)})
		}
		remarks = append(remarks, describeColumns(layout)...)
	}
	if len(t.Skipped) > 0 {
		var rows []string
		for _, number := range t.Skipped {
			rows = append(rows, strconv.Itoa(number))
		}
		remarks = append(remarks, Remark{"  rows skipped", literal.SomeOf(rows) + " (totals or notes)"})
	}
	return remarks
}

func describeColumns(layout *table.Layout) []Remark {
	var used, unused []string
	for _, field := range layout.Fields {
		text := grid.ColumnName(field.Index) + " " + field.Header
		switch {
		case field.Column == nil:
			unused = append(unused, text)
		case field.Header != field.Column.Name:
			used = append(used, text+" = "+field.Column.Name)
		default:
			used = append(used, text)
		}
	}
	remarks := []Remark{{"  columns", literal.SomeOf(used)}}
	if unused != nil {
		remarks = append(remarks, Remark{"  not used", literal.SomeOf(unused)})
	}
	return remarks
}

package sheet

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
)

// A remark is one line of Summary on how the input was read.
type remark struct{ topic, text string }

// Reading says how the input was read, a line for each tab and topic.
func (b *Book) Reading() []string {
	var lines []string
	for _, r := range b.reading {
		lines = append(lines, r.topic+": "+r.text)
	}
	return lines
}

func (l layers) describe(in *inputs) []remark {
	var remarks []remark
	own := l[len(l)-1]
	if text := own.workbook.text; text != nil {
		remarks = append(remarks, remark{"File", fmt.Sprintf("text separated by %q, in %s", text.Separator, text.Encoding)})
	}
	for _, tab := range catalog.Inputs {
		for _, t := range l.of(tab) {
			if tab != catalog.Settings {
				remarks = append(remarks, describeTable(t)...)
			}
		}
	}
	if len(own.unused) > 0 {
		remarks = append(remarks, remark{"Tabs not used", someOf(own.unused)})
	}
	if len(l) > 1 {
		remarks = append(remarks, in.describeOrigins()...)
	}
	return remarks
}

// describeOrigins says what the market file gave, and what was left to the book.
func (in *inputs) describeOrigins() []remark {
	var names [2][]string // from the file, and from the book
	add := func(name string, row table.Row) {
		if row.Layout.Table.File != "" {
			names[0] = append(names[0], name)
		} else {
			names[1] = append(names[1], name)
		}
	}
	for _, keyed := range []*keyedRows{&in.market, &in.models} {
		for _, name := range keyed.names {
			add(name, keyed.find(name).rows[0])
		}
	}
	for _, name := range in.curves.names {
		add(name, in.curves.find(name).rows[0])
	}
	return []remark{
		{"From the market file", cmp.Or(someOf(names[0]), "nothing") + "; " + catalog.MarketUsed + " has the source of each value"},
		{"From the book itself", cmp.Or(someOf(names[1]), "nothing")},
	}
}

func describeTable(t *table.Table) []remark {
	text := fmt.Sprintf("tab %q", t.Name)
	if t.File != "" {
		text += " of " + t.File
	}
	text += fmt.Sprintf(", header in row %d, %s", t.Layouts[0].HeaderRow, count(len(t.Rows), "row"))
	hidden := 0
	for _, row := range t.Rows {
		if row.Hidden() {
			hidden++
		}
	}
	if hidden > 0 {
		text += fmt.Sprintf(", including %d hidden or filtered out", hidden)
	}
	remarks := []remark{{t.Tab.Name, text}}
	for i, layout := range t.Layouts[:min(len(t.Layouts), 20)] {
		if i > 0 {
			remarks = append(remarks, remark{"  new header", fmt.Sprint("in row ", layout.HeaderRow)})
		}
		remarks = append(remarks, describeColumns(layout)...)
	}
	if len(t.Skipped) > 0 {
		var rows []string
		for _, number := range t.Skipped {
			rows = append(rows, strconv.Itoa(number))
		}
		remarks = append(remarks, remark{"  rows skipped", someOf(rows) + " (totals or notes)"})
	}
	return remarks
}

func describeColumns(layout *table.Layout) []remark {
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
	remarks := []remark{{"  columns", someOf(used)}}
	if unused != nil {
		remarks = append(remarks, remark{"  not used", someOf(unused)})
	}
	return remarks
}

func someOf(items []string) string {
	const most = 100
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

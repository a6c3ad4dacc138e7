package reader

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// A Remark is one line of Summary on how the input was read.
type Remark struct{ Topic, Text string }

func (l layers) describe(in *inputs, p *portfolio.Portfolio) []Remark {
	var remarks []Remark
	own := l[len(l)-1]
	if text := own.workbook.Text; text != nil {
		remarks = append(remarks, Remark{Topic: "File", Text: fmt.Sprintf("text separated by %q, in %s", text.Separator, text.Encoding)})
	}
	for _, tab := range catalog.Inputs {
		for _, t := range l.of(tab) {
			if tab != catalog.Settings {
				remarks = append(remarks, describeTable(t)...)
			}
		}
	}
	for _, t := range in.histories.tables {
		remarks = append(remarks, describeTable(t.Table)...)
	}
	for _, s := range p.Surfaces {
		remarks = append(remarks, Remark{Topic: "Surface", Text: fmt.Sprintf("%s, from %s: %s", s.Name, s.Cell, s.Describe())})
	}
	var unused []string
	for _, c := range slices.Concat(own.named, own.others) {
		unused = append(unused, c.Name)
	}
	if unused != nil {
		remarks = append(remarks, Remark{Topic: "Tabs not used", Text: literal.SomeOf(unused)})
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
			if t.tab().Shy { // whose names are in Market too
				e.name += " (" + t.tab().Name + ")"
			}
			if isFromMarketFile(e.row) {
				names[0] = append(names[0], e.name)
			} else {
				names[1] = append(names[1], e.name)
			}
		}
	}
	return []Remark{
		{Topic: "From the market file", Text: cmp.Or(literal.SomeOf(names[0]), "nothing") + "; " + catalog.MarketUsed +
			" has the source of each value"},
		{Topic: "From the book itself", Text: cmp.Or(literal.SomeOf(names[1]), "nothing")},
	}
}

func describeTable(t *table.Table) []Remark {
	text := fmt.Sprintf("tab %q", t.Name)
	if t.File != "" {
		text += " of " + t.File
	}
	if t.IsUnfolded() {
		return []Remark{{Topic: t.Tab.Name, Text: text + ", calls and puts side by side, " + literal.Count(len(t.Rows), "option")}}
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
	remarks := []Remark{{Topic: t.Tab.Name, Text: text}}
	for i, layout := range t.Layouts[:min(len(t.Layouts), 20)] {
		if i > 0 {
			remarks = append(remarks, Remark{Topic: "  new header", Text: fmt.Sprint("in row ", layout.HeaderRow)})
		}
		remarks = append(remarks, describeColumns(layout)...)
	}
	if len(t.Skipped) > 0 {
		var rows []string
		for _, number := range t.Skipped {
			rows = append(rows, strconv.Itoa(number))
		}
		remarks = append(remarks, Remark{Topic: "  rows skipped", Text: literal.SomeOf(rows) + " (totals or notes)"})
	}
	return remarks
}

func describeColumns(layout *table.Layout) []Remark {
	used, unused := layout.Headers()
	remarks := []Remark{{Topic: "  columns", Text: literal.SomeOf(used)}}
	if unused != nil {
		remarks = append(remarks, Remark{Topic: "  not used", Text: literal.SomeOf(unused)})
	}
	return remarks
}

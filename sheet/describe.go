package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/catalog"
	"deskpricer/internal/grid"
	"deskpricer/internal/literal"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/table"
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

func (w *Workbook) describe(found *tables) []remark {
	var remarks []remark
	if w.text != nil {
		encoding := w.text.Encoding
		if w.text.Guessed {
			encoding += " (assumed, as the file is not UTF-8; if names look wrong, save it as CSV UTF-8)"
		}
		remarks = append(remarks, remark{"File", fmt.Sprintf("text separated by %q, in %s", w.text.Separator, encoding)})
	}
	for _, tab := range catalog.Inputs {
		if t := found.byTab[tab]; t != nil && tab != catalog.Settings {
			remarks = append(remarks, describeTable(t)...)
		}
	}
	if len(found.unused) > 0 {
		remarks = append(remarks, remark{"Tabs not used", someOf(found.unused)})
	}
	return remarks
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

// layoutProblems are the doubts about the tables as a whole.
func (w *Workbook) layoutProblems(found *tables, settings *portfolio.Settings) []portfolio.Problem {
	var doubts tables
	formulas := false
	for _, tab := range catalog.Inputs {
		t := found.byTab[tab]
		if t == nil || tab == catalog.Settings {
			continue
		}
		formulas = formulas || t.Formulas > 0
		for _, layout := range t.Layouts {
			doubts.warnOfRivals(layout)
		}
	}
	if formulas && w.xlsx.ManualCalc {
		doubts.warn("manual_calculation", portfolio.Cell{}, "the workbook is set to manual calculation, so its formulas may be out of date; press F9 in Excel and save")
	}
	if trades := found.byTab[catalog.Trades]; trades != nil && settings.Origins[catalog.ValuationDate.Name] == "" {
		doubts.warnOfStrayDate(trades)
	}
	return doubts.problems
}

func (t *tables) warnOfRivals(layout *table.Layout) {
	for _, c := range layout.Table.Tab.Columns {
		fields := layout.Of(c)
		if len(fields) < 2 || (len(fields) == 2 && literal.Key(fields[0].Header)+literal.Key(fields[1].Header) == "expirymaturity") {
			continue
		}
		outcome := "a row in which they differ is an error"
		if c.Kind == catalog.Label {
			outcome = "the first that is filled is used"
		}
		t.warn("duplicate_column", portfolio.Cell{File: layout.Table.File, Tab: layout.Table.Name, Row: layout.HeaderRow, Column: fields[1].Index},
			fmt.Sprintf("columns %s (%s) and %s (%s) both mean %s, and %s; rename or remove one",
				grid.ColumnName(fields[0].Index), fields[0].Header, grid.ColumnName(fields[1].Index), fields[1].Header, c.Name, outcome))
	}
}

// warnOfStrayDate finds a valuation date in a title or a header, where it is not read.
func (t *tables) warnOfStrayDate(trades *table.Table) {
	for i := 0; i < len(trades.Grid.Rows) && trades.Grid.Rows[i].Number <= trades.Layouts[0].HeaderRow; i++ {
		row := &trades.Grid.Rows[i]
		for k := range row.Entries {
			key := literal.Key(trades.Cell(&row.Entries[k]).Text)
			if slices.ContainsFunc([]string{"valuationdate", "pricingdate", "valdate", "asof"}, func(label string) bool { return strings.HasPrefix(key, label) }) {
				t.warn("date_not_read", portfolio.Cell{Tab: trades.Name, Row: row.Number, Column: int(row.Entries[k].Column)},
					"a valuation date is not read from here, so today was used; put valuation_date in a Settings tab, or use --date")
				return
			}
		}
	}
}

package report

import (
	"sort"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
)

// copyOfText is a text file as a tab, cell for cell. Numbers and dates are stored
// as they were understood, so that the workbook prices the same again; the rest
// stays text.
func copyOfText(t *table.Table) xlsx.Tab {
	write := func(w rowWriter, number int) {
		cells := t.Row(number)
		if cells == nil {
			return
		}
		var data table.Row
		var fields []*table.Field
		if i := sort.Search(len(t.Rows), func(i int) bool { return t.Rows[i].Number() >= number }); i < len(t.Rows) &&
			t.Rows[i].Number() == number {
			data, fields = t.Rows[i], t.Rows[i].Layout.Fields
		}
		style := xlsx.Plain
		if number == t.Layouts[0].HeaderRow {
			style = xlsx.Bold
		}
		for column := range int(cells.Entries[len(cells.Entries)-1].Column) + 1 {
			var field *table.Field
			if len(fields) > 0 && fields[0].Index == column {
				field, fields = fields[0], fields[1:]
			}
			if field == nil || !copyTyped(w, data.Value(field)) {
				w.Text(t.At(cells, column).Text, style)
			}
		}
	}
	var r ruler
	for _, row := range t.Grid.Rows[:min(len(t.Grid.Rows), table.HeadRows)] {
		r.column = 0
		if row.Number >= t.Layouts[0].HeaderRow {
			write(&r, row.Number)
		}
	}
	for _, row := range t.Grid.Rows {
		for len(r.widths) <= int(row.Entries[len(row.Entries)-1].Column) {
			r.widths = append(r.widths, narrowest)
		}
	}
	for i := range r.widths {
		r.widths[i] = max(r.widths[i], 14) // room for any date, and any number in General
	}
	return xlsx.Tab{
		Role: t.Name, Owners: true, Widths: r.widths,
		Rows: t.Grid.Rows[len(t.Grid.Rows)-1].Number, Row: func(i int, w *xlsx.Row) { write(w, i+1) },
	}
}

// copyTyped writes a cell as a number or a date, if it is surely one.
func copyTyped(w rowWriter, v table.Value) bool {
	c := v.Field.Column
	switch {
	case v.Kind != grid.Text:
	case c == nil:
		if x, ok := literal.PlainNumber(v.Text); ok {
			w.Number(x, xlsx.Figure)
			return true
		}
	case c.Kind == catalog.Amount || c.Kind == catalog.Fraction || c.Kind == catalog.Term:
		if c.Kind == catalog.Term {
			if term, fault := v.Term(); fault == nil && !term.Date.IsZero() && !v.HasTimeOfDay() {
				w.Date(term.Date, xlsx.Day)
				return true
			}
		}
		return copyNumber(w, &v)
	}
	return false
}

func copyNumber(w rowWriter, v *table.Value) bool {
	x, written, fault := v.Written()
	if fault != nil || (written.Money && v.Field.Column.Kind != catalog.Amount) {
		return false
	}
	w.Number(x, styleOfWritten(written))
	return true
}

func styleOfWritten(n literal.Number) xlsx.Style {
	if n.Relative {
		return xlsx.Percentage
	}
	return xlsx.Figure
}

package table

import (
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A UnitNote is a title or a skipped cell that gives a unit, which the plain numbers of a field were read without.
type UnitNote struct {
	Row, Column int
	Text, Unit  string
	Field       *Field
}

var (
	unitInNote = literal.NewPattern(`(?:\bin |\()(?:[^\s\d]{1,4} ?)??(thousands|millions|'?000s?)\b` +
		`|\bin (per ?cent|pct|%|bps?|basis points|vol points|days|weeks|months)(?:$|\PL)`)
	// noteSubjects tell which columns a note is about. One that names none may be about any.
	noteSubjects = map[*catalog.Column]*literal.Pattern{
		catalog.Rate:     literal.NewPattern(`\b(?:rates?|yields?)\b`),
		catalog.Dividend: literal.NewPattern(`\b(?:div\w*|yields?)\b`),
		catalog.Vol:      literal.NewPattern(`\bvol\w*`),
	}
)

// UnitNotes returns at most one for each field.
func (t *Table) UnitNotes() (notes []UnitNote) {
	const mostLayouts = 20
	found := t.unitsOutsideData()
	for _, l := range t.Layouts[:min(len(t.Layouts), mostLayouts)] {
		for _, field := range l.Fields {
			if i := slices.IndexFunc(found, func(n UnitNote) bool { return l.lacksUnit(field, &n) }); i >= 0 {
				notes = append(notes, found[i])
				notes[len(notes)-1].Field = field
			}
		}
	}
	return notes
}

// unitsOutsideData searches the titles, the first header and the skipped rows.
func (t *Table) unitsOutsideData() (found []UnitNote) {
	var rows []*grid.Row
	for i := range min(t.Layouts[0].from, HeadRows) {
		rows = append(rows, &t.Grid.Rows[i])
	}
	for _, number := range t.Skipped {
		rows = append(rows, t.Row(number))
	}
	for _, row := range rows {
		for k := 0; k < len(row.Entries) && len(found) < HeadRows; k++ {
			n := UnitNote{Row: row.Number, Column: int(row.Entries[k].Column), Text: grid.Trim(t.Cell(&row.Entries[k]).Text)}
			if m := unitInNote.FindStringSubmatch(strings.ToLower(n.Text)); m != nil && !t.headsNumbers(&n) {
				n.Unit = m[1] + m[2]
			} else if m != nil || isScale(n.Text) || isUnit(n.Text) {
				n.Unit = n.Text
			}
			if n.Unit != "" && !t.isInHeader(&n) {
				found = append(found, n)
			}
		}
	}
	return found
}

// headsNumbers reports whether the text is in the header's last row, over numbers. It is then about those alone.
func (t *Table) headsNumbers(n *UnitNote) bool {
	l := t.Layouts[0]
	return n.Row == l.HeaderRow && slices.ContainsFunc(l.Fields, func(f *Field) bool { return f.Index == n.Column && l.IsNumeric(f) })
}

// isInHeader reports whether the text is the name of a column, whose unit is for that column alone.
func (t *Table) isInHeader(n *UnitNote) bool {
	l := t.Layouts[0]
	return n.Row <= l.HeaderRow && slices.ContainsFunc(l.Fields, func(f *Field) bool {
		return f.Index == n.Column && strings.HasPrefix(f.Header, strings.Join(strings.Fields(n.Text), " "))
	})
}

// lacksUnit reports whether a note is for that field, and would change its numbers.
func (l *Layout) lacksUnit(field *Field, n *UnitNote) bool {
	c := field.Column
	if c == nil || field.IsScaled() || field.IsPeriod() {
		return false
	}
	u := unitOf(withUnit(c.Name, n.Unit), c)
	isScaled := isSize(c) && u.shift > 0 && !l.Has(catalog.Symbol) // a broker's thousands are of money
	isRelative := c.Kind == catalog.Fraction && u.shift < 0
	isUnderAYear := u.period != 0 && u.period != 'y'
	return (isScaled || isRelative || isUnderAYear) && n.mayBeAbout(field) && l.count(field, isPlainNumber) > 0
}

func (n *UnitNote) mayBeAbout(field *Field) bool {
	if n.Unit == n.Text { // a bare unit is for the column that it stands in
		return n.Column == field.Index
	}
	c, words, namesAny := field.Column, literal.Words(n.Text), false
	for _, subject := range noteSubjects {
		namesAny = namesAny || subject.MatchString(words)
	}
	return c.Kind != catalog.Fraction || !namesAny || (noteSubjects[c] != nil && noteSubjects[c].MatchString(words))
}

// isPlainNumber is false of a 0, which is the same in any unit.
func isPlainNumber(cell grid.Cell) bool {
	if cell.Kind == grid.Number {
		return (cell.Format == grid.General || cell.Format == grid.Money) && cell.Number != 0
	}
	n, ok := literal.ParseNumber(grid.Trim(cell.Text))
	return ok && !n.Relative && n.Value() != 0
}

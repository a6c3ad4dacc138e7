package table

import "deskpricer/internal/formats/grid"

// A Place is a cell of a tab: its row from 1, and its column from 0.
type Place struct{ Row, Column int }

// Origin returns where a cell is on the owner's tab, which differs if the table was unfolded from another shape.
func (s *Source) Origin(row, column int) Place {
	if row > 0 && row <= len(s.origins) && column < len(s.origins[row-1]) {
		return s.origins[row-1][column]
	}
	return Place{Row: row, Column: column}
}

// IsUnfolded reports whether the rows are not those of the owner's tab.
func (s *Source) IsUnfolded() bool { return s.origins != nil }

// A placed is a cell with its origin.
type placed struct {
	grid.Cell
	Place
}

func (f finder) placedAt(i, column int) placed {
	return placed{Cell: f.At(&f.Rows[i], column), Place: Place{Row: f.Rows[i].Number, Column: column}}
}

func (p placed) saying(text string) placed {
	return placed{Cell: grid.Cell{Kind: grid.Text, Text: text}, Place: p.Place}
}

// unfolded returns a list with the name of another source. It has no Grid if that would be too large.
func unfolded(source Source, rows [][]placed) Source {
	var b grid.Builder
	source.origins = make([][]Place, len(rows))
	for i, row := range rows {
		b.StartRow(i+1, false)
		source.origins[i] = make([]Place, len(row))
		for column, c := range row {
			source.origins[i][column] = c.Place
			if c.Kind != grid.Empty {
				b.Add(column, c.Kind, c.Format, c.Number, []byte(c.Text), false)
			}
		}
	}
	source.Grid, _ = b.Finish()
	return source
}

package xlsx

import (
	"math"

	"deskpricer/internal/formats/grid"
)

// ReadTwice returns the cells as read with the fast path, and without it.
func (s *Sheet) ReadTwice() (grids [2]*grid.Grid) {
	for i := range grids {
		r := cellReader{formats: s.book.formats, struck: s.book.struck, survey: newFormulaSurvey(), slowly: i == 1}
		grids[i], _ = r.read(s, math.MaxInt)
	}
	return grids
}

package reader

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// An axis is the labels along one side of a grid, by their cells.
type axis map[portfolio.Cell]axisLabel

type axisLabel struct {
	table.Value
	number float64
}

func (a axis) add(v table.Value, number float64) {
	if v.Filled() {
		a[cellAt(v.Row, v.Field.Index)] = axisLabel{Value: v, number: number}
	}
}

// doubtOrder finds a single step against the run of the labels, as 3Y typed for 3M makes. Its marks
// may well fit where they land, so that no arbitrage shows it.
func (a axis) doubtOrder(r *cellReader) {
	const fewest = 3
	cells := slices.SortedFunc(maps.Keys(a), func(p, q portfolio.Cell) int { return cmp.Or(p.Row-q.Row, p.Column-q.Column) })
	isByText := slices.IsSortedFunc(cells, func(p, q portfolio.Cell) int { return cmp.Compare(a[p].Text, a[q].Text) })
	if len(cells) < fewest || (isByText && a[cells[0]].Text != "") { // as a pivot table sorts them
		return
	}
	var rises, falls []int
	for i := 1; i < len(cells); i++ {
		if step := a[cells[i]].number - a[cells[i-1]].number; step > 0 {
			rises = append(rises, i)
		} else if step < 0 {
			falls = append(falls, i)
		}
	}
	against := falls
	if len(rises) < len(falls) {
		against = rises
	}
	if len(against) == 1 {
		before, after := a[cells[against[0]-1]], a[cells[against[0]]]
		r.report(pricing.Warning, "doubtful_label", &before.Value,
			fmt.Sprintf("it is followed by %s, against the order of the other labels; mend the one that is mistyped, or sort the grid", shown(&after.Value)))
	}
}

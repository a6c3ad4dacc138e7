package table

import (
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// axes are the labels of a grid of vols. All but row are columns.
type axes struct {
	row           int // an index into the rows
	from          int // the first that may be of this grid, and not of one at its left
	across        []int
	down          int
	name, forward int // −1 if there is none
	isTermAcross  bool
}

func (a *axes) last() int { return a.across[len(a.across)-1] }

var atTheMoney = literal.NewPattern(`(?i)^atm(?: vol)?$`)

// IsAtTheMoney reports whether a label stands for a strike at the spot.
func IsAtTheMoney(cell grid.Cell) bool { return atTheMoney.MatchString(cell.String()) }

func numberIn(cell grid.Cell) float64 {
	if n, ok := literal.ParseNumber(cell.String()); ok {
		return n.Value()
	}
	return math.NaN()
}

func mayBeStrike(cell grid.Cell) bool {
	return (!math.IsNaN(numberIn(cell)) && cell.Format != grid.Date) || deltaLabel.MatchString(cell.String())
}

// mayBeTerm allows years or days.
func mayBeTerm(cell grid.Cell) bool {
	const mostDays = 3700
	x := numberIn(cell)
	return isTerm(cell) || (x > 0 && x < mostDays && !cell.Format.IsRelative() && !strings.Contains(cell.Text, "%"))
}

func isLabel(cell grid.Cell) bool { return mayBeStrike(cell) || isTerm(cell) }

var (
	termWord    = literal.NewPattern(`\b(?:expir\w*|maturit\w*|tenors?|terms?|days?|dte|months?|years?|time|t)\b`)
	strikeWord  = literal.NewPattern(`\b(?:strikes?|moneyness|delta|k|of spot)\b`)
	forwardWord = literal.NewPattern(`^(?:imp\w* ?)?(?:forward|fwd)(?: price)?$`)
)

// axesAt reads row i as the header of a grid, from a column on; or returns nil.
func (f finder) axesAt(i, from int) *axes {
	if i+1 == len(f.Rows) {
		return nil
	}
	a := &axes{row: i, from: from, name: -1, forward: -1}
	labels := f.findAcross(a)
	if len(labels) < 2 || f.countVols(i+1, a) == 0 || (f.countVols(i, a) == len(labels) && f.continuesList(a)) || !f.findDown(a, labels) {
		return nil
	}
	f.widen(a)
	return a
}

// findAcross takes a run of labels. A word between two of them is a slip, and so one too.
func (f finder) findAcross(a *axes) (labels []grid.Cell) {
	isOne := func(column int) bool {
		cell := f.At(&f.Rows[a.row], column)
		return isLabel(cell) || startsWithDigit(cell.Text)
	}
	entries := f.Rows[a.row].Entries
	first := slices.IndexFunc(entries, func(e grid.Entry) bool { return int(e.Column) >= a.from && isLabel(f.Cell(&e)) })
	if first < 0 {
		return nil
	}
	for column := int(entries[first].Column); isOne(column) || (isOne(column+1) && f.isLikeItsNeighbour(a, column, column+1)); column++ {
		a.across, labels = append(a.across, column), append(labels, f.At(&f.Rows[a.row], column))
	}
	return labels
}

// isLikeItsNeighbour compares the first numbers of two columns.
func (f finder) isLikeItsNeighbour(a *axes, column, neighbour int) bool {
	own := f.At(&f.Rows[a.row+1], column)
	ratio := numberIn(own) / numberIn(f.At(&f.Rows[a.row+1], neighbour))
	return ratio > 0.5 && ratio < 2 && own.Format != grid.Date
}

// widen takes in a column of vols at either end whose label is lost, so that it is reported and not dropped.
func (f finder) widen(a *axes) {
	isLost := func(column, neighbour int) bool {
		label := f.At(&f.Rows[a.row], column)
		key := literal.Key(label.Text)
		isNoName := label.Kind != grid.Text || isErrorCode(label.Text) || key == "nan" || key == "na" || strings.ContainsAny(key, "0123456789")
		return isNoName && f.isLikeItsNeighbour(a, column, neighbour)
	}
	if first := a.across[0]; first-1 > a.down && isLost(first-1, first) {
		a.across = slices.Insert(a.across, 0, first-1)
	}
	if isLost(a.last()+1, a.last()) {
		a.across = append(a.across, a.last()+1)
	}
}

// continuesList reports whether a row has the kinds of cell of the next, as the rows of any list do.
func (f finder) continuesList(a *axes) bool {
	return !slices.ContainsFunc(f.Rows[a.row+1].Entries, func(e grid.Entry) bool {
		column := int(e.Column)
		return column >= a.from && column < a.across[0] && isLabel(f.At(&f.Rows[a.row], column)) != isLabel(f.Cell(&e))
	})
}

// findDown takes the first column at the left that has labels of the other kind.
func (f finder) findDown(a *axes, across []grid.Cell) (found bool) {
	for column := a.from; column < a.across[0]; column++ {
		header, first := f.At(&f.Rows[a.row], column).String(), f.At(&f.Rows[a.row+1], column)
		columns, _ := f.words.meanings(header)
		switch words := literal.Words(header); {
		case first.Kind == grid.Empty:
		case forwardWord.MatchString(words) && found && !a.isTermAcross:
			a.forward = column
		case slices.Contains(columns, catalog.SurfaceName) && !isLabel(first):
			a.name = column
		case !found && a.orient(across, first, words):
			a.down, found = column, true
		}
	}
	return found
}

// orient finds which axis has the expiries, given the first label down the side and the words above it. Those
// are of that side, unless its labels cannot be.
func (a *axes) orient(across []grid.Cell, down grid.Cell, corner string) bool {
	most := func(test func(grid.Cell) bool) bool {
		return 3*len(slices.DeleteFunc(slices.Clone(across), test)) <= len(across) // one may be mistyped
	}
	term, strike := termWord.FindStringIndex(corner), strikeWord.FindStringIndex(corner)
	mayGoDown, mayGoAcross := mayBeTerm(down) && most(mayBeStrike), most(mayBeTerm) && mayBeStrike(down)
	switch {
	case isTerm(down) && most(mayBeStrike):
		a.isTermAcross = false
	case most(isTerm) && mayBeStrike(down):
		a.isTermAcross = true
	case (term == nil && strike == nil) || (!mayGoDown && !mayGoAcross):
		return false
	default:
		saysTerm := term != nil && (strike == nil || term[0] < strike[0])
		a.isTermAcross = !mayGoDown || (mayGoAcross && !saysTerm)
	}
	return true
}

func (f finder) countVols(i int, a *axes) (n int) {
	for _, column := range a.across {
		if couldBeVol(f.At(&f.Rows[i], column)) {
			n++
		}
	}
	return n
}

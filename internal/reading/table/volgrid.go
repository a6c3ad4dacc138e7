package table

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A Block is one grid of vols on a tab, unfolded into a list of Surfaces.
type Block struct {
	Source
	Corner  Place
	Titles  []string // what its corner and the line above may call it
	Caption string   // all the text of those

	strikes, vols []grid.Cell
}

// IsByDelta reports whether the labels are deltas: by their words, or as they are spread evenly round a half.
func (b *Block) IsByDelta() bool {
	if len(b.strikes) == 0 {
		return false
	}
	first, last := numberIn(b.strikes[0]), numberIn(b.strikes[len(b.strikes)-1])
	isRoundAHalf := math.Abs(first+last-1) < 1e-9 && min(first, last) > 0 && min(first, last) <= 0.25
	return isRoundAHalf || slices.ContainsFunc(b.strikes, func(c grid.Cell) bool { return deltaLabel.MatchString(c.String()) && !IsAtTheMoney(c) })
}

// LooksLikeVols is false of most tables of prices or Greeks, whose numbers differ more.
func (b *Block) LooksLikeVols() bool {
	low, high := math.Inf(1), 0.0
	for _, cell := range b.vols {
		if x := numberIn(cell); !math.IsNaN(x) {
			low, high = min(low, x), max(high, x)
		}
	}
	return len(b.vols) >= 6 && low > 0.02 && high < min(4*low, 150)
}

// Blocks returns the grids on a tab: strikes one way, expiries the other, and numbers between.
func Blocks(source Source) (blocks []Block) {
	const deepest = 30 // of the first
	f := newFinder(source, catalog.Surfaces)
	for i := 0; i+1 < len(f.Rows) && (i < deepest || blocks != nil); i++ {
		if a := f.axesAt(i); a != nil {
			block, end := f.unfoldBlock(source, a)
			if block.Grid != nil {
				blocks = append(blocks, block)
			}
			i = end - 1
		}
	}
	return blocks
}

// axes are the labels of a grid.
type axes struct {
	row          int   // an index into the rows
	across       []int // columns
	down, name   int   // columns; name is −1 if there is none
	isTermAcross bool
}

var atTheMoney = regexp.MustCompile(`(?i)^atm(?: vol)?$`)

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
	return isTerm(cell) || (numberIn(cell) > 0 && !cell.Format.IsRelative() && !strings.Contains(cell.Text, "%"))
}

func isLabel(cell grid.Cell) bool { return mayBeStrike(cell) || isTerm(cell) }

var (
	termWord   = regexp.MustCompile(`\b(?:expir\w*|maturit\w*|tenors?|terms?|days?|dte|months?|years?|time|t)\b`)
	strikeWord = regexp.MustCompile(`\b(?:strikes?|moneyness|delta|k)\b`)
)

// axesAt reads row i as the header of a grid, or returns nil.
func (f finder) axesAt(i int) *axes {
	entries := f.Rows[i].Entries
	first := slices.IndexFunc(entries, func(e grid.Entry) bool { return isLabel(f.Cell(&e)) })
	if first < 0 || i+1 == len(f.Rows) {
		return nil
	}
	a := &axes{row: i, name: -1}
	var labels []grid.Cell
	for _, e := range entries[first:] {
		if cell := f.Cell(&e); isLabel(cell) || startsWithDigit(cell.Text) {
			a.across, labels = append(a.across, int(e.Column)), append(labels, cell)
		} else if cell.Kind != grid.Empty {
			break
		}
	}
	if len(labels) < 2 || f.countVols(i+1, a) == 0 || f.countVols(i, a) == len(labels) && f.continuesList(i, a) {
		return nil
	}
	for _, e := range f.Rows[i+1].Entries {
		column := int(e.Column)
		header := f.At(&f.Rows[i], column).String()
		columns, _ := f.words.meanings(header)
		switch {
		case column >= a.across[0]:
			return nil
		case slices.Contains(columns, catalog.SurfaceName) && !isLabel(f.Cell(&e)):
			a.name = column
		case f.orient(a, labels, f.Cell(&e), literal.Words(header)):
			a.down = column
			return a
		}
	}
	return nil
}

// continuesList reports whether a row has the kinds of cell of the next, as the rows of any list do.
func (f finder) continuesList(i int, a *axes) bool {
	for _, e := range f.Rows[i+1].Entries {
		if own := f.At(&f.Rows[i], int(e.Column)); int(e.Column) < a.across[0] && isLabel(own) != isLabel(f.Cell(&e)) {
			return false
		}
	}
	return true
}

// orient finds which axis has the expiries, given the first label down the side and the words above it.
func (f finder) orient(a *axes, across []grid.Cell, down grid.Cell, corner string) bool {
	most := func(test func(grid.Cell) bool) bool {
		return 4*len(slices.DeleteFunc(slices.Clone(across), test)) <= len(across) // one may be mistyped
	}
	term, strike := termWord.FindStringIndex(corner), strikeWord.FindStringIndex(corner)
	switch {
	case isTerm(down) && most(mayBeStrike):
	case most(isTerm) && mayBeStrike(down):
		a.isTermAcross = true
	case term != nil && (strike == nil || term[0] < strike[0]):
		return mayBeTerm(down) && most(mayBeStrike)
	case strike != nil:
		a.isTermAcross = true
		return most(mayBeTerm) && mayBeStrike(down)
	default:
		return false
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

// unfoldBlock also returns the index of the row after the block.
func (f finder) unfoldBlock(source Source, a *axes) (block Block, end int) {
	corner := f.placedAt(a.row, a.down)
	block.Corner = corner.Place
	block.Titles, block.Caption = f.titlesOf(a)
	words := literal.Words(corner.Text)
	expiry, strike := catalog.Expiry.Name, catalog.Strike.Name
	if unit := periodWord.FindString(words); unit != "" {
		expiry = strings.Replace(unit, "dte", "days", 1) + " to expiry"
	}
	if strings.Contains(literal.Words(block.Caption), "moneyness") {
		strike = catalog.Moneyness.Name
	}
	rows := [][]placed{{corner.saying(catalog.SurfaceName.Name), corner.saying(expiry), corner.saying(strike), corner.saying(catalog.Vol.Name)}}
	for end = a.row + 1; end < len(f.Rows) && f.isInBlock(end, a); end++ {
		name := placed{Place: corner.Place}
		if a.name >= 0 {
			name = f.placedAt(end, a.name)
		}
		for k, column := range a.across {
			term, strike := f.placedAt(end, a.down), f.placedAt(a.row, column)
			if a.isTermAcross {
				term, strike = strike, term
			}
			if (a.isTermAcross && k == 0) || (!a.isTermAcross && end == a.row+1) {
				block.strikes = append(block.strikes, strike.Cell)
			}
			block.vols = append(block.vols, f.placedAt(end, column).Cell)
			rows = append(rows, []placed{name, term, strike, f.placedAt(end, column)})
		}
	}
	block.Source = unfolded(source, rows)
	return block, max(end, a.row+1)
}

var periodWord = regexp.MustCompile(`\b(?:days|dte|months)\b`)

// isInBlock is true of a row with a label, and of one with vols that is no header.
func (f finder) isInBlock(i int, a *axes) bool {
	label := f.At(&f.Rows[i], a.down)
	if isLabel(label) {
		return true
	}
	isAdjacent := f.Rows[i].Number == f.Rows[i-1].Number+1
	return isAdjacent && startsWithDigit(label.Text) || isAdjacent && label.Kind != grid.Text && f.countVols(i, a) > 0 && f.axesAt(i) == nil
}

// titlesOf returns the corner unless it names an axis, and the last text of a short line above.
func (f finder) titlesOf(a *axes) (titles []string, caption string) {
	corner := f.At(&f.Rows[a.row], a.down).String()
	isName := func(text string) bool {
		words := literal.Words(text)
		return text != "" && !termWord.MatchString(words) && !strikeWord.MatchString(words)
	}
	if isName(corner) {
		titles = append(titles, corner)
	}
	caption = corner
	for i := a.row - 1; i >= max(a.row-2, 0) && f.numbers(i, 2) < 2; i-- {
		for _, e := range f.Rows[i].Entries {
			text := f.Cell(&e).String()
			caption += " " + text
			if columns, _ := f.words.meanings(text); isName(text) && columns == nil {
				titles = append(titles, text)
			}
		}
	}
	return titles, caption
}

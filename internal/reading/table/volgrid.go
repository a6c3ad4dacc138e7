package table

import (
	"math"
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
	Titles  []string // what its corner and the lines above may call it
	Caption string   // all the text of those
	Measure Measure

	strikes, vols []grid.Cell
}

// A Measure is what the labels of the strikes are, going by the words about them.
type Measure uint8

// The measures.
const (
	Unsaid Measure = iota
	Strikes
	OverSpot
	OverForward // or any other that is not read
	Deltas
)

var measureWords = []struct {
	measure Measure
	words   *literal.Pattern
}{
	{OverForward, literal.NewPattern(`\b(?:(?:of|over|strike|k|moneyness|pct) (?:the )?(?:fwd|forward)|(?:fwd|forward|log) moneyness|k f|atmf|moneyness [sf] k)\b`)},
	{OverSpot, literal.NewPattern(`\b(?:moneyness|(?:of|over|pct|strike) spot|k s|relative strikes?|strikes? (?:in )?pct|pct strikes?)\b`)},
	{Deltas, literal.NewPattern(`^strikes? (?:in |by )?deltas?$`)},
	{Strikes, literal.NewPattern(`\bstrikes?\b`)},
	{Deltas, literal.NewPattern(`\bby delta\b|\bdeltas?$|^(?:call |put )?deltas?(?: pct)?(?: (?:expiry|tenor|maturity))?$`)},
}

// MeasureOf reads a header or a title.
func MeasureOf(text string) Measure {
	words := literal.Words(strings.ReplaceAll(text, "%", " pct "))
	for _, m := range measureWords {
		if m.words.MatchString(words) {
			return m.measure
		}
	}
	return Unsaid
}

// hasDeltas goes by the labels' words, or by their being spread evenly round a half.
func (b *Block) hasDeltas() bool {
	if len(b.strikes) == 0 {
		return false
	}
	first, last := numberIn(b.strikes[0]), numberIn(b.strikes[len(b.strikes)-1])
	if strings.Contains(literal.Words(b.Caption), "delta") && first+last == 100 {
		first, last = first/100, last/100
	}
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
	return len(b.vols) >= 6 && low > 0.02 && high < min(3*low, 150)
}

// Blocks returns the grids on a tab: strikes one way, expiries the other, and numbers between.
func Blocks(source Source) (blocks []Block) {
	const deepest = 30 // of the first
	f := newFinder(source, catalog.Surfaces)
	for i := 0; i < len(f.Rows) && (i < deepest || blocks != nil); {
		next := i + 1
		for a := f.axesAt(i, 0); a != nil; a = f.axesAt(i, a.last()+1) {
			block, end := f.unfoldBlock(source, a)
			if block.Grid != nil {
				blocks = append(blocks, block)
			}
			next = max(next, end)
		}
		i = next
	}
	return blocks
}

var periodWord = literal.NewPattern(`\b(?:days|dte|months)\b`)

// unfoldBlock also returns the index of the row after the block.
func (f finder) unfoldBlock(source Source, a *axes) (b Block, end int) {
	corner := f.placedAt(a.row, a.down)
	b.Corner = corner.Place
	f.readTitles(&b, a)
	headers := []string{catalog.SurfaceName.Name, catalog.Expiry.Name, catalog.Strike.Name, catalog.Vol.Name, catalog.Forward.Name}
	if unit := periodWord.FindString(literal.Words(corner.Text)); unit != "" {
		headers[1] = strings.Replace(unit, "dte", "days", 1) + " to expiry"
	}
	if b.Measure == OverSpot {
		headers[2] = catalog.Moneyness.Name
	}
	rows := make([][]placed, 1)
	for _, header := range headers {
		rows[0] = append(rows[0], corner.saying(header))
	}
	for end = a.row + 1; end < len(f.Rows) && f.isInBlock(end, a); end++ {
		if !f.restatesStrikes(end, a) {
			rows = append(rows, f.unfoldRow(&b, a, end)...)
		}
	}
	if b.hasDeltas() {
		b.Measure = Deltas
	}
	b.Source = unfolded(source, rows)
	return b, end
}

func (f finder) unfoldRow(b *Block, a *axes, i int) (rows [][]placed) {
	beside := func(column int) placed {
		if column < 0 {
			return placed{Place: b.Corner}
		}
		return f.placedAt(i, column)
	}
	for k, column := range a.across {
		term, strike, vol := f.placedAt(i, a.down), f.placedAt(a.row, column), f.placedAt(i, column)
		if a.isTermAcross {
			term, strike = strike, term
		}
		if (a.isTermAcross && k == 0) || (!a.isTermAcross && i == a.row+1) {
			b.strikes = append(b.strikes, strike.Cell)
		}
		b.vols = append(b.vols, vol.Cell)
		rows = append(rows, []placed{beside(a.name), term, strike, vol, beside(a.forward)})
	}
	return rows
}

// isInBlock is true of a row with a label, and of the very next one if it has vols and is no header.
func (f finder) isInBlock(i int, a *axes) bool {
	label := f.At(&f.Rows[i], a.down)
	switch {
	case isLabel(label) || f.restatesStrikes(i, a):
		return true
	case f.Rows[i].Number != f.Rows[i-1].Number+1:
		return false
	}
	return startsWithDigit(label.Text) || (label.Kind != grid.Text && f.countVols(i, a) > 0 && f.axesAt(i, a.from) == nil)
}

// restatesStrikes finds a row with no label that has the strikes of the shares across the top, as some screens
// put under each row of vols.
func (f finder) restatesStrikes(i int, a *axes) bool {
	level := func(column int) float64 {
		return numberIn(f.At(&f.Rows[i], column)) / numberIn(f.At(&f.Rows[a.row], column))
	}
	isOff := func(column int) bool { return !(math.Abs(level(column)/level(a.last())-1) < 2e-3) }
	return f.At(&f.Rows[i], a.down).Kind == grid.Empty && level(a.last()) != 1 && !slices.ContainsFunc(a.across, isOff)
}

// readTitles takes the corner, and the texts of up to two lines over the grid. One that is about an axis is no name.
func (f finder) readTitles(b *Block, a *axes) {
	texts := []string{f.At(&f.Rows[a.row], a.down).String()}
	for i := a.row - 1; i >= max(a.row-2, 0) && f.numbers(i, 2) < 2; i-- {
		for _, e := range f.Rows[i].Entries {
			if column := int(e.Column); column >= a.from && column <= a.last() {
				texts = append(texts, f.Cell(&e).String())
			}
		}
	}
	b.Caption = strings.Join(texts, " ")
	for _, text := range texts {
		measure := MeasureOf(text)
		b.Measure = max(b.Measure, measure)
		if columns, _ := f.words.meanings(text); text != "" && measure == Unsaid && columns == nil && !termWord.MatchString(literal.Words(text)) {
			b.Titles = append(b.Titles, text)
		}
	}
}

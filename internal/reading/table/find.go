package table

import (
	"maps"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
)

// HeadRows is how many filled rows are searched for the header.
const HeadRows = 200

// A heading is a reading of a few rows as a header.
type heading struct {
	first, last int            // indexes into the grid's rows
	texts       map[int]string // by column
	score       int            // how many different columns it names
}

type finder struct {
	*grid.Grid
	tab   *catalog.Tab
	words *vocabulary
	// isMarketFile makes hints enough for a header, as such a file has little else in it.
	isMarketFile bool
}

func newFinder(source Source, tab *catalog.Tab) finder {
	return finder{Grid: source.Grid, tab: tab, words: vocabularyOf(tab, source.Mapping), isMarketFile: source.File != ""}
}

// Score says how much the top of a grid looks like a table of that tab: the
// number of columns that its best header names, or 0.
func Score(source Source, tab *catalog.Tab) int { return newFinder(source, tab).firstHeading().score }

// TextScore says how well a text file has been split into cells: by the columns that it then
// names, and failing that by how many headers it has.
func TextScore(g *grid.Grid) int {
	const most = 1000
	named, widest := 0, 0
	if !slices.ContainsFunc(g.Rows, func(row grid.Row) bool { return len(row.Entries) > 1 }) {
		return 0
	}
	for _, tab := range catalog.Inputs {
		if named >= 3 { // no wrong separator names so many
			break
		}
		named = max(named, Score(Source{Grid: g}, tab))
	}
	for i := range g.Rows {
		if width := len(g.Rows[i].Entries); (i == 0 || finder{Grid: g}.mayBeHeader(i)) && i+1 < len(g.Rows) && len(g.Rows[i+1].Entries) > 1 {
			widest = max(widest, min(width, most-1))
		}
	}
	return most*named + widest
}

// A section is a header with the rows under it.
type section struct {
	heading
	end     int          // the index of the row after its last
	repeats map[int]bool // the rows that only repeat the header
}

// sections returns the first table, and one more for each later header that differs.
func (f finder) sections() []section {
	h := f.firstHeading()
	if h.score == 0 {
		return nil
	}
	sections := []section{{heading: h, end: len(f.Rows), repeats: map[int]bool{}}}
	for i := h.last + 1; i < len(f.Rows); i++ {
		current := &sections[len(sections)-1]
		next := f.laterHeading(i, current.heading)
		if next.score == 0 {
			continue
		}
		i = next.last
		if maps.Equal(next.texts, current.texts) {
			for k := next.first; k <= next.last; k++ {
				current.repeats[k] = true
			}
			continue
		}
		current.end = next.first
		sections = append(sections, section{heading: next, end: len(f.Rows), repeats: map[int]bool{}})
	}
	return sections
}

// laterHeading finds a header inside the table: the same again, or another.
func (f finder) laterHeading(i int, current heading) heading {
	first := &f.Rows[current.last].Entries[0]
	repeated := f.Cell(first).Kind == grid.Text && f.At(&f.Rows[i], int(first.Column)) == f.Cell(first)
	if (!repeated && f.numbers(i, 1) > 0) || f.hasSymbol(i) {
		return heading{}
	}
	if h := f.headingAt(i); h.score >= max(min(current.score, 3), 2) {
		return h
	}
	return heading{}
}

func (f finder) hasSymbol(i int) bool {
	return f.tab == catalog.Trades && slices.ContainsFunc(f.Rows[i].Entries, func(e grid.Entry) bool { return isOptionSymbol(f.Cell(&e)) })
}

// firstHeading is the first that is more than half as good as the best, so that a
// line of notes is passed over, but not a table above a wider one.
func (f finder) firstHeading() heading {
	var found []heading
	best := 0
	for i := range min(len(f.Rows), HeadRows) {
		if len(found) > 0 && !f.mayBeHeader(i) {
			continue
		}
		if h := f.headingAt(i); h.score > 0 {
			found, best = append(found, h), max(best, h.score)
		}
	}
	for _, h := range found {
		if 2*h.score > best {
			return h
		}
	}
	return heading{}
}

func startsWithDigit(text string) bool {
	text = strings.TrimLeft(text, " -+($€£.'")
	return text != "" && text[0] >= '0' && text[0] <= '9'
}

// numbers counts the cells of row i that look like numbers, up to limit.
func (f finder) numbers(i, limit int) (n int) {
	entries := f.Rows[i].Entries
	for k := len(entries) - 1; k >= 0 && n < limit; k-- {
		if c := f.Cell(&entries[k]); c.Kind == grid.Number || (c.Kind == grid.Text && startsWithDigit(c.Text)) {
			n++
		}
	}
	return n
}

// mayBeHeader is a quick test: a row of data has a number or two, and a header
// seldom does.
func (f finder) mayBeHeader(i int) bool { return f.numbers(i, 2) < 2 }

func (f finder) texts(i int) map[int]string {
	texts := map[int]string{}
	for k := range f.Rows[i].Entries {
		e := &f.Rows[i].Entries[k]
		if text := f.Cell(e).String(); text != "" {
			texts[int(e.Column)] = strings.Join(strings.Fields(text), " ")
		}
	}
	return texts
}

// headingAt reads the header that starts at row i, with its row of units if it has one.
func (f finder) headingAt(i int) heading {
	h := f.namesAt(i)
	if h.score == 0 {
		return h
	}
	return f.withUnitRow(h)
}

// namesAt reads row i alone, or with the next if that names more.
func (f finder) namesAt(i int) heading {
	single := f.scored(heading{first: i, last: i, texts: f.texts(i)})
	if i+1 == len(f.Rows) || f.Rows[i+1].Number != f.Rows[i].Number+1 || f.hasValues(i+1) || f.hasSymbol(i+1) {
		return single
	}
	lower := f.scored(heading{first: i + 1, last: i + 1, texts: f.texts(i + 1)})
	pair, joined := f.joined(i, single.texts, lower.texts)
	pair = f.scored(pair)
	if pair.score > max(single.score, lower.score) || (joined && pair.score >= max(single.score, lower.score)) {
		return pair
	}
	if lower.score > single.score {
		return heading{}
	}
	return single
}

// joined reads two rows as one header: a name split over both, a name under a
// group's title, or a name over its unit. It reports whether any column took both.
func (f finder) joined(i int, upper, lower map[int]string) (pair heading, both bool) {
	pair = heading{first: i, last: i + 1, texts: map[int]string{}}
	for column, top := range upper {
		pair.texts[column] = top
	}
	for column, bottom := range lower {
		top := upper[column]
		for _, m := range f.Merges[:min(len(f.Merges), HeadRows)] {
			if top == "" && m.Contains(f.Rows[i].Number, column) {
				top = upper[m.Left]
			}
		}
		switch {
		case top != "" && f.isUnitOf(top, bottom):
			pair.texts[column], both = withUnit(top, bottom), true
		case top != "" && f.words.knows(top) && isUnit(bottom): // a value, such as the ticker BP
		case top != "" && f.words.knows(top+" "+bottom):
			pair.texts[column], both = top+" "+bottom, true
		case top != "" && f.words.knows(bottom) && (isUnit(top) || (isScale(top) && f.isUnitOf(bottom, top))):
			pair.texts[column], both = withUnit(bottom, top), true
		case top != "" && !f.words.knows(bottom):
			pair.texts[column] = top + " " + bottom
		default:
			pair.texts[column] = bottom
		}
	}
	return pair, both
}

func (f finder) scored(h heading) heading {
	var named []*catalog.Column
	keyed, sure := false, false
	for _, text := range h.texts {
		columns, isSure := f.words.meanings(text)
		if columns == nil {
			continue
		}
		sure = sure || isSure
		keyed = keyed || slices.ContainsFunc(columns, func(c *catalog.Column) bool { return slices.Contains(f.tab.Keys, c) })
		if !slices.Contains(named, columns[0]) {
			named = append(named, columns[0])
		}
	}
	switch {
	case keyed && (sure || (f.isMarketFile && f.tab == catalog.Market)) && len(named) >= 2:
		h.score = len(named)
	case f.tab == catalog.Market && keyed && f.isMarketFile && f.guesses(h, catalog.Spot) > 0:
		h.score = 2
	case f.tab != catalog.Trades || f.hasSymbol(h.first):
	case f.guesses(h, catalog.Strike) > 0 &&
		len(named)+f.guesses(h, catalog.OptionType, catalog.Strike, catalog.Expiry, catalog.Quantity, catalog.Underlying) >= 3:
		h.score = max(len(named), 2)
	case f.headsSymbols(h):
		h.score = max(len(named), 2)
	case len(h.texts) >= 2 && f.mayBeHeader(h.first) && f.mayBeHeader(h.last) && h.last+1 < len(f.Rows) && f.hasSymbol(h.last+1):
		h.score = max(len(named), 1)
	}
	return h
}

// guesses counts the headers that are a guess at one of the columns.
func (f finder) guesses(h heading, columns ...*catalog.Column) (n int) {
	for _, text := range h.texts {
		if slices.ContainsFunc(f.words.guessed(text), func(c *catalog.Column) bool { return slices.Contains(columns, c) }) {
			n++
		}
	}
	return n
}

// headsSymbols reports whether a header such as Ticker has options' symbols under it. Beside a
// quantity any header will do, and one that is mapped to symbol needs none that can be read.
func (f finder) headsSymbols(h heading) bool {
	const deepest = 10 * HeadRows
	below := f.Rows[h.last+1 : min(h.last+1+deepest, len(f.Rows))]
	hasQuantity := false
	for _, text := range h.texts {
		columns, isSure := f.words.meanings(text)
		hasQuantity = hasQuantity || (isSure && columns[0] == catalog.Quantity)
	}
	hasQuantity = hasQuantity && len(h.texts) > 2 && f.numbers(h.last, 1) == 0
	for column, text := range h.texts {
		columns, isMapped := f.words.meanings(text)
		isHinted := slices.Contains(columns, catalog.Symbol)
		if isHinted && isMapped && hasQuantity {
			return true
		}
		if (isHinted || hasQuantity) && slices.ContainsFunc(below, func(row grid.Row) bool { return isOptionSymbol(f.At(&row, column)) }) {
			return true
		}
	}
	return false
}

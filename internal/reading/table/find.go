package table

import (
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
)

// HeadRows is how many filled rows are searched for the header.
const HeadRows = 200

// A heading is a reading of one or two rows as a header.
type heading struct {
	first, last int            // indexes into the grid's rows
	texts       map[int]string // by column
	score       int            // how many different columns it names
}

type finder struct {
	*grid.Grid
	tab   *catalog.Tab
	words *vocabulary
}

// Score says how much the top of a grid looks like a table of that tab: the
// number of columns that its best header names, or 0.
func Score(g *grid.Grid, tab *catalog.Tab) int {
	return finder{g, tab, vocabularyOf(tab)}.firstHeading().score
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

// headingAt reads row i alone, or with the next if that names more or gives units.
func (f finder) headingAt(i int) heading {
	single := f.scored(heading{first: i, last: i, texts: f.texts(i)})
	if i+1 == len(f.Rows) || f.Rows[i+1].Number != f.Rows[i].Number+1 || f.numbers(i+1, 1) > 0 {
		return single
	}
	lower := f.scored(heading{first: i + 1, last: i + 1, texts: f.texts(i + 1)})
	pair, joined := f.joined(i, single.texts, lower.texts)
	if pair = f.scored(pair); pair.score > max(single.score, lower.score) || (joined && pair.score >= max(single.score, lower.score)) {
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
		case top != "" && isUnit(bottom) && f.words.knows(top):
			pair.texts[column], both = top+" ("+strings.Trim(bottom, "()[]")+")", true
		case top != "" && f.words.knows(top+" "+bottom):
			pair.texts[column], both = top+" "+bottom, true
		case top != "" && isUnit(top) && f.words.knows(bottom):
			pair.texts[column], both = bottom+" ("+strings.Trim(top, "()[]")+")", true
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
	if keyed && sure && len(named) >= 2 {
		h.score = len(named)
	}
	return h
}

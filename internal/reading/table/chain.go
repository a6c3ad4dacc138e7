package table

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A side is the calls or the puts of a chain that has both in each row.
type side uint8

const (
	neither side = iota
	calls
	puts
)

var sideWords = map[string]side{"c": calls, "ce": calls, "call": calls, "calls": calls, "p": puts, "pe": puts, "put": puts, "puts": puts}

// splitSide returns the side that a header names, and the rest of its words.
func splitSide(header string) (named side, rest string) {
	words := strings.Fields(literal.Words(header))
	if len(words) == 0 || slices.Contains(words, "type") {
		return neither, header
	}
	first, last := sideWords[words[0]], sideWords[words[len(words)-1]]
	switch {
	case first != neither && last != neither && first != last: // as in Put/Call
	case first != neither:
		return first, strings.Join(words[1:], " ")
	case last != neither:
		return last, strings.Join(words[:len(words)-1], " ")
	}
	return neither, header
}

// A chainHeader says which of its columns each side has.
type chainHeader struct {
	row     int // an index into the grid
	columns []*catalog.Column
	headers []string
	bySide  [puts + 1][]int // the index of each of the columns, or −1
}

// UnfoldChain returns a two-sided chain as a list of Quotes, with an option in each row.
func UnfoldChain(source Source) (list Source, isChain bool) {
	f := newFinder(source, catalog.Quotes)
	h := f.chainHeader()
	if h == nil {
		return source, false
	}
	corner := f.placedAt(h.row, int(f.Rows[h.row].Entries[0].Column))
	header := []placed{corner.saying(catalog.OptionType.Name)}
	for k, text := range h.headers {
		header = append(header, f.placedAt(h.row, max(h.bySide[calls][k], h.bySide[puts][k])).saying(text))
	}
	spot := f.titleSpot(h.row)
	hasSpot := spot.Kind != grid.Empty && !slices.Contains(h.columns, catalog.Spot)
	if hasSpot {
		header = append(header, spot.saying(catalog.Spot.Name))
	}
	rows := [][]placed{header}
	for i := h.row + 1; i < len(f.Rows); i++ {
		for _, s := range []side{calls, puts} {
			if f.numbers(i, 2) < 2 { // a heading or a note
				continue
			}
			row := []placed{f.placedAt(i, h.bySide[s][slices.IndexFunc(h.columns, isQuoted)]).saying(map[side]string{calls: "call", puts: "put"}[s])}
			for _, column := range h.bySide[s] {
				row = append(row, f.placedAt(i, column))
			}
			if hasSpot {
				row = append(row, spot)
			}
			rows = append(rows, row)
		}
	}
	list = unfolded(source, rows)
	list.Dated = f.titleDate(h.row)
	return list, list.Grid != nil
}

func isQuoted(c *catalog.Column) bool {
	return c == catalog.Bid || c == catalog.Ask || c == catalog.MarketPrice || c == catalog.ImpliedVol
}

func (f finder) chainHeader() *chainHeader {
	const deepest = 30
	for i := range min(len(f.Rows), deepest) {
		if h := f.chainHeaderAt(i); h != nil {
			return h
		}
	}
	return nil
}

// A sidedField is a column of the sheet with a meaning in Quotes.
type sidedField struct {
	index  int
	side   side
	header string
}

// chainHeaderAt takes a header to be of a side if it says so, or else if it is there twice.
func (f finder) chainHeaderAt(i int) *chainHeader {
	texts, fields := f.texts(i), map[*catalog.Column][]sidedField{}
	for _, index := range slices.Sorted(maps.Keys(texts)) {
		named, rest := splitSide(texts[index])
		if rest == "" && i+1 < len(f.Rows) && isOptionSymbol(f.At(&f.Rows[i+1], index)) {
			rest = catalog.Symbol.Name
		}
		if columns, _ := f.words.meanings(rest); columns != nil && columns[0] != catalog.Name && columns[0] != catalog.OptionType {
			fields[columns[0]] = append(fields[columns[0]], sidedField{index: index, side: named, header: rest})
		}
	}
	h, first := &chainHeader{row: i}, f.firstSide(i)
	for _, c := range catalog.Quotes.Columns {
		found := fields[c]
		if len(found) == 0 || (isQuoted(c) && len(found) == 1) {
			continue
		}
		byTurn := [2]sidedField{found[0], found[min(1, len(found)-1)]}
		if own := slices.IndexFunc(found, func(field sidedField) bool { return field.side == calls+puts-found[0].side }); own > 0 {
			byTurn[1] = found[own]
		} else if isQuoted(c) && literal.Key(byTurn[0].header) != literal.Key(byTurn[1].header) { // such as Mid beside Price
			continue
		}
		if cmp.Or(byTurn[0].side, first) == puts {
			slices.Reverse(byTurn[:])
		}
		h.columns, h.headers = append(h.columns, c), append(h.headers, found[0].header)
		h.bySide[calls], h.bySide[puts] = append(h.bySide[calls], byTurn[0].index), append(h.bySide[puts], byTurn[1].index)
	}
	if !slices.ContainsFunc(h.columns, isQuoted) || (fields[catalog.Strike] == nil && fields[catalog.Symbol] == nil) {
		return nil
	}
	return h
}

// firstSide is the one that the header or the line above it names first. It is usual for that to be the calls.
func (f finder) firstSide(i int) side {
	for _, row := range slices.Backward(f.Rows[max(i-1, 0) : i+1]) {
		for _, e := range row.Entries {
			if named, _ := splitSide(f.Cell(&e).Text); named != neither {
				return named
			}
		}
	}
	return calls
}

var (
	lastInTitle = literal.NewPattern(`(?i)^(?:last|spot|underlying(?: price)?)\s*:\s*(\S+)$`)
	dateInTitle = literal.NewPattern(`(?i)^(?:date|as of)\s*:?\s*(.+?\d{4}(?:-\d\d-\d\d)?)\b`)
)

// inTitle returns what a pattern captures in a cell above a row.
func (f finder) inTitle(header int, pattern *literal.Pattern) placed {
	for i := range header {
		for _, e := range f.Rows[i].Entries {
			if m := pattern.FindStringSubmatch(f.Cell(&e).String()); m != nil {
				return f.placedAt(i, int(e.Column)).saying(m[1])
			}
		}
	}
	return placed{}
}

func (f finder) titleSpot(header int) placed { return f.inTitle(header, lastInTitle) }

func (f finder) titleDate(header int) time.Time {
	if d, _ := literal.ParseDate(f.inTitle(header, dateInTitle).Text); !d.Ambiguous() {
		return cmp.Or(d.MonthFirst, d.DayFirst)
	}
	return time.Time{}
}

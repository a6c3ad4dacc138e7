package table

import (
	"maps"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

var unitWithDigits = literal.NewPattern(`^(?:'?000'?s\b.*|'?000|[(\[](?:'?000|.*\pL.*)[)\]])$`)

// hasValues reports whether row i has something like a number, other than a unit such as 000s or (3M).
func (f finder) hasValues(i int) bool {
	return slices.ContainsFunc(f.Rows[i].Entries, func(e grid.Entry) bool {
		c := f.Cell(&e)
		return c.Kind == grid.Number || (c.Kind == grid.Text && startsWithDigit(c.Text) && !unitWithDigits.MatchString(c.String()))
	})
}

// withUnitRow extends a header down to its row of units, past blank rows and a note or two.
func (f finder) withUnitRow(h heading) heading {
	const farthest = 3
	for i := h.last + 1; i < len(f.Rows) && i <= h.last+farthest && !f.hasValues(i) && !f.hasSymbol(i); i++ {
		texts := f.texts(i)
		isApart := f.Rows[i].Number > f.Rows[h.last].Number+1
		isTitle := isApart && len(texts) == 1 && texts[int(f.Rows[h.last].Entries[0].Column)] != ""
		if withUnits, ok := f.overUnits(h, i, texts); ok && !isTitle {
			return withUnits
		}
		if len(texts) > 1 {
			break
		}
	}
	return h
}

// overUnits takes all of row i for remarks on a header, if some of it is units. Else one word that
// is not known would lose the units of every column.
func (f finder) overUnits(h heading, i int, lower map[int]string) (withUnits heading, ok bool) {
	withUnits = heading{first: h.first, last: i, texts: maps.Clone(h.texts)}
	for column, bottom := range lower {
		top := h.texts[column]
		if columns, _ := f.words.meanings(top); slices.ContainsFunc(columns, func(c *catalog.Column) bool { return namesSomething(bottom, c) }) {
			return h, false
		}
		if top != "" {
			withUnits.texts[column] = withUnit(top, bottom)
			ok = ok || f.isUnitOf(top, bottom)
		}
	}
	withUnits = f.scored(withUnits)
	return withUnits, ok && withUnits.score >= h.score
}

// namesSomething tells a row of data with no numbers, such as an underlying whose rate is the curve USD.
func namesSomething(text string, c *catalog.Column) bool {
	_, isChoice := c.Choose(text)
	return bracketed.FindString(text) != text && (c.Kind == catalog.Label || isChoice)
}

func withUnit(name, unit string) string { return name + " (" + strings.Trim(unit, "()[]") + ")" }

// isUnitOf reports whether a text is a unit of any column, or else of the numbers that a name heads.
func (f finder) isUnitOf(name, text string) bool {
	columns, _ := f.words.meanings(name)
	if !f.words.knows(name) || slices.ContainsFunc(columns, func(c *catalog.Column) bool { return namesSomething(text, c) }) {
		return false
	}
	if isUnit(text) {
		return true
	}
	return len(text) < 30 && !f.words.knows(name+" "+text) && slices.ContainsFunc(columns, func(c *catalog.Column) bool {
		u := unitOf(withUnit(name, text), c)
		return (c.Kind == catalog.Amount || c.Kind == catalog.Fraction || c.Kind == catalog.Term) && u != unitOf(name, c) && !u.isStrange
	})
}

// notUnitsAlone are words of time that are more likely a name or a ticker, if they fill a cell.
var notUnitsAlone = literal.SetOf("MO MOS WK HR DY DYS ANS h q business trading working tag quarter")

// isUnit reports whether a cell under a header is only its unit.
func isUnit(text string) bool {
	if bracketed.FindString(text) == text {
		return true
	}
	lower := strings.ToLower(text)
	if len(text) >= 20 || startsWithDigit(text) || notUnitsAlone[text] || notUnitsAlone[lower] {
		return false
	}
	var u unit
	u.add(lower, catalog.Expiry)
	isName := slices.ContainsFunc(wordsOfUnit(lower), func(word string) bool { // such as Trading book, or BP plc
		return grid.PeriodOf(word) == grid.General && !periodFillers[word] && !otherUnits[word] && relativeWords[word] == 0
	})
	return strings.Contains(text, "%") || u.money || u.order != 0 || (!isName && (u.shift != 0 || u.period != 0 || u.foreign != ""))
}

// isScale reports whether a cell is only a scale, such as 000s or USD mm.
func isScale(text string) bool {
	return text != "" && len(text) < 14 && unitOf(withUnit(catalog.Quantity.Name, text), catalog.Quantity).shift > 0
}

package table

import (
	"maps"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

var unitWithDigits = literal.NewPattern(`^(?:'?000'?s\b.*|'000|[(\[](?:'?000|.*\pL.*)[)\]])$`)

// hasValues reports whether row i has something like a number, other than a unit such as 000s or (3M).
func (f finder) hasValues(i int) bool {
	return slices.ContainsFunc(f.Rows[i].Entries, func(e grid.Entry) bool {
		c := f.Cell(&e)
		return c.Kind == grid.Number || (c.Kind == grid.Text && startsWithDigit(c.Text) && !unitWithDigits.MatchString(c.String()))
	})
}

// overUnits takes all of the next row for remarks on a header, if some of it is units. Else one word that
// is not known would lose the units of every column.
func (f finder) overUnits(h heading, lower map[int]string) (withUnits heading, ok bool) {
	withUnits = heading{first: h.first, last: h.last + 1, texts: maps.Clone(h.texts)}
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
	if !f.words.knows(name) {
		return false
	}
	if isUnit(text) {
		return true
	}
	columns, _ := f.words.meanings(name)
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

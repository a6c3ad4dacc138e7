package symbol

import (
	"slices"
	"time"

	"deskpricer/pricing"
)

// terms are one reading of the tokens that a description has besides its root.
type terms struct {
	kind   pricing.OptionType
	strike string
	expiry time.Time
	usual  bool // the order is date, strike, type
}

// readTerms finds a date, a strike and a type that use up the tokens. Where several readings do, as in "19 MAR 27 30 CALL",
// the one in the usual order stands; failing that there is none.
func readTerms(tokens []token, monthFirst bool) (terms, bool) {
	var found terms
	readings := 0
	for _, d := range fullestDates(tokens, monthFirst) {
		t, ok := termsAround(tokens, d)
		if !ok {
			continue
		}
		if t.usual {
			return t, true
		}
		found = t
		readings++
	}
	return found, readings == 1
}

// termsAround reads the two tokens that are not the date.
func termsAround(tokens []token, d date) (terms, bool) {
	if len(tokens)-(d.to-d.from) != 2 || d.runsOn(tokens, d.from) || d.runsOn(tokens, d.to) {
		return terms{}, false
	}
	others := slices.Concat(tokens[:d.from], tokens[d.to:])
	strike, kind := others[0], others[1]
	if kind.isNumber() {
		strike, kind = kind, strike
	}
	t := terms{kind: optionType(kind.text), strike: strike.text, expiry: d.day, usual: d.from == 0 && others[0].isNumber()}
	return t, t.kind != "" && strike.isNumber() && strike.joint != '\''
}

// runsOn reports whether a number at the edge of a date is so tied to it that it may be a part of it, mistyped or a second strike.
func (d date) runsOn(tokens []token, edge int) bool {
	if edge == 0 || edge == len(tokens) {
		return false
	}
	before, after := tokens[edge-1], tokens[edge]
	if optionType(before.text) != "" || optionType(after.text) != "" {
		return false
	}
	return after.joint == 0 && !after.dollar || after.joint == '/' || after.joint != ' ' && d.parts < 3
}

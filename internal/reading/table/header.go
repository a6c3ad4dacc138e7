package table

import (
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

var (
	bracketed    = literal.NewPattern(`[(\[{]([^)\]}]*)[)\]}]`)
	trailingUnit = literal.NewPattern(`(?i)(?:[ _,]+(?:in[ _])?(pct|percent|bps?|days|weeks|months|years|yrs|usd|eur|gbp|jpy|chf|p\.a\.?)|(?: in )?(%|\p{Sc}))\s*$`)
)

// splitHeader returns the key of a header without its units, and those.
func splitHeader(header string) (key string, units []string) {
	header = strings.ToLower(header)
	if strings.ContainsAny(header, "([{") {
		for _, m := range bracketed.FindAllStringSubmatch(header, 4) {
			units = append(units, strings.TrimSpace(m[1]))
		}
		header = bracketed.ReplaceAllString(header, " ")
	}
	for len(units) < 8 && mayEndInUnit(header) {
		m := trailingUnit.FindStringSubmatch(header)
		if m == nil {
			break
		}
		units = append(units, m[1]+m[2])
		header = strings.TrimSuffix(header, m[0])
	}
	if strings.Contains(header, "%") {
		units = append(units, "%")
	}
	return literal.Key(header), units
}

// mayEndInUnit spares a single plain word the pattern, as every cell near the top of a tab is
// tried as a header.
func mayEndInUnit(header string) bool {
	return strings.ContainsFunc(header, func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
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

package table

import (
	"strings"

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

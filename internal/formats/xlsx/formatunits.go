package xlsx

import (
	"regexp"
	"strings"

	"deskpricer/internal/formats/grid"
)

var (
	condition    = regexp.MustCompile(`\[[<>=]`)
	scalingComma = regexp.MustCompile(`[0#?],+($|[^0#?,])`) // each divides what is shown by 1000
	unitWord     = regexp.MustCompile(`\pL+`)
	// otherMeasure is a word that is not the value's own unit: "3M fixing", "per day", "/yr".
	otherMeasure = regexp.MustCompile(`(?i)(\d|/|\bper\b)\s*\pL+`)
	currency     = regexp.MustCompile(`(?i)\p{Sc}|\b(usd|eur|gbp|gbx|jpy|chf|cad|aud|nzd|hkd|sgd|cny|cnh|inr|krw|sek|nok|dkk|pln|czk|huf|` +
		`zar|brl|mxn|kr|fr|p|pence|c|cents?)\b`)
)

// unitOfSections is the unit of the first section. Under conditions any of them may show
// a positive number, so they must agree on a period.
func unitOfSections(sections []section, conditional bool) grid.Format {
	first := sections[0].unit()
	for _, s := range sections[1:] {
		if other := s.unit(); conditional && other != first && (isPeriod(first) || isPeriod(other)) {
			return grid.UnclearPeriod
		}
	}
	return first
}

func isPeriod(f grid.Format) bool { return f >= grid.Days && f <= grid.MonthsOrMillions }

// unit returns what a section shows beside a plain number.
func (s section) unit() grid.Format {
	unit := grid.General
	for _, word := range unitWord.FindAllString(otherMeasure.ReplaceAllString(s.shown, " "), -1) {
		named := formatNamed(word)
		if isPeriod(unit) && isPeriod(named) && named != unit {
			return grid.UnclearPeriod
		}
		if unit == grid.General {
			unit = named
		}
	}
	switch {
	case unit != grid.General && !scalingComma.MatchString(s.codes):
		return unit
	case s.currency || currency.MatchString(strings.ReplaceAll(strings.ToLower(s.shown), "p.a", "")+" "+s.codes):
		return grid.Money
	}
	return grid.General
}

func formatNamed(word string) grid.Format {
	lower := strings.ToLower(word)
	switch period := grid.PeriodOf(lower); {
	case word == "m":
		return grid.MonthsOrMillions
	case period == grid.General && grid.ScaleOf(lower) != 0:
		return grid.Multiple
	default:
		return period
	}
}

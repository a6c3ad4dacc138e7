package table

import (
	"slices"
	"strings"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A unit is what a header says about the numbers under it.
type unit struct {
	shift   int  // power of ten: −2 for (%), 3 for (000s)
	period  byte // 'd', 'w', 'm' or 'y'
	money   bool
	order   dateOrder
	foreign string // a unit that the column cannot take
}

var (
	bracketed    = literal.NewPattern(`[(\[{]([^)\]}]*)[)\]}]`)
	trailingUnit = literal.NewPattern(`(?i)(?:[ _,]+(?:in[ _])?(pct|percent|bps?|days|weeks|months|years|yrs|usd|eur|gbp|jpy|chf|p\.a\.?)|(?: in )?(%|\p{Sc}))\s*$`)
	moneyUnit    = literal.NewPattern(`^(?:\p{Sc}|usd|eur|gbp|jpy|chf|cash)$`)
	periods      = map[string]byte{
		"d": 'd', "day": 'd', "days": 'd', "dte": 'd', "w": 'w', "wk": 'w', "wks": 'w', "week": 'w', "weeks": 'w',
		"m": 'm', "mo": 'm', "mos": 'm', "mth": 'm', "mths": 'm', "month": 'm', "months": 'm',
		"y": 'y', "yr": 'y', "yrs": 'y', "year": 'y', "years": 'y',
	}
	// otherPeriods are not converted, as in a number format.
	otherPeriods = literal.SetOf("workingdays workdays busdays bdays bds hr hrs hour hours mins minutes qtrs quarters")
	scales       = map[string]int{
		"000": 3, "000s": 3, "k": 3, "thousand": 3, "thousands": 3,
		"m": 6, "mm": 6, "mn": 6, "mio": 6, "mln": 6, "million": 6, "millions": 6, "bn": 9, "billion": 9, "billions": 9,
	}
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

// unitOf reads the units of a header that has been matched to column c.
func unitOf(header string, c *catalog.Column) unit {
	var u unit
	_, units := splitHeader(header)
	if words := strings.FieldsFunc(strings.ToLower(header), func(r rune) bool { return r < 'a' || r > 'z' }); c.Kind == catalog.Term &&
		len(words) > 0 {
		for _, first := range []string{"days", "dte", "weeks", "months", "years"} {
			if strings.HasPrefix(words[0], first) {
				u.period = periods[first]
			}
		}
	}
	for _, text := range units {
		u.add(text, c)
	}
	return u
}

func (u *unit) add(text string, c *catalog.Column) {
	key := literal.Key(strings.TrimPrefix(text, "in "))
	isCash := c == catalog.Payout || c == catalog.Rebate
	switch {
	case strings.Contains(text, "%") || key == "pct" || key == "percent" || key == "volpoints" || key == "volpts":
		u.shift = -2
	case key == "bp" || key == "bps" || key == "basispoints":
		u.shift = -4
	case moneyUnit.MatchString(text):
		u.money = true
	case strings.HasPrefix(key, "ddmm") || key == "dmy":
		u.order = dayFirst
	case strings.HasPrefix(key, "mmdd") || key == "mdy":
		u.order = monthFirst
	case c.Kind == catalog.Term && periodIn(key) != 0:
		u.period = periodIn(key)
	case c.Kind == catalog.Term && otherPeriods[key]:
		u.foreign = text
	case (isSize(c) || isCash) && scaleIn(text) != 0:
		u.shift = scaleIn(text)
	case isSize(c) && key == "x1000": // which may as well be the multiplier
		u.foreign = text
	case isCash && slices.Contains([]string{"pip", "pips", "ticks"}, key):
		u.foreign = text
	case slices.Contains([]string{"daily", "weekly", "monthly", "quarterly", "businessdays", "tradingdays", "bd", "pence", "cents", "000",
		"000s"}, key):
		u.foreign = text
	}
}

// periodIn reads the key of a unit such as mths, or no. of calendar days. It returns 0 for any other.
func periodIn(key string) byte {
	for _, filler := range []string{"numberof", "noof", "calendar", "cal"} {
		key = strings.TrimPrefix(key, filler)
	}
	return periods[key]
}

// scaleIn returns the power of ten of a unit such as 000s, or EUR mm.
func scaleIn(text string) int {
	words := strings.Fields(literal.Words(text))
	if len(words) == 0 || len(words) > 3 {
		return 0
	}
	return scales[words[len(words)-1]]
}

// isUnit reports whether a cell under a header is only its unit.
func isUnit(text string) bool {
	if slices.Contains([]string{"MO", "MOS", "WK", "HR"}, text) { // in capitals they are tickers
		return false
	}
	var u unit
	u.add(strings.ToLower(text), catalog.Expiry)
	return u != unit{} && len(text) < 20 && !startsWithDigit(text) || bracketed.FindString(text) == text
}

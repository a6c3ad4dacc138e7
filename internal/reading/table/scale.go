package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/literal"
)

var (
	// powerOfTen finds the x, the 1, the zeros and the s of x1000, 1000s or 000.
	powerOfTen = literal.NewPattern(`(?:^|[^\dx])(x ?)?(1?)(00+)(s?)(?:$|\D)`)
	// unclearScale finds kbbl, x1m, 10^3 and 1e6. The m of oil is a thousand to some and a million to others.
	unclearScale = literal.NewPattern(`\b(?:k|m|mm)(?:b|bbls?|bd|bu|oz|lots|shs)\b|\bkt\b|(?:\b|x)1 ?(?:k|m|mm|mn|bn)\b|\b10 ?(?:\^|[³⁶])|\b1e\+?\d`)
	// lotSize finds the number in x100, "lots of 100" and "100 shares each".
	lotSize        = literal.NewPattern(`^x ?(100?)$|^(?:lots|contracts) of (\d+)\b|^(\d+) \w+ (?:each|per (?:lot|contract))$`)
	digitSeparator = strings.NewReplacer(",", "", "'", "", "’", "", ".", "", "×", "x", "*", "x")
)

// addLot reads the size of one contract, and reports whether the text gives one.
func (u *unit) addLot(text string) bool {
	m := lotSize.FindStringSubmatch(digitSeparator.Replace(text))
	if m != nil {
		u.lot, _ = strconv.ParseFloat(m[1]+m[2]+m[3], 64)
	}
	return m != nil
}

// addScale reads a unit such as "000s", "EUR mm" or "millions of barrels", and reports whether it is one.
func (u *unit) addScale(text string, words []string) bool {
	if i := slices.Index(words, "per"); i >= 0 {
		words = words[:i]
	}
	shift, isDoubtful := 0, unclearScale.MatchString(text) && !strings.Contains(text, "per ")
	for i, word := range words {
		isClear := len(word) > 3 || (i == len(words)-1 && len(words) <= 3) // the m of "m tons" may be metric
		if scale := grid.ScaleOf(word); scale != 0 && isClear {
			shift += scale
		} else if scale != 0 || word == "hundreds" {
			isDoubtful = true
		}
	}
	if m := powerOfTen.FindStringSubmatch(digitSeparator.Replace(text)); m != nil && !strings.Contains(text, "per ") {
		isTimes, hasOne, zeros, isPlural := m[1] != "", m[2] != "", len(m[3]), m[4] != ""
		switch isAlone := m[0] == digitSeparator.Replace(text); {
		case zeros < 3: // which may be the multiplier
			isDoubtful = isDoubtful || isTimes || isPlural
		case isTimes: // and so may this be
			u.foreign = text
			return true
		case !hasOne || isPlural || isAlone || strings.HasSuffix(text, "000"):
			shift += zeros
		default:
			isDoubtful = true
		}
	}
	if isDoubtful {
		u.doubt = fmt.Sprintf("the header says %q, but the number was taken as it stands; enter it in full, and take the unit out of the header", text)
	} else if shift != 0 {
		u.shift = shift
	}
	return isDoubtful || shift != 0
}

package table

import (
	"fmt"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/literal"
)

var (
	// powerOfTen finds the x, the 1, the zeros and the s of x1000, 1000s or 000.
	powerOfTen     = literal.NewPattern(`(?:^|[^\dx])(x ?)?(1?)(00+)(s?)(?:$|\D)`)
	digitSeparator = strings.NewReplacer(",", "", "'", "", "’", "", ".", "", "×", "x", "*", "x")
)

// addScale reads a unit such as "000s", "EUR mm" or "millions of barrels", and reports whether it is one.
func (u *unit) addScale(text string, words []string) bool {
	if i := slices.Index(words, "per"); i >= 0 {
		words = words[:i]
	}
	shift, isDoubtful := 0, false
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
		case zeros < 3: // which is most often the multiplier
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

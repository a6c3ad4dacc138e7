package symbol

import (
	"strconv"
	"strings"
	"time"
)

// occStrikeDigits is the width of the OCC's strike, which is in thousandths.
const occStrikeDigits = 8

// parseOCC reads a root, six digits of a date, C or P, and a strike, from the right:
//
//	SPY   270319C00620000    O:SPY270319C00620000    .SPY270319C620.5    SPY_031927C620    US.SPY270319C620000
func parseOCC(text string) (Contract, bool) {
	letter := len(text) - 1
	for letter >= 0 && (isDigit(text[letter]) || text[letter] == '.') {
		letter--
	}
	start := letter - len("YYMMDD")
	if start < 1 || !all(text[start:letter], isDigit) {
		return Contract{}, false
	}
	c := Contract{Type: optionType(text[letter : letter+1])}
	if c.Type == "" {
		return Contract{}, false
	}
	figure := text[letter+1:]
	padded := len(figure) == occStrikeDigits && all(figure, isDigit)
	mark, root := cutMark(strings.TrimRight(text[:start], " -_"))
	if !isRoot(root) {
		return Contract{}, false
	}
	c.Root = root
	if (padded || mark != "") && isUSRoot(root) && (!isElsewhere(root) || coins[root]) {
		c.Underlying, c.Listing = clearedInUS(root)
	} else {
		c.Underlying, c.Listing = USListing(root)
	}
	c.Expiry = occDate(text[start:letter], text[start-1] == '_' && !padded)
	if padded {
		c.Strike = float64(whole(figure)) / 1000
	} else {
		c.Strike = shortStrike(figure, mark, c)
	}
	if c.Expiry.IsZero() || c.Strike <= 0 {
		return Contract{}, false
	}
	return c, true
}

// cutMark parts a vendor's mark from the root. In "./ESH7 EW3H7" the future comes before its option's code.
func cutMark(head string) (mark, root string) {
	if strings.HasPrefix(head, "./") && strings.Count(head, "/") == 1 && len(head) <= len("./MNQH27 D1AG27") {
		future, _, _ := strings.Cut(head[1:], " ")
		return ".", future
	}
	for _, mark := range []string{".", "-", "+", "O:", "OPRA:", "US."} {
		if root, ok := strings.CutPrefix(head, mark); ok {
			return mark, root
		}
	}
	return "", head
}

// occDate reads YYMMDD, or TD Ameritrade's MMDDYY. It is zero if there is no such day.
func occDate(digits string, monthFirst bool) time.Time {
	first, second, third := whole(digits[:2]), whole(digits[2:4]), whole(digits[4:])
	if monthFirst && first <= 12 {
		return calendarDay(2000+third, first, second)
	}
	return calendarDay(2000+first, second, third)
}

// shortStrike reads a strike that is not padded, and is 0 if its unit is in doubt. Most vendors write dollars; moomoo writes
// thousandths, and drops its mark in exports. No US strike has six digits in dollars, and only an index's has five.
func shortStrike(figure, mark string, c Contract) float64 {
	x, err := strconv.ParseFloat(figure, 64)
	if err != nil {
		return 0
	}
	digits := span(figure, isDigit)
	_, isIndex := usIndexes[unadjusted(c.Root)]
	switch {
	case digits > 1 && figure[0] == '0', digits >= occStrikeDigits:
		return 0
	case digits < len(figure), c.Venue != US:
		return x
	case mark == "US.", mark == "" && digits > 5 && strings.HasSuffix(figure, "0"):
		return x / 1000
	case digits > 5, digits == 5 && mark == "" && !isIndex:
		return 0
	}
	return x
}

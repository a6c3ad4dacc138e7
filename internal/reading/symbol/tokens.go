package symbol

import "strings"

// A token is a run of letters, or a number with its points and commas.
type token struct {
	text   string
	joint  byte // what ties it to the token before: ' ', '-', '/', '_', an apostrophe, or 0 for nothing
	dollar bool // a dollar sign comes just before it
}

func (t token) isNumber() bool { return isDigit(t.text[0]) }

// mostTokens is more than any description has; anything longer is prose.
const mostTokens = 12

// appendTokens adds the tokens of a field, which has no spaces. It fails on a sign, or any mark that no description has.
func appendTokens(tokens []token, field string) ([]token, bool) {
	field = strings.TrimSuffix(field, ",")
	next := token{joint: ' '}
	for i := 0; i < len(field); {
		n := max(span(field[i:], isCapital), numberLength(field[i:]))
		switch c := field[i]; {
		case n > 0:
			next.text = field[i : i+n]
			tokens = append(tokens, next)
			next = token{}
		case c == '$' && !next.dollar:
			next.dollar = true
		case c == '\'', i > 0 && next.joint == 0 && strings.IndexByte("-/_", c) >= 0:
			next.joint = c
		default:
			return nil, false
		}
		i += max(n, 1)
	}
	return tokens, next == token{} && len(tokens) <= mostTokens
}

// numberLength is the length of the digits that s starts with, and of the points and commas between them.
func numberLength(s string) int {
	n := span(s, isDigit)
	for n > 0 && n+1 < len(s) && (s[n] == '.' || s[n] == ',') && isDigit(s[n+1]) {
		n += 1 + span(s[n+1:], isDigit)
	}
	return n
}

// strikeOf reads a strike, and is 0 if it is none or has two readings. Outside the US either mark may be the decimal one, so
// 24.000 is refused for an index and 1,175 for a currency pair.
func strikeOf(figure string, c Contract) float64 {
	last := strings.LastIndexAny(figure, ".,")
	if last < 0 {
		return decimal(figure)
	}
	comma := figure[last] == ','
	grouped := len(figure)-last-1 == 3 && last <= 3 && figure[0] != '0'
	switch {
	case grouped && c.Venue != US && comma == isPair(c.Root):
		return 0
	case comma && !grouped && c.Venue != US:
		return decimal(strings.Replace(figure, ",", ".", 1))
	}
	thousands, rest, found := strings.Cut(figure, ",")
	if found && (len(thousands) > 3 || span(rest, isDigit) != 3) {
		return 0
	}
	return decimal(thousands + rest)
}

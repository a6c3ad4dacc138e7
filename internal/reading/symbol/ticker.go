package symbol

import "strings"

// longestTicker is the length in bytes of a ticker with Bloomberg's exchange and yellow key, and room to spare.
const longestTicker = 24

// Ticker reads the bare ticker of a share or an index, without a vendor's marks: "$SPX.X" and "SPX Index" are SPX.
// It reports false for anything else: a future, a currency, a word such as CASH, or a name that is not in capitals.
func Ticker(text string) (name string, ok bool) {
	text = strings.TrimSpace(text)
	if text == "" || len(text) > longestTicker {
		return "", false
	}
	name, rest, _ := strings.Cut(text, " ")
	exchange, key, _ := strings.Cut(strings.ToUpper(rest), " ")
	switch {
	case rest == "":
		name = withoutMarks(name)
	case rest == "A", rest == "B", rest == "C": // Interactive Brokers' "BRK B"
		name += "." + rest
	case key == "" && (exchange == "INDEX" || exchange == "EQUITY"), exchange == "US" && (key == "" || key == "INDEX"):
	case len(exchange) == 2 && all(exchange, isCapital) && key == "EQUITY":
	default:
		return "", false
	}
	if !isTicker(name) {
		return "", false
	}
	return name, true
}

func withoutMarks(name string) string {
	for _, mark := range []string{"$", "^", ".", "US.", "I:"} {
		if bare, ok := strings.CutPrefix(name, mark); ok {
			return strings.TrimSuffix(bare, ".X")
		}
	}
	return name
}

func isTicker(name string) bool {
	if indianIndexes[name] || foreignIndexes[name] {
		return true
	}
	return isUSRoot(name) && unadjusted(name) == name && !ordinaryWords[name] && (coins[name] || !isElsewhere(name))
}

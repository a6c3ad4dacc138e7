package symbol

import "strings"

// Ticker reads the bare ticker of a share or an index, without a vendor's marks: "$SPX.X" is SPX.
func Ticker(text string) (name string, ok bool) {
	name = strings.TrimLeft(strings.TrimSpace(text), "$^")
	for _, suffix := range []string{".X", " US Equity", " Index"} {
		name = strings.TrimSuffix(name, suffix)
	}
	base := name
	if i := strings.IndexAny(name, "./"); i > 0 && i == len(name)-2 {
		base = name[:i]
	}
	if len(base) > 5 || !all(base, isLetter) {
		return "", false
	}
	return strings.ToUpper(name), true
}

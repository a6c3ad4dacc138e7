package symbol

import (
	"maps"

	"deskpricer/pricing"
)

func isDigit(c byte) bool   { return '0' <= c && c <= '9' }
func isCapital(c byte) bool { return 'A' <= c && c <= 'Z' }
func isLetter(c byte) bool  { return isCapital(c) || 'a' <= c && c <= 'z' }

// span is the number of bytes of one kind that s starts with.
func span(s string, is func(byte) bool) int {
	n := 0
	for n < len(s) && is(s[n]) {
		n++
	}
	return n
}

// all reports whether s has some bytes, and all are of one kind.
func all(s string, is func(byte) bool) bool {
	return s != "" && span(s, is) == len(s)
}

// whole is the value of a few digits.
func whole(digits string) int {
	n := 0
	for i := range len(digits) {
		n = 10*n + int(digits[i]-'0')
	}
	return n
}

// enclosed gives what stands in round or square brackets.
func enclosed(field string) (string, bool) {
	n := len(field)
	if n > 2 && (field[0] == '(' && field[n-1] == ')' || field[0] == '[' && field[n-1] == ']') {
		return field[1 : n-1], true
	}
	return "", false
}

func union(sets ...map[string]bool) map[string]bool {
	joined := map[string]bool{}
	for _, set := range sets {
		maps.Copy(joined, set)
	}
	return joined
}

// optionType reads a word in upper case, and is empty for any other. CE and PE are India's.
func optionType(word string) pricing.OptionType {
	switch word {
	case "C", "CALL", "CALLS", "CE":
		return pricing.Call
	case "P", "PUT", "PUTS", "PE":
		return pricing.Put
	}
	return ""
}

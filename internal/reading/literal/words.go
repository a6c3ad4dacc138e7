// Package literal reads numbers, dates and names as people type them. Where a
// text has two readings it returns both; the caller decides, or asks.
package literal

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var greekLetters = map[rune]string{
	'α': "alpha", 'β': "beta", 'δ': "delta", 'η': "eta", 'θ': "theta", 'κ': "kappa",
	'λ': "lambda", 'μ': "mu", 'ν': "nu", 'ξ': "xi", 'ρ': "rho", 'σ': "sigma",
}

// Key reduces a word to its letters and digits in lower case, so that
// "Strike Price" and "strike_price" compare equal.
func Key(text string) string {
	var key strings.Builder
	for _, r := range norm.NFKC.String(text) {
		r = unicode.ToLower(r)
		if name, ok := greekLetters[r]; ok {
			key.WriteString(name)
		} else if unicode.IsLetter(r) || unicode.IsDigit(r) {
			key.WriteRune(r)
		}
	}
	return key.String()
}

// NameKey is how the user's own names compare: in any case, spacing and Unicode
// form, but with their punctuation, as BRK.A is not BRKA.
func NameKey(name string) string {
	return strings.ToUpper(strings.Join(strings.Fields(norm.NFKC.String(name)), " "))
}

// Words spells a header as words in lower case: "ex div date" for ExDivDate and EX_DIV_DATE.
func Words(header string) string {
	var words strings.Builder
	last := ' '
	for _, r := range norm.NFKC.String(header) {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			last = ' '
			continue
		}
		if words.Len() > 0 && (last == ' ' || (unicode.IsLower(last) && !unicode.IsLower(r))) {
			words.WriteByte(' ')
		}
		words.WriteRune(unicode.ToLower(r))
		last = r
	}
	return words.String()
}

// SetOf makes a set of the words in a list.
func SetOf(list string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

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

// Nearest returns the candidate that text is most likely a slip for, or "".
func Nearest(text string, candidates []string) string {
	const maxCandidates = 2000 // keeps a million bad rows quick
	key := []rune(Key(text))
	best, bound := "", 2
	switch {
	case len(key) < 3 || len(key) > 40:
		return ""
	case len(key) >= 8:
		bound = 3
	}
	for _, candidate := range candidates[:min(len(candidates), maxCandidates)] {
		if gap := len(candidate) - len(key); gap < -bound || gap > 40 {
			continue
		}
		if d := distance(key, []rune(Key(candidate))); d < bound {
			best, bound = candidate, d
		}
	}
	return best
}

// DidYouMean returns a fix for an unknown text, led by the nearest candidate if
// there is one.
func DidYouMean(text string, candidates []string, fix string) string {
	if nearest := Nearest(text, candidates); nearest != "" {
		return "did you mean " + nearest + "? If not, " + fix
	}
	return fix
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b []rune) int {
	width := len(b) + 1
	rows := make([]int, 3*width)
	older, above, row := rows[:width], rows[width:2*width], rows[2*width:]
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, above, row = above, row, older
		row[0] = i + 1
		for j := range b {
			change := above[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, above[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

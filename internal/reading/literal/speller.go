package literal

import (
	"math/bits"
	"sync"
)

// A Speller finds the name that a text is most likely a slip for. It remembers its answers,
// as one slip tends to run down a whole column. It is safe for concurrent use.
type Speller struct {
	names   []spelling
	answers sync.Map // by text
}

type spelling struct {
	name    string
	key     []rune
	letters uint64 // a bit for each, folded
}

func spell(name string) spelling {
	s := spelling{name: name, key: []rune(Key(name))}
	for _, r := range s.key {
		s.letters |= 1 << (r % 64)
	}
	return s
}

// NewSpeller returns a speller for those names.
func NewSpeller(names []string) *Speller {
	const most = 2000 // keeps a million different slips quick
	s := &Speller{}
	for _, name := range names[:min(len(names), most)] {
		s.names = append(s.names, spell(name))
	}
	return s
}

// Nearest returns the name that text is one edit from, or two if it is long, or else "".
func (s *Speller) Nearest(text string) string {
	if answer, known := s.answers.Load(text); known {
		return answer.(string)
	}
	answer := s.search(spell(text))
	s.answers.Store(text, answer)
	return answer
}

func (s *Speller) search(text spelling) (best string) {
	edits := 1
	switch {
	case len(text.key) < 3 || len(text.key) > 40:
		return ""
	case len(text.key) >= 8:
		edits = 2
	}
	for i := range s.names {
		name := &s.names[i]
		// An edit changes the length by one at most, and takes out one letter and puts in one.
		gap := len(name.key) - len(text.key)
		if max(gap, -gap) > edits || bits.OnesCount64(name.letters^text.letters) > 2*edits {
			continue
		}
		if d := distance(text.key, name.key); d <= edits {
			best, edits = name.name, d-1
		}
	}
	return best
}

// DidYouMean returns a fix for an unknown text, led by the nearest name if there is one.
func (s *Speller) DidYouMean(text, fix string) string {
	if nearest := s.Nearest(text); nearest != "" {
		return "did you mean " + nearest + "? If not, " + fix
	}
	return fix
}

// Nearest asks a new Speller, for a few candidates or a single text.
func Nearest(text string, candidates []string) string { return NewSpeller(candidates).Nearest(text) }

// DidYouMean asks a new Speller, for a few candidates or a single text.
func DidYouMean(text string, candidates []string, fix string) string {
	return NewSpeller(candidates).DidYouMean(text, fix)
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

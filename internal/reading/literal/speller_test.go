package literal

import (
	"math/rand/v2"
	"testing"
)

func TestSpellerFindsSlips(t *testing.T) {
	s := NewSpeller([]string{"AAPL", "MSFT", "black_scholes", "BRK.B"})
	for text, want := range map[string]string{
		"APPL": "AAPL", "MSTF": "MSFT", "blak sholes": "black_scholes", "brk b": "BRK.B", "GOOG": "", "AA": "", "blk sholes": "",
	} {
		if got := s.Nearest(text); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestSpellerSkipsNoNameThatAPlainSearchFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func() string {
		letters := make([]byte, 3+random.IntN(8))
		for i := range letters {
			letters[i] = "abc1"[random.IntN(4)]
		}
		return string(letters)
	}
	var names []string
	for range 100 {
		names = append(names, word())
	}
	s := NewSpeller(names)
	for range 1000 {
		text := word()
		want, bound := "", 2+len(text)/8
		for _, name := range names {
			if d := distance([]rune(text), []rune(name)); d < bound {
				want, bound = name, d
			}
		}
		if got := s.Nearest(text); got != want {
			t.Fatalf("Nearest(%q) = %q, want %q", text, got, want)
		}
	}
}

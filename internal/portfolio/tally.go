package portfolio

import (
	"fmt"
	"strings"

	"deskpricer/pricing"
)

// A tally counts the trades that something befalls, and keeps the first few.
type tally struct {
	count int
	first []string
}

func (t *tally) add(label string) {
	t.count++
	if len(t.first) < 5 {
		t.first = append(t.first, label)
	}
}

// addWithReason gives the reason, if there is one, after the first label only.
func (t *tally) addWithReason(label, why string) {
	if why != "" && t.count == 0 {
		label += " (" + why + ")"
	}
	t.add(label)
}

// reasonOf is the message of a problem, after its field if it has one.
func reasonOf(p *pricing.Problem) string {
	if p.Field == "" {
		return p.Message
	}
	return p.Field + ": " + p.Message
}

func (t *tally) String() string {
	if more := t.count - len(t.first); more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(t.first, ", "), more)
	}
	return strings.Join(t.first, ", ")
}

// A wording says what befell the trades of a tally, and has the code of its warning, if it gets one.
type wording struct{ code, text string }

// describeTallies names the trades of each that has any.
func describeTallies(tallies []tally, wordings []wording) string {
	var parts []string
	for kind := range tallies {
		if t := &tallies[kind]; t.count > 0 {
			parts = append(parts, wordings[kind].text+": "+t.String())
		}
	}
	return strings.Join(parts, " | ")
}

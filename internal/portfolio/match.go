package portfolio

import (
	"strconv"
	"strings"
)

// A Pair is one trade in two books: its index in each, or −1 where it is absent.
type Pair struct{ Was, Now int }

// Match pairs the positions of two books by trade_id, in the order of the second and
// then the rest of the first. Those without an id pair up if their deals are the same,
// and those that share one pair up in order.
func Match(was, now []Position) []Pair {
	waiting := map[string][]int{}
	for i := range was {
		waiting[was[i].matchKey()] = append(waiting[was[i].matchKey()], i)
	}
	pairs := make([]Pair, 0, len(now))
	taken := make([]bool, len(was))
	for i := range now {
		pair, key := Pair{-1, i}, now[i].matchKey()
		if candidates := waiting[key]; len(candidates) > 0 {
			pair.Was, waiting[key], taken[candidates[0]] = candidates[0], candidates[1:], true
		}
		pairs = append(pairs, pair)
	}
	for i := range was {
		if !taken[i] {
			pairs = append(pairs, Pair{i, -1})
		}
	}
	return pairs
}

func (p *Position) matchKey() string {
	if p.ID != "" {
		return p.ID
	}
	return p.deal() + p.input("expiry")
}

func (p *Position) input(name string) string {
	for _, input := range p.Inputs {
		if input.Name == name {
			return input.Value
		}
	}
	return ""
}

// deal spells out what was agreed, but for the expiry, which may be given as a time left.
func (p *Position) deal() string {
	var text strings.Builder
	for _, input := range p.Inputs {
		if input.Term && input.Name != "expiry" {
			text.WriteString("\x00" + input.Name + "=" + strings.ToLower(input.Value))
		}
	}
	return text.String()
}

// Label is the trade_id, or else the row.
func (p *Position) Label() string {
	if p.ID != "" {
		return p.ID
	}
	return "row " + strconv.Itoa(p.Row)
}

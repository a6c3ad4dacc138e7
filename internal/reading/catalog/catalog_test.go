package catalog

import (
	"testing"

	"deskpricer/internal/reading/literal"
)

func TestNoHeaderHasTwoMeanings(t *testing.T) {
	if len(columns) > MaxColumns {
		t.Fatalf("%d columns; raise MaxColumns", len(columns))
	}
	for _, tab := range Inputs {
		meanings := map[string]*Column{}
		for _, c := range tab.Columns {
			for _, header := range append([]string{c.Name}, c.Aliases...) {
				if other := meanings[literal.Key(header)]; other != nil && other != c {
					t.Errorf("%s: %q means both %s and %s", tab.Name, header, other.Name, c.Name)
				}
				meanings[literal.Key(header)] = c
			}
		}
	}
}

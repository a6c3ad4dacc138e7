package table

import (
	"slices"
	"strings"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A Mapping is the analyst's word on how headers are to be read, by HeaderKey.
type Mapping map[string]Rule

// A Rule is what the Columns tab says of one header.
type Rule struct {
	Column       *catalog.Column // nil unless it names one
	ReadAs       string          // as it was written, perhaps with a unit
	Ignore, Keep bool
}

// HeaderKey is how the headers of a Mapping compare: in any case and spacing, but with their
// signs, as "Gain $" is not "Gain %".
func HeaderKey(header string) string { return spacing.Replace(literal.NameKey(header)) }

var spacing = strings.NewReplacer(" ", "", "_", "", "-", "")

// ruleFor returns what the mapping says of a header on this tab. A desk maps its exports of
// trades, so on other tabs a header of our own keeps its meaning.
func (v *vocabulary) ruleFor(header string) Rule {
	if len(v.mapping) == 0 {
		return Rule{}
	}
	rule := v.mapping[HeaderKey(header)]
	if v.tab == catalog.Trades {
		return rule
	}
	if columns, _ := v.usualMeanings(header); columns != nil {
		return Rule{}
	}
	if !slices.Contains(v.tab.Columns, rule.Column) {
		rule.Column = nil
	}
	return rule
}

// ColumnMeant returns the input column that a value of read_as names, or nil.
func ColumnMeant(readAs string) *catalog.Column {
	bare, _ := splitHeader(readAs)
	for _, tab := range catalog.Inputs {
		for _, c := range tab.Columns {
			if literal.Key(c.Name) == bare && tab != catalog.Settings && tab != catalog.Columns {
				return c
			}
		}
	}
	return ColumnNamed(catalog.Trades, readAs)
}

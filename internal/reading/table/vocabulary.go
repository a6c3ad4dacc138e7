package table

import (
	"slices"
	"sync"

	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
)

// A vocabulary is the headers that one tab knows.
type vocabulary struct {
	tab            *catalog.Tab
	sure           map[string]*catalog.Column
	hints, guesses map[string][]*catalog.Column
	mapping        Mapping
}

var vocabularies sync.Map // by *catalog.Tab

func vocabularyOf(tab *catalog.Tab, mapping Mapping) *vocabulary {
	usual, ok := vocabularies.Load(tab)
	if !ok {
		usual = newVocabulary(tab)
		vocabularies.Store(tab, usual)
	}
	if mapping == nil {
		return usual.(*vocabulary)
	}
	mapped := *usual.(*vocabulary)
	mapped.mapping = mapping
	return &mapped
}

func newVocabulary(tab *catalog.Tab) *vocabulary {
	v := &vocabulary{
		tab: tab, sure: map[string]*catalog.Column{}, hints: map[string][]*catalog.Column{}, guesses: map[string][]*catalog.Column{},
	}
	add := func(to map[string][]*catalog.Column, c *catalog.Column, headers ...string) {
		for _, header := range headers {
			to[literal.Key(header)] = append(to[literal.Key(header)], c)
		}
	}
	for _, c := range tab.Columns {
		if hints, isGuest := tab.Guests[c]; isGuest {
			add(v.hints, c, hints...)
			continue
		}
		for _, name := range append([]string{c.Name}, c.Aliases...) {
			if c.Tentative && (tab == catalog.Trades || tab == catalog.Market) {
				add(v.hints, c, name)
			} else {
				v.sure[literal.Key(name)] = c
			}
		}
		add(v.hints, c, c.Hints...)
		add(v.guesses, c, slices.Concat(c.Guesses, tab.Guesses[c])...)
	}
	for name, c := range tab.Headers {
		add(v.hints, c, name)
	}
	return v
}

// keysOf returns the key of a header as it stands, and without its units.
func keysOf(header string) []string {
	if header == "" || len(header) > 100 || startsWithDigit(header) {
		return nil
	}
	bare, _ := splitHeader(header)
	return []string{literal.Key(header), bare}
}

// usualMeanings returns the columns that a header may stand for, and whether it is more
// than a hint.
func (v *vocabulary) usualMeanings(header string) (columns []*catalog.Column, sure bool) {
	for _, key := range keysOf(header) {
		if c := v.sure[key]; c != nil {
			return []*catalog.Column{c}, true
		}
		if hinted := v.hints[key]; hinted != nil {
			return hinted, false
		}
	}
	return nil, false
}

// meanings is usualMeanings, after the mapping has had its say.
func (v *vocabulary) meanings(header string) (columns []*catalog.Column, sure bool) {
	switch rule := v.ruleFor(header); {
	case rule.Column != nil && slices.Contains(v.tab.Columns, rule.Column):
		return []*catalog.Column{rule.Column}, true
	case rule.Ignore:
		return nil, false
	}
	return v.usualMeanings(header)
}

func (v *vocabulary) guessed(header string) []*catalog.Column {
	for _, key := range keysOf(header) {
		if columns := v.guesses[key]; columns != nil {
			return columns
		}
	}
	return nil
}

func (v *vocabulary) knows(header string) bool {
	columns, _ := v.meanings(header)
	return columns != nil
}

// ColumnNamed returns the column of tab that text surely names, or nil.
func ColumnNamed(tab *catalog.Tab, text string) *catalog.Column {
	if columns, sure := vocabularyOf(tab, nil).meanings(text); sure {
		return columns[0]
	}
	return nil
}

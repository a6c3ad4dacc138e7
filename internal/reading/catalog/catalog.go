// Package catalog is the one list of tabs and columns. The reader, the templates
// and the column reference are all made from it.
package catalog

import (
	"slices"
	"sync"

	"deskpricer/internal/reading/literal"
)

// A Kind is the type of value that a column takes.
type Kind uint8

// The kinds.
const (
	Label    Kind = iota // free text
	Choice               // one of Choices
	Amount               // a number that is never a percentage, such as a price
	Fraction             // a number that may be written as a percentage
	Term                 // a date, a tenor or years
	List                 // a count, or values separated by semicolons
)

// A Column is one input column. The same one may appear on several tabs.
type Column struct {
	ID   int // below MaxColumns
	Name string
	Kind Kind
	Help string

	Aliases []string // other headers with this meaning
	Hints   []string // headers taken for it if no other is, and if their values fit
	Guesses []string // like Hints, but tried last, and only the first that fits is taken
	Near    []string // headers that are not taken, but are asked about
	// Tentative makes its name and aliases mere hints on Trades and Market, as an analyst's own column may have one.
	Tentative bool

	Choices  []string
	Synonyms map[string]string // other spellings of the choices

	// Plausible is the size beyond which a bare number is surely in percent.
	Plausible float64

	// Specific marks a column that only some products or models use.
	Specific bool
	// Symbol marks a name from the literature, whose meaning depends on the model.
	Symbol bool

	choices func() map[string]string // by literal.Key
}

// MaxColumns is more than the number of columns there are.
const MaxColumns = 160

var columns []*Column

func define(c Column) *Column {
	c.ID = len(columns)
	c.choices = sync.OnceValue(c.spellings)
	columns = append(columns, &c)
	return &c
}

func (c *Column) spellings() map[string]string {
	all := map[string]string{}
	for spelling, choice := range c.Synonyms {
		all[literal.Key(spelling)] = choice
	}
	for _, choice := range c.Choices {
		all[choice], all[literal.Key(choice)] = choice, choice
	}
	return all
}

// Choose returns the choice that text spells.
func (c *Column) Choose(text string) (choice string, ok bool) {
	choices := c.choices()
	choice, ok = choices[text]
	if !ok {
		choice, ok = choices[literal.Key(text)]
	}
	return choice, ok
}

// A Tab is one input tab.
type Tab struct {
	Name    string
	Help    string
	Aliases []string
	Columns []*Column
	// Keys are the columns of which a header row must have at least one.
	Keys []*Column
	// Marks tell the tab under another name: it has a column from each list.
	Marks [][]*Column
	// Headers are further names of columns that hold on this tab only.
	Headers map[string]*Column
	// Guesses are to Headers as those of a Column are to its Hints.
	Guesses map[*Column][]string
	// Guests are columns of another tab, which this one knows by these hints only.
	Guests map[*Column][]string
	// Totals says that the table may have rows of sums, which are not data.
	Totals bool
	// Shy says that an analyst's own tab may well have its name, so it is known by its Marks alone.
	Shy bool
}

// Is reports whether a sheet with that name is this tab.
func (t *Tab) Is(sheet string) bool {
	key := literal.Key(sheet)
	return key == literal.Key(t.Name) || slices.ContainsFunc(t.Aliases, func(alias string) bool { return literal.Key(alias) == key })
}

// Column returns the tab's column with that name, or nil.
func (t *Tab) Column(name string) *Column {
	for _, c := range t.Columns {
		if c.Name == name {
			return c
		}
	}
	return nil
}

func names[S ~string](values []S) []string {
	text := make([]string, len(values))
	for i, v := range values {
		text[i] = string(v)
	}
	return text
}

func yesOrNo(name, help string) Column {
	return Column{
		Name: name, Help: help, Kind: Choice, Choices: []string{"yes", "no"},
		Synonyms: map[string]string{"y": "yes", "true": "yes", "1": "yes", "on": "yes", "n": "no", "false": "no", "0": "no", "off": "no"},
	}
}

func specific(c Column) Column {
	c.Specific = true
	return c
}

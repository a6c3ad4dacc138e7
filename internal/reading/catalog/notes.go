package catalog

import (
	"fmt"
	"slices"
	"strings"
)

// A Note explains a term, in a workbook or in the docs.
type Note struct{ Term, Meaning string }

// Notes explains the tab's columns, but for the parameters of models.
func (t *Tab) Notes() []Note {
	var notes []Note
	for _, c := range t.Columns {
		vol, hasVol := map[*Tab]string{
			Market: "The volatility of the underlying's black_scholes trades.", Surfaces: "The implied volatility, such as 0.2 or 20%.",
			History: "That day's implied volatility, if vols are to move.",
		}[t]
		if c.Symbol || (slices.Contains(Params, c) && !hasVol) {
			continue
		}
		meaning := c.Help
		if c == Vol {
			meaning = vol
		}
		if c == NormalVol {
			meaning = "The volatility of its bachelier trades, in units of price."
		}
		if len(c.Choices) > 2 && c != Model {
			meaning += " One of: " + strings.Join(c.Choices, ", ") + "."
		}
		notes = append(notes, Note{c.Name, meaning})
	}
	return notes
}

// FamilyNotes explains each model, with its parameters.
func FamilyNotes() []Note {
	var notes []Note
	for _, f := range Families {
		var params []string
		for _, p := range f.Params {
			optional := ""
			if p.Optional {
				optional = ", optional"
			}
			params = append(params, fmt.Sprintf("%s (%s%s)", p.Name, p.Meaning, optional))
		}
		notes = append(notes, Note{f.Name(), f.Summary() + ". Parameters: " + strings.Join(params, "; ") + "."})
	}
	return notes
}

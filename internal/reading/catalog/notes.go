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
		if c.Symbol || (slices.Contains(Params, c) && t != Market) {
			continue
		}
		meaning := c.Help
		if c == Vol {
			meaning = "The volatility of the underlying's black_scholes trades."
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

// ResultNotes explain the Results tab, on Summary and in the column reference.
var ResultNotes = []Note{
	{"status", "ok; warning (priced, but read the message); error (not priced, and left out of the totals)"},
	{"spot, maturity", "the spot and the years to expiry that were used"},
	{"price", "of one option, in the units of spot"},
	{"price_error", "the most that the numerical method should be off by; it says nothing of whether the model is right"},
	{"delta, gamma", "of one option, per unit of spot"},
	{"vega", "per 1.00 of vol; in the Heston family, per 1.00 added to the square roots of v0 and long_var; empty if the model has neither"},
	{"theta, rho", "per year that passes, and per 1.00 of rate"},
	{"implied_vol", "the Black-Scholes vol of a European price; empty where the time value is too small to tell"},
	{"value", "price × quantity × multiplier, like the five columns after it"},
	{"cash_delta", "delta × spot"},
	{"cash_gamma_1pct", "gamma × spot² / 100: the cash delta gained on a 1% rise"},
	{"vega_1pt", "the gain if vol rises by one point"},
	{"theta_1d", "the gain over one calendar day"},
	{"rho_1bp", "the gain if the rate rises by one basis point"},
	{"check_price", "with a cross-check: the price by check_method, whose own estimate is check_error"},
	{"market_diff", "with a market_price: the model's price less the market's; market_implied_vol is the market's vol"},
}

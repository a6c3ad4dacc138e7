package catalog

import "deskpricer/pricing"

// Dividends in a row of Trades or Market, and on their own tab.
var (
	CashDividends = define(Column{
		Name: "cash_dividends", Kind: List, Tentative: true,
		Help: "Dividends for one share, as 2027-02-08=0.24; 128D=0.24, or 2027-02-08=1.5% for a proportion; or amounts beside ex_date. " +
			"They add to any yield.",
		Aliases: []string{
			"cash dividend", "cash div", "cash divs", "discrete dividends", "discrete dividend", "dividend schedule", "dividend amount",
			"dividend amounts", "dividend amt", "dividend amts", "div amount", "div amounts", "div amt", "div amts", "dividend per share",
			"div per share", "dps", "next dividend", "next div", "next dividend amount", "next div amount",
		},
	})
	ExDates = define(Column{
		Name: "ex_date", Kind: List, Tentative: true,
		Help: "The first day on which the share trades without the dividend: a date or a tenor. Beside several amounts, one for each.",
		Aliases: []string{
			"ex dates", "ex dt", "ex div", "ex div date", "ex div dates", "ex div dt", "ex dividend", "ex dividend date", "ex dividend dates",
			"next ex date", "next ex div date", "next ex dividend date", "dividend ex date", "div ex date", "ex/eff date",
		},
		Guesses: []string{"dividend date", "dividend dates", "div date", "div dates", "dividend days", "dividend times"},
	})
	DividendModel = define(Column{
		Name: "dividend_model", Kind: Choice, Tentative: true, Choices: names([]pricing.DividendModel{pricing.Escrowed, pricing.SpotDrop}),
		Help:    "escrowed (the default) models the spot less its cash dividends; spot models the spot itself, which drops by each.",
		Aliases: []string{"div model"}, Synonyms: map[string]string{"escrow": "escrowed", "spot drop": "spot"},
	})
	DividendAmount = define(Column{
		Name: "amount", Kind: Amount, Help: "The cash for one share, in the unit of spot.",
		Aliases: []string{
			"dividend amount", "div amount", "div amt", "cash amount", "amount per share", "dividend per share", "div per share", "dps",
			"cash dividend", "cash dividends", "cash div",
		},
		Hints: []string{"dividend", "dividends", "div", "cash"}, Guesses: []string{"gross amount", "gross dividend", "per share"},
	})
	Proportion = define(Column{
		Name: "proportion", Kind: Fraction, Plausible: 0.99, Help: "In place of amount: the share of the spot that is paid, such as 1.5%.",
		Aliases: []string{"proportional", "proportional dividend"},
	})
)

// Dividends is the tab of them.
var Dividends = &Tab{
	Name: "Dividends", Help: "One row for each dividend. It counts for a trade if it goes ex after the valuation date, and by the expiry.",
	Aliases: []string{"dividend", "divs", "cash dividends", "dividend schedule"},
	Columns: []*Column{Underlying, ExDates, DividendAmount, Proportion, Currency},
	Keys:    []*Column{Underlying, ExDates},
	Marks:   [][]*Column{{Underlying}, {ExDates}, {DividendAmount, Proportion}},
	Headers: map[string]*Column{"name": Underlying},
	Shy:     true,
}

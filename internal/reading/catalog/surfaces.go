package catalog

import "deskpricer/pricing"

// The columns of surfaces and chains.
var (
	SurfaceName = define(Column{
		Name: "surface", Help: "The name that a vol or a fit_to refers to. Default: that of the tab or the file.",
		Aliases: []string{"surface name", "vol surface"},
	})
	Moneyness = define(Column{
		Name: "moneyness", Kind: Fraction, Help: "In place of strike: the strike over the spot, such as 0.9 or 90%.",
		Aliases: []string{"k/s", "strike/spot", "spot moneyness", "relative strike"},
	})
	Forward = define(Column{
		Name: "forward", Kind: Amount, Help: "The forward that the vols were marked on. It is only checked against the market's.",
		Aliases: []string{"fwd", "implied forward", "imp fwd"},
	})
	QuoteDate = define(Column{
		Name: "quote_date", Kind: Term, Help: "The day of the quote. A chain is that of its last day up to the valuation date.",
		Aliases: []string{"quote datetime", "data date", "as of", "as of date", "snapshot date"}, Hints: []string{"date"},
	})
	Bid = define(Column{
		Name: "bid", Kind: Amount, Help: "With ask, in place of market_price: the best price to sell one option at.",
		Aliases: []string{"bid price", "best bid", "bid px", "px bid"},
	})
	Ask = define(Column{
		Name: "ask", Kind: Amount, Help: "The best price to buy one option at.",
		Aliases: []string{"ask price", "best ask", "ask px", "px ask", "offer", "best offer"},
	})
	FitTo = define(Column{
		Name: "fit_to", Help: "The surface, the chain's underlying or the name in Quotes that the row's empty parameters are fitted to.",
		Aliases: []string{"calibrate to", "fitted to"},
	})
	VolDynamics = define(Column{
		Name: "vol_dynamics", Kind: Choice, Choices: names([]pricing.Dynamics{pricing.StickyStrike, pricing.StickyMoneyness}),
		Help:     "On a surface, what stays put when the spot moves: the vol of each strike (the default), or of each strike over the spot.",
		Aliases:  []string{"smile dynamics"},
		Synonyms: map[string]string{"strike": "sticky_strike", "moneyness": "sticky_moneyness"},
	})
)

// Surfaces is the tab of them.
var Surfaces = &Tab{
	Name: "Surfaces", Help: "One row for each vol of a surface, or a grid of them. With no strike or moneyness it is a term structure.",
	Aliases: []string{"surface", "vol surfaces"},
	Columns: []*Column{SurfaceName, Expiry, Strike, Moneyness, Vol, Forward},
	Keys:    []*Column{Expiry}, Marks: [][]*Column{{Expiry}, {Vol}},
	Headers: map[string]*Column{"name": SurfaceName, "underlying": SurfaceName, "ticker": SurfaceName, "symbol": SurfaceName, "atm": Vol},
	Shy:     true,
}

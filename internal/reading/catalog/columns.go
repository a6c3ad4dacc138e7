package catalog

import "deskpricer/pricing"

// What identifies a position, and its size.
var (
	TradeID = define(Column{
		Name: "trade_id", Help: "Your reference for the trade.",
		Aliases: []string{"trade ref", "trade reference", "trade no", "trade number", "deal id", "deal ref", "position id", "option id"},
		Hints:   []string{"id", "ref", "reference", "trade", "deal", "ticket", "name"},
	})
	Book = define(Column{
		Name: "book", Help: "The book that the trade belongs to; Summary totals by it.",
		Aliases: []string{"book name", "trading book"}, Hints: []string{"portfolio", "desk", "account", "strategy"},
		Guesses: []string{"account name", "account number", "account no", "account id", "client account id"},
	})
	Underlying = define(Column{
		Name: "underlying", Help: "The name that links a trade to its row in Market.",
		Aliases: []string{"underlier", "underlyer", "underlying name", "underlying asset", "underlying ticker", "underlying symbol", "und"},
		Hints:   []string{"ticker", "symbol", "asset", "stock", "pair", "currency pair", "ccy pair"},
		Guesses: []string{
			"cross", "root symbol", "root", "underlying code", "underlying security", "und symbol", "instrument", "security",
			"stock symbol", "stock ticker", "tckr symb", "basiswert", "sous-jacent",
		},
	})
	Currency = define(Column{
		Name: "currency", Help: "The currency of prices. Totals add different currencies only through a reporting_currency.", Aliases: []string{"ccy", "curr", "cur"},
		Guesses: []string{"currency primary", "currency code", "trade currency", "trading currency", "local currency", "local ccy", "crncy",
			"price currency", "market price currency", "währung", "devise"},
	})
	Quantity = define(Column{
		Name: "quantity", Kind: Amount, Help: "Number of options; negative is short. 1 if the column is absent.",
		Aliases: []string{"qty", "contracts", "lots", "number of contracts", "no of contracts", "position size", "net position"},
		Hints:   []string{"position", "units"}, Near: []string{"notional", "nominal", "size", "amount"},
		Guesses: []string{
			"pos", "net pos", "net qty", "net quantity", "position qty", "position quantity", "open qty", "open quantity", "current quantity",
			"current position", "eod position", "closing position", "ending position", "end position",
			"filled qty", "filled quantity", "filled", "trade quantity", "trade qty", "trade date quantity",
			"number of options", "no of options", "shares", "holding", "anzahl", "stück", "menge",
			"quantité", "aantal",
		},
	})
	LongQuantity = define(Column{
		Name: "long_quantity", Kind: Amount, Tentative: true, Help: "In place of quantity: the number bought. short_quantity is taken from it.",
		Aliases: []string{"long", "long qty", "long position", "long contracts", "qty long", "quantity long"},
		Guesses: []string{"buy qty", "buy quantity", "bought qty", "bought", "buy"},
	})
	ShortQuantity = define(Column{
		Name: "short_quantity", Kind: Amount, Tentative: true, Help: "In place of quantity: the number sold, with or without a minus.",
		Aliases: []string{"short", "short qty", "short position", "short contracts", "qty short", "quantity short"},
		Guesses: []string{"sell qty", "sell quantity", "sold qty", "sold", "sell"},
	})
	Side = define(Column{
		Name: "side", Kind: Choice, Help: "buy or sell. A sale is short, whether or not its quantity has a minus.",
		Choices:  []string{"buy", "sell"},
		Aliases:  []string{"buy/sell", "b/s", "long/short", "l/s", "bought/sold", "buy or sell"},
		Hints:    []string{"direction", "position", "action", "type", "trade type"},
		Guesses:  []string{"transaction", "transaction type", "trans code", "activity", "activity type", "order action", "k/v"},
		Synonyms: sideWords(),
	})
	Multiplier = define(Column{
		Name: "multiplier", Kind: Amount, Help: "Units of the underlying per option. Default: Market's, else that of the symbol, else 1.",
		Aliases: []string{"mult", "contract size", "contract multiplier", "lot size", "point value"},
		Guesses: []string{"price multiplier", "option multiplier", "shares per contract", "units per contract", "contract unit",
			"trading unit", "unit of trading", "kontraktgröße", "quotité", "contractgrootte"},
	})
)

// The contract.
var (
	Product = define(Column{
		Name: "product", Kind: Choice, Help: "The kind of contract. Default: Market's, else that of the symbol, else european.",
		Choices: names(pricing.Products()),
		Aliases: []string{"style", "exercise style", "option style", "exercise type", "product type", "payoff type"},
		Hints:   []string{"type", "exercise", "instrument", "instrument type", "payoff", "trade type"},
		Guesses: []string{"a/e", "e/a", "amer/euro", "euro/amer", "american/european", "european/american", "ex style", "exer style"},
		Synonyms: withTouches(map[string]string{
			"e": "european", "eu": "european", "eur": "european", "euro": "european", "vanilla": "european", "european option": "european",
			"binary": "digital", "cash or nothing": "digital", "cash digital": "digital", "asset or nothing": "asset_digital",
			"a": "american", "am": "american", "amer": "american", "american option": "american", "berm": "bermudan",
			"asian arithmetic": "asian", "arithmetic asian": "asian", "geometric asian": "asian_geometric",
			"amerikanisch": "american", "américaine": "american", "américain": "american", "americana": "american", "amerikaans": "american",
			"europäisch": "european", "européenne": "european", "européen": "european", "europea": "european", "europees": "european",
			"fwd": "forward", "equity": "stock", "share": "stock", "shares": "stock",
			"double barrier": "barrier", "knock out": "barrier", "knock in": "barrier", "reverse knock out": "barrier",
			"average price option": "asian", "average rate option": "asian", "asian option": "asian", "average price": "asian",
			"average rate": "asian", "barrier option": "barrier",
			"up and out": "barrier", "up and in": "barrier", "down and out": "barrier", "down and in": "barrier",
		}),
	})
	OptionType = define(Column{
		Name: "option_type", Kind: Choice, Specific: true, Help: "call or put.", Choices: []string{"call", "put"},
		Aliases:  []string{"put/call", "call/put", "c/p", "p/c", "call or put", "put or call", "cp flag", "opt type", "right"},
		Hints:    []string{"type", "option", "flag", "payoff"},
		Guesses:  []string{"option typ", "option right", "put call indicator", "put call code", "put call flag", "call put flag"},
		Synonyms: typeWords(),
	})
	Strike = define(Column{
		Name: "strike", Kind: Amount, Specific: true, Help: "The strike, in the units of spot.",
		Aliases: []string{"k", "strike price", "exercise price", "strike px", "strike level", "strike rate"}, Hints: []string{"x"},
		Guesses: []string{"strike pr", "strk", "strk price", "strk pric", "option strike", "basispreis"},
	})
	Expiry = define(Column{
		Name: "expiry", Kind: Term, Specific: true, Help: "A date, a tenor such as 6M, or years up to 100. May be headed maturity.",
		Aliases: []string{
			"maturity", "expiry date", "expiration", "expiration date", "maturity date", "exp date", "expires", "tenor",
			"time to expiry", "time to expiration", "time to maturity", "ttm", "tte", "days to expiry", "days to expiration",
			"days to maturity", "dte", "years to expiry", "years to maturity", "months to expiry", "months to maturity",
		},
		Hints: []string{"t", "exp", "term", "years", "days", "months", "time"},
		Guesses: []string{"expiry dt", "exp dt", "xpry dt", "option expiry", "option expiration", "expire date", "verfall", "fälligkeit",
			"échéance"},
	})
	Power = define(Column{Name: "power", Kind: Amount, Specific: true, Help: "For a power option: the call pays S^power - K.",
		Aliases: []string{"exponent"}})
)

// The terms of path-dependent contracts.
var (
	Fixings = define(Column{
		Name: "fixings", Kind: List, Specific: true, Aliases: []string{"fixing dates", "averaging dates", "number of fixings", "observations"},
		Guesses: []string{"averaging frequency", "fixing frequency", "pricing dates"},
		Help:    "For an Asian: daily, weekly, monthly or quarterly; the dates, separated by semicolons; or how many are still to come, evenly spread.",
	})
	IncludeSpot = define(specific(yesOrNo("include_spot", "For an Asian: yes makes today's spot one more fixing. Default no.")))
	Weights     = define(Column{
		Name: "weights", Kind: List, Specific: true, Aliases: []string{"fixing weights"},
		Help: "For an Asian: a weight for each fixing, past ones first, separated by semicolons. Default equal.",
	})
	PastFixings = define(Column{Name: "past_fixings", Kind: Amount, Specific: true,
		Help: "For a seasoned Asian: how many fixings are past, unless fixings lists them."})
	PastAverage = define(Column{
		Name: "past_average", Kind: Amount, Specific: true, Aliases: []string{"average so far", "average to date", "running average"},
		Help: "For a seasoned Asian: the average of the past fixings, of the same kind and with the same weights. " +
			"Default: that of the Fixings tab.",
	})
	ExerciseDates = define(Column{
		Name: "exercise_dates", Kind: List, Specific: true,
		Help: "For a bermudan: its exercise dates, in any form of fixings. The expiry is always one.",
	})
	Barrier = define(Column{Name: "barrier", Kind: Amount, Specific: true, Help: "The level of a barrier or a touch; the lower, if it has two.",
		Aliases: []string{"barrier level", "barrier price"},
		Guesses: []string{"lower barrier", "barrier lower", "low barrier", "barrier low", "lower barrier level", "barrier 1", "touch level"}})
	BarrierType = define(Column{
		Name: "barrier_type", Kind: Choice, Specific: true,
		Help:    "Which way the barrier is crossed, and what that does. A touch pays if it is in, and is hit; or out, and is not.",
		Choices: names(pricing.BarrierTypes()),
		Synonyms: map[string]string{
			"down and out": "down_out", "do": "down_out", "up and out": "up_out", "uo": "up_out",
			"down and in": "down_in", "di": "down_in", "up and in": "up_in", "ui": "up_in",
			"double knock out": "double_out", "dko": "double_out", "double knock in": "double_in", "dki": "double_in",
		},
	})
	MonitoringDates = define(Column{
		Name: "monitoring_dates", Kind: List, Specific: true, Aliases: []string{"monitoring", "observation dates"},
		Guesses: []string{"monitoring frequency", "observation frequency", "barrier monitoring", "barrier observation", "observation",
			"barrier style"},
		Help: "For a barrier or a touch: its monitoring dates, in any form of fixings. Empty is continuous.",
	})
)

// The market, and quotes in it.
var (
	Spot = define(Column{
		Name: "spot", Kind: Amount, Help: "Today's price of the underlying.",
		Aliases: []string{"spot price", "s0", "underlying price", "stock price", "share price", "spot rate", "spot px", "spot level",
			"asset price", "underlying spot", "und price"},
		Hints: []string{"s"},
	})
	Rate = define(Column{
		Name: "rate", Kind: Fraction, Plausible: 1,
		Help: "The continuously compounded interest rate, such as 0.05 or 5%, or the name of a curve.",
		Aliases: []string{"risk-free rate", "risk-free", "risk-free interest rate", "interest rate", "int rate", "rfr", "discount rate",
			"domestic rate", "zero rate"},
		Hints: []string{"r", "rf rate", "interest", "ir"},
	})
	Dividend = define(Column{
		Name: "dividend", Kind: Fraction, Plausible: 1,
		Help:    "The continuous dividend yield, or the foreign rate of a currency; a number or the name of a curve. Default 0.",
		Aliases: []string{"dividend yield", "div yield", "div yld", "div", "dividends", "dividend rate", "foreign rate", "convenience yield"},
		Hints:   []string{"q", "yield"},
	})
	ImpliedVol = define(Column{
		Name: "implied_vol", Kind: Fraction, Plausible: 5,
		Aliases: []string{"implied volatility", "iv", "imp vol", "market vol", "mid vol", "volatility"},
		Help:    "The quote as a Black-Scholes vol; it then needs no option_type. If market_price is filled too, that is used.",
	})
	Weight = define(Column{Name: "weight", Kind: Amount,
		Help: "What the quote's squared error in vol counts for. Default 1; with 0 it is shown but not fitted."})
	MarketPrice = define(Column{
		Name: "market_price", Kind: Amount, Aliases: []string{"mkt price", "market px", "market quote", "mid price", "quoted price"},
		Help: "The market's price of one option. A trade with no vol or model is priced at the vol that this implies.",
	})
	SpotKind = define(Column{
		Name: "kind", Kind: Choice, Help: "spot (the default), or future for a futures price, which has no carry (Black-76).",
		Choices: []string{"spot", "future"}, Aliases: []string{"underlying kind", "underlying type"}, Hints: []string{"type"},
		Synonyms: map[string]string{"futures": "future", "fut": "future", "cash": "spot", "equity": "spot", "stock": "spot", "index": "spot",
			"fx": "spot"},
	})
)

// How to price.
var (
	Method = define(Column{
		Name: "method", Kind: Choice, Help: "The numerical method. Default auto, the fastest that meets the tolerance.",
		Choices: names(pricing.Methods()), Aliases: []string{"pricing method", "engine"},
		Synonyms: map[string]string{"closed form": "analytic", "analytical": "analytic", "automatic": "auto", "mc": "monte_carlo",
			"carr madan": "fft", "fd": "finite_difference", "pde": "finite_difference", "finite differences": "finite_difference"},
	})
	Tolerance = define(Column{
		Name: "tolerance", Kind: Fraction, Aliases: []string{"tol"},
		Help: "The error wanted, as a share of spot or of a payout. Default 1e-8; " +
			"1e-5 for early exercise, barriers, Levy Asians and finite_difference; 1e-3 for monte_carlo.",
	})
	Terms = define(Column{Name: "terms", Kind: Amount, Specific: true,
		Help: "Fixes the number of terms of cos, to reproduce a paper's table."})
	RangeL = define(Column{Name: "range_l", Kind: Amount, Specific: true,
		Help: "Fixes the range of cos at L times sqrt(c2 + sqrt(c4)) either side of the mean."})
)

// The columns of Curves and Scenarios.
var (
	Curve = define(Column{Name: "curve", Help: "The name that a rate or a dividend refers to.", Aliases: []string{"curve name"},
		Hints: []string{"name"}})
	Scenario = define(Column{Name: "scenario", Help: "The scenario's name. Rows of one name act together.",
		Aliases: []string{"scenario name"}, Hints: []string{"name"}})
	SpotShift = define(Column{
		Name: "spot_shift", Kind: Fraction, Plausible: 1, Help: "The relative move of spot, such as -0.2 or -20%.",
		Aliases: []string{"spot shock", "spot move", "spot change", "price shift", "price shock"}, Hints: []string{"spot"},
	})
	VolShift = define(Column{
		Name: "vol_shift", Kind: Fraction, Plausible: 0.99,
		Help:    "Added to vol, or to the square roots of v0 and long_var: 0.05 is five points.",
		Aliases: []string{"vol shock", "vol move", "vol change", "volatility shift", "volatility shock"}, Hints: []string{"vol", "volatility"},
	})
	RateShift = define(Column{
		Name: "rate_shift", Kind: Fraction, Plausible: 0.25, Help: "Added to the rate, or to its whole curve.",
		Aliases: []string{"rate shock", "rate move", "rate change", "rates shift"}, Hints: []string{"rate", "rates"},
	})
	Days = define(Column{Name: "days", Kind: Amount, Help: "Calendar days forward.",
		Aliases: []string{"days forward", "day shift", "time shift", "horizon"}})
)

package catalog

import "slices"

// Deal are the columns that were agreed with the other party.
var Deal = []*Column{
	Underlying, Product, OptionType, Strike, Expiry, Quantity, Side, Multiplier, Power,
	Fixings, IncludeSpot, Weights, ExerciseDates, Barrier, BarrierType, MonitoringDates,
	LongQuantity, ShortQuantity, Payout, Rebate, UpperBarrier, PayAt, StartDate, PaymentDate, DeliveryDate,
}

// The input tabs.
var (
	Trades = &Tab{
		Name: "Trades", Help: "One row for each trade. A value here overrides Market and Models.", Totals: true,
		Columns: slices.Concat([]*Column{
			TradeID, Book, Underlying, Currency, Product, OptionType, Strike, Expiry, Quantity, Side, Multiplier, Power,
			Fixings, IncludeSpot, Weights, PastFixings, PastAverage, ExerciseDates, Barrier, BarrierType, MonitoringDates,
			Model, Method, Tolerance, Terms, RangeL, Spot, Rate, Dividend, SpotKind, MarketPrice,
			Symbol, AssetClass, LongQuantity, ShortQuantity, MarketValue, Mark, CashDividends, ExDates, DividendModel,
			Payout, Rebate, UpperBarrier, PayAt, BarrierHit, Calendar, StartDate, PaymentDate, DeliveryDate, SpotLag, ExpiryTime,
		}, Params, Symbols),
		Keys:    []*Column{TradeID, Product, OptionType, Strike},
		Marks:   [][]*Column{{OptionType, Strike, Product, Symbol}, {Expiry, Quantity, Spot, Symbol}},
		Headers: map[string]*Column{"model name": Model},
	}
	Market = &Tab{
		Name: "Market", Help: "One row for each underlying. Its multiplier and product serve the options on it that give none.",
		Aliases: []string{"markets", "market data", "mkt", "mkt data"},
		Columns: []*Column{
			Underlying, Spot, Rate, Dividend, SpotKind, Currency, Model, Vol, Multiplier, Product, CashDividends, ExDates, DividendModel,
			Calendar, SpotLag, ExpiryTime, NormalVol, Proxy,
		},
		Guesses: map[*Column][]string{Spot: {"close", "close price", "closing price", "px last", "mid", "mark", "settle", "settlement price"}},
		Guests:  map[*Column][]string{Multiplier: {"multiplier", "contract multiplier"}, Product: {"product", "exercise style"}},
		Keys:    []*Column{Underlying},
		Marks:   [][]*Column{{Spot}, {Rate, Dividend, Vol, Model}},
		Headers: map[string]*Column{"price": Spot, "last": Spot, "last price": Spot, "level": Spot, "sigma": Vol, "name": Underlying,
			"model name": Model},
	}
	Models = &Tab{
		Name: "Models", Help: "One row for each named set of model parameters.", Aliases: []string{"model", "model parameters", "model params"},
		Columns: slices.Concat([]*Column{Name, Model}, Params, []*Column{FitTo}, Symbols),
		Keys:    []*Column{Name, Model},
		Marks:   [][]*Column{{Name}, {Model}, slices.Concat(Params, Symbols, []*Column{FitTo})},
	}
	Curves = &Tab{
		Name: "Curves", Help: "One row for each point of a curve of zero rates. Discount factors are log-linear between them.",
		Aliases: []string{"curve", "yield curves", "zero curves"},
		Columns: []*Column{Curve, Expiry, Rate}, Keys: []*Column{Curve}, Marks: [][]*Column{{Curve}, {Expiry}, {Rate}},
		Headers: map[string]*Column{"date": Expiry, "pillar": Expiry, "zero": Rate, "yield": Rate},
	}
	Scenarios = &Tab{
		Name: "Scenarios", Help: "One row for each move. The book is revalued in full under each scenario; an empty underlying is all.",
		Aliases: []string{"scenario", "stress tests", "shocks"},
		Columns: []*Column{Scenario, Underlying, SpotShift, VolShift, RateShift, Days},
		Keys:    []*Column{Scenario}, Marks: [][]*Column{{Scenario}, {SpotShift, VolShift, RateShift}},
	}
	Quotes = &Tab{
		Name: "Quotes", Help: "One row for each option, or a chain with calls and puts side by side. Quotes with a name fit that row of " +
			"Models; those with none make the surface of their underlying.",
		Aliases: []string{"option quotes", "market quotes"},
		Columns: []*Column{
			Name, Underlying, OptionType, Strike, Expiry, MarketPrice, ImpliedVol, Weight, Spot, Rate, Dividend, Bid, Ask, Symbol, Product, ExpiryTime,
			QuoteDate,
		},
		Keys: []*Column{Name, Strike, Symbol}, Marks: [][]*Column{{Name, Underlying, Symbol, Bid}, {Strike, Symbol}, {MarketPrice, ImpliedVol, Bid}},
		Headers: map[string]*Column{"model": Name, "price": MarketPrice, "mid": MarketPrice, "vol": ImpliedVol, "weights": Weight},
		Guesses: map[*Column][]string{Expiry: {"expire date"}, Spot: {"underlying last"}, Symbol: {"contract name"}},
	}
	Columns = &Tab{
		Name: "Columns", Help: "One row for each header of yours that is to be read in a certain way. It has the last word.",
		Columns: []*Column{Header, ReadAs}, Keys: []*Column{Header}, Marks: [][]*Column{{Header}, {ReadAs}}, Shy: true,
	}
	Settings = &Tab{
		Name: "Settings", Help: "One row for each setting, under the headers setting and value.",
		Aliases: []string{"setting", "config", "configuration"},
		Columns: []*Column{
			ValuationDate, DayCount, Method, Tolerance, CrossCheck, Converge, DividendModel, ValuationTime, Calendar, VolDynamics,
			ReportingCurrency, VaRWindow, VaRConfidence, ESConfidence,
		},
	}
)

// Inputs lists the input tabs.
var Inputs = []*Tab{Trades, Market, Models, Curves, Dividends, FixingsTab, Holidays, Surfaces, Quotes, FXRates, History, Scenarios, Settings, Columns}

// MarketTabs are those that a market file gives.
var MarketTabs = []*Tab{Market, Models, Curves, Dividends, FixingsTab, Holidays, Surfaces, Quotes, FXRates, History, Settings, Columns}

// The settings that are no columns of Trades.
var (
	ValuationDate = define(Column{
		Name: "valuation_date", Kind: Term, Help: "The day to price for. Default today.",
		Aliases: []string{"val date", "pricing date", "as of", "as of date", "as at", "evaluation date", "date", "value date", "today"},
	})
	DayCount = define(Column{
		Name: "day_count", Kind: Choice, Help: "How dates become years. Default ACT/365F.",
		Choices: []string{"ACT/365F", "ACT/360", "ACT/ACT", "BUS/252"},
		Aliases: []string{"day count convention", "day count basis", "basis"},
		Synonyms: map[string]string{
			"act/365": "ACT/365F", "actual/365": "ACT/365F", "actual/365 fixed": "ACT/365F", "act/365 fixed": "ACT/365F", "a365": "ACT/365F",
			"actual/360": "ACT/360", "a360": "ACT/360", "actual/actual": "ACT/ACT", "act/act isda": "ACT/ACT",
			"business/252": "BUS/252", "bd/252": "BUS/252",
		},
	})
	CrossCheck = define(yesOrNo("cross_check", "yes prices every trade by a second method too, and warns if the two differ."))
	Converge   = define(Column{Name: "convergence", Kind: List, Help: "Trade ids, separated by semicolons, to chart on a Convergence tab."})
)

package catalog

// The columns and settings of currencies.
var (
	ReportingCurrency = define(Column{
		Name: "reporting_currency", Help: "The currency of the totals, such as USD. Without it each currency is totalled apart.",
		Aliases: []string{"reporting ccy", "report currency", "base currency", "base ccy", "currency"},
	})
	Pair = define(Column{
		Name: "pair", Help: "Two currencies, such as EURUSD or EUR/USD.", Aliases: []string{"currency pair", "ccy pair", "fx pair", "cross"},
	})
	FromCurrency = define(Column{
		Name: "from", Help: "With to, in place of pair: its first currency.",
		Aliases: []string{"from currency", "from ccy", "base", "base currency", "base ccy"},
	})
	ToCurrency = define(Column{
		Name: "to", Help: "Its second currency.", Aliases: []string{"to currency", "to ccy", "quote currency", "quote ccy", "counter currency"},
		Hints: []string{"quote", "counter"},
	})
	RateDate = define(Column{
		Name: "date", Kind: Term, Help: "The day of the rate. It is only checked against the valuation date.", Aliases: []string{"as of", "as of date"},
	})
	FXRate = define(Column{
		Name: "rate", Kind: Amount, Help: "Units of the second currency for one of the first: EURUSD is dollars for a euro.",
		Aliases: []string{"fx rate", "exchange rate", "spot rate"}, Guesses: []string{"spot", "mid", "close", "last", "price", "value"},
	})
)

// FXRates is the tab of them.
var FXRates = &Tab{
	Name: "FX Rates", Help: "One row for each exchange rate. They are inverted and crossed as needed. A row of Market that is a pair serves too.",
	Aliases: []string{"fx", "fx rate", "exchange rates", "currencies"},
	Columns: []*Column{Pair, FXRate, FromCurrency, ToCurrency, RateDate}, Keys: []*Column{Pair, FromCurrency},
	Marks: [][]*Column{{Pair, FromCurrency}, {Pair, ToCurrency}, {FXRate}}, Shy: true,
}

package catalog

// The asset classes.
const (
	ClassOption       = "option"
	ClassFutureOption = "future_option"
	ClassStock        = "stock"
	ClassFuture       = "future"
	ClassCash         = "cash"
)

// The columns that brokers' exports have.
var (
	Symbol = define(Column{
		Name: "symbol", Tentative: true,
		Help: "A listed option, such as SPY270319C00620000 or SPX 19MAR27 6200 C, or a share's ticker. " +
			"It fills underlying, option_type, strike and expiry, and is found under any header.",
		Aliases: []string{
			"ticker", "option symbol", "option code", "occ symbol", "osi symbol", "contract symbol", "local symbol", "contract", "description",
			"instrument", "instrument name", "financial instrument", "security", "security symbol", "security description", "security name",
		},
	})
	AssetClass = define(Column{
		Name: "asset_class", Kind: Choice, Tentative: true, Help: "What a row with no call or put is. A cash row is skipped.",
		Choices: []string{ClassOption, ClassFutureOption, ClassStock, ClassFuture, ClassCash},
		Aliases: []string{"asset category", "asset type", "security type", "sec type", "instrument type"},
		Hints:   []string{"type", "instrument"},
		Synonyms: synonyms(map[string][]string{
			ClassOption: {
				"opt", "options", "optn", "equity option", "equity options", "index option", "index options", "stock option", "stock options",
				"equity and index options", "listed option", "listed options", "etf option", "optidx", "optstk", "stock index option", "fx option",
			},
			ClassFutureOption: {"fop", "fsfop", "futures option", "futures options", "future options", "option on future", "options on futures",
				"optfut"},
			ClassStock: {
				"stk", "stocks", "equity", "equities", "eq", "share", "shares", "common stock", "common", "preferred stock", "adr", "etf", "etfs",
				"etfs & closed end funds", "fund", "mutual fund", "mutual funds", "reit", "aktie", "aktien",
			},
			ClassFuture: {"fut", "futures", "futidx", "futstk"},
			ClassCash: {"cash and money market", "cash and equivalents", "cash equivalent", "money market", "money market fund",
				"cash balance", "currency"},
		}),
	})
	MarketValue = define(Column{
		Name: "market_value", Kind: Amount, Tentative: true,
		Help:    "The file's own value of the position. It moves no number: over mark, it checks the size and the sign.",
		Aliases: []string{"mkt val", "mkt value", "market val", "position value", "mark value", "current value", "mv"},
		Guesses: []string{"value", "total value", "net liq"},
	})
	Mark = define(Column{
		Name: "mark", Kind: Amount, Tentative: true,
		Help:    "The file's own price of one option. Unlike market_price, it only serves that check.",
		Aliases: []string{"mark price"},
		Guesses: []string{"close price", "closing price", "settlement price", "current price", "last price", "last", "close", "share price",
			"price"},
	})
)

// The columns of the Columns tab.
var (
	Header = define(Column{Name: "header", Help: "A header as your file has it.", Aliases: []string{"column header", "their header"}})
	ReadAs = define(Column{
		Name: "read_as", Help: "One of our columns, with a unit if it needs one, as in vol (%); or ignore; or keep, to copy it into Results.",
	})
)

// The values of read_as that name no column.
const (
	Ignore = "ignore"
	Keep   = "keep"
)

func synonyms(byChoice map[string][]string) map[string]string {
	all := map[string]string{}
	for choice, spellings := range byChoice {
		for _, spelling := range spellings {
			all[spelling] = choice
		}
	}
	return all
}

func sideWords() map[string]string {
	words := map[string][]string{
		"buy": {"b", "l", "long", "bto", "btc", "buy to cover", "buy cover", "cover", "purchase", "purchased", "kauf", "achat", "compra",
			"koop", "k", "holder", "buyer", "bc", "open long", "close short"},
		"sell": {"s", "short", "sto", "stc", "sell short", "sold short", "short sell", "short sale", "sale", "write", "wrote", "written",
			"verkauf", "vente", "venta", "verkoop", "v", "writer", "seller", "ss", "open short", "close long"},
	}
	for side, verbs := range map[string][]string{"buy": {"buy", "bought", "bot", "you bought"}, "sell": {"sell", "sold", "sld", "you sold"}} {
		for _, verb := range verbs {
			for _, effect := range []string{"", " to open", " to close", " open", " close"} {
				words[side] = append(words[side], verb+effect)
			}
		}
	}
	return synonyms(words)
}

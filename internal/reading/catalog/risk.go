package catalog

// The columns and settings of value at risk.
var (
	Proxy = define(Column{
		Name: "proxy", Tentative: true, Help: "Another underlying, whose history stands for this one's in the value at risk.",
		Aliases: []string{"history proxy", "var proxy"},
	})
	VaRWindow = define(Column{
		Name: "var_window", Kind: Amount, Help: "How many of the latest daily moves the value at risk is taken over. Default 500.",
		Aliases: []string{"var lookback", "lookback"},
	})
	VaRConfidence = define(Column{
		Name: "var_confidence", Kind: Fraction, Help: "That of the value at risk. Default 99%.", Aliases: []string{"var level", "var confidence level"},
	})
	ESConfidence = define(Column{
		Name: "es_confidence", Kind: Fraction, Help: "That of the expected shortfall. Default 97.5%.",
		Aliases: []string{"es level", "es confidence level", "cvar confidence"},
	})
)

// History is the tab of it. Excel allows no tab of that very name.
var History = &Tab{
	Name: "History", Aliases: []string{"price history", "market history", "historical prices"},
	Help: "One row for each date and underlying, or a column of prices for each underlying. It gives the value at risk. " +
		"In Excel, name the tab Price History.",
	Columns: []*Column{Day, Underlying, Spot, Vol, Rate}, Keys: []*Column{Day}, Marks: [][]*Column{{Day}, {Spot}}, Shy: true,
}

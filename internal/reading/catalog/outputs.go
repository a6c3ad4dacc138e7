package catalog

import (
	"slices"
	"strings"
)

// The output tabs.
const (
	Summary         = "Summary"
	Results         = "Results"
	Errors          = "Errors"
	Audit           = "Audit"
	ScenarioResults = "Scenario Results"
	Explain         = "Explain"
	MarketUsed      = "Market Used"
	Calibration     = "Calibration"
	Convergence     = "Convergence"
	Surface         = "Surface"
	Risk            = "Risk"
	HistoricalPnL   = "Historical PnL"
	Legend          = "Legend"
	ChartData       = "Chart Data"
)

// An Output is an output tab that is one table. Analysts' formulas point at its columns, so
// a new one goes last.
type Output struct {
	Name, Help string
	Columns    []OutputColumn
}

// An OutputColumn is one column of an Output.
type OutputColumn struct {
	Name    string
	Numeric bool
	Meaning string // empty if the name says it all
	Only    Occasion
}

// An Occasion is what a run must have for a column to be there.
type Occasion uint8

// The occasions.
const (
	Always Occasion = iota
	WithCrossCheck
	WithMarketPrices
	WithSymbols
	WithReportingCurrency
)

type outputColumns []OutputColumn

func (list outputColumns) add(numeric bool, meaning string, names []string) outputColumns {
	for _, name := range names {
		list = append(list, OutputColumn{Name: name, Numeric: numeric, Meaning: meaning})
	}
	return list
}

func labels(meaning string, names ...string) outputColumns {
	return outputColumns{}.add(false, meaning, names)
}
func figures(meaning string, names ...string) outputColumns {
	return outputColumns{}.add(true, meaning, names)
}

func only(occasion Occasion, groups ...outputColumns) outputColumns {
	list := slices.Concat(groups...)
	for i := range list {
		list[i].Only = occasion
	}
	return list
}

// The outputs that are tables.
var (
	ResultsTable = &Output{
		Name: Results, Help: "A row for each trade, in input order. A failed row has empty numbers, never 0.",
		Columns: slices.Concat(
			labels("", "trade_id"),
			labels("ok; warning (priced, but read the message); error (not priced, and left out of the totals)", "status"),
			labels("", "book", "underlying", "currency", "product", "option_type"),
			figures("", "strike", "expiry", "quantity", "multiplier"),
			figures("the spot and the years to expiry that were used", "spot", "maturity"),
			figures("of one option, in the units of spot", "price"),
			figures("the most that the numerical method should be off by; it says nothing of whether the model is right", "price_error"),
			figures("of one option, per unit of spot", "delta", "gamma"),
			figures("per 1.00 of vol; in the Heston family, per 1.00 added to the square roots of v0 and long_var; "+
				"empty if the model has neither", "vega"),
			figures("per year that passes, and per 1.00 of rate", "theta", "rho"),
			figures("the Black-Scholes vol of a European price (bachelier: its normal vol); empty where the time value is too small to tell", "implied_vol"),
			figures("price × quantity × multiplier, like the five columns after it", "value"),
			figures("delta × spot", "cash_delta"),
			figures("gamma × spot² / 100: the cash delta gained on a 1% rise", "cash_gamma_1pct"),
			figures("the gain if vol rises by one point", "vega_1pt"),
			figures("theta for one day of the day count", "theta_1d"),
			figures("the gain if the rate rises by one basis point", "rho_1bp"),
			only(WithCrossCheck,
				labels("", "check_method"),
				figures("with a cross-check: the price by check_method, whose own estimate is check_error", "check_price"),
				figures("", "check_error")),
			only(WithMarketPrices,
				figures("", "market_price", "market_implied_vol"),
				figures("with a market_price: the model's price less the market's; market_implied_vol is the market's vol", "market_diff")),
			labels("", "model", "model_name", "method", "source", "message"),
			only(WithSymbols, labels("", "symbol")),
			figures("the vol of an option under black_scholes: its own, or that of its surface at its strike and expiry", "vol_used"),
			only(WithReportingCurrency,
				figures("with a reporting currency: its units in one of the trade's, and the value in it", "fx_rate", "reporting_value")),
		),
	}
	ErrorsTable = &Output{
		Name: Errors, Help: "A row for each error, and then for each warning.",
		Columns: labels("", "severity", "code", "cell", "trade_id", "column", "value", "message"),
	}
	ScenarioResultsTable = &Output{
		Name: ScenarioResults, Help: "A row for each scenario, book and underlying.",
		Columns: slices.Concat(
			labels("", "scenario", "book", "underlying", "currency"), figures("", "value", "pnl"), labels("", "status", "message"),
			only(WithReportingCurrency,
				figures("with a reporting currency: the scenario's rate, and the value at that", "fx_rate", "reporting_value"),
				figures("reporting_value less today's, so with the move of the rate", "reporting_pnl")),
		),
	}
	ExplainTable = &Output{
		Name: Explain, Help: "A row for each trade of either day.",
		Columns: slices.Concat(
			labels("", "trade_id", "status", "book", "underlying", "currency"),
			figures("", "previous_value", "value", "change"),
			figures("", "time", "spot", "volatility", "rates", "new", "changed", "closed", "other"),
			figures("", "time_estimate", "spot_estimate", "volatility_estimate", "rates_estimate", "greek_estimate"),
			labels("", "message"),
			figures("", "dividends"),
			only(WithReportingCurrency,
				figures("in the reporting currency: previous_value × the move of the exchange rate", "fx"),
				figures("today's rate, and change × fx_rate + fx", "fx_rate", "reporting_change")),
		),
	}
	RiskTable = &Output{
		Name: Risk, Help: "With a history: a row for the total, then for each book, then for each underlying.",
		Columns: slices.Concat(
			labels("", "book", "underlying", "currency"),
			figures("the value at risk and the expected shortfall of those trades alone, positive for a loss", "var", "es"),
			figures("their part of the total's es; those of the books add up to it, and so do those of the underlyings", "es_contribution"),
			labels("yes; or no, if the message names trades that are left out or lack history", "complete"), labels("", "message"),
		),
	}
	HistoricalPnLTable = &Output{
		Name: HistoricalPnL, Help: "With a history: a row for each past move.",
		Columns: slices.Concat(
			figures("the later of the move's two days", "date"), labels("", "currency"), figures("what today's book would gain by it", "pnl"),
		),
	}
	MarketUsedTable = &Output{
		Name: MarketUsed, Help: "A row for each value of the market, when there is a market file.",
		Columns: slices.Concat(labels("", "tab", "name", "item"), figures("", "maturity", "value"), labels("", "source"), figures("", "strike")),
	}
	AuditTable = &Output{Name: Audit, Help: "A row for each fact of the run.", Columns: labels("", "item", "value", "note")}
)

// Outputs lists them.
var Outputs = []*Output{ResultsTable, ErrorsTable, ScenarioResultsTable, ExplainTable, RiskTable, HistoricalPnLTable, MarketUsedTable, AuditTable}

// On returns the table with the columns of those occasions, and those that it always has.
func (o *Output) On(occasions map[Occasion]bool) *Output {
	isLeftOut := func(c OutputColumn) bool { return c.Only != Always && !occasions[c.Only] }
	return &Output{Name: o.Name, Help: o.Help, Columns: slices.DeleteFunc(slices.Clone(o.Columns), isLeftOut)}
}

// Has reports whether a column has that name, in any case.
func (o *Output) Has(name string) bool {
	return slices.ContainsFunc(o.Columns, func(c OutputColumn) bool { return strings.EqualFold(c.Name, name) })
}

// Notes explains the columns that need it. Neighbours with one meaning share a note.
func (o *Output) Notes() (notes []Note) {
	for _, c := range o.Columns {
		switch last := len(notes) - 1; {
		case c.Meaning == "":
		case last >= 0 && notes[last].Meaning == c.Meaning:
			notes[last].Term += ", " + c.Name
		default:
			notes = append(notes, Note{Term: c.Name, Meaning: c.Meaning})
		}
	}
	return notes
}

// The headings on Summary under which a stored run's assumptions are read back: that of the first screen,
// and that of the whole list, which is there only if the first screen had no room for it.
const (
	AssumedHeading    = "Assumed"
	AllAssumedHeading = "All that was assumed"
)

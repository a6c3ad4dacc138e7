package workbook

import (
	"regexp"
	"slices"
	"strings"

	"deskpricer/internal/formats/xlsx"
	"deskpricer/internal/reading/catalog"
)

// schemas say how a row of each table tab is found again. Their headers are those of the first release,
// whose workbooks do not record theirs, so a new column goes under Later.
var schemas = map[string]xlsx.Schema{
	catalog.Results: {
		Header: strings.Fields(`trade_id status book underlying currency product option_type strike expiry quantity multiplier spot
			maturity price price_error delta gamma vega theta rho implied_vol value cash_delta cash_gamma_1pct vega_1pt theta_1d rho_1bp
			model model_name method source message`),
		Optional: strings.Fields("check_method check_price check_error market_price market_implied_vol market_diff"),
		Later:    strings.Fields("symbol vol_used fx_rate reporting_value"),
		Source:   "source",
		Keys:     tradeKeys,
	},
	catalog.Explain: {
		Header: strings.Fields(`trade_id status book underlying currency previous_value value change time spot volatility rates new changed
			closed other time_estimate spot_estimate volatility_estimate rates_estimate greek_estimate message`),
		Later: strings.Fields("dividends fx fx_rate reporting_change"),
		Keys:  explainedKeys,
	},
	catalog.ScenarioResults: {
		Header: strings.Fields("scenario book underlying currency value pnl status message"),
		Later:  strings.Fields("fx_rate reporting_value reporting_pnl"),
		Keys:   keyOfColumns("scenario", "book", "underlying", "currency"),
	},
	catalog.MarketUsed: {
		Header: strings.Fields("tab name item maturity value source"),
		Later:  strings.Fields("strike"),
		Keys:   keyOfColumns("tab", "name", "item", "maturity", "strike"),
	},
	catalog.Risk: {
		Header: strings.Fields("book underlying currency var es es_contribution complete message"),
		Keys:   keyOfColumns("book", "underlying", "currency"),
	},
	catalog.HistoricalPnL: {Header: strings.Fields("date currency pnl"), Keys: keyOfColumns("date", "currency")},
	catalog.Errors:        {Header: strings.Fields("severity code cell trade_id column value message")},
	catalog.Audit:         {Header: strings.Fields("item value note")},
}

type cellOf = func(column string) string

// key joins the cells of some columns, or is empty if the first is.
func key(cell cellOf, columns ...string) string {
	if cell(columns[0]) == "" {
		return ""
	}
	texts := make([]string, len(columns))
	for i, column := range columns {
		texts[i] = cell(column)
	}
	return strings.TrimRight(strings.Join(texts, " | "), " |")
}

func keyOfColumns(columns ...string) func(cellOf) []string {
	return func(cell cellOf) []string { return []string{key(cell, columns...)} }
}

// tradeKeys know a trade by its id, and else by its terms. Its row on Trades says nothing: rows are inserted and sorted.
func tradeKeys(cell cellOf) []string {
	terms := []string{"trade_id", "book", "underlying", "currency", "product", "option_type", "strike", "quantity", "multiplier"}
	return []string{
		key(cell, "trade_id", "underlying"),
		key(cell, slices.Insert(slices.Clone(terms), 0, "expiry")...),
		key(cell, slices.Insert(slices.Clone(terms), 0, "maturity")...),
	}
}

// rowLabel stands for the id of a trade that has none.
var rowLabel = regexp.MustCompile(`^row \d+$`)

func explainedKeys(cell cellOf) []string {
	if rowLabel.MatchString(cell("trade_id")) {
		return []string{""}
	}
	return []string{key(cell, "trade_id", "underlying")}
}

package report

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
)

func namesOf(o *catalog.Output) (names []string) {
	for _, c := range o.Columns {
		names = append(names, c.Name)
	}
	return names
}

func TestEachColumnOfResultsHasOneWriter(t *testing.T) {
	written := slices.AppendSeq(slices.Clone(portfolio.RiskNames[:]), maps.Keys(resultWriters))
	listed := namesOf(catalog.ResultsTable)
	slices.Sort(written)
	slices.Sort(listed)
	if !slices.Equal(written, listed) {
		t.Errorf("the report writes %v, and the catalogue lists %v", written, listed)
	}
}

func TestExplainListsThePartsInTheOrderThatTheyAreWritten(t *testing.T) {
	listed := strings.Join(namesOf(catalog.ExplainTable.On(nil)), " ")
	if want := " change " + strings.Join(portfolio.PartNames[:portfolio.Dividends], " ") + " "; !strings.Contains(listed, want) ||
		!strings.HasSuffix(listed, " message "+strings.Join(portfolio.PartNames[portfolio.Dividends:], " ")) {
		t.Errorf("no %q in %q", want, listed)
	}
}

// Analysts' formulas point at these, so each must stay where it is.
func TestReleasedColumnsComeFirst(t *testing.T) {
	for o, released := range map[*catalog.Output]string{
		catalog.ResultsTable: "trade_id status book underlying currency product option_type strike expiry quantity multiplier spot maturity " +
			"price price_error delta gamma vega theta rho implied_vol value cash_delta cash_gamma_1pct vega_1pt theta_1d rho_1bp " +
			"check_method check_price check_error market_price market_implied_vol market_diff model model_name method source message",
		catalog.ErrorsTable:          "severity code cell trade_id column value message",
		catalog.ScenarioResultsTable: "scenario book underlying currency value pnl status message",
		catalog.ExplainTable: "trade_id status book underlying currency previous_value value change time spot volatility rates " +
			"new changed closed other time_estimate spot_estimate volatility_estimate rates_estimate greek_estimate message",
		catalog.MarketUsedTable: "tab name item maturity value source",
		catalog.AuditTable:      "item value note",
	} {
		if listed := strings.Join(namesOf(o), " ") + " "; !strings.HasPrefix(listed, released+" ") {
			t.Errorf("%s has %s", o.Name, listed)
		}
	}
}

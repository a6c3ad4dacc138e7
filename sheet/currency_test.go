package sheet_test

import (
	"slices"
	"testing"

	"deskpricer/internal/runs/run"
)

// wantCurrencies compares each row's currency, with the codes of its problems.
func wantCurrencies(t *testing.T, req run.Request, want ...string) {
	t.Helper()
	var got []string
	for _, p := range read(t, req).Portfolio.Positions {
		got = append(got, p.Currency+codesOf(p.Problems))
	}
	if !slices.Equal(got, want) {
		t.Errorf("read as %q, want %q", got, want)
	}
}

func TestAPairIsPricedInItsSecondCurrency(t *testing.T) {
	const header, trade = tidyHeader + ",ccy", "EURUSD,call,1.2,1Y,1,"
	wantCurrencies(t, export([]string{header, trade, trade + "EUR", "SPY,call,600,1Y,1,"}), "USD", "USD: other_currency", "")
	wantCurrencies(t, export([]string{header, trade + "USD"}), "USD")
	wantCurrencies(t, export([]string{header, trade + "EUR", trade + "USD"}), "USD: other_currency", "USD: other_currency")
}

func TestPenceAreNotPounds(t *testing.T) {
	const header, trade = tidyHeader + ",Crncy", "VOD,call,80,1Y,1,"
	market := textFile("london.csv", "underlying,spot,rate,vol,currency", "VOD,75,0.04,0.25,GBp")
	wantCurrencies(t, export([]string{header, trade, trade + "GBp", trade + "GBX", trade + "gbp"}, market),
		"GBX", "GBX", "GBX", "GBP: other_currency")
}

func TestUSDIsNotAssumedAgainstAnUnusedColumn(t *testing.T) {
	const c = spyCall + ",3,"
	wantCurrencies(t, export([]string{"Symbol,Qty,P&L Currency,Base Currency", c + "USD,CAD", c + ",CAD", c + "CAD,CAD", "AAPL,5,CAD,CAD", "AAPL,5,USD,CAD"}),
		"USD", "USD", "USD: other_currency", "", "USD")
	wantCurrencies(t, export([]string{"Symbol,Qty,Exchange", c, "AAPL,5,TSX", "AAPL,5,NASDAQ", "AAPL,5,OTC"}), "USD", "", "USD", "USD")
	wantCurrencies(t, export([]string{"Symbol,Qty,LocalCurrency", c + "United States Dollar"}), "USD")
}

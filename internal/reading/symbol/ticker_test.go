package symbol

import "testing"

func TestTicker(t *testing.T) {
	for text, want := range map[string]string{
		"AAPL": "AAPL", " F ": "F", "BRK.B": "BRK.B", "BRK/B": "BRK/B", "BF-B": "BF-B", "BRK B": "BRK.B", "$SPX.X": "SPX", "^SPX": "SPX",
		"US.AAPL": "AAPL", "AAPL US Equity": "AAPL", "AAPL US": "AAPL", "VOD LN Equity": "VOD", "SPX Index": "SPX", "SX5E Index": "SX5E",
		"BANKNIFTY": "BANKNIFTY",

		"": "", "/ESH7": "", "/ES": "", "ESH7": "", "ESH7 Index": "", "CL1 Comdty": "", "ES=F": "", "NQ": "", "EURUSD": "", "USD": "",
		"CASH": "", "TOTAL": "", "Apple": "", "APPLE INC": "", "N/A": "", "SPAXX**": "", "AAPL1": "", "037833100": "", "$": "",
		"SPY270319C620": "", "BTC-PERPETUAL": "",
	} {
		if got, ok := Ticker(text); got != want || ok != (want != "") {
			t.Errorf("Ticker(%q) = %q, %v; want %q", text, got, ok, want)
		}
	}
}

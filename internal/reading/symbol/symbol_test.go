package symbol

import (
	"fmt"
	"testing"
	"time"
)

// show writes a contract on one line, with ? for an unsettled day and ! for a doubt.
func show(c Contract) string {
	expiry := "?"
	if !c.Expiry.IsZero() {
		expiry = c.Expiry.Format(time.DateOnly)
	}
	return fmt.Sprintf("%s %s %s %v %s %s", c.Root, c.Underlying, expiry, c.Strike, c.Type, showListing(c.Listing))
}

// spellings of one contract, by who writes it so.
var spellings = map[string]string{
	"OCC":                   "SPY   270319C00620000",
	"Yahoo, Tradier":        "SPY270319C00620000",
	"Polygon":               "O:SPY270319C00620000",
	"thinkorswim":           ".SPY270319C620",
	"thinkorswim code":      "SPY270319C620",
	"Fidelity":              " -SPY270319C620",
	"E*TRADE key":           "SPY---270319C00620000",
	"TD Ameritrade":         "SPY_031927C620",
	"TradeStation":          "SPY 270319C620",
	"TradingView":           "OPRA:SPY270319C620.0",
	"moomoo":                "US.SPY270319C620000",
	"moomoo export":         "SPY270319C620000",
	"moomoo name":           "SPY 270319 620.00C",
	"lower case":            "spy270319c00620000",
	"hard spaces":           "SPY\u00a0\u00a0\u00a0270319C00620000",
	"Bloomberg":             "SPY US 03/19/27 C620 Equity",
	"Bloomberg, no key":     "SPY US 03/19/27 C620",
	"Bloomberg, no country": "SPY 3/19/27 C620 Equity",
	"IBKR statement":        "SPY 19MAR27 620.0 C",
	"IBKR workstation":      "SPY Mar19'27 620 CALL",
	"Schwab":                "SPY 03/19/2027 620.00 C",
	"Fidelity position":     "SPY MAR 19 2027 $620 CALL",
	"Fidelity activity":     "CALL (SPY) SPDR S&P500 ETF MAR 19 27 $620 (100 SHS)",
	"E*TRADE":               "SPY Mar 19 '27 $620 Call",
	"thinkorswim monthly":   "SPY 100 19 MAR 27 620 CALL",
	"thinkorswim weekly":    "SPY 100 (Weeklys) 19 MAR 27 620 CALL",
	"tastytrade":            "SPY 03/19/27 Call 620.00",
	"Robinhood":             "SPY 3/19/2027 Call $620.00",
	"Robinhood app":         "SPY $620 Call 3/19/27",
	"Chase":                 "SPY CALL 03/19/27 $620.00",
	"Firstrade":             "CALL SPY    03/19/27   620     SPDR S&P 500 ETF      OPEN CONTRACT",
	"Questrade":             "SPY19Mar27C620.00",
	"Saxo":                  "SPY/19H27C620:xcbf",
	"spaced code":           "SPY 270319 C 620.00",
	"squeezed":              "CALL SPY 03/19/27 620 SPDR S&P 500 ETF WE ACTED AS AGENT",
	"type first":            "CALL SPY $620 EXP 03/19/27",
	"padded strike":         "CALL SPY 00620.000 EXP 03-19-27",
	"size last":             "SPY $620 19 Mar 27 (W) Call 100",
	"ISO date":              "SPY 2027-03-19 620C",
	"eight digits":          "SPY 20270319 C620",
	"date first":            "19-Mar-2027 SPY 620 Call",
	"root last":             "Call 620 19MAR27 SPY",
	"day first":             "SPY 19/03/2027 620 C",
	"points":                "SPY 19.03.2027 620 C",
	"in full":               "SPY March 19th, 2027 $620 Call Option",
	"dashes":                "SPY-19MAR27-620-C",
}

func TestSpellings(t *testing.T) {
	const want = "SPY SPY 2027-03-19 620 call " + american
	for who, text := range spellings {
		if c, ok := Parse(text); !ok || show(c) != want {
			t.Errorf("%s: Parse(%q) = %s, %v; want %s", who, text, show(c), ok, want)
		}
	}
}

var contracts = map[string]string{
	// Strikes.
	"F     270319P00007500":      "F F 2027-03-19 7.5 put " + american,
	".SPY270319C620.5":           "SPY SPY 2027-03-19 620.5 call " + american,
	"US.F270319C7500":            "F F 2027-03-19 7.5 call " + american,
	"NDXP270319P25000":           "NDXP NDX 2027-03-19 25000 put " + european,
	"SPX 03/19/2027 $6,200.00 C": "SPX SPX 2027-03-19 6200 call " + european,
	"RUT 19 MAR 2027 2050 P":     "RUT RUT 2027-03-19 2050 put " + european,
	"F 19 MAR 27 30 CALL":        "F F 2027-03-19 30 call " + american,
	"F 100 19 MAR 27 12 PUT":     "F F 2027-03-19 12 put " + american,
	"F 100 MAR 19 27 CALL":       "F F 2027-03-19 100 call " + american,
	"ODAX 19MAR27 24000,50 C":    "ODAX ODAX 2027-03-19 24000.5 call " + unknown,

	// Dates.
	"SPY_120327P620":              "SPY SPY 2027-12-03 620 put " + american,
	"SPY 05/03/27 620 P":          "SPY SPY 2027-05-03 620 put " + american,
	"SPY 05.03.2027 620 P":        "SPY SPY ? 620 put " + american,
	"SPX Mar27 5900 Put":          "SPX SPX ? 5900 put " + european,
	"F Mar27 30 Put":              "F F ? 30 put " + american,
	"SPY Mar 2027 620.000 call":   "SPY SPY ? 620 call " + american,
	"SPY 3/19 620C":               "SPY SPY ? 620 call " + american,
	"SPY December 17 2027 620 C":  "SPY SPY 2027-12-17 620 call " + american,
	"NIFTY 05/01/2027 24000 CE":   "NIFTY NIFTY ? 24000 call " + unknown,
	"VOD LN 05/03/27 C80 Equity":  "VOD VOD 2027-05-03 80 call " + unknown,
	"700 HK 03/30/27 P400 Equity": "700 700 2027-03-30 400 put " + unknown,

	// Roots.
	"SPXW  270319P05800000":                      "SPXW SPX 2027-03-19 5800 put " + european,
	"SPX US 03/19/27 C6200 Index":                "SPX SPX 2027-03-19 6200 call " + european,
	"SPXW 03/19/27 C6200 Index":                  "SPXW SPX 2027-03-19 6200 call " + european,
	"SPX (SPXW) Mar19'27 5900 PUT":               "SPXW SPX 2027-03-19 5900 put " + european,
	"NDX 100 19 MAR 27 [AM] 25000 CALL":          "NDX NDX 2027-03-19 25000 call " + european,
	"$SPX 03/19/2027 6200.00 C":                  "SPX SPX 2027-03-19 6200 call " + european,
	"BRKB  270319C00500000":                      "BRKB BRKB 2027-03-19 500 call " + american,
	"BRK/B US 03/19/27 C500 Equity":              "BRK/B BRK/B 2027-03-19 500 call " + american,
	"C 03/19/27 60 P":                            "C C 2027-03-19 60 put " + american,
	"PUT C 03/19/27 60":                          "C C 2027-03-19 60 put " + american,
	"MAR 19 MAR 27 250 C":                        "MAR MAR 2027-03-19 250 call " + american,
	"CE 03/19/2027 50.00 P":                      "CE CE 2027-03-19 50 put " + american,
	"EXP 03/19/2027 250.00 P":                    "EXP EXP 2027-03-19 250 put " + american,
	"PUT (PM) PHILIP MORRIS MAR 19 27 $150":      "PM PM 2027-03-19 150 put " + american,
	"CL    270319C00080000":                      "CL CL 2027-03-19 80 call " + american,
	"BTC   270319C00040000":                      "BTC BTC 2027-03-19 40 call " + american,
	"AAPL1 270319C00250000":                      "AAPL1 AAPL 2027-03-19 250 call " + american + " !",
	"AAPL1270319C00250000":                       "AAPL1 AAPL 2027-03-19 250 call " + american + " !",
	"2AAPL 270319P00250010":                      "2AAPL AAPL 2027-03-19 250.01 put " + european + " !",
	"XYZ 10/100 19 MAR 27 5 CALL":                "XYZ XYZ 2027-03-19 5 call " + american + " !",
	"CALL (XYZ) XYZ CORP MAR 19 27 $5 (150 SHS)": "XYZ XYZ 2027-03-19 5 call " + american + " !",
	"VIXW  270317C00020000":                      "VIXW VIX 2027-03-17 20 call " + european + " !",
	"ES 19MAR27 6000 C":                          "ES ES 2027-03-19 6000 call " + american + " !",
	"BMW C80.00 19MAR27":                         "BMW BMW 2027-03-19 80 call " + american + " !",

	// Other markets.
	"BTC-26MAR27-100000-C":         "BTC BTC 2027-03-26 100000 call " + deribit,
	"ETH-5MAR27-3000-P":            "ETH ETH 2027-03-05 3000 put " + deribit,
	"BTC_USDC-26MAR27-90000-P":     "BTC_USDC BTC 2027-03-26 90000 put " + deribit,
	"XRP_USDC-26MAR27-0d625-C":     "XRP_USDC XRP 2027-03-26 0.625 call " + deribit + " !",
	"BTC 26MAR27 100000 C":         "BTC BTC 2027-03-26 100000 call " + unknown,
	"SX5E 03/19/27 C5000 Index":    "SX5E SX5E 2027-03-19 5000 call " + unknown,
	"SX7P 03/19/27 C250 Index":     "SX7P SX7P 2027-03-19 250 call " + unknown,
	"CAC 03/19/27 C8000 Index":     "CAC CAC 2027-03-19 8000 call " + unknown,
	"ESTX50 19MAR27 5000 P":        "ESTX50 ESTX50 2027-03-19 5000 put " + unknown,
	"ODAX C24000.00 19MAR27":       "ODAX ODAX 2027-03-19 24000 call " + unknown,
	"C ODAX MAR 27 24000":          "ODAX ODAX ? 24000 call " + unknown,
	"DAX270319C24000":              "DAX DAX 2027-03-19 24000 call " + unknown,
	"BMW/19H27P80:xeur":            "BMW BMW 2027-03-19 80 put " + unknown,
	"NIFTY27JAN24000CE":            "NIFTY NIFTY ? 24000 call " + unknown,
	"NIFTY2710524000PE":            "NIFTY NIFTY 2027-01-05 24000 put " + unknown,
	"NSE:NIFTY26D2224000PE":        "NIFTY NIFTY 2026-12-22 24000 put " + unknown,
	"BANKNIFTY28JAN2752000CE":      "BANKNIFTY BANKNIFTY 2027-01-28 52000 call " + unknown,
	"RELIANCE 28-Jan-2027 1400 CE": "RELIANCE RELIANCE 2027-01-28 1400 call " + unknown,
	"INFY 28JAN27 1600PE":          "INFY INFY 2027-01-28 1600 put " + unknown,
	"INFY28JAN27CE1600":            "INFY INFY 2027-01-28 1600 call " + unknown,
	"EUR/USD 19MAR27 1.175 Call":   "EUR/USD EUR/USD 2027-03-19 1.175 call " + unknown,
	"/ES 19 MAR 27 6000 PUT":       "/ES ES 2027-03-19 6000 put " + unknown,
	"ESH7 03/19/27 6000 P":         "ESH7 ESH7 2027-03-19 6000 put " + unknown,
	"./ESH7 EW3G7 270219C6100":     "/ESH7 ESH7 2027-02-19 6100 call " + unknown,
}

func TestContracts(t *testing.T) {
	for text, want := range contracts {
		if c, ok := Parse(text); !ok || show(c) != want {
			t.Errorf("Parse(%q) = %s, %v; want %s", text, show(c), ok, want)
		}
	}
}

var refusals = map[string][]string{
	"names and ids": {
		"", "AAPL", "APPLE INC", "SPX Index", "US0378331005", "46625C100", "DE000C270319", "T-000123", "TRD-20270319-12-C",
		"TRD270319C001", "2026-12-18 16:00", "CALL APPLE INC $250 EXP 03/19/27", "CALL NVIDIA $120 EXP 03/19/27", "BTC-PERPETUAL",
		"BTC-26MAR27", "NIFTY27JANFUT", "ACME 5.25% 03/19/27 CALL 100",
	},
	"comments": {
		"roll the SPY 620 call in March", "Sold 5 SPY 03/19/27 Put 580.00 @ 11.00", "SPY 03/19/27 Put 580.00 @ 11.00",
		"Short SPY 03/19/27 620 C", "-2 SPY 03/19/27 620 C", "5 SPY 19 MAR 27 620 CALL", "hedge Mar27 5900 put", "SPY in March 620 call",
		"Option Expiration for SPY 3/19/2027 Call $620.00", "CALL SPY 03/19/27 620 to be rolled", "CALL SPY 03/19/27 620 SOLD TO BANK", "closed SPY270319C00620000",
		"SPY 03/19/27 620 C?", "call Bob 3/19 at 10", "call Bob March 19", "Call Ann 3/19 10", "May 2027 5 put",
	},
	"several legs": {
		"SPY 03/19/27 620/630 C", "SPY 03/19/27 620-630 C", "SPY 03/19/27 620,630 C", "SPY 03/19/27 620 C 600 P", "F 10/12 CALL MAR27",
		"VERTICAL SPY 100 19 MAR 27 620/630 CALL", "SPY Mar27/Jun27 620 C", "SPY 19MAR27 620 call spread", ".SPY270319C620-.SPY270319C630",
		"MSFT270617C390/480", "./ESH7 EW3G7 270219C6100 ./ESH7 EW3G7 270219C6200",
	},
	"a part is missing": {
		"SPY 620 CALL", "SPY 19MAR27 C", "SPY 19 MAR 27 C", "SPY MAR 27 CALL", "SPY 03/19/27 620", "100 (Weeklys) 19 MAR 27 620 CALL",
		"CALL 03/19/27 620", "MAR 19 27 620 C", "SPY270319C", "270319C00620000", "SPY 02/30/27 C", "SPY 30-FEB-27 C",
	},
	"no such contract": {
		"SPY270230C00620000", "SPY271319C00620000", "SPY270319C00000000", "SPY270319X00620000", "SPY 02/30/27 620 C",
		"SPY 03/19/27 -620 C", "SPY270319C6.2.0", "BTC-31FEB27-100000-C", "BTC-26MAR27-0-C", "BTC-26MAR27-1e5-C", "NIFTY27XYZ24000CE",
	},
	"two readings": {
		"SPY270319C0620000", "F270319C12000", "F CALL 19 MAR 27 30", "C P 03/19/27 60", "SBIN28JAN27800CE", "ODAX 19MAR27 24.000 C",
		"EURUSD 19MAR27 1,175 C",
	},
}

func TestRefusals(t *testing.T) {
	for why, texts := range refusals {
		for _, text := range texts {
			if c, ok := Parse(text); ok || c != (Contract{}) {
				t.Errorf("%s: Parse(%q) = %s, %v", why, text, show(c), ok)
			}
		}
	}
}

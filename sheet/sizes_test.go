package sheet_test

import "testing"

func TestAnAssumedMultiplierIsHeldAgainstTheFile(t *testing.T) {
	const doubted = tidyCalls + ": doubtful_size"
	const hundreds = "SPY american call 620 2027-03-19 300x100"
	exportCases{
		"a cost":            {tidyHeader + ",Price Paid,Total Cost", tidyRow + ",14.60,4380", tidyRow + ",0.50,151.95", "=>", doubted, doubted},
		"a cost of ten":     {tidyHeader + ",Fill,Net Amount", tidyRow + ",14.60,(438)", "=>", doubted},
		"a cost of one":     {tidyHeader + ",Price Paid,Total Cost", tidyRow + ",14.60,43.80", "=>", tidyCalls},
		"a chance":          {tidyHeader + ",Price,Cost", tidyRow + ",14.60,4380", tidyRow + ",3,70", tidyRow + ",4,90", "=>", tidyCalls, tidyCalls, tidyCalls},
		"an exposure":       {tidyHeader + ",Exposure", tidyRow + ",186000", "=>", doubted},
		"a notional":        {tidyHeader + ",Notional Amount", "SPY,call,700,2027-03-19,3,180000", "=>", "SPY european call 700 2027-03-19 3x1: doubtful_size"},
		"a value":           {tidyHeader + ",Value", tidyRow + ",4380", tidyRow + ",43.8", "=>", doubted, tidyCalls},
		"tickers and costs": {"Ticker,Call/Put,Strike,Expiration,Qty,Entry Price", tidyRow + ",14.6", "=>", tidyCalls, "book: listed_terms"},
		"tickers alone":     {"Ticker,Call/Put,Strike,Expiration,Qty", tidyRow, "=>", tidyCalls},
		"a given one":       {tidyHeader + ",multiplier,Price,Cost", tidyRow + ",1,14.60,4380", "=>", tidyCalls},
		"a column of them":  {tidyHeader + ",Xyzzy", tidyRow + ",100", tidyRow + ",10", "=>", doubted, doubted},
		"other numbers":     {tidyHeader + ",Xyzzy,Limit", tidyRow + ",100,1000", tidyRow + ",12,1000", "=>", tidyCalls, tidyCalls},
		"a trading unit":    {tidyHeader + ",Trading Unit", tidyRow + ",10", "=>", "SPY european call 620 2027-03-19 3x10"},
		"an exchange":       {tidyHeader + ",MIC,Mult", tidyRow + ",XEUR,", tidyRow + ",XEUR,1", "=>", tidyCalls + ": listed_terms", tidyCalls + ": listed_terms"},
		"contracts":         {"Ticker,Call/Put,Strike,Expiration,Contracts", tidyRow, "=>", tidyCalls, "book: listed_terms"},
		"counted in shares": {"Symbol,Qty,Price,Amount", spyCall + ",300,14.60,-4381.30", "AAPL,10,250,-2500", "=>", hundreds + ": doubtful_size", "AAPL stock 10x1"},
		"in contracts":      {"Symbol,Qty,Price,Amount", spyCall + ",300,14.60,-438000", "=>", hundreds},
		"a price for each":  {"Symbol,Qty,Price,Amount", spyCall + ",3,1460,-4380", "=>", longCalls},
		"a fund's shares":   {"Name,Shares Held", spyCall + ",3", "=>", longCalls},
	}.run(t)
}

func TestARowThatSumsUpItsLegsWarns(t *testing.T) {
	const shortCalls = "SPY american call 620 2027-03-19 -3x100"
	exportCases{
		"a covered call": {
			"Symbol,Qty,Market Value", spyCall + ",3,175620", "SPY,300,180000", spyCall + ",-3,-4380", "=>",
			longCalls + ": doubtful_size", "SPY stock 300x1", shortCalls,
		},
		"no sum": {
			"Symbol,Qty,Market Value", spyCall + ",3,4380", "SPY,300,180000", spyCall + ",-3,-4380", "=>", longCalls, "SPY stock 300x1", shortCalls,
		},
	}.run(t)
}

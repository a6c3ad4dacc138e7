package sheet_test

import (
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func TestASideIsFoundByItsWords(t *testing.T) {
	cases := exportCases{}
	for _, words := range [][2]string{
		{"Buy", "Sell"}, {"BTO", "STO"}, {"BOT", "SLD"}, {"BUY_TO_OPEN", "SELL_TO_OPEN"}, {"Bought", "Sold"}, {"Buy to Close", "Sell Short"},
		{"Kauf", "Verkauf"}, {"Holder", "Writer"}, {"OpenLong", "OpenShort"}, {"Long", "Short"}, {"B", "S"},
	} {
		isVague := words[0] == "Long" || words[0] == "B"
		for header, isDoubted := range map[string]bool{"Action": false, "Dir": false, "Trade": isVague, "Xyzzy": isVague, "Strategy": true} {
			want := shortPuts
			if isDoubted {
				want += ": doubtful_column"
			}
			cases[header+" "+words[1]] = []string{"Symbol,Qty," + header, spyCall + ",3," + words[0], spxPut + ",2," + words[1], "=>", longCalls, want}
		}
	}
	cases.run(t)
}

func TestSigns(t *testing.T) {
	const c, p = spyCall + ",", spxPut + ","
	const longPuts = "SPX european put 5800 2027-03-19 2x100"
	exportCases{
		"sell agrees with a minus":    {"Symbol,Qty,Side", c + "3,Buy", p + "-2,Sell", "=>", longCalls, shortPuts},
		"buy contradicts one":         {"Symbol,Qty,Xyzzy", c + "3,Buy", p + "-2,Buy", "=>", longCalls, "error: conflicting_columns"},
		"only sales":                  {"Symbol,Qty,Xyzzy", p + "2,Sold", "=>", shortPuts},
		"only sales are marked":       {"Symbol,Qty,Side", c + "3,", p + "2,Short", "=>", longCalls, shortPuts},
		"a blank among sides":         {"Symbol,Qty,Side", c + "3,Buy", p + "2,", "=>", longCalls, longPuts + ": blank_value"},
		"a word that is no side":      {"Symbol,Qty,Action", c + "3,Buy", p + "2,Assigned", "=>", longCalls, "error: unknown_choice"},
		"a tax term is no side":       {"Symbol,Qty,Holding Term", c + "3,Short", p + "2,Long", "=>", longCalls, longPuts},
		"nor is a rating":             {"Symbol,Qty,Analyst Rating", c + "3,Sell", p + "2,Buy", "=>", longCalls, longPuts},
		"the client's side":           {"Symbol,Qty,Client Side", p + "2,Sell", "=>", longPuts + ": unpriced_term"},
		"a side as a number":          {"Symbol,Qty,Direction", c + "3,1", p + "2,-1", "=>", longCalls, longPuts + ": unpriced_term"},
		"a plus and a minus":          {"Symbol,Qty,Xyzzy", c + "3,+", p + "2,-", "=>", longCalls, longPuts + ": unpriced_term"},
		"a flag":                      {"Symbol,Qty,Short?", c + "3,N", p + "2,Y", "=>", longCalls, longPuts + ": unpriced_term"},
		"a horizon":                   {"Symbol,Qty,Horizon", c + "3,Short", "=>", longCalls},
		"a heading":                   {"Symbol,Qty", "Written options", p + "2", "Purchased options", c + "3", "=>", longPuts + ": doubtful_size", longCalls},
		"the day's trades":            {"Symbol,Bought,Sold,Long,Short", c + "2,5,3,0", "=>", longCalls},
		"beside a position":           {"Symbol,SOD Position,Bought,Sold,EOD Position", c + "6,2,5,3", "=>", longCalls},
		"beside an unknown one":       {"Symbol,Bought,Sold,Final Pos", c + "5,2,9", "=>", longCalls, "book: doubtful_column"},
		"a lone letter":               {"Symbol,Qty,Xyzzy", p + "2,S", "=>", longPuts + ": unpriced_term"},
		"a sale in a sentence":        {"Symbol,Qty,Details", c + "3,Bought 3 at 14", p + "2,Sold 2 at 101", "=>", longCalls, longPuts + ": unpriced_term"},
		"a side beside signed shorts": {"Symbol,Qty,Xyzzy", p + "-2,Short", p + "2,Short", "=>", shortPuts, shortPuts + ": doubtful_column"},
		"long less short":             {"Symbol,Long,Short", c + "5,2", p + ",2", p + "0,-2", c + ",", "=>", longCalls, shortPuts, shortPuts, "error: missing_value"},
		"an unreadable long":          {"Symbol,Long,Short", c + "many,2", "=>", "error: not_a_number"},
		"a lone short column":         {"Symbol,Qty,Short Qty", p + "0,2", "=>", "SPX european put 5800 2027-03-19 0x100: conflicting_columns"},
		"a date of purchase":          {"Symbol,Bought", c + "2026-12-01", "=>", "SPY american call 620 2027-03-19 1x100"},
		"a net that agrees":           {"Symbol,Long,Short,Qty", c + "5,2,3", p + "0,2,2", "=>", longCalls, longPuts + ": conflicting_columns"},
		"a short's value":             {"Symbol,Qty,Market Value", c + "3,4380", p + "2,-20200", "=>", longCalls, longPuts + ": doubtful_size"},
	}.run(t)
}

func TestSizes(t *testing.T) {
	const c = spyCall + ","
	const terms, put = "underlying,option_type,strike,expiry,", "SPX,put,5800,2027-03-19,"
	const plainPut = "SPX european put 5800 2027-03-19 "
	exportCases{
		"no quantity":            {"Symbol,Wieviel,Bid", c + "3,14", "=>", "SPY american call 620 2027-03-19 1x100", "book: no_quantity"},
		"a number of options":    {"Symbol,No. of Options", c + "3", "=>", longCalls},
		"listed, with no symbol": {terms + "qty,Sec Type", put + "-2,Index Option", "=>", plainPut + "-2x1: listed_terms"},
		"on an exchange":         {terms + "qty,Exchange", put + "-2,CBOE", "=>", plainPut + "-2x1: listed_terms"},
		"with a bid":             {"Symbol,Type,Strike,Exp,Qty,Bid", put + "-2,101", "=>", plainPut + "-2x1: listed_terms"},
		"an unread size":         {"Symbol,Order Qty", c + "3", "=>", "SPY american call 620 2027-03-19 1x100: no_quantity", "book: no_quantity"},
		"the market's own spot":  {"Symbol,Qty,Underlying Price", c + "3,600", "=>", longCalls},
		"money":                  {terms + "Position (USD)", put + "1000", "=>", plainPut + "1000x1: doubtful_size"},
		"C for contracts":        {"Symbol,C", c + "3", "=>", "SPY american call 620 2027-03-19 1x100", "book: no_quantity"},
		"a size":                 {"Symbol,Size", c + "3", "=>", longCalls},
		"no numbers":             {"Symbol,Trader,Last Price", c + "Jo,14", "=>", "SPY american call 620 2027-03-19 1x100"},
		"symbols alone":          {"symbol", spyCall, "AAPL", "=>", "SPY american call 620 2027-03-19 1x100", "AAPL stock 1x1"},
		"the file's own value":   {terms + "qty,Mark,Mkt Val", put + "-2,101,-20200", put + "-200,101,-20200", "=>", plainPut + "-2x1: doubtful_size", plainPut + "-200x1"},
		"a cash flow":            {terms + "qty,Price,Value", put + "-2,101,202", "=>", plainPut + "-2x1"},
		"a column overrides":     {"Symbol,Qty,Mult,Style", c + "3,10,E", "=>", "SPY european call 620 2027-03-19 3x10"},
		"thousands":              {"Symbol,Qty,Cost", c + `"3,000","1,234.50"`, "=>", "SPY american call 620 2027-03-19 3000x100"},
		"German thousands":       {"Symbol;Anzahl;Kurs", spyCall + ";3.000;14,6", "=>", "SPY american call 620 2027-03-19 3000x100"},
		"nothing to go by":       {"Symbol,Qty", c + `"3,000"`, "=>", "error: ambiguous_number"},
		"a notional in money":    {terms + "Notional", put + "1000000", "=>", plainPut + "1x1: unknown_column", "book: no_quantity"},
		"beside listed options": {
			"Symbol,Qty,Type,Strike,Expiry", c + "3,,,", "SPY,1,put,500,2027-03-19", "=>", longCalls, "SPY european put 500 2027-03-19 1x1: listed_terms blank_value",
		},
	}.run(t)
}

func TestACallOrPutMayGiveItsSideAndStyle(t *testing.T) {
	const header, terms = "Underlying,Strike,Expiry,Type,Qty", "SPY,620,2027-03-19,"
	const call, put = "SPY european call 620 2027-03-19 ", "SPY european put 620 2027-03-19 "
	exportCases{
		"long and short": {header, terms + "Long Call,3", terms + "Short Put,2", terms + "SELL CALL,1", "=>", call + "3x1", put + "-2x1", call + "-1x1"},
		"covered": {
			header + ",Mult,Style", terms + "CC,3,1,E", terms + "CSP,2,1,E", terms + "Cash-Secured Put,1,,", "=>",
			call + "-3x1", put + "-2x1", put + "-1x1: listed_terms",
		},
		"a style":       {header, terms + "American put,2", terms + "European Call,3", "=>", "SPY american put 620 2027-03-19 2x1", call + "3x1"},
		"another style": {header + ",Style", terms + "American put,2,E", "=>", "error: conflicting_columns"},
		"with minuses": {
			header, terms + "Short Put,-2", terms + "Short Put,2", terms + "Long Put,-2", "=>",
			put + "-2x1", put + "-2x1: doubtful_column", "error: conflicting_columns",
		},
		"bought back":          {header + ",Action", terms + "Short Call,3,STO", terms + "Short Call,3,BTC", "=>", call + "-3x1", call + "3x1"},
		"long of the strategy": {header + ",Side", terms + "Short Put,2,Long", "=>", put + "2x1: conflicting_columns"},
		"some have none":       {header, terms + "Long Call,3", terms + "Put,2", "=>", call + "3x1", put + "2x1: blank_value"},
		"of a currency":        {header, "EURUSD,1.2,2027-03-19,USD Put,2", "=>", "error: missing_value", "book: missing_column"},
	}.run(t)
}

func TestASaleWithNoSignWarns(t *testing.T) {
	const c = spyCall + ",3,"
	cases := exportCases{
		"a strategy":           {"Symbol,Qty,Strategy", c + "Covered Call", c + "LEAPS", c + "Cash Secured Put", "=>", longCalls + ": doubtful_size", longCalls, longCalls},
		"beside an account":    {"Symbol,Qty,Account,Strategy", c + "U1,covered call", "=>", longCalls + ": doubtful_size"},
		"under another name":   {"Symbol,Qty,Setup,Right", c + "CC,C", "=>", longCalls + ": unpriced_term"},
		"where signs are used": {"Symbol,Qty,Strategy,Credit", c + "Covered Call,4380", spxPut + ",-2,,", "=>", longCalls, shortPuts},
		"a rating":             {"Symbol,Qty,Credit", c + "AA", "=>", longCalls},
	}
	for _, header := range []string{"Premium Received", "Net Credit", "Cash Secured", "Collateral"} {
		cases[header] = []string{"Symbol,Qty," + header, c + "$4380", c, "=>", longCalls + ": unpriced_term", longCalls}
	}
	cases.run(t)
	for name, want := range map[string]string{"Calls Sold": ": doubtful_size", "Covered Calls": ": doubtful_size", "Short dated": "", "Sales desk": ""} {
		req := export(nil)
		req.Book = run.File{Name: "book.xlsx", Data: booktest.Workbook(t, table(name, "Symbol | Qty", spyCall+" | 3"))}
		wantPositions(t, req, longCalls+want)
	}
}

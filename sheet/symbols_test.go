package sheet_test

import (
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

func TestASymbolIsFoundUnderAnyHeader(t *testing.T) {
	cases := exportCases{}
	for _, header := range []string{"symbol", "Ticker", "Description", "Name", "underlying", "Product", "Trade ID", "Xyzzy"} {
		cases[header] = []string{"My positions", "", header + ",Position", "SPY US 03/19/27 C620 Equity,3", "SPX 19MAR27 5800 P,-2", "=>", longCalls, shortPuts}
	}
	cases["after many shares"] = slices.Concat([]string{"Ticker,Position"}, slices.Repeat([]string{"AAPL,1"}, 300), []string{spyCall + ",3", "=>"},
		slices.Repeat([]string{"AAPL stock 1x1"}, 300), []string{longCalls})
	cases.run(t)
}

func TestColumnsMustAgreeWithTheSymbol(t *testing.T) {
	const header, wrong = "Symbol,Qty,Underlying,Put/Call,Strike,Expiry", "error: conflicting_columns"
	const c = spyCall + ",3,"
	exportCases{
		"they do":       {header, c + "SPY,C,620.00,3/19/27", spxPut + ",-2,$SPX.X,Put,5800,Mar 19", spxPut + ",-2,SPXW,,,91D", "=>", longCalls, shortPuts, shortPuts},
		"they do not":   {header, c + "AAPL,,,", c + ",P,,", c + ",,620000,", c + ",,,2027-03-18", "=>", wrong, wrong, wrong, wrong},
		"days twice":    {"Symbol,Qty,Exp Date,DTE,Days To Expiration", c + "2027-03-19,91d,91d", "=>", longCalls},
		"an older file": {"Symbol,Qty,DTE", c + "101", "=>", longCalls + ": conflicting_columns"},
		"two symbols":   {"Symbol,Qty,Description", c + "SPY 19MAR27 620 C", c + "SPY 19MAR27 625 C", "=>", longCalls, wrong},
		"no day":        {"Symbol,Qty,Expiry", "SPY Mar27 620 Call,3,2027-03-19", "SPY Mar27 620 Call,3,", "=>", longCalls, "error: missing_value"},
		"not stock":     {"Symbol,Qty,product", c + "stock", c + "american", "=>", wrong, longCalls},
	}.run(t)
}

func TestListedTerms(t *testing.T) {
	exportCases{
		"a share class": {"Symbol,Qty", "BRKB270319C00500000,1", "BRK/B,5", "=>", "BRK.B american call 500 2027-03-19 1x100", "BRK.B stock 5x1"},
		"adjusted":      {"Symbol,Qty", "AAPL1270319C00250000,1", "=>", "AAPL american call 250 2027-03-19 1x100: doubtful_symbol"},
		"VIX":           {"Symbol,Qty", "VIX270317C00020000,1", "=>", "VIX european call 20 2027-03-17 1x100: doubtful_symbol"},
		"Deribit":       {"Symbol,Qty", "BTC-26MAR27-100000-C,0.5", "=>", "BTC european call 100000 2027-03-26 0.5x1"},
		"not in USD":    {"Symbol,Qty,Ccy", "SPY 19MAR27 620 C,3,EUR", "=>", longCalls + ": doubtful_symbol"},
		"not in Market": {"Symbol,Qty", "MSFT270319C00500000,1", "=>", "error: unknown_underlying"},
		"on a future": {
			"Symbol,Qty,Sec Type,Mult", "ES 19MAR27 6000 C,1,FOP,50", "=>", "ES european call 6000 2027-03-19 1x50: doubtful_symbol",
		},
		"another exchange":   {"Symbol,Qty,Venue", "SPY 19MAR27 620 C,3,CBOE", "SPY 19MAR27 620 C,3,OTC", "=>", longCalls, longCalls + ": unpriced_term"},
		"a mere description": {"option_type,quantity,Description", "call,3,SPY 19MAR27 620 C", "=>", longCalls + ": doubtful_symbol"},
		"another trade's":    {tidyHeader + ",Rolled From", tidyRow + ",SPY261218C00600000", "=>", tidyCalls},
		"days first":         {"Symbol,Qty", "SPY 19/03/2027 620 C,3", "SPY 05/03/2027 620 C,3", "=>", longCalls, "error: missing_value"},
	}.run(t)

	terms := textFile("terms.csv", "underlying,multiplier,product", "SPY,10,european", "AAPL,100,american")
	wantPositions(t, export([]string{"Symbol,Qty,Type,Strike,Expiry", spyCall + ",3", "AAPL,1,put,250,2027-03-19", "AAPL,7"}, terms),
		"SPY european call 620 2027-03-19 3x10", "AAPL american put 250 2027-03-19 1x100", "AAPL stock 7x1")
}

func TestSharesCashAndFuturesAmongOptions(t *testing.T) {
	const c, shares = spyCall + ",3", "AAPL stock 100x1"
	const call = "SPY european call 620 2027-03-19 3x1"
	exportCases{
		"bare tickers":          {"Symbol,Qty", "AAPL,100", c, "Cash,5000", "USD,12", "Total,103", "=>", shares, longCalls},
		"a fund called Total":   {"Symbol,Qty,Description", c, "AAPL,100,Total Market Fund", "=>", longCalls, shares},
		"cash and margin":       {"Symbol,Qty,Type", "AAPL,100,Cash", c + ",Margin", "=>", shares, longCalls},
		"a class":               {"Symbol,Qty,Xyzzy", "AAPL,100,STK", c + ",OPT", "EUR.USD,7,CASH", "T 4 2030,9,BOND", "=>", shares, longCalls, "error: unknown_choice"},
		"an unreadable option":  {"Symbol,Description,Qty", "SPY,SPY 19MAR27 620 C,3", "AAPL,CALL APPLE INC $250,1", "=>", longCalls, "error: unknown_symbol"},
		"a future":              {"Symbol,Qty,Class,Underlying,Mult,Expiry", c + ",OPT", "ESH7,-2,FUT,ES,50,2027-03-19", "=>", longCalls, "ES forward - 6050 2027-03-19 -2x50"},
		"a future with no size": {"Symbol,Qty,Class,Expiry", c + ",OPT", "ES,-2,FUT,2027-03-19", "=>", longCalls, "ES forward - 6050 2027-03-19 -2x1: doubtful_size"},
		"stock under Type": {
			"Underlying,Type,Strike,Expiry,Qty", "SPY,Call,620,2027-03-19,3", "AAPL,Stock,0,,100", "USD,Cash,,,5000", "=>", call, shares,
		},
		"option under Product": {
			"Underlying,Product,C/P,Strike,Expiry,Qty", "SPY,Option,C,620,2027-03-19,3", "AAPL,Stock,,,,100", "=>", call, shares,
		},
		"the underlying's class":     {"Underlying,Asset Class,C/P,Strike,Expiry,Qty", "SPY,Equity,C,620,2027-03-19,3", "=>", call},
		"an unfinished trade":        {"Underlying,C/P,Strike,Expiry,Qty", "SPY,C,620,2027-03-19,3", "AAPL,,,,100", "=>", call, "error: missing_value"},
		"words under any header":     {"Underlying,A,B,Strike,Expiry,Qty", "SPY,Call,American,620,2027-03-19,3", "=>", "SPY american call 620 2027-03-19 3x1"},
		"a region is no style":       {"Underlying,C/P,Region,Strike,Expiry,Qty", "SPY,C,American,620,2027-03-19,3", "=>", call},
		"a share with no underlying": {"Symbol,Qty,Underlying,Strike,Expiry,Type", "AAPL,100", ",3,SPY,620,2027-03-19,Call", "=>", shares, call},
		"under an unknown header":    {"Xyzzy,Qty,Underlying,Strike,Expiry,Type", "AAPL,100", ",3,SPY,620,2027-03-19,Call", "=>", "error: missing_value", call},
		"futures alone":              {"underlying,asset_class,option_type,expiry,qty,mult", "ES,future,,2027-03-19,-2,50", "=>", "ES forward - 6050 2027-03-19 -2x50"},
		"the share CASH":             {"Symbol,Qty,Class,spot", c + ",Option", "CASH,100,Equity,75", "=>", longCalls, "CASH stock 100x1"},
		"a bond":                     {"Symbol,Qty,Description", c, "AAPL,100,APPLE INC 3.25% 02/23/2029", "=>", longCalls, shares + ": unpriced_term"},
		"a group's heading":          {"Symbol,Qty", "SPY,6", c, c, "=>", "SPY stock 6x1: doubtful_size", longCalls, longCalls},
		"German":                     {"Basiswert;Typ;Basispreis;Verfall;Anzahl", "SPY;Call;620,00;19.03.2027;3", "=>", call},
		"classes as headings":        {"Name,Ticker,Pos", "Equity,,", "APPLE INC,AAPL,100", "Options,,", "March calls," + c, "=>", shares, longCalls},
		"a name and a ticker":        {"Qty,Security,Security Symbol", "100,APPLE INC,AAPL", "3,SPY 19MAR27 620 C," + spyCall, "=>", shares, longCalls},
		"a heading first":            {"Qty,Xyzzy,Cost,Price", "100,AAPL,238,250", "Calls,,,", "3," + spyCall + ",14,14.6", "=>", shares, longCalls},
		"interest paid":              {"Symbol,Qty,Interest", c + ",0.00", "=>", longCalls},
		"a stray NUL":                {"Symbol,Qty\x00", spyCall + "\x00,3\x00", "=>", longCalls},
	}.run(t)
}

func TestAFutureIsWorthNothingAndMovesWithItsPrice(t *testing.T) {
	priced := booktest.Run(t, export([]string{"Symbol,Qty,Class,Mult,Expiry", spyCall + ",3,OPT", "ES,-2,FUT,50,2027-03-19"}))
	future := booktest.Rows(t, priced, "Results")[1]
	wantNumber(t, future, "value", 0)
	wantNumber(t, future, "cash_delta", -2*50*6050)
}

func TestLots(t *testing.T) {
	const c = spyCall + ","
	const one, two = "SPY american call 620 2027-03-19 1x100", "SPY american call 620 2027-03-19 2x100"
	exportCases{
		"under a summary":   {"Symbol,Qty,Xyzzy", c + "3,Summary", c + "2,Lot", ",1,Lot", spxPut + ",-2,Summary", "=>", longCalls, shortPuts},
		"with no summary":   {"Symbol,Qty,Xyzzy", c + "2,LOT", c + "1,LOT", "=>", two, one},
		"fills of an order": {"Symbol,Qty,Xyzzy", c + "3,ORDER", c + "2,EXECUTION", c + "1,EXECUTION", c + "1,CLOSED_LOT", "=>", longCalls},
		"with dates":        {"Symbol,Qty,Price Paid", c + "3,14.5", "12/01/2026,2,14.5", "12/14/2026,1,14.5", "=>", longCalls},
		"unlabelled":        {"Symbol,Qty", c + "3", c + "2", c + "1", "=>", longCalls + ": doubtful_size", two, one},
	}.run(t)
}

func TestLotsStaySkippedWhenThePricedWorkbookIsRead(t *testing.T) {
	const terms = "SPY,C,620.00,20270319,3,"
	priced := booktest.Run(t, export([]string{"Underlying,C/P,Strike,Expiry,Qty,Level", terms + "SUMMARY", terms + "LOT"}))
	wantPositions(t, exportRequest(run.File{Name: "priced.xlsx", Data: priced}), tidyCalls, "book: earlier_market")
}

func TestATabOfSharesOrSpreadsIsNotDroppedInSilence(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t, table("Trades", header, rowA, rowB), table("Hedges", "Ticker | Shares", "AAPL | -300")))
	wantText(t, booktest.Text(t, priced, "Errors"), `tab "Hedges" was not used: it looks like a list of shares`)
	spreads := table("Credit", "Ticker | Expiry | Short Strike | Long Strike | Contracts", "SPY | 2027-03-19 | 570 | 560 | 5")
	priced = booktest.Price(t, booktest.Workbook(t, table("Trades", header, rowA, rowB), spreads))
	wantText(t, booktest.Text(t, priced, "Errors"), `tab "Credit" was not used: it looks like spreads`)
}

func TestPositionsOfSeveralDaysWarn(t *testing.T) {
	const doubted = longCalls + ": unpriced_term"
	exportCases{
		"several": {"Report Date,Symbol,Qty", "20261217," + spyCall + ",3", "20261218," + spyCall + ",3", "=>", doubted, doubted},
		"one":     {"Report Date,Symbol,Qty", "20261218," + spyCall + ",3", "20261218," + spxPut + ",-2", "=>", longCalls, shortPuts},
	}.run(t)
}

func TestOnlyThePositionsOfAStatementAreRead(t *testing.T) {
	tagged := []string{"Statement,Header,Field Name,Field Value", "Statement,Data,Title,Activity Statement"}
	performance := append([]string{"Mark-to-Market Performance Summary,Header,Asset Category,Symbol,Prior Quantity,Current Quantity"},
		slices.Repeat([]string{"Mark-to-Market Performance Summary,Data,Options,SPY 19MAR27 620 C,0,3"}, 250)...)
	positions := []string{
		"Open Positions,Header,DataDiscriminator,Asset Category,Symbol,Quantity,Mult", "Open Positions,Data,Summary,Stocks,AAPL,100,1",
		"Open Positions,Total,,Stocks,,,", "Open Positions,Header,DataDiscriminator,Asset Category,Symbol,Quantity,Mult,Code",
		"Open Positions,Data,Summary,Equity and Index Options,SPY 19MAR27 620 C,3,100", "Open Positions,Data,Lot,Equity and Index Options,SPY 19MAR27 620 C,3,100",
	}
	trades := []string{
		"Trades,Header,DataDiscriminator,Asset Category,Symbol,Date/Time,Quantity", "Trades,Data,Order,Options,SPX 19MAR27 5800 P,2026-12-14,-2",
		"Trades,SubTotal,,Options,SPX 19MAR27 5800 P,,-2",
	}
	facts := []string{
		"Financial Instrument Information,Header,Symbol,Multiplier,Expiry,Type,Strike", "Financial Instrument Information,Data," + spyCall + ",100,2027-03-19,C,620",
		"Dividends,Header,Currency,Date,Description,Amount", "Dividends,Data,USD,2026-11-13,AAPL Cash Dividend,26",
	}
	exportCases{
		"tagged":      slices.Concat(tagged, performance, positions, trades, facts, []string{"=>", "AAPL stock 100x1", longCalls}),
		"only trades": slices.Concat(tagged, trades, facts, []string{"=>", shortPuts}),
		"titled": {
			"Account Statement", "", "Cash Balance", "DATE,TIME,TYPE,DESCRIPTION,AMOUNT", "12/14/26,10:00:00,TRD,BOT +3 SPY,-4200", "",
			"Account Trade History", "Exec Time,Side,Qty,Symbol,Exp,Strike,Type,Price", "12/14/26 10:00:00,BUY,+3,SPY,19 MAR 27,620,CALL,14", "",
			"Equities", "Symbol,Description,Qty,Mark,Mark Value", "AAPL,APPLE INC,+100,250,25000", "",
			"Options", "Symbol,Option Code,Exp,Strike,Type,Qty", "SPY,SPY270319C620,19 MAR 27,620,CALL,+3", "",
			"Profits and Losses", "Symbol,Description,P/L Open,Mark Value", "SPY,SPDR,180,4380", "=>", "AAPL stock 100x1", longCalls,
		},
		"untitled": {
			"Account,Symbol,Shares,Share Price,Total Value", "1," + spyCall + ",3,14.6,4380", "",
			"Account,Trade Date,Transaction Type,Symbol,Shares", "1,2026-12-14,Buy," + spyCall + ",3", "=>", longCalls, "book: part_not_read",
		},
		"labelled": {
			"Trades,Symbol,Activity Type,Quantity,Trade Price", "Trades," + spyCall + ",OpenLong,1,14",
			"Holdings,Symbol,Quantity,Multiplier,Close Price", "Holdings," + spyCall + ",3,100,14.6", "=>", longCalls,
		},
		"two accounts": {"Joint", "Symbol,Qty", spyCall + ",3", "", "Pension", "Qty,Symbol,Cost", "-2," + spxPut + ",100", "=>", longCalls, shortPuts},
		"old and new trades": {
			"Existing positions", "underlying,c/p,strike,expiry", "SPY,c,620,2027-03-19", "", "New trades", "underlying,strike,c/p,expiry", "SPY,630,c,2027-03-19",
			"=>", "SPY european call 620 2027-03-19 1x1", "SPY european call 630 2027-03-19 1x1",
		},
	}.run(t)
}

func TestWhatWasAssumedIsCounted(t *testing.T) {
	req := export([]string{"Symbol,Pos,Xyzzy", spyCall + ",3,BOT", spxPut + ",2,SLD", "AAPL,100,BOT", "Cash,900,"})
	wantText(t, assumed(read(t, req)), "{column B (Pos) is quantity, going by its values 3}", "{column C (Xyzzy) is side, going by its values 3}",
		"skipped: row 5 1}", "{multiplier is 100, as for a US listed option 2}", "{product is american, as for a US listed option 1}",
		"{a ticker with no option terms is stock 1}", "{currency is USD, as for the listed options 3}")
	priced := booktest.Run(t, req)
	top, _, _ := strings.Cut(booktest.Text(t, priced, "Summary"), "Totals by currency")
	wantText(t, top, "Assumed\n", "2 rows|multiplier is 100")
	if got := booktest.Rows(t, priced, "Results")[0]["symbol"]; got != spyCall {
		t.Errorf("Results has the symbol %q", got)
	}
}

func TestExplainMatchesListedOptionsFromDayToDay(t *testing.T) {
	first := export([]string{"Symbol,Qty,DTE,Mark", spyCall + ",3,91,14.6"})
	second := export([]string{"Symbol,Qty,DTE,Mark", "SPY 19MAR27 620 C,3,88,14.1"})
	second.Flags.Date = first.Flags.Date.AddDate(0, 0, 3)
	second.Previous = &run.File{Name: "first.xlsx", Data: booktest.Run(t, first)}
	rows := booktest.Rows(t, booktest.Run(t, second), "Explain")
	if len(rows) != 1 || rows[0]["status"] != "open" || !(rows[0].Number("time") < 0) {
		t.Fatalf("%v", rows)
	}
	wantNumber(t, rows[0], "time", rows[0].Number("change"))
}

func TestAPreviousRunOfALaterDayIsExplainedWithAWarning(t *testing.T) {
	earlier := export([]string{"Symbol,Qty", spyCall + ",3"})
	later := earlier
	later.Flags.Date = earlier.Flags.Date.AddDate(0, 0, 3)
	earlier.Previous = &run.File{Name: "later.xlsx", Data: booktest.Run(t, later)}
	priced := booktest.Run(t, earlier)
	line := booktest.Rows(t, priced, "Explain")[0]
	wantNumber(t, line, "time", line.Number("change"))
	wantText(t, booktest.Text(t, priced, "Errors"), "previous_is_later")
}

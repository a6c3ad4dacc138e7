package sheet_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

const (
	tidyHeader = "underlying,option_type,strike,expiry,quantity"
	tidyRow    = "SPY,call,620,2027-03-19,3"
	tidyCalls  = "SPY european call 620 2027-03-19 3x1"
)

func TestAnUnusedColumnWarnsOnTheRowsThatItCouldChange(t *testing.T) {
	cases := exportCases{}
	for header, values := range map[string][2]string{ // one that matters, and one that does not
		"Cap": {"650", ""}, "Floor Level": {"5", "0"}, "Quanto": {"Y", "N"}, "Lot": {"2", ""}, "Status": {"Cancelled", "Live"}, "Active": {"N", "Y"},
		"Days per Year": {"252", "365"}, "Day Count": {"ACT/360", "ACT/365"}, "KO Rebate": {"3", "0"}, "Max Payout": {"1000", "-"},
		"Settlement Date": {"2027-06-18", "2026-12-15"}, "ExDivDate": {"2027-02-08", "2027-04-08"}, "Div Amt": {"1.5", "0"},
		"Second Barrier": {"700", "n/a"}, "Strike 2": {"640", ""}, "Start Date": {"2027-01-15", "2026-01-15"}, "Cost of Carry": {"0.02", "0"},
		"Filled": {"0", "3"}, "Unwind Date": {"2026-12-01", ""}, "Exercised Qty": {"3", "0"}, "Strike Type": {"Percent", "Absolute"},
		"Forward": {"612", "604.2"}, "Cntr Size": {"10", "1"}, "Deliverable": {"150 SPY", "1 SPY"},
		"Participation": {"80%", "100%"}, "Ratio": {"10", "1"}, "Structure": {"Knock-out call", "Plain call"}, "Xyzzy": {"Cancelled", "American Express"},
		"Tick Value": {"0.5", ""}, "Trade Status": {"Pending", "Live"}, "Long Strike": {"640", "620"}, "IsAmerican": {"Y", "N"}, "European?": {"FALSE", "TRUE"}, "Exit Price": {"8.10", ""}, "Shares Owned": {"300", "0"},
		"Settlement": {"Monthly average", "Cash"}, "Kind of deal": {"APO", "Outright"}, "Confirm Status": {"Cancelled", "Signed"},
	} {
		cases[header] = []string{tidyHeader + "," + header, tidyRow + "," + values[0], tidyRow + "," + values[1], "=>", tidyCalls + ": unpriced_term", tidyCalls}
	}
	cases.run(t)
}

func TestHarmlessColumnsGetNoWarning(t *testing.T) {
	headers := ",Trader,Comment,Counterparty,Trade Date,Strategy,Market Cap,Cost Basis,Settlement,Sector,Premium,Notes,Exchange,Division,Account"
	wantPositions(t, export([]string{
		tidyHeader + headers,
		tidyRow + ",Jo Short,Sell before the knock-out date,American Bank,2026-12-01,Short strangle,5e11,42,Cash,Index,14,cancelled,OTC,2,U1",
		tidyRow + ",Al Long,hedges SPY 19MAR27 630 C,Buy Side LLC,2026-12-02,Long,Large,43.5,Physical,Index,14.5,,OTC,3,U1",
	}), tidyCalls, tidyCalls)
	wantPositions(t, export([]string{
		tidyHeader + ",Mult,Delta,Delta $,Tick Value,Maker Rebate,Clearing Status,Premium Status,Carry P&L,Dividend P&L,Monetisation Trigger",
		tidyRow + ",1,0.42,756,0.5,6.2,Uncleared,Paid,-3,0,3x",
	}), tidyCalls)
}

func TestNoHintLeadsToAWrongPrice(t *testing.T) {
	for _, c := range [][2]string{{"DividendDates", "2027-02-08"}, {"Dividend Amt", "1.5"}, {"DividendList", "1.5;1.5"}, {"Carry", "0.02"}} {
		said := listing(read(t, export([]string{tidyHeader + "," + c[0], tidyRow + "," + c[1]})))
		if strings.Contains(said, "did you mean") || !strings.Contains(said, c[0]) {
			t.Errorf("%s: %s", c[0], said)
		}
	}
}

func TestImplausibleReadings(t *testing.T) {
	exportCases{
		"strikes": {
			tidyHeader, "SPY,call,12001,2027-03-19,3", "SPY,call,29,2027-03-19,3", "SPY,call,0,2027-03-19,3", "=>",
			"SPY european call 12001 2027-03-19 3x1: doubtful_strike", "SPY european call 29 2027-03-19 3x1: doubtful_strike", "SPY european call 0 2027-03-19 3x1",
		},
		"in the coin": {
			"symbol,market_price", "BTC-26MAR27-100000-C,0.0716", "BTC-26MAR27-100000-C,6444", "=>",
			"BTC european call 100000 2027-03-26 1x1: doubtful_unit", "BTC european call 100000 2027-03-26 1x1",
		},
	}.run(t)
}

func TestTheFileSettlesTheOrderOfDayAndMonth(t *testing.T) {
	const header, trade = "underlying,option_type,strike,expiry,Traded", "SPY,call,620,03/04/2027,"
	exportCases{
		"month first": {header, trade + "12/14/2026", "=>", "SPY european call 620 2027-03-04 1x1"},
		"day first":   {header, trade + "14/12/2026", "=>", "SPY european call 620 2027-04-03 1x1"},
		"a title":     {"Printed 14/12/2026", header, trade, "=>", "SPY european call 620 2027-04-03 1x1"},
		"both":        {header, trade + "14/12/2026", trade + "12/14/2026", "=>", "error: ambiguous_date", "error: ambiguous_date"},
	}.run(t)
	wantText(t, assumed(read(t, export([]string{header, trade + "12/14/2026"}))), "(expiry) has the order of day and month of the rest of the file 1}")
}

func TestARefusalSaysWhatTheFileIs(t *testing.T) {
	for phrase, lines := range map[string][]string{
		"two-sided option chain": {"Calls,,,Puts,", "Bid,Ask,Strike,Bid,Ask", "14,15,620,27,28"},
		"grid of vols":           {"Expiry,90%,100%,110%", "1M,0.22,0.18,0.16", "3M,0.21,0.18,0.17"},
		"tenors across":          {"Date;1 Mo;3 Mo;1 Yr", "12/18/2026;4.04;4.1;4.3"},
		"recognised: B Qty = quantity; missing: option_type, strike, expiry; not recognised: A Ding, C Ende": {"Ding;Qty;Ende", "x;3;2027-03-19"},
		"spreads":             {"Ticker,Short Strike,Long Strike", "SPY,570,560"},
		"no row of headers":   {spyCall + ",3", spxPut + ",-2"},
		"give it to --market": {closes},
	} {
		_, err := run.Read(export(lines))
		wantText(t, fmt.Sprint(err), "no table of trades found", phrase)
	}
	book := read(t, export([]string{"underlying,option_type,strike,quantity,Ende", "SPY,call,620,3,2027-03-19"}))
	wantText(t, listing(book), "there is no column for expiry", "not recognised: E Ende")
}

func TestDaysOnTwoRowsOfAScenarioWarn(t *testing.T) {
	priced := booktest.Price(t, booktest.Workbook(t,
		table("Trades", header+" | underlying", rowA+" | X", rowB+" | Y"),
		table("Scenarios", "scenario | underlying | spot_shift | days", "twice | | -0.1 | 30", "twice | X | | 30", "each | X | | 30", "each | Y | | 30")))
	if problems := booktest.Rows(t, priced, "Errors"); len(problems) != 1 || problems[0]["cell"] != "Scenarios!D3" {
		t.Errorf("%v", problems)
	}
}

func TestARowThatIsStruckThroughWarns(t *testing.T) {
	const trade = "SPY | call | 620 | 2027-03-19 | 3 | old"
	book := booktest.Workbook(t, table("Trades", "underlying | option_type | strike | expiry | quantity | Comment", trade, trade, trade, trade))
	book = booktest.Edit(t, book, func(f *excelize.File) error {
		struck, err := f.NewStyle(&excelize.Style{Font: &excelize.Font{Strike: true}})
		return errors.Join(err, f.SetCellStyle("Trades", "A3", "F3", struck), f.SetCellStyle("Trades", "E4", "E4", struck),
			f.SetCellStyle("Trades", "F5", "G5", struck))
	})
	req := export(nil)
	req.Book = run.File{Name: "book.xlsx", Data: book}
	wantPositions(t, req, tidyCalls, tidyCalls+": struck_through", tidyCalls+": struck_through", tidyCalls)
}

func TestAFuturesPriceIsNotTakenForASpotInSilence(t *testing.T) {
	const header, trade = tidyHeader + ",spot,rate,vol,", "CL,call,70,2027-11-16,3,64.5,0.04,0.33,"
	const calls = "CL european call 70 2027-11-16 3x"
	exportCases{
		"a month":     {header + "Contract Month,kind", trade + "Dec-27,", trade + "Dec-27,future", trade + "Dec-27,spot", "=>", calls + "1: unpriced_term", calls + "1", calls + "1"},
		"an exchange": {header + "Lot Size,Style,Venue,dividend", trade + "1000,E,NYMEX,", trade + "1000,E,NYMEX,0.04", "=>", calls + "1000: unpriced_term", calls + "1000"},
	}.run(t)
	book := read(t, export([]string{tidyHeader + ",Futures Price,rate,vol", trade}))
	wantText(t, listing(book), "column F (Futures Price)", "kind column that says future")
}

func TestAColumnOfMarketIsNotDroppedInSilence(t *testing.T) {
	lines := []string{tidyHeader, tidyRow}
	for header, want := range map[string]string{
		"30d IV": ": unknown_column", "ATM Vol 3M": ": unknown_column", "3M SOFR": ": unknown_column", "Realized Vol": "", "IV Rank": "", "FX Rate": "",
	} {
		wantPositions(t, export(lines, textFile("live.csv", "Ticker,Spot,"+header, "SPY,610,0.22")), tidyCalls+want)
	}
}

func TestWhatStandsAboveTheTableIsNotDroppedInSilence(t *testing.T) {
	const header, trade = "option_type,strike,expiry,spot,rate,vol", "call,95,2027-03-19,100,0.05,0.25"
	const call = " european call 95 2027-03-19 1x1"
	exportCases{
		"a yield":           {"Dividend yield,0.03", "", header, trade, "=>", call, "book: value_not_read"},
		"in one cell":       {"Contract size: 100", header, trade, "=>", call, "book: value_not_read"},
		"a style":           {"Style,American", "", header, trade, "=>", call, "book: value_not_read"},
		"the defaults":      {"Style,European", "Dividend yield,0%", "", header, trade, "=>", call},
		"a total":           {"Contracts,3", "", tidyHeader, tidyRow, "=>", tidyCalls},
		"thousands":         {"All amounts in EUR thousands", tidyHeader, tidyRow, "=>", tidyCalls, "book: doubtful_unit"},
		"in the header too": {"Hedges (000s)", tidyHeader + " (000s)", tidyRow, "=>", "SPY european call 620 2027-03-19 3000x1"},
	}.run(t)
}

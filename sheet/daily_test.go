package sheet_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"deskpricer/internal/runs/run"
	"deskpricer/internal/testkit/booktest"
)

// A day is the inputs of a small book of several products and models.
type day struct {
	date                    string
	spot, vol, volOfV, rate float64
	quantity                int
	extra                   []string
}

var monday = day{date: "2027-03-01", spot: 100, vol: 0.2, volOfV: 0.5, rate: 0.03, quantity: 10}

func (d day) trades() booktest.Tab {
	return table("Trades", append([]string{
		"trade_id|book|underlying|product|option_type|strike|expiry|quantity|model|barrier|barrier_type",
		fmt.Sprintf("E|E|X|european|call|105|2027-12-17|%d|sv||", d.quantity),
		"A|A|X|american|put|100|2027-09-17|-5|||",
		"B|B|X|barrier|call|100|2027-09-17|7||85|down_and_out",
		"F|F|X|forward||98|2028-03-17|3|||",
	}, d.extra...)...)
}

func (d day) market() []booktest.Tab {
	return []booktest.Tab{
		table("Market", "underlying|spot|rate|dividend|vol", fmt.Sprintf("X|%v|%v|0.01|%v", d.spot, d.rate, d.vol)),
		table("Models", "name|model|v0|mean_reversion|long_var|vol_of_vol|correlation", fmt.Sprintf("sv|heston|%v|1.5|%[1]v|%v|-0.6", d.vol*d.vol, d.volOfV)),
		table("Settings", "setting|value", "valuation_date|"+d.date),
	}
}

func (d day) book(t *testing.T, more ...booktest.Tab) []byte {
	t.Helper()
	return booktest.Workbook(t, append(append(d.market(), d.trades()), more...)...)
}

func (d day) with(change func(*day)) day {
	change(&d)
	return d
}

var moves = map[string]day{
	"spot":       monday.with(func(d *day) { d.spot = 93 }),
	"volatility": monday.with(func(d *day) { d.vol = 0.25 }),
	"rates":      monday.with(func(d *day) { d.rate = 0.04 }),
	"time":       monday.with(func(d *day) { d.date = "2027-03-08" }),
	"all":        monday.with(func(d *day) { d.spot, d.vol, d.rate, d.date = 93, 0.25, 0.04, "2027-03-08" }),
}

func wantNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}

func TestScenariosEqualPricingTheShiftedInputs(t *testing.T) {
	priced := booktest.Price(t, monday.book(t, table("Scenarios", "scenario|underlying|spot_shift|vol_shift|rate_shift|days",
		"spot||-0.07|||", "volatility|X||0.05||", "rates||||0.01|", "time|||||7", "all||-0.07|0.05||", "all|X|||0.01|7")))
	outcomes, today := booktest.Rows(t, priced, "Scenario Results"), booktest.Rows(t, priced, "Results")
	compared := 0
	for name, moved := range moves {
		for i, direct := range booktest.Rows(t, booktest.Price(t, moved.book(t)), "Results") {
			for _, o := range outcomes {
				if o["scenario"] == name && o["book"] == direct["book"] {
					compared++
					wantNear(t, name+" "+o["book"], o.Number("value"), direct.Number("value"), 1e-9)
					wantNear(t, name+" pnl", o.Number("pnl"), direct.Number("value")-today[i].Number("value"), 1e-9)
				}
			}
		}
	}
	if compared != 4*len(moves) {
		t.Errorf("only %d outcomes", compared)
	}
}

func TestScenariosReportWhatBefallsATrade(t *testing.T) {
	priced := booktest.Price(t, monday.book(t, table("Scenarios", "scenario|spot_shift|vol_shift|days", "crash|-0.2||", "calm||-0.3|", "later|||250", "typo|x||")))
	wantText(t, booktest.Text(t, priced, "Scenario Results"), "past the barrier: B", "cannot be priced, so left out: A", "expired, and valued at the payoff: A", "not run: Scenarios!B5")
}

func TestAMarketFileEqualsTheSameValuesInTheBook(t *testing.T) {
	req := booktest.Request("book.xlsx", monday.book(t))
	req.Market = &run.File{Name: "market.xlsx", Data: booktest.Workbook(t, moves["all"].market()...)}
	want := booktest.Rows(t, booktest.Price(t, moves["all"].book(t)), "Results")
	over := booktest.Run(t, req)
	req.Book.Data = booktest.Workbook(t, monday.trades())
	alone := booktest.Price(t, booktest.Run(t, req)) // from its Market Used tab
	for _, priced := range [][]byte{over, booktest.Price(t, over), alone} {
		for i, got := range booktest.Rows(t, priced, "Results") {
			wantNumber(t, got, "value", want[i].Number("value"))
		}
	}
	req.Book.Data = booktest.Workbook(t, table("Trades", "trade_id|underlying|option_type|strike|maturity|spot", "own|X|call|100|1|110"))
	wantText(t, booktest.Text(t, booktest.Run(t, req), "Summary"), "overridden by the own cells of 1 trade: own")
}

func TestCurvesAreLogLinearInDiscountFactors(t *testing.T) {
	rows := results(t,
		table("Trades", "trade_id|product|option_type|strike|maturity|spot|rate|dividend|vol|fixings",
			"E|european|call|100|1.5|100|USD|DIV|0.2|", "G|asian|call|0.001|2|100|USD|0|0.2|2", "U|european|call|100|1|100|UDS|0|0.2|"),
		table("Curves", "curve|maturity|rate", "USD|1|0.02", "USD|2|0.05", "DIV|1|0.01", "DIV|2|0.01"))
	wantNumber(t, rows[0], "price", blackScholes(100, 100, 1.5, (0.02+0.10)/2/1.5, 0.01, 0.2))
	wantPrice(t, rows[1], math.Exp(-0.10)*((100*math.Exp(0.02)+100*math.Exp(0.10))/2-0.001)) // each fixing at its own forward
	wantStatus(t, rows[2], "error", "USD")
}

func explain(t *testing.T, from, to day) []row {
	t.Helper()
	req := booktest.Request("book.xlsx", to.book(t))
	req.Previous = &run.File{Name: "before.xlsx", Data: booktest.Price(t, from.book(t))}
	return booktest.Rows(t, booktest.Run(t, req), "Explain")
}

var causes = []string{"time", "spot", "volatility", "rates", "new", "changed", "closed", "other"}

func TestExplainPutsOneFactorWhollyUnderIt(t *testing.T) {
	more := monday.with(func(d *day) { d.extra = []string{"N|N|X|european|put|90|2027-12-17|1|||"} })
	cases := map[string][2]day{
		"new": {monday, more}, "closed": {more, monday},
		"changed":          {monday, monday.with(func(d *day) { d.quantity = 12 })},
		"volatility model": {monday, monday.with(func(d *day) { d.volOfV = 0.7 })},
	}
	for name, moved := range moves {
		cases[name] = [2]day{monday, moved}
	}
	for name, days := range cases {
		moved := 0.0
		for _, r := range explain(t, days[0], days[1]) {
			sum := 0.0
			for _, cause := range causes {
				if sum += r.Number(cause); name != "all" && !strings.HasPrefix(name, cause) {
					wantNear(t, name+": "+r["trade_id"]+" "+cause, r.Number(cause), 0, 1e-12)
				}
			}
			wantNear(t, name+": the sum", sum, r.Number("value")-r.Number("previous_value"), 1e-10)
			moved += math.Abs(sum)
		}
		if !(moved > 0.01) {
			t.Errorf("%s moved nothing", name)
		}
	}
}

func TestMarketPrices(t *testing.T) {
	call := blackScholes(100, 105, 1, 0.03, 0, 0.27)
	rows := results(t, table("Trades", "trade_id|product|option_type|strike|maturity|spot|rate|vol|market_price",
		fmt.Sprint("both|european|call|105|1|100|0.03|0.2|", call), fmt.Sprint("quoted|european|call|105|1|100|0.03||", call),
		"american|american|put|40|1|36|0.06||4.4867", // its price at vol 0.2, by QuantLib's QdFpAmericanEngine
		"cheap|european|call|50|1|100|0.03||10"))
	wantNumber(t, rows[0], "market_diff", blackScholes(100, 105, 1, 0.03, 0, 0.2)-call)
	wantNumber(t, rows[0], "market_implied_vol", 0.27)
	wantNumber(t, rows[1], "price", call)
	wantNear(t, "the American's vol", rows[2].Number("market_implied_vol"), 0.2, 1e-5)
	wantNear(t, "its price", rows[2].Number("price"), 4.4867, 1e-5)
	wantStatus(t, rows[3], "error", "market_price")
}

func TestFallingBackOnTheBooksMarketWarns(t *testing.T) {
	req := booktest.Request("book.xlsx", booktest.Workbook(t, table("Trades", "underlying|option_type|strike|maturity", "INDEX|call|100|1"),
		table("Market", "underlying|spot|rate|model", "INDEX|100|0|index_flat"), table("Models", "name|model|vol", "index_flat|black_scholes|0.2")))
	req.Market = &run.File{Name: "market.xlsx", Data: booktest.Workbook(t, table("Market", "underlying|spot", "INDX|105"), table("Models", "name|model|vol", "index_flt|black_scholes|0.3"))}
	wantText(t, booktest.Text(t, booktest.Run(t, req), "Errors"), "no spot for INDEX", "is INDX there", "is index_flt there")
}

func TestDeletingMarketUsedGoesBackToTheBooksOwn(t *testing.T) {
	req := booktest.Request("book.xlsx", monday.book(t))
	req.Market = &run.File{Name: "market.xlsx", Data: booktest.Workbook(t, moves["spot"].market()...)}
	deleted := booktest.Edit(t, booktest.Run(t, req), func(f *excelize.File) error { return f.DeleteSheet("Market Used") })
	wantNumber(t, booktest.Rows(t, booktest.Price(t, deleted), "Results")[0], "spot", monday.spot)
}

package pricing_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"deskpricer/internal/testkit/reference"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var (
	deskHeston = model.Heston{V0: 0.04, MeanReversion: 1.5, LongVar: 0.05, VolOfVol: 0.5, Correlation: -0.7}
	deskMarket = pricing.Market{Spot: 100, Rate: 0.03, Dividend: 0.01}
)

func number(row reference.Row, column string) float64 {
	if row[column] == "" {
		return 0
	}
	return row.Number(column)
}

func tradeOf(row reference.Row) pricing.Trade {
	t := pricing.Trade{
		Contract: pricing.Contract{
			Product: pricing.Product(row["product"]), Type: pricing.OptionType(row["option_type"]),
			Strike: number(row, "strike"), Years: number(row, "maturity"), Power: number(row, "power"),
		},
		Market: pricing.Market{Spot: number(row, "spot"), Rate: number(row, "rate"), Dividend: number(row, "dividend")},
	}
	t.Dates.Count = int(number(row, "fixings") + number(row, "exercise_dates") + number(row, "monitoring_dates"))
	t.Level, t.BarrierType = number(row, "barrier"), pricing.BarrierType(row["barrier_type"])
	if row["include_spot"] == "yes" {
		t.Average = &pricing.Average{IncludeSpot: true}
	}
	t.Dividends, t.DividendModel = dividendsIn(row["cash_dividends"]), pricing.DividendModel(row["dividend_model"])
	t.UpperLevel, t.Rebate, t.Payout = number(row, "upper_barrier"), number(row, "rebate"), number(row, "payout")
	t.PayAt, t.Future = pricing.PayAt(row["pay_at"]), row["kind"] == "future"
	wait := func(column string) float64 {
		days, _ := strconv.ParseFloat(strings.TrimSuffix(row[column], "D"), 64) // 0 if it is empty
		return max(days/365-t.Years, 0)
	}
	if s := (pricing.Settlement{Delivery: wait("delivery_date"), Payment: wait("payment_date")}); s != (pricing.Settlement{}) {
		t.Settlement = &s
	}
	for _, family := range model.Families() {
		if family.Name() == row["model"] {
			var values []float64
			for _, p := range family.Params() {
				values = append(values, number(row, p.Name))
			}
			t.Model = family.New(values)
		}
	}
	return t
}

// dividendsIn reads a list such as "41D=4.97; 132D=1".
func dividendsIn(text string) *pricing.Dividends {
	var list []pricing.Dividend
	for item := range strings.FieldsSeq(text) {
		var days int
		var amount float64
		if _, err := fmt.Sscanf(item, "%dD=%g", &days, &amount); err != nil {
			panic(err)
		}
		list = append(list, pricing.Dividend{Years: float64(days) / 365, Amount: amount})
	}
	return dividendsOf(list...)
}

func dividendsOf(list ...pricing.Dividend) *pricing.Dividends {
	dividends, err := pricing.NewDividends(list)
	if err != nil {
		panic(err)
	}
	return dividends
}

func priceAll(tb testing.TB, trades []pricing.Trade, o pricing.Options) []pricing.Result {
	tb.Helper()
	results, err := pricing.PriceAll(tb.Context(), trades, o)
	if err != nil {
		tb.Fatal(err)
	}
	return results
}

func priceRows(t *testing.T, rows []reference.Row, o pricing.Options) []pricing.Result {
	t.Helper()
	trades := make([]pricing.Trade, len(rows))
	for i, row := range rows {
		trades[i] = tradeOf(row)
	}
	return priceAll(t, trades, o)
}

func greeksOf(r pricing.Result) map[string]float64 {
	return map[string]float64{"delta": r.Delta, "gamma": r.Gamma, "vega": r.Vega, "theta": r.Theta, "rho": r.Rho}
}

func hasProblem(r pricing.Result, code string) bool {
	for _, p := range r.Problems {
		if p.Code == code {
			return true
		}
	}
	return false
}

// checkPrice holds a price to its own error estimate plus the reference's.
func checkPrice(t *testing.T, row reference.Row, r pricing.Result) {
	t.Helper()
	if gap := math.Abs(r.Price - row.Number("ref_price")); !(gap <= r.PriceError+row.Number("ref_tol")) {
		t.Errorf("%s by %s: price = %.12g ± %.2g, off by %.2g; %v", row["trade_id"], r.Method, r.Price, r.PriceError, gap, r.Problems)
	}
}

// checkEstimate fails an estimate that is over the tolerance, which a wrong price could hide
// behind, unless reference.Misses names the row; and then one that is over its limit there.
func checkEstimate(t *testing.T, row reference.Row, r pricing.Result, method pricing.Method, tolerance float64) {
	t.Helper()
	limit, mayMiss := reference.Misses()[reference.Run{TradeID: row["trade_id"], Method: string(method), Tolerance: tolerance}]
	if !mayMiss {
		limit = tolerance * row.Scale()
	}
	if !(r.PriceError <= limit) || hasProblem(r, "tolerance_missed") != (r.PriceError > tolerance*row.Scale()) {
		t.Errorf("%s,%s,%g: price_error %.3g, want at most %.3g; %v", row["trade_id"], method, tolerance, r.PriceError, limit, r.Problems)
	}
}

// checkGreeks holds each Greek to within·(its size + the trade's scale). One that
// is missing passes only if mayLack, and then needs its warning.
func checkGreeks(t *testing.T, row reference.Row, r pricing.Result, within float64, mayLack bool) {
	t.Helper()
	for greek, got := range greeksOf(r) {
		want := row.Number("ref_" + greek)
		if math.IsNaN(want) || (mayLack && math.IsNaN(got) && hasProblem(r, "greek_missing")) {
			continue
		}
		if !(math.Abs(got-want) <= within*(math.Abs(want)+row.GreekScale(greek))) {
			t.Errorf("%s by %s: %s = %.10g, want %.10g", row["trade_id"], r.Method, greek, got, want)
		}
	}
}

// slow skips a test under -short, which leaves what is quick enough for the race detector.
func slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}

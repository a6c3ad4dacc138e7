package pricing_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/testkit/reference"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

func TestTheGridMeetsItsReferences(t *testing.T) {
	slow(t)
	t.Parallel()
	rows := slices.DeleteFunc(reference.Rows("grid.csv", "terms.csv"), func(r reference.Row) bool {
		return r["product"] != "american" && r["dividend_model"] != "spot"
	})
	for i, r := range priceRows(t, rows, pricing.Options{}) {
		checkPrice(t, rows[i], r)
		checkEstimate(t, rows[i], r, pricing.Auto, 1e-5)
		checkGreeks(t, rows[i], r, 1e-3, false)
		warns := slices.ContainsFunc(r.Problems, func(p pricing.Problem) bool { return p.Severity > pricing.Note })
		if r.Method != pricing.FiniteDifference || warns {
			t.Errorf("%s by %s: %v", rows[i]["trade_id"], r.Method, r.Problems)
		}
	}
}

func TestEscrowedReferencesByTransforms(t *testing.T) {
	slow(t)
	t.Parallel()
	rows := slices.DeleteFunc(reference.Rows("terms.csv"), func(r reference.Row) bool { return !strings.HasPrefix(r["trade_id"], "escrowed") })
	for _, method := range append([]pricing.Method{pricing.Auto}, fourierMethods...) {
		for i, r := range priceRows(t, rows, pricing.Options{Method: method}) {
			checkPrice(t, rows[i], r)
			checkEstimate(t, rows[i], r, method, map[string]float64{"european": 1e-8, "american": 1e-5}[rows[i]["product"]])
		}
	}
}

// The integral equation has exact Greeks, and owes the grid nothing.
func TestTheGridsGreeksAreThoseOfTheIntegralEquation(t *testing.T) {
	d := newDice(30)
	for range 60 {
		trade := d.listedAmerican(d.blackScholes())
		exact := with(trade, func(t *pricing.Trade) { t.Method, t.Tolerance = pricing.IntegralEquation, 1e-9 })
		trade.Method = pricing.FiniteDifference
		within := 1e-3
		if math.Abs(exact.Delta) > 0.9 { // near the boundary
			within = 1e-2
		}
		checkAgreement(t, trade, pricing.Price(trade), exact, within)
	}
}

func TestTheGridPricesEuropeansAsTheTransformsDo(t *testing.T) {
	slow(t)
	t.Parallel()
	d := newDice(31)
	for i := range 18 {
		trade := d.listedAmerican([]func(dice) model.Model{dice.blackScholes, dice.listedHeston, dice.listedBates}[i%3](d))
		trade.Product = []pricing.Product{pricing.European, pricing.Digital, pricing.AssetDigital}[i/3%3]
		withEscrow(d, &trade)
		byGrid := with(trade, func(t *pricing.Trade) { t.Method, t.Tolerance = pricing.FiniteDifference, 1e-4 })
		checkAgreement(t, trade, byGrid, pricing.Price(trade), 1e-2)
	}
}

func TestExtremeAmericansAreHonestOnTheGrid(t *testing.T) {
	slow(t)
	t.Parallel()
	flat := func(vol float64) model.Model { return model.BlackScholes{Vol: vol} }
	for name, trade := range map[string]pricing.Trade{
		"no strike":          option(pricing.American, pricing.Call, 0, 1, flat(0.2)),
		"far in the money":   option(pricing.American, pricing.Put, 1e4, 1, flat(0.2)),
		"far out of it":      option(pricing.American, pricing.Put, 1, 1, flat(0.2)),
		"an hour":            option(pricing.American, pricing.Put, 100.1, 1.0/8760, flat(0.2)),
		"thirty years":       option(pricing.American, pricing.Put, 100, 30, flat(0.3)),
		"a huge vol":         option(pricing.American, pricing.Call, 100, 5, flat(3)),
		"hardly any vol":     option(pricing.American, pricing.Put, 100, 1, flat(0.001)),
		"no vol of vol":      option(pricing.American, pricing.Put, 105, 1, model.Heston{V0: 0.04, MeanReversion: 2, LongVar: 0.04}),
		"no mean reversion":  option(pricing.American, pricing.Put, 105, 1, model.Heston{V0: 0.04, LongVar: 0.09, VolOfVol: 1e-6}),
		"a quick reversion":  option(pricing.American, pricing.Put, 105, 1, model.Heston{V0: 0.04, MeanReversion: 200, LongVar: 0.04, VolOfVol: 1e-4}),
		"jumps of no effect": option(pricing.American, pricing.Put, 105, 1, model.Bates{Heston: model.Heston{V0: 0.04}, Jumps: model.NormalJumps{Intensity: 2}}),
	} {
		plain := trade
		plain.Model = flat(math.Sqrt(trade.Model.Values()[0]))
		if trade.Model.Family() == plain.Model.Family() {
			plain = trade
		}
		want := with(plain, func(t *pricing.Trade) { t.Method, t.Tolerance = pricing.IntegralEquation, 1e-9 })
		got := with(trade, func(t *pricing.Trade) { t.Method = pricing.FiniteDifference })
		if !near(got.Price, want.Price, got.PriceError+want.PriceError) || got.PriceError > 1e-3 {
			t.Errorf("%s: %+v, want %v", name, got, want.Price)
		}
	}
}

func TestAChainSharesItsSolutionsAndNoBit(t *testing.T) {
	slow(t)
	t.Parallel()
	var trades []pricing.Trade
	for i := range 12 {
		trade := option(pricing.American, pricing.Put, 90+float64(i%6), 0.5, deskHeston)
		if i >= 6 {
			trade.Strike, trade.Spot, trade.Model = 100, 90+float64(i), model.BlackScholes{Vol: 0.3}
			trade.Dividends = dividendsIn("30D=1; 120D=1")
		}
		trades = append(trades, trade)
	}
	for i, r := range priceAll(t, trades, pricing.Options{}) {
		if alone := pricing.Price(trades[i]); fmt.Sprint(alone) != fmt.Sprint(r) || r.Method != pricing.FiniteDifference {
			t.Errorf("trade %d is %+v in the chain, and %+v alone", i, r, alone)
		}
	}
}

// The holder of an American can keep to any dates, and the best here is the eve of a lump of yield.
func TestALevyAmericanIsNeverBelowItsBermudans(t *testing.T) {
	curve, _ := pricing.NewCurve([]float64{0.674, 0.677, 0.97}, []float64{0, 0.0222, 0.0155})
	american := option(pricing.American, pricing.Call, 100, 0.888, model.Merton{Vol: 0.3, Jumps: model.NormalJumps{Intensity: 1, Mean: -0.1, Vol: 0.1}})
	american.Market = pricing.Market{Spot: 109, Rate: 0.04, DividendCurve: curve}
	bermudan := with(american, func(t *pricing.Trade) {
		t.Product, t.Dates.Years, t.Tolerance = pricing.Bermudan, []float64{0.674}, 1e-8
	})
	if r := pricing.Price(american); r.Method != pricing.COS || !near(r.Price, bermudan.Price, r.PriceError) || r.PriceError > 1e-3 {
		t.Errorf("%+v, want %v", r, bermudan.Price)
	}
}

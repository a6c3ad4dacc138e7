package pricing_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/internal/testkit/reference"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

func pathRows(keep func(reference.Row) bool) []reference.Row {
	return slices.DeleteFunc(reference.Rows("path_dependent.csv", "published.csv"),
		func(r reference.Row) bool { return isEuropeanStyle(r) || !keep(r) })
}

// defaultTolerance is as docs/methods.md gives it.
func defaultTolerance(row reference.Row, method pricing.Method) float64 {
	switch {
	case method == pricing.MonteCarlo:
		return 1e-3
	case row["model"] == "mean_reverting_jump" || row["product"] == "asian_geometric":
		return 1e-8
	}
	return 1e-5
}

func TestPathDependentReferences(t *testing.T) {
	slow(t)
	t.Parallel()
	rows := pathRows(func(r reference.Row) bool { return r["trade_id"] != "Ikonen-8" }) // the same trade as PD076
	for i, r := range priceRows(t, rows, pricing.Options{}) {
		checkPrice(t, rows[i], r)
		checkEstimate(t, rows[i], r, r.Method, defaultTolerance(rows[i], r.Method))
		checkGreeks(t, rows[i], r, 2e-4, false)
		formal := strings.Contains(rows[i]["ref_source"], "formal")
		if formal != hasProblem(r, "negative_drift") || (r.Method == pricing.MonteCarlo) != hasProblem(r, "monte_carlo") {
			t.Errorf("%s by %s: %v", rows[i]["trade_id"], r.Method, r.Problems)
		}
	}
}

func TestSecondMethodsAreHonestToo(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	for method, keep := range map[pricing.Method]func(reference.Row) bool{
		pricing.FFT:     func(r reference.Row) bool { return r["model"] == "mean_reverting_jump" },
		pricing.Contour: func(r reference.Row) bool { return r["product"] == "asian_geometric" },
		pricing.COS:     func(r reference.Row) bool { return r["product"] == "american" && r["model"] == "black_scholes" },
		pricing.FiniteDifference: func(r reference.Row) bool {
			return slices.Contains([]string{"american", "bermudan", "barrier"}, r["product"]) &&
				slices.Contains([]string{"black_scholes", "heston", "bates"}, r["model"])
		},
		pricing.COSQuadrature: func(r reference.Row) bool {
			return slices.Contains([]string{"PD064", "PD066", "PD068", "PD070", "PD071", "PD072", "PD073"}, r["trade_id"])
		},
		pricing.MonteCarlo: func(r reference.Row) bool {
			return slices.Contains([]string{
				"PD006", "PD014", "PD019", "PD025", "PD028", "PD037", "PD085", "PD087", "PD091", "PD092", "PD100",
			}, r["trade_id"])
		},
	} {
		rows, within := pathRows(keep), 2e-3
		if method == pricing.MonteCarlo {
			within = 0.05
		}
		for i, r := range priceRows(t, rows, pricing.Options{Method: method}) {
			checkPrice(t, rows[i], r)
			checkEstimate(t, rows[i], r, method, defaultTolerance(rows[i], method))
			checkGreeks(t, rows[i], r, within, false)
			if r.Method != method {
				t.Errorf("%s: asked for %s, got %s", rows[i]["trade_id"], method, r.Method)
			}
		}
	}
}

// Huang (2018), Tables 3.5 to 3.8, as printed.
func TestHuangsAsianTables(t *testing.T) {
	slow(t)
	m := model.MeanRevertingJump{Vol: 0.7, MeanReversion: 0.3, LongPrice: 1.05, JumpIntensity: 5, JumpMean: 0.1}
	for _, table := range []struct {
		product pricing.Product
		fixings int
		middle  float64
		prices  [5]float64
	}{
		{pricing.Asian, 4, 1, [5]float64{.1937, .1678, .1446, .1240, .1057}},
		{pricing.Asian, 252, 1, [5]float64{.2030, .1773, .1540, .1332, .1146}},
		{pricing.AsianFloating, 4, 0, [5]float64{.1916, .1666, .1442, .1244, .1069}},
		{pricing.AsianFloating, 252, 0, [5]float64{.2006, .1757, .1533, .1333, .1155}},
	} {
		for i, want := range table.prices {
			trade := option(table.product, pricing.Call, table.middle+0.05*float64(i-2), 1, m)
			trade.Market, trade.Dates.Count, trade.Average = pricing.Market{Spot: 1, Rate: 0.04}, table.fixings, &pricing.Average{IncludeSpot: true}
			if r := pricing.Price(trade); !near(r.Price, want, 1.5e-4) {
				t.Errorf("%s of %d at %g: %+v, want %g", table.product, table.fixings, trade.Strike, r, want)
			}
		}
	}
}

func TestHestonAmericanBenchmarkByEachMethod(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	want := []float64{2.0000, 1.10762, 0.52003, 0.21368, 0.08204}
	var trades []pricing.Trade
	for _, method := range []pricing.Method{pricing.FiniteDifference, pricing.COS, pricing.COSQuadrature} {
		for i := range want {
			trade := option(pricing.American, pricing.Put, 10, 0.25,
				model.Heston{V0: 0.0625, MeanReversion: 5, LongVar: 0.16, VolOfVol: 0.9, Correlation: 0.1})
			trade.Market, trade.Method, trade.Tolerance = pricing.Market{Spot: float64(8 + i), Rate: 0.1}, method, 1e-4
			trades = append(trades, trade)
		}
	}
	for i, r := range priceAll(t, trades, pricing.Options{}) {
		if !near(r.Price, want[i%5], 1e-4) {
			t.Errorf("spot %g by %s: %+v, want %g", trades[i].Spot, r.Method, r, want[i%5])
		}
	}
}

// A continuous barrier, shifted as by Broadie, Glasserman and Kou (1997), is the
// limit of discrete monitoring.
func TestContinuousBarriersAreTheLimitOfDiscreteOnes(t *testing.T) {
	pace.Long(t)
	slow(t)
	const vol, dates = 0.25, 1000
	for barrierType, level := range map[pricing.BarrierType]float64{
		pricing.DownOut: 90, pricing.DownIn: 90, pricing.UpOut: 115, pricing.UpIn: 115,
	} {
		for _, kind := range []pricing.OptionType{pricing.Call, pricing.Put} {
			for _, strike := range []float64{85, 100, 120} {
				discrete := option(pricing.Barrier, kind, strike, 0.5, model.BlackScholes{Vol: vol})
				discrete.Level, discrete.BarrierType, discrete.Dates.Count = level, barrierType, dates
				continuous := with(discrete, func(t *pricing.Trade) {
					t.Dates.Count = 0
					t.Level *= math.Exp(math.Copysign(0.5826*vol*math.Sqrt(0.5/dates), level-100))
				})
				// What the shift leaves is of the order of 1/dates.
				if got := pricing.Price(discrete); !near(got.Price, continuous.Price, 5.0/dates) || continuous.Method != pricing.Analytic {
					t.Errorf("%s %s at %g: %g discrete, %+v continuous", barrierType, kind, strike, got.Price, continuous)
				}
			}
		}
	}
}

func TestUnevenWeightedSeasonedAveragesMatchSimulation(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	for _, m := range []model.Model{
		model.Kou{Vol: 0.2, Jumps: model.KouJumps{Intensity: 1, PUp: 0.4, EtaUp: 15, EtaDown: 8}},
		model.MeanRevertingJump{Vol: 2.5, MeanReversion: 1.2, LongPrice: 95, JumpIntensity: 2, JumpMean: 4},
	} {
		for _, product := range []pricing.Product{pricing.Asian, pricing.AsianGeometric, pricing.AsianFloating} {
			trade := option(product, pricing.Call, 98, 1, m)
			trade.Dividend, trade.Dates.Years = 0, []float64{0.9, -0.2, 0, 0.1, 0.15}
			trade.Average = &pricing.Average{Weights: []float64{4, 2, 1, 1, 2}, PastAverage: 93}
			if product == pricing.AsianFloating {
				trade.Strike = -2
			}
			if len(trade.Methods()) > 1 {
				checkAgreement(t, trade, pricing.Price(trade), with(trade, func(t *pricing.Trade) { t.Method = pricing.MonteCarlo }), 0.05)
			}
		}
	}
}

func TestASeasonedAsianIsAShareOfAFreshOne(t *testing.T) {
	fresh := option(pricing.Asian, pricing.Put, (100-0.25*80)/0.75, 0.75, model.BlackScholes{Vol: 0.3})
	fresh.Dates.Count = 9
	seasoned := with(fresh, func(t *pricing.Trade) { t.Strike, t.Average = 100, &pricing.Average{PastFixings: 3, PastAverage: 80} })
	if r := pricing.Price(fresh); !near(seasoned.Price, 0.75*r.Price, seasoned.PriceError+r.PriceError) {
		t.Errorf("%+v, want 0.75 of %+v", seasoned, r)
	}
	fixed := with(fresh, func(t *pricing.Trade) {
		t.Strike, t.Dates, t.Average = 100, pricing.Schedule{Years: []float64{-0.1}}, &pricing.Average{PastAverage: 80}
	})
	if !near(fixed.Price, 20*math.Exp(-0.03*0.75), 1e-12) || fixed.Delta != 0 {
		t.Errorf("with every fixing past: %+v", fixed)
	}
}

func TestAFormalPriceThatBreaksItsBoundsIsRefused(t *testing.T) {
	trade := option(pricing.European, pricing.Put, 2e-5, 1,
		model.MeanRevertingJump{Vol: 0.7, MeanReversion: 0.3, LongPrice: 1.05, JumpIntensity: 5, JumpMean: 0.1})
	trade.Market = pricing.Market{Spot: 1, Rate: 0.04}
	if r := pricing.Price(trade); r.Priced() || !hasProblem(r, "negative_drift") {
		t.Errorf("%+v", r)
	}
}

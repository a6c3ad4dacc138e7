package pricing_test

import (
	"math"
	"slices"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var (
	flatVol = model.BlackScholes{Vol: 0.25}
	deskKou = model.Kou{Vol: 0.2, Jumps: model.KouJumps{Intensity: 1, PUp: 0.4, EtaUp: 15, EtaDown: 8}}
)

func TestTheSpotDecidesOnAMonitoringDate(t *testing.T) {
	for name, c := range map[string]struct {
		years float64
		dates pricing.Schedule
		hit   bool
	}{
		"today, listed":        {years: 0.5, dates: pricing.Schedule{Years: []float64{0, 0.5}}, hit: true},
		"today, the last":      {years: 0.5, dates: pricing.Schedule{Years: []float64{-0.1, 0}}, hit: true},
		"expiry, listed":       {dates: pricing.Schedule{Years: []float64{-0.1, 0}}, hit: true},
		"expiry, of a count":   {dates: pricing.Schedule{Count: 12}, hit: true},
		"expiry, continuous":   {hit: true},
		"expiry, not watched":  {dates: pricing.Schedule{Years: []float64{-0.1}}},
		"no date left to come": {years: 0.5, dates: pricing.Schedule{Years: []float64{-0.1}}},
	} {
		for _, method := range []pricing.Method{pricing.Auto, pricing.MonteCarlo} {
			trade := option(pricing.Barrier, pricing.Call, 80, c.years, flatVol)
			european := with(trade, func(t *pricing.Trade) { t.Product = pricing.European })
			trade.Level, trade.Dates, trade.Tolerance = 95, c.dates, 0.01
			for kind, pays := range map[pricing.BarrierType]bool{pricing.UpOut: !c.hit, pricing.UpIn: c.hit} {
				trade.BarrierType = kind
				want := 0.0
				if pays {
					want = european.Price
				}
				r := priceAll(t, []pricing.Trade{trade}, pricing.Options{Method: method})[0]
				if !near(r.Price, want, r.PriceError+european.PriceError) || !hasProblem(r, "barrier_crossed") {
					t.Errorf("%s, %s by %s: %+v, want %g", name, kind, method, r, want)
				}
			}
		}
	}
}

func TestABarrierThatHasBeenHitStaysHit(t *testing.T) {
	trade := option(pricing.Barrier, pricing.Put, 100, 1, flatVol)
	european := with(trade, func(t *pricing.Trade) { t.Product = pricing.European })
	trade.Level, trade.Hit = 80, true
	for _, trade.Dates.Count = range []int{0, 4} {
		in := with(trade, func(t *pricing.Trade) { t.BarrierType = pricing.DownIn })
		out := with(trade, func(t *pricing.Trade) { t.BarrierType = pricing.DownOut })
		if !same(in, european) || in.Delta != european.Delta || out.Price != 0 || out.Delta != 0 || in.Problems != nil || out.Problems != nil {
			t.Errorf("with %d dates: in %+v, out %+v", trade.Dates.Count, in, out)
		}
	}
}

// The expected theta is a difference of prices, with the dates written out and held still.
func TestThetaOfACountHoldsItsDatesStill(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	spikes := model.MeanRevertingJump{Vol: 2.5, MeanReversion: 1.2, LongPrice: 95, JumpIntensity: 2, JumpMean: 4}
	mild := model.Heston{V0: 0.05, MeanReversion: 3, LongVar: 0.06, VolOfVol: 0.25, Correlation: -0.5}
	for _, c := range []struct {
		product pricing.Product
		model   model.Model
	}{
		{product: pricing.Asian, model: deskKou}, {product: pricing.AsianGeometric, model: deskKou}, {product: pricing.Asian, model: spikes},
		{product: pricing.Bermudan, model: deskKou}, {product: pricing.Barrier, model: deskKou}, {product: pricing.Bermudan, model: mild},
	} {
		trade := option(c.product, pricing.Put, 105, 1, c.model)
		trade.Dates.Count, trade.Tolerance = 4, 1e-6
		trade.Level, trade.BarrierType = 85, pricing.DownIn
		want, _ := difference(trade, "theta", 5e-3)
		trade.Tolerance = 0
		for _, trade.Method = range trade.Methods() {
			allowed := 2e-3 * math.Abs(want)
			if trade.Method == pricing.MonteCarlo {
				allowed = 0.1 * math.Abs(want)
			}
			if r := pricing.Price(trade); !near(r.Theta, want, allowed) {
				t.Errorf("%s under %s by %s: theta %g, want %g", c.product, c.model.Family().Name(), r.Method, r.Theta, want)
			}
		}
	}
}

func TestAFixingTodayIsCountedOnce(t *testing.T) {
	const month = 1.0 / 12
	type terms struct {
		dates   []float64
		average pricing.Average
	}
	future, fromToday := []float64{month, 2 * month}, []float64{0, month, 2 * month}
	for name, twins := range map[string][2]terms{
		"the one past fixing": {
			{dates: fromToday, average: pricing.Average{PastFixings: 1, PastAverage: 95}},
			{dates: future, average: pricing.Average{PastFixings: 1, PastAverage: 95}},
		},
		"weighted": {
			{dates: fromToday, average: pricing.Average{PastFixings: 1, PastAverage: 95, Weights: []float64{2, 1, 1}}},
			{dates: future, average: pricing.Average{PastFixings: 2, PastAverage: 95}},
		},
		"the weights count one more": {
			{dates: fromToday, average: pricing.Average{PastFixings: 1, PastAverage: 90, Weights: []float64{1, 1, 1, 1}}},
			{dates: future, average: pricing.Average{PastFixings: 2, PastAverage: 95}},
		},
		"the spot, beside listed past fixings": {
			{dates: []float64{-month, month, 2 * month}, average: pricing.Average{IncludeSpot: true, PastFixings: 1, PastAverage: 90}},
			{dates: future, average: pricing.Average{PastFixings: 2, PastAverage: 95}},
		},
	} {
		var results [2]pricing.Result
		for i, twin := range twins {
			trade := option(pricing.Asian, pricing.Call, 100, 2*month, flatVol)
			trade.Dates.Years, trade.Average = twin.dates, &twin.average
			results[i] = pricing.Price(trade)
		}
		if !same(results[0], results[1]) {
			t.Errorf("%s: %+v, want %+v", name, results[0], results[1])
		}
	}
}

// Age prices only some of the dates that pass; its plain twin prices them all.
func TestAgeExercisesIfAnyDateThatPassesWould(t *testing.T) {
	slow(t)
	d := newDice(11)
	var exercises, holds int
	for range 40 {
		trade := option(pricing.Bermudan, pricing.Put, d.between(110, 135), 1, flatVol)
		trade.Rate = 0.06
		for day := 0; day < 360; day += pick(d, 10, 10, 10, 150) {
			trade.Dates.Years = append(trade.Dates.Years, float64(day)/360)
		}
		years := (float64(d.IntN(200)) + 0.5) / 360
		want := slices.ContainsFunc(trade.Dates.Years, func(date float64) bool {
			return date < years && trade.Strike-trade.Spot > with(trade, func(held *pricing.Trade) {
				held.Years -= date
				held.Dates.Years = []float64{held.Years}
				for _, later := range trade.Dates.Years {
					if later > date {
						held.Dates.Years = append(held.Dates.Years, later-date)
					}
				}
			}).Price
		})
		aged := []pricing.Trade{trade}
		exercised, err := pricing.Age(t.Context(), aged, []float64{years}, pricing.Options{})
		if err != nil || exercised[0] != want || (want && pricing.Price(aged[0]).Price != trade.Strike-trade.Spot) {
			t.Errorf("exercised: %v, %v; want %v after %g years on %+v", exercised, err, want, years, trade)
		}
		if want {
			exercises++
		} else {
			holds++
		}
	}
	if min(exercises, holds) < 8 {
		t.Errorf("%d were exercised and %d held, which tells too little", exercises, holds)
	}
}

func TestTheLongestScheduleAges(t *testing.T) {
	trade := option(pricing.AsianGeometric, pricing.Call, 100, 1, flatVol)
	trade.Dates.Count, trade.Average = 5000, &pricing.Average{IncludeSpot: true}
	trade.Contract = trade.After(1e-5, trade.Spot)
	if share, average := trade.Fixed(); trade.Validate() != nil || !near(share, 1.0/5001, 1e-15) || !near(average, 100, 1e-12) {
		t.Errorf("%g has fixed at %g; %v", share, average, trade.Validate())
	}
}

func TestAgeRefusesYearsThatDoNotMatchItsTrades(t *testing.T) {
	for _, years := range [][]float64{nil, {math.NaN()}, {1, 2}} {
		if _, err := pricing.Age(t.Context(), make([]pricing.Trade, 1), years, pricing.Options{}); err == nil {
			t.Errorf("%v is accepted", years)
		}
	}
}

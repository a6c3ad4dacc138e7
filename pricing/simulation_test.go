package pricing_test

import (
	"flag"
	"math"
	"strings"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var simulations = flag.Int("simulations", 40, "how many Asians TestSimulatedAsiansAreWithinTheirEstimates prices")

func randomAsian(d dice, product pricing.Product, m model.Model) pricing.Trade {
	trade := option(product, pick(d, pricing.Call, pricing.Put), 0, d.logBetween(0.05, 3), m)
	if product == pricing.Asian {
		trade.Strike = 100 * math.Exp(d.between(-0.4, 0.4)*math.Sqrt(trade.Years))
	}
	last, count := trade.Years*pick(d, 1, 1, 0.8), pick(d, 1, 2, 5, 12)
	first := last * pick(d, 0, 0, 0.7)
	for k := range count {
		trade.Dates.Years = append(trade.Dates.Years, first+(last-first)*float64(k+1)/float64(count))
	}
	trade.Average = pick(d, nil, &pricing.Average{IncludeSpot: true})
	return trade
}

// Under Heston with no vol of vol the simulation has its geometric control, and the recursion has the right price.
func TestSimulatedAsiansAreWithinTheirEstimates(t *testing.T) {
	t.Parallel()
	d := newDice(21)
	var simulated, exact []pricing.Trade
	for range *simulations {
		vol := d.logBetween(0.05, 0.8)
		trade := randomAsian(d, pick(d, pricing.Asian, pricing.Asian, pricing.AsianFloating), model.BlackScholes{Vol: vol})
		trade.Tolerance = 1e-8
		exact = append(exact, trade)
		trade.Method, trade.Tolerance = pricing.MonteCarlo, 0
		trade.Model = pick[model.Model](d, trade.Model, model.Heston{V0: vol * vol, MeanReversion: 1, LongVar: vol * vol, Correlation: -0.8})
		simulated = append(simulated, trade)
	}
	o, worst := pricing.Options{SkipGreeks: true}, 0.0
	want := priceAll(t, exact, o)
	for i, r := range priceAll(t, simulated, o) {
		share := math.Abs(r.Price-want[i].Price) / (r.PriceError + want[i].PriceError + 1e-13)
		if worst = max(worst, share); !(share <= 1) || want[i].Method != pricing.COS {
			t.Errorf("%+v, want %+v, on %+v", r, want[i], simulated[i])
		}
	}
	t.Logf("the worst error is %.2f of its estimate", worst)
}

func TestAFloatingAsianBySymmetryIsThatOfTheSimulation(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	d := newDice(22)
	for i := range 12 {
		trade := randomAsian(d, pricing.AsianFloating, []model.Model{flatVol, deskKou, flatVol}[i%3])
		trade.Future = i%4 == 0
		r := pricing.Price(trade)
		simulated := with(trade, func(t *pricing.Trade) { t.Method, t.Tolerance = pricing.MonteCarlo, 3e-4 })
		if r.Method != pricing.COS || r.Problems != nil || !near(r.Price, simulated.Price, r.PriceError+simulated.PriceError) {
			t.Errorf("%+v, and simulated %+v, on %+v", r, simulated, trade)
		}
		checkShownGreeks(t, trade, simulated, r)
	}
}

// With one fixing it is a forward start: its value is that of a European at the money, in shares to be delivered then.
func TestAFloatingAsianOfOneFixingIsAForwardStart(t *testing.T) {
	for _, kind := range []pricing.OptionType{pricing.Call, pricing.Put} {
		trade := option(pricing.AsianFloating, kind, 0, 1, deskKou)
		trade.Dates.Years, trade.Tolerance = []float64{0.3}, 1e-8
		want := math.Exp(-0.3*trade.Dividend) * pricing.Price(option(pricing.European, kind, trade.Spot, 0.7, deskKou)).Price
		if r := pricing.Price(trade); !near(r.Price, want, 2e-6) || r.Problems != nil {
			t.Errorf("%+v, want %.8f", r, want)
		}
	}
}

func TestSimulatedHestonAsiansAgreeWithFinerRuns(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	d := newDice(23)
	var loose, tight []pricing.Trade
	for range *simulations / 4 {
		m := model.Heston{
			V0: d.logBetween(0.01, 0.2), MeanReversion: d.between(0.5, 4), LongVar: d.logBetween(0.02, 0.1),
			VolOfVol: d.between(0.2, 1), Correlation: d.between(-0.9, 0.2),
		}
		trade := randomAsian(d, pick(d, pricing.Asian, pricing.AsianFloating), m)
		loose = append(loose, trade)
		trade.Tolerance = 3e-5
		tight = append(tight, trade)
	}
	o, worst := pricing.Options{SkipGreeks: true}, 0.0
	want := priceAll(t, tight, o)
	for i, r := range priceAll(t, loose, o) {
		share := math.Abs(r.Price-want[i].Price) / (r.PriceError + want[i].PriceError)
		if worst = max(worst, share); !(share <= 1) {
			t.Errorf("%+v, want %+v, on %+v", r, want[i], loose[i])
		}
	}
	t.Logf("the worst error is %.2f of its estimate", worst)
}

// With one fixing the control is the payoff itself, so that all of the error is the control's.
func TestAHestonAsianOfOneFixingIsTheEuropeanWithinItsEstimate(t *testing.T) {
	d := newDice(24)
	for range 8 {
		m := model.Heston{V0: 0.04, MeanReversion: 1.5, LongVar: 0.05, VolOfVol: d.between(0.3, 1), Correlation: d.between(-0.9, 0)}
		trade := option(pricing.European, pick(d, pricing.Call, pricing.Put), d.between(90, 110), 1, m)
		want := with(trade, func(t *pricing.Trade) { t.Tolerance = 1e-13 })
		trade.Product, trade.Dates.Count = pricing.Asian, 1
		r := priceAll(t, []pricing.Trade{trade}, pricing.Options{SkipGreeks: true})[0]
		if !near(r.Price, want.Price, r.PriceError+want.PriceError) {
			t.Errorf("%.12f ± %.1g, want %.12f", r.Price, r.PriceError, want.Price)
		}
	}
}

// If all its other fixings are past, a floating Asian is a European, and so is its control.
func TestAFloatingAsianWithOnlyItsLastFixingToComeIsAEuropean(t *testing.T) {
	d := newDice(25)
	for range 8 {
		m := model.Heston{V0: 0.04, MeanReversion: 1.5, LongVar: 0.05, VolOfVol: d.between(0.3, 1), Correlation: d.between(-0.9, 0.3)}
		trade := option(pricing.AsianFloating, pick(d, pricing.Call, pricing.Put), pick(d, 0., 3), 1, m)
		trade.Dates.Count, trade.Average = 1, &pricing.Average{PastFixings: 3, PastAverage: d.between(90, 110)}
		european := option(pricing.European, trade.Type, trade.Average.PastAverage+trade.Strike/0.75, 1, m)
		european.Tolerance = 1e-13
		want := 0.75 * pricing.Price(european).Price
		if r := priceAll(t, []pricing.Trade{trade}, pricing.Options{SkipGreeks: true})[0]; !near(r.Price, want, r.PriceError) || r.PriceError > 1e-5 {
			t.Errorf("%.12f ± %.1g, want %.12f", r.Price, r.PriceError, want)
		}
	}
}

func TestAFloatingAsianWithNoMethodSaysWhatWouldHaveOne(t *testing.T) {
	trade := option(pricing.AsianFloating, pricing.Call, 5, 1, model.CGMY{}.Family().Typical())
	trade.Dates.Count = 4
	if r := pricing.Price(trade); r.Priced() || !strings.Contains(r.Problems[0].Message, "only with a strike of 0") {
		t.Errorf("%+v", r)
	}
}

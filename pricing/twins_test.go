package pricing_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var twinRounds = flag.Int("twins", 6, "number of random trades of each product in TestATradeIsTheSameAloneAndAmongItsTwins")

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// extremeTrade draws a trade with every term filled in, many of them at an end of their range.
func (d dice) extremeTrade(product pricing.Product) pricing.Trade {
	spot := pick(d, 100, 100, 1e-9, 1e12)
	kou := model.Kou{Vol: 0.2, Jumps: model.KouJumps{Intensity: 1, PUp: 0.4, EtaUp: 15, EtaDown: 8}}
	t := pricing.Trade{
		Contract: pricing.Contract{
			Product: product, Type: pick(d, pricing.Call, pricing.Put), Strike: spot * pick(d, 0, 0, 1e-17, 0.9, 1, 1e6),
			Years: pick(d, 0, 1e-6, 0.5, 0.5, 1, 40), Power: pick(d, 0.5, 1, 2), Level: spot * pick(d, 1e-8, 0.7, 0.95, 1, 1.2),
			BarrierType: pick(d, pricing.DownOut, pricing.DownIn, pricing.UpOut, pricing.UpIn),
			Average:     pick(d, nil, &pricing.Average{IncludeSpot: true}, &pricing.Average{PastFixings: 1, PastAverage: 0.9 * spot}),
		},
		Market: pricing.Market{
			Spot: spot, Rate: pick(d, -0.02, 0, 0.04, 0.3), Dividend: pick(d, -0.03, 0, 0.02), Future: d.IntN(6) == 0,
		},
		Model:     pick[model.Model](d, model.BlackScholes{Vol: 0.25}, model.BlackScholes{Vol: 0.01}, model.BlackScholes{Vol: 1.5}, kou),
		Tolerance: pick(d, 0, 1e-3),
	}
	t.Dates = pick(d, pricing.Schedule{Count: 2}, pricing.Schedule{Years: []float64{t.Years / 3, t.Years}},
		pricing.Schedule{Years: []float64{t.Years / 2, 0}}, pricing.Schedule{})
	if product == pricing.AsianFloating { // under the other models it is simulated, and shares nothing
		t.Model = model.MeanRevertingJump{Vol: 0.25 * math.Sqrt(spot), MeanReversion: 1, LongPrice: spot}
	}
	return t
}

func TestATradeIsTheSameAloneAndAmongItsTwins(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	d := newDice(9)
	rounds := *twinRounds
	if testing.Short() {
		rounds = 1
	}
	for _, product := range pricing.Products() {
		var trades []pricing.Trade
		for range rounds {
			trades = append(trades, d.twins(product)...)
		}
		d.Shuffle(len(trades), func(i, j int) { trades[i], trades[j] = trades[j], trades[i] })
		t.Run(string(product), func(t *testing.T) {
			for i, r := range priceAll(t, trades, pricing.Options{Workers: 3}) {
				alone := pricing.Price(trades[i])
				if fmt.Sprint(r) != fmt.Sprint(alone) || hasProblem(r, "internal_error") {
					t.Errorf("%+v in the book, and %+v alone: %+v", r, alone, trades[i])
				}
			}
		})
	}
}

// twins returns a valid trade, and a copy for each field with that one changed.
func (d dice) twins(product pricing.Product) []pricing.Trade {
	base := d.extremeTrade(product)
	for base.Validate() != nil {
		base = d.extremeTrade(product)
	}
	trades := []pricing.Trade{base}
	for _, field := range slices.Sorted(maps.Keys(pricing.Variations)) {
		twin := base
		pricing.Variations[field].Change(&twin)
		if !isSimulated(&twin) {
			trades = append(trades, twin)
		}
	}
	return trades
}

func isSimulated(t *pricing.Trade) bool {
	methods := t.Methods()
	return len(methods) > 0 && methods[0] == pricing.MonteCarlo
}

func TestSkippingTheGreeksKeepsThePrice(t *testing.T) {
	d := newDice(10)
	var trades []pricing.Trade
	for _, product := range pricing.Products() {
		trade := d.steppedTrade(product, 0)
		trade.Power = 1.2
		if product == pricing.AsianFloating {
			trade.Strike, trade.Tolerance = 0, 0.01
		}
		trades = append(trades, trade)
	}
	full := priceAll(t, trades, pricing.Options{})
	for i, r := range priceAll(t, trades, pricing.Options{SkipGreeks: true}) {
		rest := fmt.Sprint(r.Delta, r.Gamma, r.Vega, r.Theta, r.Rho, r.ImpliedVol)
		if r.Price != full[i].Price || r.PriceError != full[i].PriceError || rest != "NaN NaN NaN NaN NaN NaN" {
			t.Errorf("%s: %+v, but %+v with Greeks", trades[i].Product, r, full[i])
		}
	}
}

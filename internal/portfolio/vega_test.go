package portfolio

import (
	"math"
	"slices"
	"testing"

	"deskpricer/pricing"
)

func TestVegaCountsWhereThePayoffTurns(t *testing.T) {
	raised := func(power, strike float64) pricing.Trade {
		trade := tradeOf(pricing.Power, pricing.Call, strike, 60)
		trade.Power = power
		return trade
	}
	floating := tradeOf(pricing.AsianFloating, pricing.Call, 1, 60)
	floating.Dates = onDays(30, 60)
	for name, c := range map[string]struct { // the spot is 100
		trade pricing.Trade
		want  string
	}{
		"a european":                  {trade: tradeOf(pricing.European, pricing.Call, 105, 60), want: "102.5-110%"},
		"a square, struck at 100²":    {trade: raised(2, 10_000), want: "97.5-102.5%"},
		"a root, struck at √110.25":   {trade: raised(0.5, 10.5), want: "110-120%"},
		"a floating strike, plus one": {trade: floating, want: "97.5-102.5%"},
	} {
		sums := valued(t, bookOn(monday, c.trade)).VegaTables()[0].Vegas[len(Buckets)]
		column := slices.IndexFunc(sums[:], func(vega float64) bool { return !math.IsNaN(vega) })
		if column != slices.Index(StrikeBuckets[:], c.want) {
			t.Errorf("%s: the vegas are %v, want one under %s", name, sums, c.want)
		}
	}
}

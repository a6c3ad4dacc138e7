package pricing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"deskpricer/internal/testkit/reference"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// bits prints every number of a result exactly.
func bits(r pricing.Result) string {
	return fmt.Sprintf("%x", []float64{r.Price, r.PriceError, r.Delta, r.Gamma, r.Vega, r.Theta, r.Rho, r.ImpliedVol})
}

func TestResultsAreTheSameBitsInAnyOrderAndCompany(t *testing.T) {
	trades := hestonChains(1000)
	for _, row := range reference.Rows("european.csv") {
		trades = append(trades, tradeOf(row))
	}
	for i, d := 0, newDice(7); i < 12; i++ { // chains that share a recursion
		trade := d.steppedTrade([]pricing.Product{pricing.Bermudan, pricing.Asian, pricing.American}[i%3], i/3)
		for range 4 {
			trade.Strike += 2
			trades = append(trades, trade)
		}
	}
	want := priceAll(t, trades, pricing.Options{Workers: 1})
	order := rand.New(rand.NewPCG(3, 4)).Perm(len(trades))
	shuffled := make([]pricing.Trade, len(trades))
	for to, from := range order {
		shuffled[to] = trades[from]
	}
	for to, got := range priceAll(t, shuffled, pricing.Options{Workers: 5}) {
		if bits(got) != bits(want[order[to]]) || (to%7 == 0 && bits(got) != bits(pricing.Price(shuffled[to]))) {
			t.Errorf("trade %d differs: %+v, want %+v", order[to], got, want[order[to]])
		}
	}
}

func TestALongChainIsSplitWithoutLoss(t *testing.T) {
	trades := slices.Repeat(hestonChains(200), 50)
	done := 0
	results := priceAll(t, trades, pricing.Options{Workers: 3, Progress: func(n, _ int) { done = n }})
	for i, r := range results {
		if !r.Priced() || r.Price != results[i%200].Price {
			t.Fatalf("trade %d: %+v, want %+v", i, r, results[i%200])
		}
	}
	if done != len(trades) {
		t.Errorf("progress ended at %d of %d", done, len(trades))
	}
}

func TestABadTradeGetsEveryFaultAndStopsNoOther(t *testing.T) {
	good := hestonChains(1)[0]
	bad := good
	bad.Strike, bad.Spot, bad.Model = -1, 0, model.Heston{V0: -0.04, Correlation: 2}
	results := priceAll(t, []pricing.Trade{bad, good}, pricing.Options{})
	var fields []string
	for _, p := range results[0].Problems {
		fields = append(fields, p.Field)
	}
	if want := []string{"strike", "spot", "v0", "correlation"}; !slices.Equal(fields, want) || results[0].Priced() || !results[1].Priced() {
		t.Errorf("faults in %v, want %v; results %+v", fields, want, results)
	}
}

func TestImpliedVolRepricesTheTrade(t *testing.T) {
	trades := hestonChains(400)
	trades = append(trades, trades[0])
	trades[400].Strike = 10 // no time value
	for i, r := range priceAll(t, trades, pricing.Options{}) {
		if math.IsNaN(r.ImpliedVol) {
			forward := 100*math.Exp(-0.01*trades[i].Years) - trades[i].Strike*math.Exp(-0.03*trades[i].Years)
			if timeValue := r.Price - max(forward, 0); timeValue > 100*r.PriceError {
				t.Errorf("trade %d has time value %g and no implied vol", i, timeValue)
			}
			continue
		}
		trades[i].Model = model.BlackScholes{Vol: r.ImpliedVol}
		if got := pricing.Price(trades[i]).Price; i == 400 || !(math.Abs(got-r.Price) <= 1e-12) {
			t.Errorf("trade %d: %.15g at the implied vol, want %.15g", i, got, r.Price)
		}
	}
}

package pricing_test

import (
	"context"
	"fmt"
	"log"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// This is the Heston call of Fang and Oosterlee (2008).
func ExamplePrice() {
	r := pricing.Price(pricing.Trade{
		Contract: pricing.Contract{Type: pricing.Call, Strike: 100, Years: 1},
		Market:   pricing.Market{Spot: 100},
		Model:    model.Heston{V0: 0.0175, MeanReversion: 1.5768, LongVar: 0.0398, VolOfVol: 0.5751, Correlation: -0.5711},
	})
	fmt.Printf("%.6f by %s; within a millionth: %t\n", r.Price, r.Method, r.PriceError < 1e-6)
	// Output: 5.785155 by cos; within a millionth: true
}

// A bad trade gets its problems, and stops no other.
func ExamplePriceAll() {
	put := pricing.Trade{
		Contract: pricing.Contract{Product: pricing.American, Type: pricing.Put, Strike: 40, Years: 1},
		Market:   pricing.Market{Spot: 36, Rate: 0.06},
		Model:    model.BlackScholes{Vol: 0.2},
	}
	bad := put
	bad.Strike = -40
	results, err := pricing.PriceAll(context.Background(), []pricing.Trade{put, bad}, pricing.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		if r.Priced() {
			fmt.Printf("%.3f\n", r.Price)
		}
		for _, p := range r.Problems {
			fmt.Printf("%s in %s: %s\n", p.Severity, p.Field, p.Message)
		}
	}
	// Output:
	// 4.487
	// error in strike: enter a number of 0 or more; only the model bachelier takes negative prices
}

func ExampleImpliedVol() {
	vol, err := pricing.ImpliedVol(pricing.Trade{
		Contract: pricing.Contract{Type: pricing.Call, Strike: 100, Years: 1},
		Market:   pricing.Market{Spot: 100, Rate: 0.05},
	}, 10.4506)
	fmt.Printf("%.4f %v\n", vol, err)
	// Output: 0.2000 <nil>
}

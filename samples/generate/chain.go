package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"deskpricer/internal/reporting/author"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// writeChain writes invented quotes in the layout of Cboe's download.
func writeChain(out io.Writer) error {
	const spot = 6000
	side := strings.Split("Last Sale,Bid,Ask,Volume", ",")
	records := [][]string{
		{"INVENTED INDEX QUOTES", fmt.Sprint("Last: ", spot)}, {"Date: " + valuationDate.Format("January 2, 2006")},
		slices.Concat([]string{"Expiration Date", "Calls"}, side, []string{"Strike", "Puts"}, side),
	}
	for _, expiry := range []time.Time{date(2027, 1, 15), date(2027, 3, 19), date(2027, 6, 17), date(2027, 12, 17)} {
		years := expiry.Sub(valuationDate).Hours() / 24 / 365
		for strike := 4000.0; strike <= 7500; strike += 100 {
			t := pricing.Trade{
				Contract: pricing.Contract{Strike: strike, Years: years}, Market: pricing.Market{Spot: spot, Rate: 0.04, Dividend: 0.013},
				Model: model.BlackScholes{Vol: author.Smile(strike/spot, years)},
			}
			records = append(records, slices.Concat(
				[]string{expiry.Format("Mon Jan 02 2006")}, quoteOf(t, pricing.Call, expiry), []string{fmt.Sprint(strike)}, quoteOf(t, pricing.Put, expiry)))
		}
	}
	return csv.NewWriter(out).WriteAll(records)
}

// quoteOf has a spread that grows with the price, in ticks of 0.05.
func quoteOf(t pricing.Trade, kind pricing.OptionType, expiry time.Time) []string {
	t.Type = kind
	price := pricing.Price(t).Price
	half := 0.05 + 0.06*math.Sqrt(price)
	bid, ask := max(math.Floor(20*(price-half))/20, 0), math.Ceil(20*(price+half))/20
	symbol := fmt.Sprintf("SPX%s%s%08.0f", expiry.Format("060102"), strings.ToUpper(string(kind[:1])), 1000*t.Strike)
	return []string{symbol, "0", fmt.Sprintf("%.2f", bid), fmt.Sprintf("%.2f", ask), "0"}
}

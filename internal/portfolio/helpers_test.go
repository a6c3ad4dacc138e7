package portfolio

import (
	"math"
	"strconv"
	"testing"
	"time"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

const day = 1.0 / 365

var monday = time.Date(2027, time.March, 1, 0, 0, 0, 0, time.UTC)

func tradeOf(product pricing.Product, kind pricing.OptionType, strike float64, days int) pricing.Trade {
	return pricing.Trade{
		Contract: pricing.Contract{Product: product, Type: kind, Strike: strike, Years: float64(days) * day},
		Market:   pricing.Market{Spot: 100, Rate: 0.04, Dividend: 0.01},
		Model:    model.BlackScholes{Vol: 0.25},
	}
}

func onDays(days ...int) (s pricing.Schedule) {
	for _, n := range days {
		s.Years = append(s.Years, float64(n)*day)
	}
	return s
}

// bookOn holds one of each trade, each in a book of its own and with a date as its expiry.
func bookOn(date time.Time, trades ...pricing.Trade) *Portfolio {
	p := &Portfolio{Trades: trades, Settings: Settings{ValuationDate: date, DayCount: Act365}}
	for i, t := range trades {
		id := "T" + strconv.Itoa(1000+i)
		p.Positions = append(p.Positions, Position{
			ID: id, Book: id, Underlying: "X", Quantity: 1, Multiplier: 1, MarketPrice: math.NaN(), Table: &Table{},
			Expiry: date.AddDate(0, 0, int(math.Round(t.Years/day))),
		})
	}
	return p
}

func valued(tb testing.TB, p *Portfolio) *Valuation {
	tb.Helper()
	v, err := p.Value(tb.Context(), Machine{})
	if err != nil {
		tb.Fatal(err)
	}
	return v
}

func hasCode(problems []Problem, code string) bool {
	for _, p := range problems {
		if p.Code == code {
			return true
		}
	}
	return false
}

func near(a, b, within float64) bool { return math.Abs(a-b) <= within }

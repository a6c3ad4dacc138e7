// Package outside_test uses the public packages as a program in another module would: it imports nothing internal.
package outside_test

import (
	"context"
	"math"
	"testing"
	"time"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
	"deskpricer/pricing/smile"
	"deskpricer/sheet"
	"deskpricer/watch"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func normal(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// black is a call for a year, with no interest.
func black(forward, vol float64) float64 {
	const strike = 100
	d := math.Log(forward/strike)/vol + vol/2
	return forward*normal(d) - strike*normal(d-vol)
}

func call(change func(*pricing.Trade)) pricing.Trade {
	t := pricing.Trade{
		Contract: pricing.Contract{Type: pricing.Call, Strike: 100, Years: 1}, Market: pricing.Market{Spot: 100}, Model: model.BlackScholes{Vol: 0.2},
	}
	change(&t)
	return t
}

func wantNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-6) {
		t.Errorf("%s is %.8f, want %.8f", what, got, want)
	}
}

func TestTermsAndMarkets(t *testing.T) {
	skew := must(smile.Through([]float64{-0.2, 0, 0.2}, []float64{0.3 * 0.3, 0.25 * 0.25, 0.24 * 0.24}))
	surface := must(pricing.NewSurface(pricing.Market{Spot: 100}, []pricing.Slice{{Years: 1, Level: 100, Smile: skew}}))
	depth := math.Log(1.2) / 0.2 // of the touch, in deviations
	for name, c := range map[string]struct {
		change func(*pricing.Trade)
		want   float64
	}{
		"a dividend": {func(t *pricing.Trade) {
			t.Dividends = must(pricing.NewDividends([]pricing.Dividend{{Years: 0.5, Amount: 3}}))
		}, black(97, 0.2)},
		"a surface":    {func(t *pricing.Trade) { t.Model = pricing.OnSurface{Surface: surface} }, black(100, 0.25)},
		"a normal vol": {func(t *pricing.Trade) { t.Model = model.Bachelier{NormalVol: 20} }, 20 / math.Sqrt(2*math.Pi)},
		"a later payment": {func(t *pricing.Trade) {
			t.Rate, t.Dividend, t.Settlement = 0.05, 0.05, &pricing.Settlement{Payment: 0.5}
		}, math.Exp(-0.05*1.5) * black(100, 0.2)},
		"a touch": {func(t *pricing.Trade) {
			t.Product, t.BarrierType, t.Level, t.Payout = pricing.Touch, pricing.UpIn, 120, 10
		}, 10 * (normal(-depth-0.1) + normal(-depth+0.1)/1.2)},
	} {
		wantNear(t, name, pricing.Price(call(c.change)).Price, c.want)
	}
}

func TestMovesAndParts(t *testing.T) {
	trades := []pricing.Trade{call(func(*pricing.Trade) {})}
	moved := must(pricing.Revalue(t.Context(), trades, [][]pricing.Move{{{Spot: -0.1, Vol: 0.05}}}, pricing.Options{}))
	wantNear(t, "a moved price", moved[0].Prices[0], black(90, 0.25))
	for i := range 5 {
		trades = append(trades, call(func(t *pricing.Trade) { t.Method, t.Strike = pricing.MonteCarlo, float64(90+i) }))
	}
	if parts := pricing.Divide(trades, nil, pricing.Options{}); len(parts) != 5 || parts[0].Trades[0] != 1 {
		t.Errorf("the parts are %+v", parts)
	}
}

// A counter is a Pricer of a program's own.
type counter struct{ trades int }

func (c *counter) PriceAll(ctx context.Context, trades []pricing.Trade, o pricing.Options) ([]pricing.Result, error) {
	c.trades += len(trades)
	return pricing.PriceAll(ctx, trades, o)
}

func (c *counter) Revalue(ctx context.Context, trades []pricing.Trade, moves [][]pricing.Move, o pricing.Options) ([]pricing.Revaluation, error) {
	c.trades += len(trades)
	return pricing.Revalue(ctx, trades, moves, o)
}

func TestABookOnSeveralMarketFilesInOneCurrency(t *testing.T) {
	open := func(name, text string) *sheet.Workbook { return must(sheet.Open(name, []byte(text), "")) }
	market := open("spots.csv", "underlying,spot,currency\nSAP,200,EUR\n")
	market = open("fx.csv", "pair,rate\nEURUSD,1.25\n").Over(market)
	market = open("history.csv", "date,SAP,EURUSD\n2026-12-16,250,1.25\n2026-12-17,200,1.25\n2026-12-18,200,1.25\n").Over(market)
	book := must(open("book.csv", "underlying,product,quantity\nSAP,stock,10\n").Read(sheet.Overrides{
		Date: time.Date(2026, 12, 18, 0, 0, 0, 0, time.UTC), Currency: "USD", Market: market,
	}))
	var own counter
	var pricer sheet.Pricer = &own
	v := must(book.Portfolio.Value(t.Context(), sheet.Machine{Pricer: pricer}))
	wantNear(t, "the rate", v.FXRate("EUR"), 1.25)
	wantNear(t, "the value at risk", v.RiskLines[0].VaR, 0.2*10*200*1.25)
	if own.trades != 2 {
		t.Errorf("%d trades were handed over; want one for today and one for the history", own.trades)
	}
}

func TestAPageIsNotServedToOthersWithoutAToken(t *testing.T) {
	if watch.Run(t.Context(), watch.Config{Desk: t.TempDir(), Web: watch.Web{Address: ":0"}}) == nil {
		t.Error("it has served")
	}
}

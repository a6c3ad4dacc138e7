package pricing_test

import (
	"math"
	"slices"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
	"deskpricer/pricing/smile"
)

// Linear total variance costs 2.1e-4 of spot between 1 and 1.5 years, so these are closer.
var gridExpiries = []float64{1.0 / 12, 2.0 / 12, 0.25, 4.0 / 12, 0.5, 0.75, 1, 1.25, 1.5, 2}

// hestonSurface samples a model at strikes 5% apart, as far as its prices tell a vol.
func hestonSurface(tb testing.TB, m model.Heston) *pricing.Surface {
	tb.Helper()
	var all []pricing.Slice
	for _, years := range gridExpiries {
		var xs, variances []float64
		for strike := 60.0; strike <= 150; strike += 5 {
			t := option(pricing.European, pricing.Call, strike, years, m)
			t.Tolerance = 1e-12
			if vol := pricing.Price(t).ImpliedVol; vol > 0 {
				xs, variances = append(xs, math.Log(strike)), append(variances, vol*vol*years)
			}
		}
		s, err := smile.Through(xs, variances)
		if err != nil {
			tb.Fatal(err)
		}
		all = append(all, pricing.Slice{Years: years, Level: 1, Smile: s})
	}
	surface, err := pricing.NewSurface(option(pricing.European, pricing.Call, 100, 1, m).Market, all)
	if err != nil {
		tb.Fatal(err)
	}
	return surface
}

func TestAGridSampledFromHestonGivesItsPrices(t *testing.T) {
	level := deskHeston
	level.Correlation = -0.1
	for _, m := range []model.Heston{deskHeston, level} {
		surface := pricing.OnSurface{Surface: hestonSurface(t, m)}
		var worst [3]float64 // at the nodes, between them, and of digitals
		for _, years := range append([]float64{0.12, 0.2, 0.4, 0.6, 0.9, 1.1, 1.4, 1.8}, gridExpiries...) {
			for strike := 80.0; strike <= 120; strike += 1.25 {
				gap := func(product pricing.Product) float64 {
					return math.Abs(pricing.Price(option(product, pricing.Put, strike, years, surface)).Price -
						pricing.Price(option(product, pricing.Put, strike, years, m)).Price)
				}
				kind := 1
				if slices.Contains(gridExpiries, years) && math.Mod(strike, 5) == 0 {
					kind = 0
				}
				worst[kind], worst[2] = max(worst[kind], gap(pricing.European)/100), max(worst[2], gap(pricing.Digital))
			}
		}
		t.Logf("correlation %g: %.2g", m.Correlation, worst)
		if !(worst[0] < 1e-8 && worst[1] < 2e-4 && worst[2] < 0.003) {
			t.Errorf("correlation %g: the worst errors are %.2g", m.Correlation, worst)
		}
	}
}

func TestDigitalsOnASurfaceAreTightSpreads(t *testing.T) {
	const strike, h = 93, 1e-3
	surface := pricing.OnSurface{Surface: hestonSurface(t, deskHeston)}
	for kind, sign := range map[pricing.OptionType]float64{pricing.Call: 1, pricing.Put: -1} {
		price := func(product pricing.Product, strike float64, method pricing.Method) float64 {
			trade := option(product, kind, strike, 0.6, surface)
			trade.Method = method
			return pricing.Price(trade).Price
		}
		cash := sign * (price(pricing.European, strike-h, "") - price(pricing.European, strike+h, "")) / (2 * h)
		for product, want := range map[pricing.Product]float64{pricing.Digital: cash, pricing.AssetDigital: sign*price(pricing.European, strike, "") + strike*cash} {
			for _, method := range []pricing.Method{pricing.Analytic, pricing.COS} {
				if got := price(product, strike, method); !(math.Abs(got/want-1) < 1e-6) {
					t.Errorf("%s %s by %s is %.9f, want %.9f", product, kind, method, got, want)
				}
			}
		}
	}
}

func TestGreeksOnASurfaceAreItsDerivatives(t *testing.T) {
	surface := hestonSurface(t, deskHeston)
	for _, dynamics := range []pricing.Dynamics{pricing.StickyStrike, pricing.StickyMoneyness} {
		for product, within := range map[pricing.Product]float64{pricing.European: 1e-4, pricing.Digital: 1e-4, pricing.AssetDigital: 1e-4, pricing.American: 5e-3} {
			for _, kind := range []pricing.OptionType{pricing.Call, pricing.Put} {
				base := option(product, kind, 97, 0.6, pricing.OnSurface{Surface: surface, Dynamics: dynamics})
				base.Tolerance = 1e-8
				if product != pricing.American {
					base.Dividends = dividendsIn("50D=2")
				}
				moved := func(move func(*pricing.Trade, float64), h float64) (slope, bend float64) {
					down, up := base, base
					move(&down, -h)
					move(&up, h)
					low, high := pricing.Price(down).Price, pricing.Price(up).Price
					return (high - low) / (2 * h), (high + low - 2*pricing.Price(base).Price) / (h * h)
				}
				delta, gamma := moved(func(t *pricing.Trade, h float64) { t.Spot += h }, 0.05)
				vega, _ := moved(func(t *pricing.Trade, h float64) { t.Model = model.ShiftVol(t.Model, h) }, 1e-4)
				rho, _ := moved(func(t *pricing.Trade, h float64) { t.Rate += h }, 1e-4)
				theta, _ := moved(func(trade *pricing.Trade, h float64) {
					aged := []pricing.Trade{*trade}
					if _, err := pricing.Age(t.Context(), aged, []float64{h}, pricing.Options{}); err != nil {
						t.Fatal(err)
					}
					*trade = aged[0]
				}, 1e-4)
				r := pricing.Price(base)
				for name, pair := range map[string][2]float64{
					"delta": {r.Delta, delta}, "gamma": {r.Gamma, gamma}, "vega": {r.Vega, vega}, "theta": {r.Theta, theta}, "rho": {r.Rho, rho},
				} {
					if !(math.Abs(pair[0]/pair[1]-1) < within) {
						t.Errorf("%s %s %s: %s is %.8g, want %.8g", dynamics, product, kind, name, pair[0], pair[1])
					}
				}
			}
		}
	}
}

func TestOtherProductsTakeOneVolAndSaySo(t *testing.T) {
	surface := hestonSurface(t, deskHeston)
	for product, code := range map[pricing.Product]string{
		pricing.American: "vol_at_strike", pricing.Bermudan: "vol_at_strike", pricing.Asian: "vol_at_strike", pricing.AsianGeometric: "vol_at_strike",
		pricing.Barrier: "smile_ignored", pricing.Touch: "smile_ignored", pricing.Power: "smile_ignored",
	} {
		trade := option(product, pricing.Put, 90, 1, pricing.OnSurface{Surface: surface})
		trade.Dates.Count, trade.Power, trade.Level, trade.BarrierType = 4, 1, 90, pricing.DownIn
		flat := trade
		flat.Model = model.BlackScholes{Vol: pricing.Price(option(pricing.European, pricing.Put, 90, 1, deskHeston)).ImpliedVol}
		r := priceAll(t, []pricing.Trade{trade}, pricing.Options{CrossCheck: true})[0]
		if want := pricing.Price(flat).Price; !(math.Abs(r.Price-want) < 1e-5) || !hasProblem(r, code) || hasProblem(r, "cross_check") {
			t.Errorf("%s: %.7f with %v, want %.7f with %s", product, r.Price, r.Problems, want, code)
		}
		if !slices.Equal(trade.Methods(), flat.Methods()) {
			t.Errorf("%s: the methods are %v, want %v", product, trade.Methods(), flat.Methods())
		}
	}
}

func TestASurfaceSaysWhereItEnds(t *testing.T) {
	surface := hestonSurface(t, deskHeston)
	for _, c := range []struct {
		strike, years float64
		m             pricing.OnSurface
		code          string
	}{
		{50, 1, pricing.OnSurface{Surface: surface}, "beyond_surface"},
		{100, 3, pricing.OnSurface{Surface: surface}, "beyond_surface"},
		{100, 1, pricing.OnSurface{Surface: surface, Shift: -0.5}, "invalid_parameter"},
		{100, 1, pricing.OnSurface{}, "invalid_value"},
	} {
		for _, product := range []pricing.Product{pricing.European, pricing.American} {
			if r := pricing.Price(option(product, pricing.Put, c.strike, c.years, c.m)); !hasProblem(r, c.code) {
				t.Errorf("%s %+v has %v", product, c, r.Problems)
			}
		}
	}
}

func BenchmarkEuropeansOnASurface(b *testing.B) {
	for name, m := range map[string]model.Model{"one vol": model.BlackScholes{Vol: 0.2}, "surface": pricing.OnSurface{Surface: hestonSurface(b, deskHeston)}} {
		d, trades := newDice(1), make([]pricing.Trade, 100_000)
		for i := range trades {
			trades[i] = option(pricing.European, pricing.Call, d.between(80, 120), d.between(0.1, 2), m)
		}
		b.Run(name, func(b *testing.B) { benchmarkBook(b, trades, pricing.Options{}) })
	}
}

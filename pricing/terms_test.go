package pricing_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"deskpricer/internal/testkit/pace"
	"deskpricer/internal/testkit/reference"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

func TestEveryTermMeetsItsReferenceWithFiveGreeks(t *testing.T) {
	slow(t)
	t.Parallel()
	rows := reference.Rows("terms.csv")
	for _, method := range []pricing.Method{pricing.Auto, pricing.FiniteDifference} {
		for i, r := range priceRows(t, rows, pricing.Options{Method: method}) {
			tolerance := 1e-5
			if rows[i]["product"] == "european" && r.Method != pricing.FiniteDifference {
				tolerance = 1e-8
			}
			checkPrice(t, rows[i], r)
			checkEstimate(t, rows[i], r, method, tolerance)
			if math.IsNaN(r.Delta + r.Gamma + r.Vega + r.Theta + r.Rho) {
				t.Errorf("%s: %+v", rows[i]["trade_id"], r)
			}
		}
	}
}

// barrierOf is a half-year option or touch, between 85 and 120 if it has two barriers.
func barrierOf(product pricing.Product, kind pricing.BarrierType, dates int, m model.Model) pricing.Trade {
	t := option(product, pricing.Call, 98, 0.5, m)
	t.BarrierType, t.Level, t.UpperLevel, t.Dates.Count, t.Payout = kind, 85, 120, dates, 7
	if strings.HasPrefix(string(kind), "up") {
		t.Level = 120
	}
	return t
}

func opposite(kind pricing.BarrierType) pricing.BarrierType {
	return pricing.BarrierType(strings.NewReplacer("_in", "_out", "_out", "_in").Replace(string(kind)))
}

var outTypes = []pricing.BarrierType{pricing.DownOut, pricing.UpOut, pricing.DoubleOut}

// Each engine builds an in from its out, so the two sides come from different methods.
func TestInPlusOutIsTheEuropeanAndTouchPlusNoTouchTheBond(t *testing.T) {
	slow(t)
	t.Parallel()
	for _, kind := range outTypes {
		for _, dates := range []int{0, 6} {
			for product, whole := range map[pricing.Product]float64{
				pricing.Barrier: pricing.Price(option(pricing.European, pricing.Call, 98, 0.5, shareVol)).Price,
				pricing.Touch:   7 * math.Exp(-0.015),
			} {
				trade := barrierOf(product, kind, dates, shareVol)
				out := pricing.Price(trade)
				in := with(trade, func(t *pricing.Trade) { t.BarrierType, t.Method = opposite(kind), pricing.FiniteDifference })
				if !near(in.Price+out.Price, whole, in.PriceError+out.PriceError) || out.Method == in.Method {
					t.Errorf("%s %s on %d dates: %+v and %+v, want %v", product, kind, dates, in, out, whole)
				}
			}
		}
	}
}

// everyCashTerm has each way in which a barrier can bring cash.
func everyCashTerm(dates int, m model.Model) (trades []pricing.Trade) {
	for _, kind := range pricing.BarrierTypes() {
		for _, product := range []pricing.Product{pricing.Barrier, pricing.Touch} {
			for _, at := range []pricing.PayAt{pricing.PayAtExpiry, pricing.PayAtHit} {
				t := barrierOf(product, kind, dates, m)
				t.Rebate, t.PayAt = 3, at
				if t.Validate() == nil {
					trades = append(trades, t)
				}
			}
		}
	}
	return trades
}

func TestEveryMethodAgreesOnCashTerms(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	for i, trade := range slices.Concat(everyCashTerm(0, shareVol), everyCashTerm(4, shareVol)) {
		switch i % 4 {
		case 1:
			trade.Settlement = &pricing.Settlement{Payment: 0.3}
		case 2:
			trade.Settlement = &pricing.Settlement{SpotLag: 0.02, ExpiryLag: 0.05}
			trade.Dividends = dividendsIn("40D=2")
		case 3:
			trade.Type = pricing.Put
		}
		first := pricing.Price(trade)
		for _, method := range trade.Methods()[1:] {
			within := 2e-3
			if trade.Method = method; method == pricing.MonteCarlo {
				trade.Tolerance, within = 3e-3, 0.2
			}
			checkAgreement(t, trade, first, pricing.Price(trade), within)
		}
	}
}

func TestTheGridAgreesWithOtherMethodsUnderCorrelation(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	bates := model.Bates{Heston: deskHeston, Jumps: model.NormalJumps{Intensity: 0.5, Mean: -0.1, Vol: 0.1}}
	for i, trade := range everyCashTerm(6, deskHeston) {
		other := pricing.COS
		switch i % 3 {
		case 1:
			trade.Model = bates
		case 2:
			other = pricing.MonteCarlo
			trade.Dividends, trade.Settlement = dividendsIn("40D=3"), &pricing.Settlement{Delivery: 0.5}
		}
		both := []pricing.Trade{trade, trade}
		both[0].Tolerance, both[1].Method, both[1].Tolerance = 1e-4, other, map[pricing.Method]float64{pricing.COS: 1e-4}[other]
		r := priceAll(t, both, pricing.Options{SkipGreeks: true})
		if checkAgreement(t, trade, r[0], r[1], 0); r[0].Method != pricing.FiniteDifference {
			t.Errorf("%+v", r[0])
		}
	}
}

// Discrete monitoring is off by a series in the root of its step, whose first two terms three counts cancel.
func TestDiscreteMonitoringApproachesContinuous(t *testing.T) {
	slow(t)
	t.Parallel()
	curve, _ := pricing.NewCurve([]float64{0.25, 0.5}, []float64{0.2, 0})
	bates := model.Bates{Heston: deskHeston, Jumps: model.NormalJumps{Intensity: 0.5, Mean: -0.1, Vol: 0.1}}
	for i, m := range []model.Model{shareVol, shareVol, deskHeston, bates} {
		trade := barrierOf([]pricing.Product{pricing.Barrier, pricing.Touch}[i%2], pricing.DownOut, 0, m)
		trade.Rebate, trade.Tolerance = 2, 1e-4
		if i < 2 {
			trade.RateCurve, trade.Dividends = curve, dividendsIn("73D=3")
			trade.DividendModel = []pricing.DividendModel{pricing.Escrowed, pricing.SpotDrop}[i]
		}
		trades := slices.Repeat([]pricing.Trade{trade}, 4)
		for k, count := range []int{10, 40, 160} {
			trades[k+1].Dates.Count = count
		}
		r := priceAll(t, trades, pricing.Options{SkipGreeks: true})
		limit := (8*r[3].Price - 6*r[2].Price + r[1].Price) / 3
		if gap := math.Abs(r[3].Price - r[0].Price); !near(limit, r[0].Price, gap/8) {
			t.Errorf("trade %d: %v, but the counts lead to %v, from %v", i, r[0].Price, limit, r[3].Price)
		}
	}
}

func TestAFarSecondBarrierChangesNothing(t *testing.T) {
	slow(t)
	t.Parallel()
	for _, c := range []struct {
		m     model.Model
		dates int
	}{{shareVol, 0}, {shareVol, 12}, {deskJumps, 12}, {deskHeston, 0}, {deskHeston, 12}} {
		single := barrierOf(pricing.Barrier, pricing.DownOut, c.dates, c.m)
		single.Rebate = 2
		double := with(single, func(t *pricing.Trade) { t.BarrierType, t.UpperLevel = pricing.DoubleOut, 1e4 })
		checkAgreement(t, single, pricing.Price(single), double, 2e-3)
	}
}

func TestACorridorThatCannotHoldPaysItsRebate(t *testing.T) {
	trade := barrierOf(pricing.Barrier, pricing.DoubleOut, 0, shareVol)
	trade.Level, trade.UpperLevel, trade.Rebate = 99.5, 100.5, 2
	const wait = 0.005 * 0.005 / (0.25 * 0.25) // the mean time to leave it
	if r := pricing.Price(trade); !near(r.Price, 2*(1-0.03*wait), 1e-7) {
		t.Errorf("%+v", r)
	}
}

func TestWhatAHitBarrierIsWorth(t *testing.T) {
	bond, european := math.Exp(-0.015), pricing.Price(option(pricing.European, pricing.Call, 98, 0.5, shareVol)).Price
	for _, c := range []struct {
		product     pricing.Product
		kind        pricing.BarrierType
		at          pricing.PayAt
		today, past float64
	}{
		{pricing.Barrier, pricing.DownOut, "", 3, 0}, {pricing.Barrier, pricing.DownOut, pricing.PayAtExpiry, 3 * bond, 3 * bond},
		{pricing.Barrier, pricing.DownIn, "", european, european}, {pricing.Touch, pricing.DownOut, "", 0, 0},
		{pricing.Touch, pricing.DownIn, "", 7 * bond, 7 * bond}, {pricing.Touch, pricing.DownIn, pricing.PayAtHit, 7, 0},
	} {
		trade := barrierOf(c.product, c.kind, 0, shareVol)
		trade.Level, trade.Rebate, trade.PayAt = 101, 3, c.at
		today, past := pricing.Price(trade), with(trade, func(t *pricing.Trade) { t.Hit = true })
		aged := with(trade, func(t *pricing.Trade) { t.Contract = t.After(0, t.Spot) })
		if !near(today.Price, c.today, 1e-12) || !near(past.Price, c.past, 1e-12) || aged.Price != today.Price || past.Problems != nil {
			t.Errorf("%+v: today %+v, in the past %+v, and aged %+v", c, today, past, aged)
		}
	}
}

func TestTheForwardRunsFromTheSpotDayToDelivery(t *testing.T) {
	const start, delivery, payment = 0.01, 1.02, 1.3
	forward := 100 * math.Exp(0.02*(delivery-start))
	d := math.Log(forward/98)/0.25 + 0.125
	for product, want := range map[pricing.Product]float64{
		pricing.European: forward*distuv.UnitNormal.CDF(d) - 98*distuv.UnitNormal.CDF(d-0.25),
		pricing.Digital:  7 * distuv.UnitNormal.CDF(d-0.25), pricing.Forward: forward - 98,
	} {
		trade := option(product, pricing.Call, 98, 1, shareVol)
		trade.Payout, trade.Settlement = 7, &pricing.Settlement{SpotLag: start, ExpiryLag: delivery - 1, Payment: payment - 1}
		for _, trade.Method = range trade.Methods() {
			if r := priceAll(t, []pricing.Trade{trade}, pricing.Options{SkipGreeks: true})[0]; !near(r.Price, math.Exp(-0.03*payment)*want, r.PriceError+1e-13) {
				t.Errorf("%s: %+v, want %v", product, r, math.Exp(-0.03*payment)*want)
			}
		}
	}
}

// With one lag throughout and flat rates, everything is only paid later.
func TestAConstantLagOnlyDiscounts(t *testing.T) {
	for _, product := range []pricing.Product{pricing.American, pricing.Bermudan, pricing.Asian, pricing.AsianGeometric, pricing.Barrier} {
		trade := option(product, pricing.Put, 110, 1, shareVol)
		trade.Dates.Count, trade.Level, trade.BarrierType, trade.Rebate = 4, 120, pricing.UpOut, 3
		want := pricing.Price(trade)
		got := with(trade, func(t *pricing.Trade) { t.Settlement = &pricing.Settlement{SpotLag: 0.1, ExpiryLag: 0.1} })
		factor := math.Exp(-0.003)
		if !near(got.Price, factor*want.Price, got.PriceError+want.PriceError) || !near(got.Rho, factor*(want.Rho-0.1*want.Price), 0.05) {
			t.Errorf("%s: %+v, and with no lag %+v", product, got, want)
		}
	}
}

func TestGreeksOfEachTermAgreeWithDifferences(t *testing.T) {
	slow(t)
	t.Parallel()
	curve, _ := pricing.NewCurve([]float64{0.3, 0.6, 2}, []float64{0.01, 0.03, 0.02})
	trades := everyCashTerm(0, shareVol)
	for _, product := range []pricing.Product{pricing.European, pricing.Digital, pricing.AssetDigital, pricing.Forward, pricing.Asian, pricing.Barrier} {
		for _, m := range []model.Model{shareVol, model.Bachelier{NormalVol: 30}} {
			trade := barrierOf(product, pricing.DownOut, 0, m)
			trade.RateCurve, trade.Tolerance, trade.Dates.Years = curve, 1e-7, []float64{0.2, 0.5}
			trade.Settlement = &pricing.Settlement{SpotLag: 0.01, ExpiryLag: 0.02, Delivery: 0.2, Payment: 0.4}
			if trade.Validate() == nil {
				trades = append(trades, trade)
			}
		}
	}
	for _, trade := range trades {
		r := pricing.Price(trade)
		at := func(move func(*pricing.Trade, float64), x float64) float64 {
			return with(trade, func(t *pricing.Trade) { move(t, x) }).Price
		}
		slope := func(step float64, move func(*pricing.Trade, float64)) float64 {
			return (at(move, step) - at(move, -step)) / (2 * step)
		}
		spot := func(t *pricing.Trade, x float64) { t.Spot += x }
		for greek, want := range map[string]float64{
			"delta": slope(0.1, spot), "gamma": (at(spot, 0.3) + at(spot, -0.3) - 2*r.Price) / 0.09,
			"vega":  slope(0.001, func(t *pricing.Trade, x float64) { t.Model = model.ShiftVol(t.Model, x) }),
			"theta": slope(0.002, func(t *pricing.Trade, x float64) { t.Contract = t.After(x, t.Spot) }),
			"rho":   slope(0.001, func(t *pricing.Trade, x float64) { t.Rate += x }),
		} {
			if got := greeksOf(r)[greek]; !near(got, want, 2e-3*(math.Abs(want)+greekScale(&trade, greek))) {
				t.Errorf("%s = %v, want %v, of %+v", greek, got, want, trade)
			}
		}
	}
}

func TestBachelierImpliesItsOwnVolAtAnyPrice(t *testing.T) {
	for _, spot := range []float64{-40, -1, 0, 3, 60} {
		trade := option(pricing.European, pricing.Put, -2, 0.5, model.Bachelier{NormalVol: 15})
		trade.Spot, trade.Future = spot, true
		r := pricing.Price(trade)
		if vol, err := pricing.ImpliedVol(trade, r.Price); !near(vol, 15, 1e-8) || r.ImpliedVol != 15 || r.Problems != nil {
			t.Errorf("at %g: %v, %v, %+v", spot, vol, err, r)
		}
	}
}

func TestTermsThatCannotBePricedSayWhatWould(t *testing.T) {
	for want, change := range map[string]func(*pricing.Trade){
		"enter monitoring_dates": func(t *pricing.Trade) { t.Model = deskJumps },
		"above barrier":          func(t *pricing.Trade) { t.BarrierType, t.UpperLevel = pricing.DoubleIn, 80 },
		"known only at expiry":   func(t *pricing.Trade) { t.PayAt = pricing.PayAtHit },
		"model bachelier":        func(t *pricing.Trade) { t.Spot = -1 },
		"it is priced under":     func(t *pricing.Trade) { t.Product, t.Model = pricing.American, model.Bachelier{NormalVol: 1} },
		"settled by spot_lag":    func(t *pricing.Trade) { t.Product, t.Settlement = pricing.American, &pricing.Settlement{Payment: 0.1} },
	} {
		if r := with(barrierOf(pricing.Touch, pricing.DownOut, 0, shareVol), change); r.Priced() || !strings.Contains(r.Problems[0].Message, want) {
			t.Errorf("%+v, want %q", r, want)
		}
	}
}

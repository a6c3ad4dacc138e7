package pricing_test

import (
	"flag"
	"math"
	"slices"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// moves are those of ordinary days, with a wild one in every five.
func (d dice) moves(n int) []pricing.Move {
	moves := make([]pricing.Move, n)
	for k := range moves {
		size := 1.0
		if k%5 == 0 {
			size = 5
		}
		moves[k] = pricing.Move{Spot: size * d.between(-0.03, 0.03), Vol: size * d.between(-0.015, 0.015), Rate: size * d.between(-0.001, 0.001)}
	}
	return moves
}

func revalue(t *testing.T, trades []pricing.Trade, moves [][]pricing.Move) []pricing.Revaluation {
	t.Helper()
	all, err := pricing.Revalue(t.Context(), trades, moves, pricing.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func asProduct(product pricing.Product) twist {
	return func(_ dice, t *pricing.Trade) { t.Product = product }
}

var stressMoves = flag.Int("moved", 4, "number of random trades of each kind in TestRevalueAgreesWithPriceAll")

// docs/risk.md quotes this test. A trade on the grid is held against a tolerance 30 times as tight as its own.
func TestRevalueAgreesWithPriceAll(t *testing.T) {
	const closedForm, onGrid = 1e-13, 2e-5 // of the spot
	lagged := func(_ dice, t *pricing.Trade) {
		t.Settlement = &pricing.Settlement{SpotLag: 0.005, ExpiryLag: 0.01}
	}
	surface := hestonSurface(t, model.Heston{V0: 0.04, MeanReversion: 1.5, LongVar: 0.05, VolOfVol: 0.6, Correlation: -0.7})
	on := func(dynamics pricing.Dynamics) twist {
		return func(_ dice, t *pricing.Trade) { t.Model = pricing.OnSurface{Surface: surface, Dynamics: dynamics} }
	}
	european, quarterly := asProduct(pricing.European), func(_ dice, t *pricing.Trade) { t.Dates.Count = 4 }
	for n, kind := range []struct {
		name    string
		allowed float64
		twists  []twist
	}{
		{"europeans", closedForm, []twist{european}},
		{"on futures", closedForm, []twist{european, func(_ dice, t *pricing.Trade) { t.Future = true }}},
		{"with curves, dividends and lags", closedForm, []twist{withCurves, withEscrow, european, lagged}},
		{"by strike", closedForm, []twist{european, on(pricing.StickyStrike)}},
		{"by moneyness", closedForm, []twist{european, on(pricing.StickyMoneyness)}},
		{"americans by moneyness", onGrid, []twist{withEscrow, on(pricing.StickyMoneyness)}},
		{"stock", closedForm, []twist{asProduct(pricing.Stock)}},
		{"forwards", closedForm, []twist{withEscrow, asProduct(pricing.Forward)}},
		{"europeans on a spot that drops", onGrid, []twist{withDrops, european}},
		{"americans with curves", onGrid, []twist{withCurves}},
		{"americans with escrowed dividends", onGrid, []twist{withEscrow}},
		{"americans on a spot that drops", onGrid, []twist{withDrops}},
		{"americans with two boundaries", onGrid, []twist{withTwoBoundaries}},
		{"bermudans on a spot that drops", onGrid, []twist{withDrops, asProduct(pricing.Bermudan), quarterly}},
	} {
		t.Run(kind.name, func(t *testing.T) {
			d, worst := newDice(uint64(70+n)), 0.0
			for i := range *stressMoves {
				trade, moves := americans(dice.blackScholes, kind.twists...)(d, i), d.moves(5)
				got := revalue(t, []pricing.Trade{trade}, [][]pricing.Move{moves})[0]
				var moved []pricing.Trade
				for _, m := range moves {
					one, _ := trade.Moved(m)
					moved = append(moved, one)
				}
				for k, want := range priceAll(t, moved, pricing.Options{SkipGreeks: true, Tolerance: 3e-7}) {
					off := math.Abs(got.Prices[k]-want.Price) / moved[k].Spot
					if !(off <= kind.allowed) && got.Inexact == 0 {
						t.Errorf("trade %d, %+v: %.9f, but %.9f ± %.2g; %+v", i, moves[k], got.Prices[k], want.Price, want.PriceError, trade)
					}
					worst = max(worst, off)
				}
			}
			t.Logf("the worst is off by %.2g of the spot", worst)
		})
	}
}

func TestAMoveLeavesSomeVol(t *testing.T) {
	heston := model.Heston{V0: 0.01, MeanReversion: 1, LongVar: 0.09, VolOfVol: 0.3}
	for _, m := range []model.Model{model.BlackScholes{Vol: 0.1}, heston} {
		trade := pricing.Trade{Contract: pricing.Contract{Type: pricing.Call, Strike: 100, Years: 1}, Market: pricing.Market{Spot: 100}, Model: m}
		got := revalue(t, []pricing.Trade{trade}, [][]pricing.Move{{{Vol: -0.05}, {Vol: -0.2}, {Spot: -1}}})[0]
		trade.Model = model.ShiftVol(m, pricing.LeastVol-0.1)
		if want := pricing.Price(trade).Price; got.Floored != 1 || !(math.Abs(got.Prices[1]-want) < 1e-9) {
			t.Errorf("%T: %+v, want one at the floor, worth %g", m, got, want)
		}
		if !math.IsNaN(got.Prices[2]) || got.Fault == nil || got.Fault.Field != "spot" {
			t.Errorf("%T: at a spot of 0, %+v", m, got)
		}
	}
}

func TestARevaluationDoesNotDependOnItsCompany(t *testing.T) {
	d := newDice(90)
	draw, moves := americans(dice.blackScholes, withEscrow), d.moves(10)
	trades := []pricing.Trade{draw(d, 0), draw(d, 1)}
	together := revalue(t, trades, [][]pricing.Move{moves, moves})
	alone := revalue(t, trades[1:], [][]pricing.Move{moves[5:]})
	if !slices.Equal(together[1].Prices[5:], alone[0].Prices) {
		t.Errorf("%v together, and %v alone", together[1].Prices[5:], alone[0].Prices)
	}
}

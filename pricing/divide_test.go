package pricing

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"deskpricer/pricing/model"
	"deskpricer/pricing/smile"
)

func puts(n int, product Product, m model.Model, change func(i int, t *Trade)) (trades []Trade) {
	for i := range n {
		t := Trade{Contract: Contract{Product: product, Type: Put, Strike: 100, Years: 1}, Market: Market{Spot: 100, Rate: 0.04}, Model: m}
		change(i, &t)
		trades = append(trades, t)
	}
	return trades
}

func ownExpiry(i int, t *Trade) { t.Years += float64(i) / 1000 }
func ownStrike(i int, t *Trade) { t.Strike += float64(i) / 100 }

var twoFactors = model.Heston{}.Family().Typical()

func TestDivideLeavesWhatIsQuickOrInvalid(t *testing.T) {
	trades := slices.Concat(
		puts(20_000, European, twoFactors, ownExpiry), puts(10, Stock, nil, ownExpiry), puts(100, American, nil, ownExpiry),
		puts(100, American, twoFactors, func(_ int, t *Trade) { t.Years = 0 }), puts(100, American, anyFlatVol, ownExpiry),
	)
	if parts := Divide(trades, nil, Options{}); parts != nil {
		t.Errorf("%d parts", len(parts))
	}
	if parts := Divide(puts(9, European, twoFactors, ownExpiry), nil, Options{Method: MonteCarlo}); len(parts) != 9 {
		t.Errorf("%d parts of 9 simulations", len(parts))
	}
}

func TestDivideCoversEachPriceOnceAndKeepsKinTogether(t *testing.T) {
	chain := puts(20, American, twoFactors, ownStrike)
	trades := slices.Concat(chain, puts(30, American, twoFactors, func(i int, t *Trade) { ownExpiry(i+1, t) }), puts(2000, American, anyFlatVol, ownExpiry))
	history := func(vol float64) [][]Move {
		var days []Move
		for day := range 100 {
			days = append(days, Move{Spot: float64(day) / 1000, Vol: vol * float64(day)})
		}
		return slices.Repeat([][]Move{days}, len(trades))
	}
	for name, c := range map[string]struct {
		moves [][]Move
		isCut bool
	}{"today": {}, "spots": {moves: history(0)}, "vols": {moves: history(1e-4), isCut: true}} {
		reached, isCut := make([]int, len(trades)), false
		for _, p := range Divide(trades, c.moves, Options{}) {
			isCut = isCut || p.From > 0
			for _, i := range p.Trades {
				if reached[i] != p.From {
					t.Fatalf("%s: trade %d goes on from %d, not %d", name, i, p.From, reached[i])
				}
				reached[i] = max(p.To, 1)
			}
			if slices.Contains(p.Trades, 0) && !slices.Contains(p.Trades, len(chain)-1) && c.moves == nil {
				t.Errorf("%s: the chain is split: %v", name, p.Trades)
			}
		}
		if want := slices.Max(reached); slices.Min(reached) != want || (want != 100 && c.moves != nil) || want == 0 || isCut != c.isCut {
			t.Errorf("%s: from %d to %d prices of each are covered; cut: %v", name, slices.Min(reached), want, isCut)
		}
	}
}

func TestBinaryFormsKeepEveryBit(t *testing.T) {
	dividends, _ := NewDividends([]Dividend{{Years: 0.1, Amount: 1.0 / 3}, {Years: 0.7, Proportion: 0.01}})
	steep, _ := NewCurve([]float64{0.3, 0.7}, []float64{5, -5})
	skew, _ := smile.Through([]float64{-0.2, 0, 0.3}, []float64{0.06, 0.04, 0.045})
	slices := []Slice{{Years: 0.5, Level: 100, Smile: skew}, {Years: 1, Level: 101, Smile: skew}}
	plain, _ := NewSurface(Market{Spot: 100, Future: true}, slices)
	full, _ := NewSurface(Market{Spot: 100, Rate: 0.01, Dividend: 0.02, RateCurve: steepCurve(), DividendCurve: steep, Dividends: dividends, DividendModel: SpotDrop}, slices)
	if fields := reflect.TypeFor[Market]().NumField(); fields != 8 {
		t.Errorf("Market has %d fields; see that a Surface's binary form has them all", fields)
	}
	for _, value := range []encoding.BinaryMarshaler{steep, dividends, dividends.nearer(1, 0.3), skew, plain, full} {
		data, err := value.MarshalBinary()
		read := reflect.New(reflect.TypeOf(value).Elem()).Interface().(encoding.BinaryUnmarshaler)
		if readErr := read.UnmarshalBinary(data); err != nil || readErr != nil || !reflect.DeepEqual(read, value) {
			t.Errorf("%T comes back as %v: %v, %v", value, read, err, readErr)
		}
		for _, garbled := range [][]byte{nil, data[:len(data)-1], data[:len(data)-8], fmt.Appendf(nil, "%s\x00", data)} {
			if read.UnmarshalBinary(garbled) == nil {
				t.Errorf("%T is read from %d of its %d bytes", value, len(garbled), len(data))
			}
		}
	}
}

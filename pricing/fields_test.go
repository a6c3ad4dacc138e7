package pricing

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// A Variation changes one field of a Trade, and never what the trade points to.
type Variation struct {
	Change func(*Trade)
	// matters reports whether the change must show in that engine's result.
	matters func(*Trade, *engine) bool
}

func always(*Trade, *engine) bool        { return true }
func ifExpires(t *Trade, _ *engine) bool { return t.Product.Expires() }
func ifStruck(t *Trade, _ *engine) bool  { return t.Product.IsStruck() }
func ifOption(t *Trade, _ *engine) bool  { return t.Product.IsOption() }
func ifDated(t *Trade, _ *engine) bool   { return t.product().dates != "" }
func ifAsian(t *Trade, _ *engine) bool   { return t.isAsian() }
func ifKnocks(t *Trade, _ *engine) bool  { return t.product().knocks }
func ifByHand(t *Trade, e *engine) bool  { return e.method == COS && t.TakesTerms() }

// asksNothing is for a field that says how to price, and not what.
func asksNothing(*Trade, *engine) bool { return false }

func averageWith(change func(*Average)) func(*Trade) {
	return func(t *Trade) {
		var a Average
		if t.Average != nil {
			a = *t.Average
		}
		change(&a)
		t.Average = &a
	}
}

func settlementWith(change func(*Settlement)) func(*Trade) {
	return func(t *Trade) {
		t.Settlement = new(t.Settlement.value())
		change(t.Settlement)
	}
}

func steepCurve() *Curve {
	curve, _ := NewCurve([]float64{0.2, 2}, []float64{0.01, 0.04})
	return curve
}

// Variations has an entry for each field of Trade, by its path.
var Variations = map[string]Variation{
	"Contract.Product": {matters: always, Change: func(t *Trade) {
		names := Products()
		t.Product = names[(slices.Index(names, t.Product)+1)%len(names)]
	}},
	"Contract.Type": {matters: func(t *Trade, e *engine) bool { return ifOption(t, e) && ifStruck(t, e) }, Change: func(t *Trade) {
		t.Type = map[OptionType]OptionType{Call: Put, Put: Call}[t.Type]
	}},
	"Contract.Strike": {matters: ifStruck, Change: func(t *Trade) { t.Strike += t.Spot / 20 }},
	"Contract.Years":  {matters: ifExpires, Change: func(t *Trade) { t.Years *= 1.25 }},
	"Contract.Power": {
		matters: func(t *Trade, _ *engine) bool { return t.terminal().raised },
		Change:  func(t *Trade) { t.Power += 0.01 },
	},
	"Contract.Dates.Count": {
		matters: func(t *Trade, e *engine) bool { return ifDated(t, e) && t.Dates.Count > 0 },
		Change:  func(t *Trade) { t.Dates.Count *= 2 },
	},
	"Contract.Dates.Years": {
		matters: func(t *Trade, e *engine) bool { return ifDated(t, e) && len(t.Dates.Years) > 0 },
		Change: func(t *Trade) {
			t.Dates.Years = slices.Clone(t.Dates.Years)
			if len(t.Dates.Years) > 0 {
				t.Dates.Years[0] /= 2
			}
		},
	},
	"Contract.Average.IncludeSpot": {matters: ifAsian, Change: averageWith(func(a *Average) { a.IncludeSpot = !a.IncludeSpot })},
	"Contract.Average.Weights":     {matters: ifAsian, Change: averageWith(func(a *Average) { a.Weights = []float64{1, 2, 5} })},
	"Contract.Average.PastFixings": {matters: ifAsian, Change: averageWith(func(a *Average) { a.PastFixings++ })},
	"Contract.Average.PastAverage": {matters: ifAsian, Change: averageWith(func(a *Average) { a.PastAverage += 10 })},
	"Contract.Level":               {matters: ifKnocks, Change: func(t *Trade) { t.Level *= 1.05 }},
	"Contract.BarrierType": {matters: ifKnocks, Change: func(t *Trade) {
		t.BarrierType = map[BarrierType]BarrierType{DoubleOut: DoubleIn, DownOut: DownIn, DownIn: UpIn, UpIn: UpOut, UpOut: DownOut}[t.BarrierType]
	}},
	"Contract.Hit":        {matters: ifKnocks, Change: func(t *Trade) { t.Hit = !t.Hit }},
	"Contract.Unpaid":     {matters: asksNothing, Change: func(t *Trade) { t.Hit, t.Unpaid = true, true }},
	"Contract.NeverHit":   {matters: asksNothing, Change: func(t *Trade) { t.NeverHit = !t.NeverHit }},
	"Contract.UpperLevel": {matters: ifKnocks, Change: func(t *Trade) { t.BarrierType, t.UpperLevel = DoubleOut, max(1.05*t.UpperLevel, 1.1*t.Spot) }},
	"Contract.Payout": {
		matters: func(t *Trade, _ *engine) bool { return t.Product == Digital || t.Product == Touch },
		Change:  func(t *Trade) { t.Payout += 2 },
	},
	"Contract.Rebate":               {matters: func(t *Trade, _ *engine) bool { return t.Product == Barrier }, Change: func(t *Trade) { t.Rebate++ }},
	"Contract.PayAt":                {matters: func(t *Trade, _ *engine) bool { return t.Product == Touch }, Change: func(t *Trade) { t.PayAt = PayAtHit }},
	"Contract.Settlement.SpotLag":   {matters: ifExpires, Change: settlementWith(func(s *Settlement) { s.SpotLag += 0.02 })},
	"Contract.Settlement.ExpiryLag": {matters: ifExpires, Change: settlementWith(func(s *Settlement) { s.ExpiryLag += 0.02 })},
	"Contract.Settlement.Delivery":  {matters: ifExpires, Change: settlementWith(func(s *Settlement) { s.Delivery += 0.1 })},
	"Contract.Settlement.Payment":   {matters: ifExpires, Change: settlementWith(func(s *Settlement) { s.Payment += 0.2 })},
	"Market.Spot":                   {matters: always, Change: func(t *Trade) { t.Spot *= 0.97 }},
	"Market.Rate":                   {matters: ifExpires, Change: func(t *Trade) { t.Rate += 0.01 }},
	"Market.Dividend":               {matters: ifExpires, Change: func(t *Trade) { t.Dividend += 0.02 }},
	"Market.RateCurve":              {matters: ifExpires, Change: func(t *Trade) { t.RateCurve = steepCurve() }},
	"Market.DividendCurve":          {matters: ifExpires, Change: func(t *Trade) { t.DividendCurve = steepCurve() }},
	"Market.Future":                 {matters: ifExpires, Change: func(t *Trade) { t.Future = !t.Future }},
	"Market.Dividends": {matters: ifExpires, Change: func(t *Trade) {
		t.Dividends, _ = NewDividends(append(t.Dividends.List(), Dividend{Years: 0.2, Amount: 2}, Dividend{Years: 0.4, Proportion: 0.01}))
	}},
	"Market.DividendModel": {
		matters: func(t *Trade, _ *engine) bool { return t.Product.IsOption() && t.Dividends != nil },
		Change:  func(t *Trade) { t.DividendModel = SpotDrop },
	},
	"Model":     {matters: ifOption, Change: func(t *Trade) { t.Model = model.ShiftVol(t.Model, 0.02) }},
	"Method":    {matters: asksNothing, Change: func(t *Trade) { t.Method = Contour }},
	"Tolerance": {matters: asksNothing, Change: func(t *Trade) { t.Tolerance = max(t.Tolerance/2, 1e-6) }},
	"Terms":     {matters: ifByHand, Change: func(t *Trade) { t.Terms = 8 }},
	"RangeL":    {matters: ifByHand, Change: func(t *Trade) { t.RangeL = 2 }},
}

// fieldsOf lists the paths of a struct's fields, going into those that a caller fills in.
func fieldsOf(kind reflect.Type, prefix string) (paths []string) {
	for field := range kind.Fields() {
		inner := field.Type
		if inner.Kind() == reflect.Pointer || inner.Kind() == reflect.Slice {
			inner = inner.Elem()
		}
		if inner.Kind() == reflect.Struct && slices.ContainsFunc(reflect.VisibleFields(inner), reflect.StructField.IsExported) {
			paths = append(paths, fieldsOf(inner, prefix+field.Name+".")...)
		} else {
			paths = append(paths, prefix+field.Name)
		}
	}
	return paths
}

func TestEveryFieldOfTradeHasAVariation(t *testing.T) {
	fields := fieldsOf(reflect.TypeFor[Trade](), "")
	slices.Sort(fields)
	if varied := slices.Sorted(maps.Keys(Variations)); !slices.Equal(fields, varied) {
		t.Errorf("Trade has %v,\nand Variations %v.\nAdd the new field there, to see if each engine handles or refuses it", fields, varied)
	}
}

// specimens returns a trade of each product and kind of schedule that the engine serves, with
// every term in use, under the first of a few quick models that suits it.
func specimens(e *engine) (trades []Trade) {
	models := []model.Model{
		model.BlackScholes{Vol: 0.3},
		model.Heston{V0: 0.09, MeanReversion: 3, LongVar: 0.09, VolOfVol: 0.2},
		model.MeanRevertingJump{}.Family().Typical(),
		model.Bachelier{NormalVol: 30},
	}
	for _, name := range e.products {
		schedules := []Schedule{{}}
		if name.row().dates != "" {
			schedules = append(schedules, Schedule{Count: 2}, Schedule{Years: []float64{0.3, 0.5}})
		}
		for _, dates := range schedules {
			t := Trade{
				Contract: Contract{
					Product: name, Type: Put, Strike: 105, Years: 0.5, Power: 1.01, Dates: dates,
					Average: &Average{PastFixings: 1, PastAverage: 98}, Level: 80, BarrierType: DownOut,
				},
				Market: Market{Spot: 100, Rate: 0.05, Dividend: 0.01}, Method: e.method, Tolerance: 0.01,
			}
			if name.row().average == floating {
				t.Strike = 0
			}
			if e == floatingEngine {
				t.Average = nil
			}
			if name.row().dates == "fixings" && dates.isEmpty() {
				continue
			}
			for _, t.Model = range models {
				if has[process.Affine](t.Model) {
					t.Dividend = 0 // which that model warns of
				}
				if t.Validate() == nil && engineFor(&t, e.method) == e {
					trades = append(trades, t)
					t.Dividends, _ = NewDividends([]Dividend{{Years: 0.45, Amount: 1}})
					if t.Validate() == nil && engineFor(&t, e.method) == e && e.method != COSQuadrature {
						trades = append(trades, t)
					}
					break
				}
			}
		}
	}
	return trades
}

func keyOf(t *Trade) batchKey {
	var k keyer
	k.next(&Options{}, t)
	return k.key
}

// isSlow is true of the one specimen that takes seconds. Its engine's other products remain.
func isSlow(t *Trade) bool { return t.Method == COSQuadrature && t.Product == American }

// An engine that ignores a field gives the same result whatever it holds. One whose key lacks
// it gives a twin the result of its neighbour.
func TestEachEngineHandlesOrRefusesEachFieldAndKeysOnIt(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	for n, e := range engines {
		bases := specimens(e)
		for _, name := range e.products {
			if !slices.ContainsFunc(bases, func(t Trade) bool { return t.Product == name }) {
				t.Errorf("engine %d, of %s, has no specimen of %s", n, e.method, name)
			}
		}
		for _, base := range bases {
			if isSlow(&base) {
				continue
			}
			plain := lastOf(t, base)
			for field, v := range Variations {
				twin := base
				v.Change(&twin)
				what := fmt.Sprintf("%s of %s by engine %d, of %s", field, base.Product, n, e.method)
				if v.matters(&base, e) && lastOf(t, twin) == plain {
					t.Errorf("%s is ignored: handle it, or make it a feature that the engine does not list", what)
				}
				shares := twin.Validate() == nil && keyOf(&twin) == keyOf(&base)
				if shares && lastOf(t, base, twin) != lastOf(t, twin) {
					t.Errorf("%s is missing from the batch key", what)
				}
			}
		}
	}
}

// lastOf prices the trades as a book, and prints the last result.
func lastOf(t *testing.T, trades ...Trade) string {
	t.Helper()
	results, err := PriceAll(t.Context(), trades, Options{Workers: 1, SkipGreeks: true})
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprint(results[len(trades)-1])
}

func TestTheShortcutForChainsAgreesWithTheKey(t *testing.T) {
	continued := 0
	for _, e := range engines {
		for _, base := range specimens(e) {
			key := keyOf(&base)
			for field, v := range Variations {
				twin := base
				v.Change(&twin)
				if twin.Validate() != nil || !twin.continuesChain(&base, &key) {
					continue
				}
				continued++
				if keyOf(&twin) != key {
					t.Errorf("continuesChain overlooks %s of %s by %s", field, base.Product, e.method)
				}
			}
		}
	}
	if continued == 0 {
		t.Error("the shortcut was never taken")
	}
}

func TestAFeatureThatAnEngineLacksIsPassedOverOrRefusedByName(t *testing.T) {
	trade := specimens(boundaryEngine)[0]
	trade.RateCurve = steepCurve()
	const want = "integral_equation cannot price american under black_scholes with a rate curve; enter auto or one of finite_difference, cos"
	if r := Price(trade); r.Priced() || r.Problems[0].Message != want {
		t.Errorf("asked for by the trade: %+v", r)
	}
	trade.Method = ""
	results, err := PriceAll(t.Context(), []Trade{trade}, Options{Method: IntegralEquation})
	if err != nil || results[0].Method != FiniteDifference {
		t.Errorf("asked for by the options: %+v, %v", results, err)
	}
}

func TestEveryFeatureHasANameAndEveryProductAWholeRow(t *testing.T) {
	for _, e := range engines {
		unnamed := e.handles
		for _, entry := range featureNames {
			unnamed &^= entry.feature
		}
		if unnamed != 0 {
			t.Errorf("%s handles %b, which is not in featureNames", e.method, unnamed)
		}
	}
	for _, p := range products {
		priced := slices.ContainsFunc(engines, func(e *engine) bool { return slices.Contains(e.products, p.name) })
		if p.scale == nil || p.payoff == nil || p.age == nil || (p.dates != "" && p.check == nil) || !priced {
			t.Errorf("%s lacks a scale, a payoff, its ageing, a check of its dates, or an engine", p.name)
		}
	}
}

package farm

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
	"deskpricer/pricing/smile"
)

// fill gives each exported field a value of its own, so that a new one is tested too.
func fill(v reflect.Value, next *float64) {
	*next += 1.0 / 3
	switch v.Kind() {
	case reflect.Float64:
		v.SetFloat(*next)
	case reflect.Int:
		v.SetInt(int64(*next) + 1)
	case reflect.Bool:
		v.SetBool(true)
	case reflect.String:
		v.SetString("text")
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0), next)
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), next)
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				fill(value, next)
			}
		}
	default:
	}
}

func filled[T any]() (value T) {
	fill(reflect.ValueOf(&value).Elem(), new(float64))
	return value
}

func surface(tb testing.TB, knots int) *pricing.Surface {
	tb.Helper()
	var xs, variances []float64
	for i := range knots {
		x := 2*float64(i)/float64(knots) - 1
		xs, variances = append(xs, x), append(variances, 0.04+0.01*x*x)
	}
	skew, err := smile.Through(xs, variances)
	check(tb, err)
	s, err := pricing.NewSurface(pricing.Market{Spot: 100}, []pricing.Slice{{Years: 1, Level: 100, Smile: skew}})
	check(tb, err)
	return s
}

func everyKindOfWork(tb testing.TB) *work {
	tb.Helper()
	trade, onSurface := filled[pricing.Trade](), filled[pricing.OnSurface]()
	trade.RateCurve, _ = pricing.NewCurve([]float64{1, 2}, []float64{0.01, 0.02})
	trade.DividendCurve, _ = pricing.NewCurve([]float64{1}, []float64{0.03})
	trade.Dividends, _ = pricing.NewDividends([]pricing.Dividend{{Years: 0.5, Amount: 1}})
	onSurface.Surface = surface(tb, 5)
	models := []model.Model{nil, onSurface}
	for _, family := range model.Families() {
		m := reflect.New(reflect.TypeOf(family.Typical())).Elem()
		fill(m, new(float64))
		models = append(models, m.Interface().(model.Model))
	}
	w := &work{options: filled[pricing.Options]()}
	w.options.Workers, w.options.Log = 1, nil
	for _, trade.Model = range models {
		w.trades = append(w.trades, trade)
	}
	w.trades = append(w.trades, book(1)...)
	w.moves = slices.Repeat([][]pricing.Move{{filled[pricing.Move](), {}}}, len(w.trades))
	w.moves[1] = w.moves[1][1:]
	return w
}

func TestATaskKeepsEveryField(t *testing.T) {
	want := everyKindOfWork(t)
	data, err := encodeTask(want, "code", answerPrefix+"1")
	check(t, err)
	got, _, err := decodeTask(data, "code")
	check(t, err)
	if !reflect.DeepEqual(got, want) || got.trades[0].RateCurve != got.trades[1].RateCurve {
		t.Errorf("%+v\nwant %+v", got, want)
	}
	if _, _, err := decodeTask(data, "other"); err == nil {
		t.Error("another build has read it")
	}
}

func TestAnAnswerKeepsEveryBit(t *testing.T) {
	want := filled[outcome]()
	want.Revaluations[0].Prices = []float64{math.Copysign(0, -1), math.Inf(-1), math.Float64frombits(0x7ff8000000000001), 5e-324}
	data, err := encoding.Marshal(want)
	check(t, err)
	var got outcome
	check(t, decoding.Unmarshal(data, &got))
	isSame := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	if !reflect.DeepEqual(got.Results, want.Results) || !slices.EqualFunc(got.Revaluations[0].Prices, want.Revaluations[0].Prices, isSame) {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestNoTaskIsOverAMegabyte(t *testing.T) {
	daily := make([]float64, 5000)
	for i := range daily {
		daily[i] = float64(i+1) / 5000
	}
	large, huge := pricing.OnSurface{Surface: surface(t, 12_000)}, pricing.OnSurface{Surface: surface(t, 20_000)}
	for name, change := range map[string]func(*pricing.Trade){
		"a long chain":    func(t *pricing.Trade) { t.Product = pricing.American },
		"long schedules":  func(t *pricing.Trade) { t.Product, t.Dates.Years = pricing.Bermudan, daily },
		"a large surface": func(t *pricing.Trade) { t.Product, t.Model = pricing.American, large },
		"too large a one": func(t *pricing.Trade) { t.Product, t.Model = pricing.American, huge },
	} {
		w := &work{trades: slices.Repeat(book(1), 8000)}
		for i := range w.trades {
			w.trades[i].Method = ""
			change(&w.trades[i])
			if w.trades[i].Dates.Years != nil && i == 100 {
				w.trades = w.trades[:i]
				break
			}
		}
		parts := pricing.Divide(w.trades, nil, w.options)
		for _, p := range parts {
			if data, err := encodeTask(w.only(p), "code", answerPrefix); err != nil || len(data) > 1<<20 {
				t.Fatalf("%s: %d bytes, %v", name, len(data), err)
			}
		}
		if (parts == nil) != (name == "too large a one") {
			t.Errorf("%s: %d parts", name, len(parts))
		}
	}
}

func FuzzTask(f *testing.F) {
	data, err := encodeTask(everyKindOfWork(f), "code", answerPrefix+"1")
	check(f, err)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		w, _, err := decodeTask(data, "code")
		for i := 0; err == nil && i < len(w.trades); i++ {
			if problems := w.trades[i].Validate(); problems != nil && problems[0].Code == "internal_error" {
				t.Error(problems)
			}
		}
	})
}

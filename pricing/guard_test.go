package pricing_test

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"math"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A spiedModel is Kou's, and tells a spy each time that a method asks something of it.
type spiedModel struct {
	model.Kou
	spy *func(method string)
}

func spiedOn(spy func(method string)) spiedModel {
	return spiedModel{Kou: model.Kou{}.Family().Typical().(model.Kou), spy: &spy}
}

func (m spiedModel) Values() []float64 {
	(*m.spy)("Values")
	return m.Kou.Values()
}

func (m spiedModel) AddLogMoments(moments *model.Moments, h model.Horizon) {
	(*m.spy)("AddLogMoments")
	m.Kou.AddLogMoments(moments, h)
}

func (m spiedModel) Simulate(p *model.Path) {
	(*m.spy)("Simulate")
	m.Kou.Simulate(p)
}

func brokenAt(broken string) spiedModel {
	return spiedOn(func(method string) {
		if method == broken {
			panic("broken " + method)
		}
	})
}

type (
	modelWithSlice struct {
		model.BlackScholes
		notes []string
	}
	modelWithAny struct {
		model.Heston
		notes any
	}
)

func TestAPanicFailsOnlyItsOwnTrades(t *testing.T) {
	good := hestonChains(3)
	want := priceAll(t, good, pricing.Options{})
	for name, c := range map[string]struct {
		model        model.Model
		code, logged string
	}{
		"in validation":  {model: brokenAt("Values"), code: "internal_error", logged: "spiedModel.Values"},
		"in pricing":     {model: brokenAt("AddLogMoments"), code: "internal_error", logged: "spiedModel.AddLogMoments"},
		"in the key":     {model: modelWithAny{notes: []string{}}, code: "internal_error", logged: "stack="},
		"a nil pointer":  {model: (*model.Heston)(nil), code: "internal_error", logged: "stack="},
		"not comparable": {model: modelWithSlice{notes: []string{}}, code: "invalid_value"},
	} {
		bad := option(pricing.European, pricing.Call, 100, 1, c.model)
		var log bytes.Buffer
		for _, o := range []pricing.Options{{Workers: 1}, {Workers: 3, CrossCheck: true, Log: slog.New(slog.NewTextHandler(&log, nil))}} {
			for i, r := range priceAll(t, []pricing.Trade{bad, good[0], bad, bad, good[1], good[2]}, o) {
				if k, isGood := map[int]int{1: 0, 4: 1, 5: 2}[i]; isGood && bits(r) != bits(want[k]) {
					t.Errorf("%s: good trade %d gave %+v", name, k, r)
				} else if !isGood && (r.Priced() || !hasProblem(r, c.code) || strings.Contains(r.Problems[0].Message, "goroutine")) {
					t.Errorf("%s: bad trade %d gave %+v", name, i, r)
				}
			}
		}
		if !strings.Contains(log.String(), c.logged) {
			t.Errorf("%s: the log has no %q:\n%s", name, c.logged, &log)
		}
	}
}

func TestAPanicIsAnErrorOfValidateAndConverge(t *testing.T) {
	trade := option(pricing.European, pricing.Call, 100, 1, brokenAt("Values"))
	if problems := trade.Validate(); len(problems) != 1 || problems[0].Code != "internal_error" {
		t.Errorf("Validate: %v", problems)
	}
	calls := 0
	trade.Model = spiedOn(func(string) { calls++ })
	if _, err := pricing.Converge(trade); err != nil {
		t.Fatal(err)
	}
	for _, last := range []int{calls / 100, calls} { // in the reference price, and in the study
		var log bytes.Buffer
		trade.Model = spiedOn(func(string) {
			last--
			if last <= 0 {
				panic("broken")
			}
		})
		_, err := pricing.ConvergeContext(t.Context(), trade, slog.New(slog.NewTextHandler(&log, nil)))
		if !errors.Is(err, pricing.ErrInternal) || !strings.Contains(log.String(), "spiedModel") {
			t.Errorf("Converge: %v, with the log %s", err, &log)
		}
	}
}

func TestInvalidOptionsAreRefused(t *testing.T) {
	for _, o := range []pricing.Options{{Method: "COS"}, {Tolerance: -1e-8}, {Tolerance: math.NaN()}, {Tolerance: 1}, {Tolerance: 1e-20}} {
		if results, err := pricing.PriceAll(t.Context(), hestonChains(1), o); err == nil || results != nil {
			t.Errorf("%+v gave %v", o, results)
		}
	}
	if r := priceAll(t, hestonChains(1), pricing.Options{Workers: math.MaxInt}); !r[0].Priced() {
		t.Errorf("with more workers than trades: %+v", r)
	}
}

func TestCancellingStopsEveryEntryPoint(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if results, err := pricing.PriceAll(ctx, hestonChains(10), pricing.Options{}); results != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("PriceAll: %v, %v", results, err)
	}
	american := option(pricing.American, pricing.Put, 100, 1, nil)
	if vol, err := pricing.ImpliedVolContext(ctx, american, 8, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("ImpliedVolContext: %v, %v", vol, err)
	}
	if _, err := pricing.ConvergeContext(ctx, hestonChains(1)[0], nil); !errors.Is(err, context.Canceled) {
		t.Errorf("ConvergeContext: %v", err)
	}
}

// The model counts the work: once it has cancelled, it should hardly be called again.
func TestCancellingStopsInsideATrade(t *testing.T) {
	for name, c := range map[string]struct {
		product pricing.Product
		method  pricing.Method
		dates   int
		at      string
		call    int64
	}{
		"a contour":         {product: pricing.European, method: pricing.Contour, at: "AddLogMoments", call: 2},
		"paths":             {product: pricing.AsianFloating, dates: 250, at: "Simulate", call: 100},
		"a geometric Asian": {product: pricing.AsianGeometric, dates: 5000, at: "AddLogMoments", call: 100},
		"a long Asian":      {product: pricing.Asian, dates: 5000, at: "AddLogMoments", call: 3},
		"a long barrier":    {product: pricing.Barrier, dates: 5000, at: "AddLogMoments", call: 3},
		"an American":       {product: pricing.American, at: "AddLogMoments", call: 3},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var calls atomic.Int64
		trade := option(c.product, pricing.Put, 100, 1, spiedOn(func(method string) {
			if method == c.at && calls.Add(1) == c.call {
				cancel()
			}
		}))
		trade.Method, trade.Dates.Count = c.method, c.dates
		trade.Level, trade.BarrierType = 80, pricing.DownOut
		var log bytes.Buffer
		results, err := pricing.PriceAll(ctx, []pricing.Trade{trade}, pricing.Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
		if results != nil || !errors.Is(err, context.Canceled) || calls.Load() > c.call+2 || log.Len() > 0 {
			t.Errorf("%s: %v after %d calls; %s", name, err, calls.Load(), &log)
		}
		cancel()
	}
}

// BenchmarkCancelling reports the longest wait for PriceAll to return, when it is cancelled at
// moments through the first second of a slow batch.
func BenchmarkCancelling(b *testing.B) {
	vg := model.VarianceGamma{Vol: 0.12, Nu: 2, Theta: -0.14}
	spikes := model.MeanRevertingJump{}.Family().Typical()
	for name, c := range map[string]struct {
		product        pricing.Product
		model          model.Model
		method         pricing.Method
		dates, strikes int
	}{
		"heston american":   {product: pricing.American, model: deskHeston, strikes: 1},
		"cos_quadrature":    {product: pricing.American, model: deskHeston, method: pricing.COSQuadrature, strikes: 1},
		"heston barrier":    {product: pricing.Barrier, model: deskHeston, dates: 5000, strikes: 1},
		"levy barrier":      {product: pricing.Barrier, model: vg, dates: 5000, strikes: 1},
		"monte_carlo":       {product: pricing.Asian, model: deskHeston, dates: 5000, strikes: 1},
		"asian":             {product: pricing.Asian, model: vg, dates: 5000, strikes: 1},
		"geometric asian":   {product: pricing.AsianGeometric, model: vg, dates: 5000, strikes: 100},
		"commodity asian":   {product: pricing.Asian, model: spikes, dates: 5000, strikes: 100},
		"cos digitals":      {product: pricing.Digital, model: vg, method: pricing.COS, strikes: 4096},
		"gil_pelaez":        {product: pricing.Digital, model: vg, method: pricing.GilPelaez, strikes: 4096},
		"integral_equation": {product: pricing.American, model: model.BlackScholes{Vol: 0.2}, strikes: 4096},
	} {
		var trades []pricing.Trade
		for k := range c.strikes {
			trade := option(c.product, pricing.Put, 100+float64(k)/100, 1, c.model)
			trade.Method, trade.Dates.Count, trade.Tolerance = c.method, c.dates, 1e-12
			trade.Level, trade.BarrierType = 80, pricing.DownOut
			trades = append(trades, trade)
		}
		b.Run(name, func(b *testing.B) {
			var longest time.Duration
			for b.Loop() {
				for _, after := range []time.Duration{30, 200, 1000} {
					ctx, cancel := context.WithTimeout(b.Context(), after*time.Millisecond)
					deadline, _ := ctx.Deadline()
					_, _ = pricing.PriceAll(ctx, trades, pricing.Options{})
					longest = max(longest, time.Since(deadline))
					cancel()
				}
			}
			b.ReportMetric(longest.Seconds()*1e3, "worst-ms")
		})
	}
}

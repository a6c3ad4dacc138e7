package pricing_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

var (
	stressTrades = flag.Int("trades", 400, "number of random trades in TestStress")
	stressSeed   = flag.Uint64("seed", 1, "seed of the random trades")
)

// A dice draws trades from far wider ranges than a desk would see.
type dice struct{ *rand.Rand }

func newDice(stream uint64) dice { return dice{rand.New(rand.NewPCG(*stressSeed, stream))} }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d dice) logBetween(low, high float64) float64 {
	return math.Exp(d.between(math.Log(low), math.Log(high)))
}

// orEdge is x, or now and then one of the edge cases.
func (d dice) orEdge(x float64, edges ...float64) float64 {
	if d.IntN(25) == 0 {
		return edges[d.IntN(len(edges))]
	}
	return x
}

func (d dice) vol() float64 { return d.logBetween(0.01, 1.5) }

func (d dice) heston() model.Heston {
	return model.Heston{
		V0: d.logBetween(1e-4, 1), MeanReversion: d.orEdge(d.logBetween(0.01, 20), 0), LongVar: d.logBetween(1e-4, 1),
		VolOfVol: d.orEdge(d.logBetween(1e-4, 3), 0), Correlation: d.orEdge(d.between(-1, 1), -1, 1),
	}
}

func (d dice) normalJumps() model.NormalJumps {
	return model.NormalJumps{
		Intensity: d.orEdge(d.logBetween(0.01, 20), 0), Mean: d.between(-0.5, 0.3), Vol: d.orEdge(d.logBetween(0.005, 0.6), 0),
	}
}

func (d dice) kouJumps() model.KouJumps {
	return model.KouJumps{
		Intensity: d.orEdge(d.logBetween(0.01, 20), 0), PUp: d.orEdge(d.Float64(), 0, 1), EtaUp: d.logBetween(1.5, 100),
		EtaDown: d.logBetween(1, 100),
	}
}

// model draws a valid model of the i-th family, of the ten with a log moment function.
func (d dice) model(i int) model.Model {
	for {
		alpha := d.logBetween(1.5, 100)
		m := []model.Model{
			model.BlackScholes{Vol: d.vol()},
			model.Merton{Vol: d.vol(), Jumps: d.normalJumps()},
			model.Kou{Vol: d.orEdge(d.vol(), 0), Jumps: d.kouJumps()},
			model.VarianceGamma{Vol: d.vol(), Nu: d.orEdge(d.logBetween(0.005, 2), 0), Theta: d.between(-0.6, 0.3)},
			model.NIG{Alpha: alpha, Beta: alpha * d.between(-0.9, 0.6), Delta: d.logBetween(0.02, 3)},
			model.CGMY{
				C: d.logBetween(0.02, 5), G: d.logBetween(1, 50), M: d.logBetween(1.5, 50), Y: d.orEdge(d.between(-1.5, 1.9), 0, 1),
				Vol: d.vol() * float64(d.IntN(2)),
			},
			d.heston(),
			model.Bates{Heston: d.heston(), Jumps: d.normalJumps()},
			model.HestonKouRate{
				Heston: d.heston(), Jumps: d.kouJumps(), RateReversion: d.logBetween(0.01, 3), LongRate: d.between(0, 0.1),
				RateVol: d.logBetween(1e-3, 0.4),
			},
			model.HestonKouIntensity{
				Heston: d.heston(), Jumps: d.kouJumps(), IntensityReversion: d.logBetween(0.05, 10), LongIntensity: d.logBetween(0.01, 10),
				IntensityVol: d.logBetween(0.01, 4),
			},
		}[i%10]
		if model.Check(m) == nil {
			return m
		}
	}
}

// trade draws a valid European-style trade. Half of the strikes are near the
// forward, where the value is, and half anywhere from 1/100 to 100 forwards.
func (d dice) trade(i int) pricing.Trade {
	for {
		t := pricing.Trade{
			Contract: pricing.Contract{
				Product: []pricing.Product{pricing.European, pricing.European, pricing.Digital, pricing.AssetDigital, pricing.Power}[d.IntN(5)],
				Type:    []pricing.OptionType{pricing.Call, pricing.Put}[d.IntN(2)], Years: d.logBetween(1.0/365, 30),
			},
			Market: pricing.Market{
				Spot: d.orEdge(100, 1e-4, 1e6), Rate: d.between(-0.02, 0.1), Dividend: d.between(0, 0.06), Future: d.IntN(20) == 0,
			},
			Model: d.model(i),
		}
		moneyness := d.logBetween(0.01, 100)
		if d.IntN(2) == 0 {
			moneyness = math.Exp(0.25 * math.Sqrt(t.Years) * d.NormFloat64())
		}
		t.Strike = t.Spot * math.Exp((t.Rate-t.Dividend)*t.Years) * moneyness
		if t.Product == pricing.Power {
			t.Power = d.between(0.3, 2.5)
			t.Strike = math.Pow(t.Strike, t.Power)
		}
		if t.Validate() == nil {
			return t
		}
	}
}

func (d dice) trades(n int) []pricing.Trade {
	trades := make([]pricing.Trade, n)
	for i := range trades {
		trades[i] = d.trade(i)
	}
	return trades
}

// TestStress prices random trades by every Fourier method and the closed form.
func TestStress(t *testing.T) {
	slow(t)
	trades := newDice(1).trades(*stressTrades)
	methods := append([]pricing.Method{pricing.Auto}, fourierMethods...)
	results := make([][]pricing.Result, len(methods))
	for m, method := range methods {
		results[m] = priceAll(t, trades, pricing.Options{Method: method})
		missed, lacking := 0, 0
		for _, r := range results[m] {
			if hasProblem(r, "tolerance_missed") || !r.Priced() {
				missed++
			}
			if hasProblem(r, "greek_missing") {
				lacking++
			}
		}
		t.Logf("%-10s of %d: %d miss the tolerance, %d lack a Greek", method, len(trades), missed, lacking)
		if method == pricing.Auto && 100*missed >= len(trades) {
			t.Errorf("auto misses the tolerance on 1%% or more")
		}
	}
	for i, trade := range trades {
		if !slices.ContainsFunc(results, func(by []pricing.Result) bool { return by[i].Priced() }) {
			t.Logf("every method refuses %+v", trade)
			continue
		}
		for m := range methods {
			for other := range m {
				checkAgreement(t, trade, results[other][i], results[m][i], 2e-4)
			}
		}
	}
}

// checkAgreement wants prices within their estimates, and the Greeks that both
// have within that share of their size plus the trade's scale.
func checkAgreement(t *testing.T, trade pricing.Trade, a, b pricing.Result, within float64) {
	t.Helper()
	if gap := math.Abs(a.Price - b.Price); !(gap <= a.PriceError+b.PriceError) {
		t.Errorf("%s %.14g ± %.2g and %s %.14g ± %.2g differ by %.2g on %+v", a.Method, a.Price, a.PriceError, b.Method, b.Price,
			b.PriceError, gap, trade)
	}
	others := greeksOf(b)
	for greek, x := range greeksOf(a) {
		if math.Abs(x-others[greek]) > within*(math.Abs(x)+greekScale(&trade, greek)) {
			t.Errorf("%s: %s %.8g and %s %.8g differ on %+v", greek, a.Method, x, b.Method, others[greek], trade)
		}
	}
}

func greekScale(t *pricing.Trade, greek string) float64 {
	return t.Scale() / math.Pow(t.Spot, map[string]float64{"delta": 1, "gamma": 2}[greek])
}

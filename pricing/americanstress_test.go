package pricing_test

import (
	"flag"
	"math"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// steppedCurve has forward rates between low and high that jump up to six times within the life. If
// lumpy, some last only a day or two and pay up to 5%, as a dividend entered as a yield does.
func (d dice) steppedCurve(years, low, high float64, lumpy bool) *pricing.Curve {
	var times, rates []float64
	var time, integral float64
	add := func(length, rate float64) {
		time += length
		integral += length * rate
		times, rates = append(times, time), append(rates, integral/time)
	}
	for steps := 2 + d.IntN(5); time < years; {
		add(d.between(0.3, 1.7)*years/float64(steps), d.between(low, high))
		if length := d.between(1, 3) / 365; lumpy && d.IntN(2) == 0 {
			add(length, min(d.between(0.002, 0.05), time)/length)
		}
	}
	curve, err := pricing.NewCurve(times, rates)
	if err != nil {
		panic(err)
	}
	return curve
}

// dividends has up to eight, now and then tomorrow, on the eve of the expiry or on it, or very large.
func (d dice) dividends(years float64) *pricing.Dividends {
	var list []pricing.Dividend
	size := d.logBetween(0.1, 4)
	for range 1 + d.IntN(8) {
		when := d.orEdge(d.orEdge(d.between(0, years), 1.0/365, 2.0/365), years, years-1.0/365)
		dividend := pricing.Dividend{Years: years - math.Floor((years-when)*365+0.01)/365, Amount: d.orEdge(size, 12)}
		if d.IntN(8) == 0 {
			dividend.Amount, dividend.Proportion = 0, dividend.Amount/100
		}
		list = append(list, dividend)
	}
	return dividendsOf(list...)
}

// listedAmerican is a call or a put from 1.5 deviations out of the money to 2.5 in it.
func (d dice) listedAmerican(m model.Model) pricing.Trade {
	t := option(pricing.American, pricing.Put, 0, math.Ceil(d.logBetween(5, 1100))/365, m)
	depth := min(model.Vol(m)*math.Sqrt(t.Years), 0.4) * d.between(-1.5, 2.5)
	t.Rate, t.Dividend = d.between(0, 0.09), max(d.between(-0.03, 0.05), 0)
	if d.IntN(3) == 0 {
		t.Type = pricing.Call
		t.Dividend *= 2
		depth = -depth
	}
	t.Strike = t.Spot * math.Exp(depth)
	return t
}

// A twist makes the market of an American harder.
type twist func(d dice, t *pricing.Trade)

func withCurves(d dice, t *pricing.Trade) {
	t.Rate, t.Dividend = 0, 0
	t.RateCurve = d.steppedCurve(t.Years, -0.02, 0.1, false)
	t.DividendCurve = d.steppedCurve(t.Years, d.between(-0.02, 0.01), 0.06, d.IntN(2) == 0)
}

func withEscrow(d dice, t *pricing.Trade) {
	t.Dividends = d.dividends(t.Years)
	if d.IntN(4) == 0 {
		t.RateCurve = d.steppedCurve(t.Years, -0.01, 0.02, false)
	}
}

func withDrops(d dice, t *pricing.Trade) {
	withEscrow(d, t)
	t.DividendModel = pricing.SpotDrop
}

// withTwoBoundaries has the negative rates under which the option is held again when deep in the money.
func withTwoBoundaries(d dice, t *pricing.Trade) {
	t.Rate = -d.between(0.001, 0.03)
	t.Dividend = t.Rate - d.between(0.002, 0.05)
	if t.Type == pricing.Call {
		t.Rate, t.Dividend = t.Dividend, t.Rate
	}
}

func withAnyTwist(d dice, t *pricing.Trade) {
	[]twist{withCurves, withEscrow, withDrops, withTwoBoundaries}[d.IntN(4)](d, t)
}

func (d dice) blackScholes() model.Model { return model.BlackScholes{Vol: d.logBetween(0.05, 0.9)} }

// listedHeston fails Feller's condition three times in four.
func (d dice) listedHeston() model.Model {
	return model.Heston{
		V0: d.logBetween(0.005, 0.25), MeanReversion: d.logBetween(0.3, 6), LongVar: d.logBetween(0.01, 0.2),
		VolOfVol: d.between(0.1, 1.3), Correlation: d.between(-0.95, 0.3),
	}
}

func (d dice) listedJumps() model.NormalJumps {
	return model.NormalJumps{Intensity: d.logBetween(0.05, 3), Mean: d.between(-0.25, 0.05), Vol: d.between(0.02, 0.25)}
}

func (d dice) listedBates() model.Model {
	return model.Bates{Heston: d.listedHeston().(model.Heston), Jumps: d.listedJumps()}
}

func americans(draw func(dice) model.Model, twists ...twist) func(dice, int) pricing.Trade {
	return func(d dice, _ int) pricing.Trade {
		t := d.listedAmerican(draw(d))
		for _, twist := range twists {
			twist(d, &t)
		}
		return t
	}
}

func byCOS(_ dice, t *pricing.Trade) { t.Method = pricing.COS }

// Each is priced at the default tolerance, and then by the grid or by cos at a far tighter one.
var americanKinds = []estimateKind{
	{name: "black_scholes, curves with steps", share: 0.22, tolerance: 1e-7, draw: americans(dice.blackScholes, withCurves)},
	{name: "black_scholes, escrowed dividends", share: 0.16, tolerance: 1e-7, draw: americans(dice.blackScholes, withEscrow)},
	{name: "black_scholes, spot dividends", share: 0.16, tolerance: 1e-7, draw: americans(dice.blackScholes, withDrops)},
	{name: "black_scholes, two boundaries", share: 0.12, tolerance: 1e-7, draw: americans(dice.blackScholes, withTwoBoundaries)},
	{name: "heston", share: 0.12, tolerance: 7e-7, draw: americans(dice.listedHeston)},
	{name: "heston, with one of those four", share: 0.08, tolerance: 7e-7, draw: americans(dice.listedHeston, withAnyTwist)},
	{name: "bates", share: 0.02, tolerance: 1e-6, draw: americans(dice.listedBates)},
	{name: "cos, curves with steps", share: 0.04, tolerance: 1e-7, draw: americans(dice.blackScholes, withCurves, byCOS)},
	{name: "cos, escrowed dividends", share: 0.04, tolerance: 1e-7, draw: americans(dice.blackScholes, withEscrow, byCOS)},
	{name: "cos, two boundaries", share: 0.04, tolerance: 1e-7, draw: americans(dice.blackScholes, withTwoBoundaries, byCOS)},
}

var stressAmericans = flag.Int("americans", 50, "number of random trades in TestAmericansAreWithinTheirEstimates")

// docs/methods.md and the margins of package pde quote this run.
func TestAmericansAreWithinTheirEstimates(t *testing.T) {
	pace.Long(t)
	stressGrid(t, americanKinds, *stressAmericans)
}

func stressGrid(t *testing.T, kinds []estimateKind, count int) {
	t.Helper()
	slow(t)
	t.Parallel()
	for n, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			d := newDice(uint64(20 + n))
			var loose, tight []pricing.Trade
			for i := range int(math.Round(kind.share * float64(count))) {
				trade := kind.draw(d, i)
				loose = append(loose, trade)
				trade.Method, trade.Tolerance = pricing.FiniteDifference, kind.tolerance
				tight = append(tight, trade)
			}
			o := pricing.Options{SkipGreeks: true}
			reportShares(t, loose, priceAll(t, loose, o), priceAll(t, tight, o))
		})
	}
}

// reportShares fails a price that is further from the tighter one than its own estimate alone.
func reportShares(t *testing.T, trades []pricing.Trade, loose, tight []pricing.Result) {
	t.Helper()
	var worst float64
	var missed int
	for i, r := range loose {
		// One that is never exercised early is priced as a European, more exactly than the tighter run.
		share := math.Abs(r.Price-tight[i].Price) / max(r.PriceError, tight[i].PriceError)
		if !(share <= 1) {
			t.Errorf("trade %d: %.8f ± %.2g by %s, but %.8f ± %.2g; %+v", i, r.Price, r.PriceError, r.Method, tight[i].Price,
				tight[i].PriceError, trades[i])
		}
		worst = max(worst, share)
		if hasProblem(r, "tolerance_missed") {
			missed++
		}
	}
	t.Logf("%d trades: %d miss the tolerance, and the worst error is %.2f of its estimate", len(loose), missed, worst)
}

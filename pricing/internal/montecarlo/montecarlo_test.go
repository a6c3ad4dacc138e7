package montecarlo

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/model"
)

const vol = 0.3

// claimOn has no rate or yield.
func claimOn(spot float64, payoff Payoff, times ...float64) *Claim {
	c := &Claim{Model: model.BlackScholes{Vol: vol}, Times: times, Discount: 1, Payoff: payoff, Control: Asset{}, ControlValue: spot}
	for range times {
		c.LogForwards = append(c.LogForwards, math.Log(spot))
	}
	return c
}

// lastFixingCall is a European call, paid on a path of two dates.
func lastFixingCall(spot, years float64) *Claim {
	return claimOn(spot, &Average{Weights: []float64{0, 1}, Strike: 100, Sign: 1, Option: true}, years-0.99, years)
}

func TestThePriceAndTheGreeksAreBlackScholes(t *testing.T) {
	job := &Job{
		Claim: lastFixingCall(100, 1), SpotStep: 1, Time: Bump{Up: lastFixingCall(100, 0.998), Down: lastFixingCall(100, 1.002), Width: 0.004},
		Target: 0.1, GreekTarget: 0.1, OwnShare: 0.1, Immaterial: 1e-4, Scale: 100, SpotScale: 100, Largest: 100,
	}
	for i, spot := range []float64{98, 99, 101, 102} {
		job.Spots[i] = lastFixingCall(spot, 1)
	}
	e := Price(job)
	const d = vol / 2
	const bumpBias = 1e-5 // relative, of the differences that have no noise
	for measure, want := range map[int]float64{
		Value: 100 * (black.CDF(d) - black.CDF(-d)), Delta: black.CDF(d), Gamma: black.PDF(d) / (100 * vol),
		Theta: -100 * black.PDF(d) * vol / 2,
	} {
		if !(math.Abs(e.Value[measure]-want) <= e.Error[measure]+bumpBias*math.Abs(want)) || e.Error[measure] > 0.01*math.Abs(want) {
			t.Errorf("measure %d is %g ± %.2g, want %g", measure, e.Value[measure], e.Error[measure], want)
		}
	}
	if again := Price(job); again != e {
		t.Errorf("%v, and then %v", e, again)
	}
}

// A pair of paths of the asset averages exp(−σ²/2)·cosh(σZ), whose variance is cosh σ² − 1.
func TestTheErrorIsFourStandardErrorsAndNoMore(t *testing.T) {
	var m mean
	newSampler(1, claimOn(1, &Average{Weights: []float64{1}, Sign: 1}, 1)).run(func(v []float64) { m.add(v[0]) }, func() bool {
		return m.count >= 50*batch
	})
	want := 4 * math.Sqrt((math.Cosh(vol*vol)-1)/m.count)
	if math.Abs(m.plainError()/want-1) > 0.05 || math.Abs(m.value-1) > m.error() || m.error() > want/10 {
		t.Errorf("%g ± %g, and ± %g for independent paths; want 1 ± %g for those", m.value, m.error(), m.plainError(), want)
	}
}

// overTwoDates integrates a payoff over both normals of a path.
func overTwoDates(c *Claim, points int) float64 {
	variances := []float64{vol * vol * c.Times[0], vol * vol * c.Times[1]}
	o := Observed{Mean: []float64{-variances[0] / 2, -variances[1] / 2}, Variance: variances}
	nodes, weights := make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(nodes, weights, -7, 7)
	var sum float64
	for i, x := range nodes {
		for j, y := range nodes {
			o.Noise = []float64{x, y}
			sum += weights[i] * weights[j] * black.PDF(x) * black.PDF(y) * c.value(&o, 0)
		}
	}
	return sum
}

func TestASmoothedAverageHasTheMeanOfThePlainOne(t *testing.T) {
	for name, average := range map[string]Average{
		"fixed":              {Weights: []float64{0.5, 0.5}, Strike: 104},
		"seasoned":           {Weights: []float64{0.2, 0.3}, Fixed: 45, Strike: 90},
		"certain":            {Weights: []float64{0.2, 0.3}, Fixed: 45, Strike: 40},
		"far out":            {Weights: []float64{0.5, 0.5}, Strike: 1e4},
		"paid later":         {Weights: []float64{1, 0}, Strike: 100},
		"floating":           {Weights: []float64{-0.5, 0.5}},
		"floating, seasoned": {Weights: []float64{-0.4, 0.6}, Fixed: -19, Strike: 2},
		"floating, below 0":  {Weights: []float64{-0.5, 0.5}, Strike: -5},
		"geometric":          {Weights: []float64{0.4, 0.4}, Fixed: 0.2 * math.Log(95), Strike: 100, Geometric: true},
	} {
		for _, average.Sign = range []float64{1, -1} {
			average.Option = true
			c := claimOn(100, &average, 0.4, 1)
			c.Control = &Average{Weights: average.Weights, Sign: 1}
			c.ControlValue = 100 * (average.Weights[0] + average.Weights[1])
			if twoRoots := average.Strike < 0; twoRoots != (c.smoothed(0) == c) {
				t.Errorf("%s: only a sum with two roots is to be left as it is", name)
			} else if twoRoots {
				continue
			}
			// The kink leaves the plain sum an error of up to 1e-3.
			if smooth, plain := overTwoDates(c.smoothed(0.3), 60), overTwoDates(c, 400); !(math.Abs(smooth-plain) <= 2e-3) {
				t.Errorf("%s, sign %g: %.6f smoothed, and %.6f plain", name, average.Sign, smooth, plain)
			}
		}
	}
}

func TestABarrierIsWatchedOnlyOnItsDates(t *testing.T) {
	const level, first = 90.0, 0.4
	call := func(spot, years float64) float64 {
		deviation := vol * math.Sqrt(years)
		d := math.Log(spot/100)/deviation + deviation/2
		return spot*black.CDF(d) - 100*black.CDF(d-deviation)
	}
	deviation := vol * math.Sqrt(first)
	out := quad.Fixed(func(z float64) float64 {
		return black.PDF(z) * call(100*math.Exp(deviation*z-deviation*deviation/2), 1-first)
	}, math.Log(level/100)/deviation+deviation/2, 9, 100, nil, 0)
	for in, want := range map[bool]float64{false: out, true: call(100, 1) - out} {
		barrier := &Barrier{Strike: 100, Sign: 1, Lows: []float64{math.Log(level)}, Highs: []float64{math.Inf(1)}, LiveOption: 1}
		if in {
			barrier.Option, barrier.LiveOption = 1, -1
		}
		if got := overTwoDates(claimOn(100, barrier, first, 1), 200); !(math.Abs(got-want) <= 1e-3) {
			t.Errorf("knock-in %v: %.6f, want %.6f", in, got, want)
		}
	}
}

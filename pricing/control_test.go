package pricing

import (
	"flag"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"deskpricer/internal/testkit/pace"
	"deskpricer/pricing/internal/montecarlo"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

var matches = flag.Int("matches", 12, "how many Asians TestAMatchChangesNoPrice prices")

// byRungeKutta integrates Heston's equations back over the steps, and so knows no branch of a logarithm.
func byRungeKutta(m model.Heston, steps, weights []float64, tilt float64, z complex128) complex128 {
	const substeps = 2000
	var a, b complex128
	for j, dt := range slices.Backward(steps) {
		u, h := complex(tilt, 0)+complex(weights[j], 0)*z, complex(dt/substeps, 0)
		xi := complex(m.VolOfVol, 0)
		slope := func(b complex128) complex128 {
			return u*(u-1)/2 - (complex(m.MeanReversion, 0)-complex(m.Correlation, 0)*xi*u)*b + xi*xi*b*b/2
		}
		for range substeps {
			k1 := slope(b)
			k2 := slope(b + h/2*k1)
			k3 := slope(b + h/2*k2)
			a += h * (b + h/6*(k1+k2+k3))
			b += h / 6 * (k1 + 2*k2 + 2*k3 + slope(b+h*k3))
		}
	}
	return complex(m.MeanReversion*m.LongVar, 0)*a + complex(m.V0, 0)*b
}

func TestTheLawOfAHestonSumSolvesItsEquations(t *testing.T) {
	dice := rand.New(rand.NewPCG(7, 8))
	for i := range 80 {
		m := model.Heston{V0: 0.04, MeanReversion: 4 * dice.Float64() * dice.Float64(), LongVar: 0.05, VolOfVol: 2 * dice.Float64(), Correlation: 0.99 * math.Sin(7*dice.Float64())}
		law := &summedLaw{geometricLaw: geometricLaw{levy: model.BlackScholes{}, tilt: float64(i % 2)}, model: m}
		for tail := 1.0; tail > 0.1; tail *= dice.Float64() {
			law.steps, law.weights = append(law.steps, 3*dice.Float64()*dice.Float64()), append(law.weights, tail-law.tilt)
		}
		var got process.Moments
		got.Resize(6)
		copy(got.Z, []complex128{1, 0.5, 0.3i, 3i, 20i, 90i})
		got.Evaluate(law, process.Horizon{})
		for k, z := range got.Z {
			if want := byRungeKutta(m, law.steps, law.weights, law.tilt, z); !(cmplx.Abs(got.Log[k]-want) <= 1e-6*(1+cmplx.Abs(want))) {
				t.Errorf("%+v over %v at %v: %v, want %v", m, law.steps, z, got.Log[k], want)
			}
		}
	}
}

func randomAsianWithAMatch(dice *rand.Rand) Trade {
	between := func(low, high float64) float64 { return low + (high-low)*dice.Float64() }
	heston := model.Heston{V0: between(0.01, 0.2), MeanReversion: between(0.3, 4), LongVar: between(0.02, 0.1), VolOfVol: between(0.2, 1.2), Correlation: between(-0.9, 0.6)}
	t := Trade{
		Contract: Contract{Product: AsianFloating, Type: []OptionType{Call, Put}[dice.IntN(2)], Years: between(0.1, 2), Strike: max(between(-10, 15), 0)},
		Market:   Market{Spot: 100, Rate: between(-0.01, 0.1), Dividend: between(0, 0.06)},
		Model:    []model.Model{heston, heston, model.Bates{}.Family().Typical(), model.Kou{}.Family().Typical(), model.BlackScholes{Vol: between(0.1, 0.6)}}[dice.IntN(5)],
	}
	count, last := 2+dice.IntN(6), t.Years*min(between(0.6, 1.4), 1)
	for k := range count {
		t.Dates.Years = append(t.Dates.Years, last*float64(k+1)/float64(count))
	}
	t.Average = []*Average{nil, {IncludeSpot: true}, {PastFixings: 1 + dice.IntN(20), PastAverage: between(80, 120)}}[dice.IntN(3)]
	if has[process.StochasticVariance](t.Model) && dice.IntN(4) == 0 {
		t.Product, t.Strike = Asian, between(90, 115)
	}
	return t
}

// A match's value comes from a transform, and what is set against it from the paths. Any slip between them is a bias.
func TestAMatchChangesNoPrice(t *testing.T) {
	pace.Long(t)
	t.Parallel()
	dice := rand.New(rand.NewPCG(9, 10))
	count, worst := 0, 0.0
	for range *matches {
		trade := randomAsianWithAMatch(dice)
		c := new(workspace).claim(&trade)
		if _, hasMatch := c.Control.(*montecarlo.Match); !hasMatch {
			continue
		}
		count++
		price := func(c *montecarlo.Claim, target float64) (value, err float64) {
			e := montecarlo.Price(&montecarlo.Job{Claim: c, Target: target, Scale: 100, Largest: 100, OwnShare: ownShare, Immaterial: immaterial})
			return e.Value[montecarlo.Value], e.Error[montecarlo.Value]
		}
		got, gotError := price(c, 0.1)
		c.Control, c.ControlValue = montecarlo.Asset{}, c.Discount*math.Exp(c.LogForwards[len(c.Times)-1])
		want, wantError := price(c, 0.02)
		share := math.Abs(got-want) / (gotError + wantError)
		if worst = max(worst, share); !(share <= 1) {
			t.Errorf("%.4f ± %.4f, and without the match %.4f ± %.4f, on %+v", got, gotError, want, wantError, trade)
		}
	}
	t.Logf("%d have a match; the worst gap is %.2f of the estimates", count, worst)
	if count < *matches*2/3 {
		t.Errorf("only %d of %d have a match", count, *matches)
	}
}

package recursion

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"deskpricer/internal/parallel"
	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
	"deskpricer/pricing/internal/variance"
	"deskpricer/pricing/model"
)

const vol, rate, target = 0.2, 0.06, 1e-6

// unitPut is a one-year put with even dates, or an American if there are none. No lane is bumped.
func unitPut(m process.Process, count int) *Problem {
	p := &Problem{
		Law: &fourier.Law{}, Model: m, Bumped: m, Bumps: fourier.Bumps{1, 1, 1, 1}, American: count == 0,
		Target: fourier.Target{Price: target, Greek: 1e-4},
	}
	p.Law.Set(m, process.Horizon{Years: 1})
	p.Steps = func(n int) []Step {
		if count > 0 {
			n = count
		}
		all := func(x float64) simd.Quad { return simd.Quad{x, x, x, x} }
		steps := make([]Step, n)
		for i := range steps {
			dt := 1 / float64(n)
			steps[i] = Step{Years: all(dt), LogDiscount: all(-rate * dt), LogGrowth: all(rate * dt), Watched: true}
		}
		return steps
	}
	return p
}

func priceAt(p *Problem, x float64) fourier.Estimate {
	out := make([]fourier.Estimate, 1)
	Price(p, []float64{x}, out)
	return out[0]
}

// halfYearBefore is the discounted mean of f over the log price half a year on, between two ends.
func halfYearBefore(x, from, to float64, f func(float64) float64) float64 {
	deviation := vol * math.Sqrt(0.5)
	center := x + (rate-vol*vol/2)/2
	return math.Exp(-rate/2) * quad.Fixed(func(y float64) float64 {
		return f(y) * black.PDF((y-center)/deviation) / deviation
	}, from, to, 120, nil, 0)
}

func payoff(x float64) float64 { return -math.Expm1(x) }

func checkValue(t *testing.T, name string, e fourier.Estimate, want, within float64) {
	t.Helper()
	if err := e.Error[fourier.Value]; !(math.Abs(e.Value[fourier.Value]-want) <= err+within) || err > target {
		t.Errorf("%s: %.10f ± %.1g, want %.10f and an error under %g", name, e.Value[fourier.Value], err, want, target)
	}
}

func TestTwoDatesMatchQuadrature(t *testing.T) {
	const far, level = 3, -0.15
	held := func(y float64) float64 { return halfYearBefore(y, -far, 0, payoff) }
	boundary, above := -1.0, 0.0
	for range 50 {
		if middle := (boundary + above) / 2; payoff(middle) > held(middle) {
			boundary = middle
		} else {
			above = middle
		}
	}
	for _, x := range []float64{-0.3, -0.1, 0, 0.25} {
		bermudan := halfYearBefore(x, -far, boundary, payoff) + halfYearBefore(x, boundary, far, held)
		checkValue(t, "Bermudan", priceAt(unitPut(model.BlackScholes{Vol: vol}, 2), x), bermudan, 1e-12)

		knockOut := halfYearBefore(x, level, far, func(y float64) float64 { return halfYearBefore(y, level, 0, payoff) })
		p := unitPut(model.BlackScholes{Vol: vol}, 2)
		p.Alive = &[2]float64{level, math.Inf(1)}
		checkValue(t, "knock-out", priceAt(p, x), knockOut, 1e-12)
	}
}

// The put of Longstaff and Schwartz (2001), at 36 with a strike of 40. Their 4.478 is for 50 dates; as an
// American it is worth 4.486674, by QuantLib's QdFpAmericanEngine.
func TestAnAmericanIsTheLimitOfBermudans(t *testing.T) {
	checkValue(t, "American", priceAt(unitPut(model.BlackScholes{Vol: vol}, 0), math.Log(36.0/40)), 4.4867/40, 0.00005/40)
}

func TestHestonWithAStillVarianceIsBlackScholes(t *testing.T) {
	want := priceAt(unitPut(model.BlackScholes{Vol: vol}, 4), -0.05)
	p := unitPut(model.Heston{V0: vol * vol, LongVar: vol * vol, MeanReversion: 2, VolOfVol: 1e-4}, 4)
	p.Kernel = variance.Collocation
	checkValue(t, "Heston", priceAt(p, -0.05), want.Value[fourier.Value], want.Error[fourier.Value])
}

func TestASpotGetsTheSameBitsInAnyCompany(t *testing.T) {
	spots := []float64{0.5, -0.02, 0.01, -0.6, 0}
	together := make([]fourier.Estimate, len(spots))
	Price(unitPut(model.BlackScholes{Vol: vol}, 12), spots, together)
	for i, x := range spots {
		if alone := priceAt(unitPut(model.BlackScholes{Vol: vol}, 12), x); alone != together[i] {
			t.Errorf("at %g: %v alone, and %v in company", x, alone, together[i])
		}
	}
}

// The signal comes when the first recursion is about to begin, so none may finish.
func TestARecursionStopsAtItsNextStep(t *testing.T) {
	stop := make(chan struct{})
	p := unitPut(model.BlackScholes{Vol: vol}, 5000)
	p.Law.Halt = stop
	steps, calls := p.Steps, 0
	p.Steps = func(n int) []Step {
		calls++
		if calls == 2 {
			close(stop)
		}
		return steps(n)
	}
	if failure := parallel.Try(func() { priceAt(p, 0) }); failure == nil || failure.Value != (halt.Halted{}) || calls != 2 {
		t.Errorf("%v, after asking for the steps %d times", failure, calls)
	}
}

package smile_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"deskpricer/pricing/smile"
)

func spread(n int, from, to float64) []float64 { return floats.Span(make([]float64, n), from, to) }

func TestMarksAreMetWithAContinuousSlopeAndNoOvershoot(t *testing.T) {
	for name, marks := range map[string][]float64{
		"a skew": {9, 6, 4, 3, 2.8}, "a step": {4, 4, 4, 9, 9, 9}, "a spike": {4, 4, 9, 4, 4}, "a dip": {4, 4, 1, 4, 4},
		"a corner": {7, 5, 3, 3.5, 4}, "three": {9, 4, 3.9}, "two": {4, 3},
	} {
		xs := spread(len(marks), -0.2, 0.3)
		floats.Scale(0.01, marks)
		s, err := smile.Through(xs, marks)
		if err != nil {
			t.Fatal(err)
		}
		for i, x := range xs {
			if got := s.At(x)[0]; math.Abs(got-marks[i]) > 1e-15 {
				t.Errorf("%s: mark %d is %g, want %g", name, i, got, marks[i])
			}
			if left, right := s.At(x - 1e-9)[1], s.At(x + 1e-9)[1]; math.Abs(left-right) > 1e-6 {
				t.Errorf("%s: the slope jumps from %g to %g at mark %d", name, left, right, i)
			}
			for _, between := range spread(20, x, xs[min(i+1, len(xs)-1)]) {
				ends := marks[i:min(i+2, len(xs))]
				if w := s.At(between)[0]; w < slices.Min(ends)-1e-15 || w > slices.Max(ends)+1e-15 {
					t.Errorf("%s: %g at %g is outside %v", name, w, between, ends)
				}
			}
		}
		for _, far := range []float64{-50, 50} {
			if p := s.At(far); !(p[0] > 0 && math.Abs(p[1]) < 2) {
				t.Errorf("%s: the wing is %v at %g", name, p, far)
			}
		}
	}
}

func TestTheBottomOfASmileMayLieBetweenTwoMarks(t *testing.T) {
	parabola := func(x float64) float64 { return 0.04 + (x-0.04)*(x-0.04) }
	xs, marks := spread(5, -0.2, 0.2), make([]float64, 5)
	for i, x := range xs {
		marks[i] = parabola(x)
	}
	s, _ := smile.Through(xs, marks)
	if got := s.At(0.04)[0]; math.Abs(got-0.04) > 1e-12 {
		t.Errorf("the bottom is %g, want 0.04", got)
	}
}

// twoOutcomes is an even chance of two lognormals, as before a ruling. It returns the price and the density.
func twoOutcomes(x, gap, deviation float64) (price, density float64) {
	for _, forward := range []float64{1 - gap, 1 + gap} {
		d := (math.Log(forward)-x)/deviation - deviation/2
		price += (forward*distuv.UnitNormal.CDF(d+deviation) - math.Exp(x)*distuv.UnitNormal.CDF(d)) / 2
		density += distuv.UnitNormal.Prob(d) / deviation / 2
	}
	return price - max(1-math.Exp(x), 0), density
}

func quotesOf(gap, deviation float64) (quotes []smile.Quote) {
	for _, x := range spread(41, -gap-2.5*deviation, gap+2.5*deviation) {
		price, _ := twoOutcomes(x, gap, deviation)
		quotes = append(quotes, smile.Quote{X: x, Bid: 0.995*price - 2e-4*deviation, Ask: 1.005*price + 2e-4*deviation})
	}
	return quotes
}

func TestAFitFindsTheDistributionOfItsQuotes(t *testing.T) {
	for name, c := range map[string]struct{ gap, deviation float64 }{"one hump": {0, 0.1}, "two": {0.12, 0.07}, "wide": {0, 1}, "a day": {0, 0.01}} {
		quotes := quotesOf(c.gap, c.deviation)
		s, err := smile.Fit(quotes, smile.Neighbours{})
		if err != nil {
			t.Fatal(name, err)
		}
		for _, q := range quotes {
			p := s.At(q.X)
			if price := smile.Price(q.X, p[0]); price < q.Bid || price > q.Ask {
				t.Errorf("%s: %g is outside %+v", name, price, q)
			}
			if _, want := twoOutcomes(q.X, c.gap, c.deviation); math.Abs(p.Density(q.X)-want) > 0.03/c.deviation {
				t.Errorf("%s: the density at %g is %g, want %g", name, q.X, p.Density(q.X), want)
			}
		}
	}
}

func TestAFitStaysAboveTheEarlierExpiryIfItsSpreadsAllow(t *testing.T) {
	earlier, _ := smile.Through([]float64{0}, []float64{0.1001 * 0.1001})
	s, err := smile.Fit(quotesOf(0, 0.1), smile.Neighbours{Earlier: earlier})
	if err != nil {
		t.Fatal(err)
	}
	for _, x := range spread(200, -0.25, 0.25) {
		if s.At(x)[0] < earlier.At(x)[0] {
			t.Errorf("the variance falls to %g at %g", s.At(x)[0], x)
		}
	}
}

func TestStaleFindsAQuoteThatIsTooHighAndOneTooLow(t *testing.T) {
	quotes := quotesOf(0, 0.1)
	if stale := smile.Stale(quotes); stale != nil {
		t.Errorf("sound quotes are stale: %v", stale)
	}
	for i, factor := range map[int]float64{12: 1.3, 25: 0.6} {
		quotes[i].Bid *= factor
		quotes[i].Ask *= factor
	}
	if stale := slices.Sorted(slices.Values(smile.Stale(quotes))); !slices.Equal(stale, []int{12, 25}) {
		t.Errorf("the stale quotes are %v, want 12 and 25", stale)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	if _, err := smile.Through([]float64{0, 0}, []float64{1, 1}); err == nil {
		t.Error("two marks at one strike were taken")
	}
	if _, err := smile.Fit([]smile.Quote{{Bid: 0.2, Ask: 0.1}}, smile.Neighbours{}); err == nil {
		t.Error("a crossed quote was taken")
	}
}

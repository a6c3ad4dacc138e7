package smile

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
)

// Through returns the smile through total variances above 0 at rising x. It is a cubic spline whose slopes are
// limited so that it stays between each two neighbours (Hyman 1983). Only the bottom of a convex smile
// may lie between two marks, and so a little under both.
func Through(xs, variances []float64) (*Smile, error) {
	if len(xs) == 0 || len(xs) != len(variances) {
		return nil, errors.New("a smile needs at least one strike, and a variance for each")
	}
	for i, x := range xs {
		if !(math.Abs(x) < 1e3) || (i > 0 && x <= xs[i-1]) || !(variances[i] > 0 && variances[i] < 1e6) {
			return nil, errors.New("a smile needs rising strikes, and variances above 0")
		}
	}
	last := len(xs) - 1
	s := &Smile{knots: slices.Clone(xs), pieces: make([][6]float64, len(xs)), low: xs[0], high: xs[last]}
	secants := make([]float64, last)
	for i := range secants {
		secants[i] = (variances[i+1] - variances[i]) / (xs[i+1] - xs[i])
	}
	slopes := splineSlopes(xs, variances, secants)
	limitSlopes(slopes, secants, bottomOf(xs, variances, secants))
	for i, secant := range secants {
		h := xs[i+1] - xs[i]
		s.pieces[i] = [6]float64{variances[i], slopes[i], (3*secant - 2*slopes[i] - slopes[i+1]) / h, (slopes[i] + slopes[i+1] - 2*secant) / (h * h)}
	}
	s.pieces[last] = [6]float64{variances[last], slopes[last]}
	return s, nil
}

// splineSlopes are those of the spline whose two pieces at each end are one cubic, or else of the parabola
// or the line through all the marks.
func splineSlopes(xs, variances, secants []float64) []float64 {
	const mostMarks = 200 // the spline's equations are solved as a dense matrix
	slopes := make([]float64, len(xs))
	var spline interp.NotAKnotCubic
	isSpline := len(xs) > 3 && len(xs) <= mostMarks && spline.Fit(xs, variances) == nil
	for i, x := range xs {
		switch {
		case isSpline:
			slopes[i] = spline.PredictDerivative(x)
		case len(xs) == 2:
			slopes[i] = secants[0]
		case len(xs) > 2:
			k := min(max(i-1, 0), len(xs)-3)
			slopes[i] = secants[k] + bend(xs, secants, k+1)*(2*x-xs[k]-xs[k+1])
		}
	}
	return slopes
}

// bend is the second divided difference about an inner mark.
func bend(xs, secants []float64, i int) float64 {
	return (secants[i] - secants[i-1]) / (xs[i+1] - xs[i-1])
}

// bottomOf returns the marks on either side of the lowest point, if the smile is convex round them.
func bottomOf(xs, variances, secants []float64) []int {
	const flattest = 0.05 // beside the bend at the bottom; less makes that a corner
	last, lowest := len(xs)-1, slices.Index(variances, slices.Min(variances))
	if lowest == 0 || lowest == last {
		return nil
	}
	for i := max(lowest-1, 1); i <= min(lowest+1, last-1); i++ {
		if bend(xs, secants, i) <= flattest*bend(xs, secants, lowest) {
			return nil
		}
	}
	if secants[lowest] < -secants[lowest-1] {
		return []int{lowest, lowest + 1}
	}
	return []int{lowest - 1, lowest}
}

func limitSlopes(slopes, secants []float64, bottom []int) {
	for i := 0; i < len(slopes) && len(secants) > 0; i++ {
		before, after := secants[max(i-1, 0)], secants[min(i, len(secants)-1)]
		var low, high float64
		switch {
		case slices.Contains(bottom, i) && before < after:
			low, high = before, after
		case before > 0 && after > 0:
			high = 3 * min(before, after)
		case before < 0 && after < 0:
			low = 3 * max(before, after)
		}
		slopes[i] = min(max(slopes[i], low), high)
	}
}

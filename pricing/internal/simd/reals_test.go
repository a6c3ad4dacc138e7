package simd

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestNormalAndRealExpAgreeWithGonum(t *testing.T) {
	x := []float64{0, math.Inf(-1), -1e9, 600}
	for i := range 40_000 {
		x = append(x, 50*math.Pow(float64(i)/20_000-1, 3))
	}
	pdf, cdf, exp := make([]float64, len(x)), make([]float64, len(x)), slices.Clone(x)
	Normal(pdf, cdf, x)
	RealExp(exp)
	for i, at := range x {
		within := 2e-15 * (1 + min(at*at, 1e3)/4) // the rounding of x² counts in both
		for _, c := range [][3]float64{{pdf[i], distuv.UnitNormal.Prob(at), within}, {cdf[i], distuv.UnitNormal.CDF(at), within}, {exp[i], math.Exp(at), 1e-15}} {
			if !(math.Abs(c[0]-c[1]) <= c[2]*c[1]+1e-130) {
				t.Fatalf("at %v: %v, want %v", at, c[0], c[1])
			}
		}
	}
}

func TestCombine(t *testing.T) {
	dst := make([]float64, 8)
	Combine(dst, []float64{1, 2, 3, 4, 5, 6, 7, 8, 1, 0, 1, 0, 1, 0, 1, 9}, []float64{10, -1})
	if !slices.Equal(dst, []float64{9, 20, 29, 40, 49, 60, 69, 71}) {
		t.Error(dst)
	}
}

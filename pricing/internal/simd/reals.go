package simd

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// These take slices whose length is a multiple of Lanes. A result below exp(−300) may
// come as 0.

// RealExp replaces each x below 700 by exp(x).
func RealExp(x []float64) {
	if vector && len(x) > 0 {
		realExpAVX2(&x[0], len(x)/Lanes)
		return
	}
	for i := range x {
		x[i] = math.Exp(x[i])
	}
}

// Normal sets pdf and cdf to the standard normal density and distribution at each x.
func Normal(pdf, cdf, x []float64) {
	if pdf, cdf = pdf[:len(x)], cdf[:len(x)]; vector && len(x) > 0 {
		normalAVX2(&pdf[0], &cdf[0], &x[0], len(x)/Lanes)
		return
	}
	for i, at := range x {
		pdf[i], cdf[i] = math.Exp(-at*at/2)/(math.Sqrt2*math.SqrtPi), math.Erfc(-at/math.Sqrt2)/2
	}
}

// Combine sets dst to Σ weights[j]·(row j of matrix), whose rows are as long as dst.
func Combine(dst, matrix, weights []float64) {
	if matrix = matrix[:len(weights)*len(dst)]; vector && len(matrix) > 0 {
		combineAVX2(&dst[0], &matrix[0], &weights[0], len(dst)/Lanes, len(weights))
		return
	}
	clear(dst)
	for j, weight := range weights {
		floats.AddScaled(dst, weight, matrix[j*len(dst):][:len(dst)])
	}
}

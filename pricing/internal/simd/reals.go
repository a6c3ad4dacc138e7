package simd

import (
	"math"
	"unsafe"
)

// These take slices whose length is a multiple of Lanes. A result below exp(−300) may
// come as 0.

// InLanes rounds a length up to a multiple of Lanes.
func InLanes(n int) int { return (n + Lanes - 1) & -Lanes }

// widths shares n values between the two kernels, which give the same bits: so many wide vectors,
// and so many narrow ones from that index on.
func widths(n int) (wideVectors, from, narrowVectors int) {
	if wide {
		wideVectors = n / wideLanes
	}
	from = wideVectors * wideLanes
	return wideVectors, from, (n - from) / Lanes
}

// RealExp replaces each x below 700 by exp(x).
func RealExp(x []float64) {
	if !vector {
		for i := range x {
			x[i] = math.Exp(x[i])
		}
		return
	}
	many, at, few := widths(len(x))
	if many > 0 {
		realExpAVX512(&x[0], many)
	}
	if few > 0 {
		realExpAVX2(&x[at], few)
	}
}

// RealLog sets dst to the logarithm of each x. The slices must not overlap.
func RealLog(dst, x []float64) {
	dst = dst[:len(x)]
	many, at, few := widths(len(x))
	if vector && many > 0 {
		realLogAVX512(&dst[0], &x[0], many)
	}
	if vector && few > 0 {
		realLogAVX2(&dst[at], &x[at], few)
	}
	for i, log := range dst {
		if !vector || math.IsNaN(log) {
			dst[i] = math.Log(x[i])
		}
	}
}

// RealRoot replaces each x by its square root, and one below 0 by 0.
func RealRoot(x []float64) {
	if !vector {
		for i := range x {
			x[i] = math.Sqrt(max(x[i], 0))
		}
		return
	}
	many, at, few := widths(len(x))
	if many > 0 {
		realRootAVX512(&x[0], many)
	}
	if few > 0 {
		realRootAVX2(&x[at], few)
	}
}

// Normal sets pdf and cdf to the standard normal density and distribution at each x.
func Normal(pdf, cdf, x []float64) {
	pdf, cdf = pdf[:len(x)], cdf[:len(x)]
	if !vector {
		for i, at := range x {
			pdf[i], cdf[i] = math.Exp(-at*at/2)/(math.Sqrt2*math.SqrtPi), math.Erfc(-at/math.Sqrt2)/2
		}
		return
	}
	many, at, few := widths(len(x))
	if many > 0 {
		normalAVX512(&pdf[0], &cdf[0], &x[0], many)
	}
	if few > 0 {
		normalAVX2(&pdf[at], &cdf[at], &x[at], few)
	}
}

// Combine sets dst to Σ weights[j]·(row j of matrix), whose rows are as long as dst.
func Combine(dst, matrix, weights []float64) {
	matrix = matrix[:len(weights)*len(dst)]
	if !vector || len(matrix) == 0 {
		clear(dst)
		for j, weight := range weights {
			for i, x := range matrix[j*len(dst):][:len(dst)] {
				dst[i] += weight * x
			}
		}
		return
	}
	many, at, few := widths(len(dst))
	if many > 0 {
		combineAVX512(&dst[0], &matrix[0], &weights[0], many, len(weights), len(dst))
	}
	if few > 0 {
		combineAVX2(&dst[at], &matrix[at], &weights[0], few, len(weights), len(dst))
	}
}

// AddBoth adds a·x + b·y to dst, which may have any length.
func AddBoth(dst []complex128, a float64, x []complex128, b float64, y []complex128) {
	to, first, second := parts(dst), parts(x[:len(dst)]), parts(y[:len(dst)])
	if !vector {
		for i := range to {
			to[i] += a*first[i] + b*second[i]
		}
		return
	}
	many, at, few := widths(len(to))
	if many > 0 {
		addBothAVX512(&to[0], &first[0], &second[0], a, b, many)
	}
	if few > 0 {
		addBothAVX2(&to[at], &first[at], &second[at], a, b, few)
	}
	for i := at + few*Lanes; i < len(to); i++ {
		to[i] += math.FMA(a, first[i], b*second[i])
	}
}

// parts sees complex numbers as twice as many real ones.
func parts(z []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(z))), 2*len(z))
}

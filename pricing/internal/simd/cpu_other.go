//go:build !amd64

package simd

const vector, wide = false, false

// The kernels are never called here, as vector is false.

func trigSumsAVX2(*float64, *[Series]complex128, int, *float64)   {}
func trigSumsAVX512(*float64, *[Series]complex128, int, *float64) {}

func axpyAVX2(dst, src, a *[2][4]float64, n int)                                    {}
func dotAVX2(sum, h *[2][4]float64, v *[4]float64, n int)                           {}
func multiplyAVX2(dst, src *[2][4]float64, n int)                                   {}
func splitAVX2(data *[2][4]float64, twiddles *complex128, blocks, half int)         {}
func joinAVX2(data *[2][4]float64, twiddles *complex128, blocks, half int)          {}
func splitTwiceAVX2(data *[2][4]float64, twiddles *complex128, blocks, quarter int) {}
func joinTwiceAVX2(data *[2][4]float64, twiddles *complex128, blocks, quarter int)  {}
func maskAVX2(dst *[2][4]float64, weights *float64, n int)                          {}
func interleaveAVX2(rising, falling, a, b *[2][4]float64, n int)                    {}
func blockAVX2(dst, row, column *[2][4]float64, n int)                              {}

func excessAVX2(dst, x, rhs, scales *float64, coefficients *[3]float64, weight float64, quads, rows int) {
}

func cosinesAVX2(c *[7]float64, sums *[2][6][4]float64, terms *[6]complex128, z, log, waves, dVol, dTime, dRate *complex128, quads int) {
}

var (
	expAVX2, expAVX512           func(dst, src *complex128, vectors int)
	riccatiAVX2, riccatiAVX512   func(r *[12][32]complex128, vectors int, variance, years float64)
	poseAVX2, poseAVX512         func(r *[12][32]complex128, vectors int, coefficients *[3][3]float64)
	realExpAVX2, realExpAVX512   func(x *float64, vectors int)
	realLogAVX2, realLogAVX512   func(dst, src *float64, vectors int)
	realRootAVX2, realRootAVX512 func(x *float64, vectors int)
	normalAVX2, normalAVX512     func(pdf, cdf, x *float64, vectors int)
	combineAVX2, combineAVX512   func(dst, matrix, weights *float64, vectors, rows, columns int)
	addBothAVX2, addBothAVX512   func(dst, x, y *float64, a, b float64, vectors int)

	alongRowsAVX2, alongRowsAVX512   func(first, second, src, bands *float64, vectors, rows int)
	acrossRowsAVX2, acrossRowsAVX512 func(dst, along, mixed, src, scales *float64, stencils *Stencil, weights *[3]float64, vectors, rows int)
	solveRowsAVX2, solveRowsAVX512   func(dst, src, source *float64, factors *Factor, scratch *float64, weight float64, vectors, groups int)
	eliminateAVX2, eliminateAVX512   func(reduced, ratios, rhs, scales *float64, coefficients *[3]float64, vectors, rows int)
	accumulateAVX2, accumulateAVX512 func(dst, src *float64, vectors int)
	substituteAVX2, substituteAVX512 func(x, reduced, ratios, values, floors *float64, vectors, rows int)
)

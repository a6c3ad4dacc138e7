package simd

import (
	"math"

	"deskpricer/pricing/internal/cmath"
)

// Exp sets dst[k] to exp(src[k]), or perhaps to 0 where that is below exp(−300). The
// slices must not overlap.
func Exp(dst, src []complex128) {
	if whole := len(src) / Lanes; vector {
		if _ = dst[:len(src)]; whole > 0 {
			expAVX2(&dst[0], &src[0], whole)
		}
		if done := whole * Lanes; done < len(src) {
			var in, out [Lanes]complex128
			copy(in[:], src[done:])
			expAVX2(&out[0], &in[0], 1)
			copy(dst[done:len(src)], out[:])
		}
	}
	for k, z := range src {
		if !vector || math.IsNaN(imag(dst[k])) {
			dst[k] = cmath.Exp(z)
		}
	}
}

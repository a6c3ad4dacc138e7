package simd

import (
	"math"

	"deskpricer/pricing/internal/cmath"
)

// Exp sets dst[k] to exp(src[k]), or perhaps to 0 where that is below exp(−300). The
// slices must not overlap.
func Exp(dst, src []complex128) {
	dst = dst[:len(src)]
	if many, at, few := widths(len(src)); vector {
		if many > 0 {
			expAVX512(&dst[0], &src[0], many)
		}
		if few > 0 {
			expAVX2(&dst[at], &src[at], few)
		}
		if done := at + few*Lanes; done < len(src) {
			var in, out [Lanes]complex128
			copy(in[:], src[done:])
			expAVX2(&out[0], &in[0], 1)
			copy(dst[done:], out[:])
		}
	}
	for k, z := range src {
		if !vector || math.IsNaN(imag(dst[k])) {
			dst[k] = cmath.Exp(z)
		}
	}
}

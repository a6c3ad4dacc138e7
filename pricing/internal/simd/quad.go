package simd

// A Quad is four numbers that go through the same arithmetic.
type Quad = [Lanes]float64

// A Complex is four complex numbers: their real parts, then their imaginary parts.
type Complex = [2]Quad

// Broadcast returns z in every lane.
func Broadcast(z complex128) Complex {
	x, y := real(z), imag(z)
	return Complex{{x, x, x, x}, {y, y, y, y}}
}

// Get returns one lane.
func Get(c *Complex, lane int) complex128 { return complex(c[0][lane], c[1][lane]) }

// Set sets one lane.
func Set(c *Complex, lane int, z complex128) { c[0][lane], c[1][lane] = real(z), imag(z) }

// Axpy adds a·src[i] to each dst[i].
func Axpy(dst, src []Complex, a *Complex) {
	if src = src[:len(dst)]; vector && len(dst) > 0 {
		axpyAVX2(&dst[0], &src[0], a, len(dst))
		return
	}
	axpyPlain(dst, src, a)
}

func axpyPlain(dst, src []Complex, a *Complex) {
	for lane := range Lanes {
		factor := Get(a, lane)
		for i := range dst {
			Set(&dst[i], lane, Get(&dst[i], lane)+factor*Get(&src[i], lane))
		}
	}
}

// Dot sets sum to Σ h[i]·v[i].
func Dot(sum *Complex, h []Complex, v []Quad) {
	if v = v[:len(h)]; vector && len(h) > 0 {
		dotAVX2(sum, &h[0], &v[0], len(h))
		return
	}
	dotPlain(sum, h, v)
}

func dotPlain(sum *Complex, h []Complex, v []Quad) {
	*sum = Complex{}
	for i := range h {
		for lane, x := range v[i] {
			sum[0][lane] += h[i][0][lane] * x
			sum[1][lane] += h[i][1][lane] * x
		}
	}
}

// Multiply multiplies each dst[i] by src[i].
func Multiply(dst, src []Complex) {
	if src = src[:len(dst)]; vector && len(dst) > 0 {
		multiplyAVX2(&dst[0], &src[0], len(dst))
		return
	}
	multiplyPlain(dst, src)
}

func multiplyPlain(dst, src []Complex) {
	for i := range dst {
		for lane := range Lanes {
			Set(&dst[i], lane, Get(&dst[i], lane)*Get(&src[i], lane))
		}
	}
}

// Mask treats the real and the imaginary parts as two real sequences, and multiplies
// each by the same part of one lane of weights.
func Mask(dst, weights []Complex, lane int) {
	if weights = weights[:len(dst)]; vector && len(dst) > 0 {
		maskAVX2(&dst[0], &weights[0][0][lane], len(dst))
		return
	}
	maskPlain(dst, weights, lane)
}

func maskPlain(dst, weights []Complex, lane int) {
	for i := range dst {
		for part := range dst[i] {
			for k := range Lanes {
				dst[i][part][k] *= weights[i][part][lane]
			}
		}
	}
}

// Interleave packs the spectra of two real sequences into that of a + ib: it sets
// rising[k] to a[k] + i·b[k], and falling, from its end, to conj(a[k]) + i·conj(b[k]).
func Interleave(rising, falling, a, b []Complex) {
	n := len(rising)
	if falling, a, b = falling[:n], a[:n], b[:n]; vector && n > 0 {
		interleaveAVX2(&rising[0], &falling[n-1], &a[0], &b[0], n)
		return
	}
	interleavePlain(rising, falling, a, b)
}

func interleavePlain(rising, falling, a, b []Complex) {
	for k := range rising {
		for lane := range Lanes {
			x, y := Get(&a[k], lane), Get(&b[k], lane)
			Set(&rising[k], lane, complex(real(x)-imag(y), real(y)+imag(x)))
			Set(&falling[len(rising)-1-k], lane, complex(real(x)+imag(y), real(y)-imag(x)))
		}
	}
}

// Square sets dst to the square of the n×n matrix a, which is stored by rows.
func Square(dst, a []Complex, n int) {
	if dst, a = dst[:n*n], a[:n*n]; !vector || n%2 != 0 {
		squarePlain(dst, a, n)
		return
	}
	for j := 0; j < n; j += 2 {
		for i := 0; i < n; i += 2 {
			blockAVX2(&dst[i*n+j], &a[i*n], &a[j], n)
		}
	}
}

func squarePlain(dst, a []Complex, n int) {
	clear(dst)
	for i := range n {
		for k := range n {
			axpyPlain(dst[i*n:(i+1)*n], a[k*n:(k+1)*n], &a[i*n+k])
		}
	}
}

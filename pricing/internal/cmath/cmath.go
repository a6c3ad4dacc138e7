// Package cmath has the complex functions that math/cmplx lacks, or that it
// slows down with checks for infinities.
package cmath

import "math"

// Scale returns x·z.
func Scale(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// Norm returns |z|².
func Norm(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// Abs returns |z| for |z| between 1e-150 and 1e150.
func Abs(z complex128) float64 { return math.Sqrt(Norm(z)) }

// Size returns |Re z| + |Im z|, a cheap upper bound on |z|.
func Size(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// Inv returns 1/z for |z| between 1e-150 and 1e150.
func Inv(z complex128) complex128 {
	r := 1 / Norm(z)
	return complex(real(z)*r, -imag(z)*r)
}

// RealProduct returns Re(a·b).
func RealProduct(a, b complex128) float64 { return real(a)*real(b) - imag(a)*imag(b) }

// Cis returns exp(i·angle).
func Cis(angle float64) complex128 {
	sin, cos := math.Sincos(angle)
	return complex(cos, sin)
}

// Exp returns exp(z).
func Exp(z complex128) complex128 {
	size := math.Exp(real(z))
	if size == 0 {
		return 0
	}
	return Scale(size, Cis(imag(z)))
}

// Sqrt returns the principal square root.
func Sqrt(z complex128) complex128 {
	x, y := real(z), imag(z)
	t := math.Sqrt((Abs(z) + math.Abs(x)) / 2)
	switch {
	case t == 0:
		return 0
	case x >= 0:
		return complex(t, y/(2*t))
	}
	return complex(math.Abs(y)/(2*t), math.Copysign(t, y))
}

// Log returns the principal logarithm.
func Log(z complex128) complex128 {
	return complex(math.Log(Norm(z))/2, math.Atan2(imag(z), real(z)))
}

// ExpAndExpm1 returns exp(z) and exp(z) − 1, each to full relative accuracy.
func ExpAndExpm1(z complex128) (exp, expm1 complex128) {
	var size, sizeM1 float64
	if x := real(z); x < -0.5 {
		size = math.Exp(x)
		sizeM1 = size - 1
	} else {
		sizeM1 = math.Expm1(x)
		size = sizeM1 + 1
	}
	if size == 0 {
		return 0, -1
	}
	sinHalf, cosHalf := math.Sincos(imag(z) / 2)
	versine, sin := 2*sinHalf*sinHalf, 2*sinHalf*cosHalf
	return complex(size*(1-versine), size*sin), complex(sizeM1*(1-versine)-versine, size*sin)
}

// Log1p returns log(1+z), accurate near z = 0.
func Log1p(z complex128) complex128 {
	if Norm(z) >= 0.25 {
		return Log(1 + z)
	}
	x, y := real(z), imag(z)
	return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
}

// Tiny is the |z|² below which f(z)/z is taken as its limit, 1.
const Tiny = 1e-40

// Expm1Ratio returns (exp(z) − 1)/z, which is 1 at z = 0.
func Expm1Ratio(z complex128) complex128 {
	if Norm(z) < Tiny {
		return 1
	}
	_, expm1 := ExpAndExpm1(z)
	return expm1 * Inv(z)
}

// Log1pRatio returns log(1+z)/z, which is 1 at z = 0.
func Log1pRatio(z complex128) complex128 {
	if Norm(z) < Tiny {
		return 1
	}
	return Log1p(z) * Inv(z)
}

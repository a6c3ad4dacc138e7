package main

import "math"

// Each function reduces its argument, and then sums Taylor's series to below rounding.

// rounder makes a sum round to a whole number, which then stands in its lowest bits.
const rounder = 0x1.8p52

func inverseFactorial(n int) float64 { return 1 / math.Gamma(float64(n+1)) }

// nearest returns the whole number k nearest to x/unit, as a double and in the low bits
// of another, and x − k·unit. rest is what rounding has taken from unit.
func nearest(x vector, unit, rest float64) (lowBits, remainder vector) {
	lowBits = mulAdd(x, number(1/unit), number(rounder))
	k := sub(lowBits, number(rounder))
	return lowBits, mulAdd(k, number(-rest), mulAdd(k, number(-unit), x))
}

// exp returns exp(x) and exp(x) − 1. The first is 0 below −300, which keeps products
// clear of subnormal numbers, and NaN from 700 on.
func exp(x vector) (value, lessOne vector) {
	k, r := nearest(maximum(load(number(-301)), x), math.Ln2, 2.3190468138462996e-17)
	small := mulAdd(mul(r, r), polynomial(r, 12, func(n int) float64 { return inverseFactorial(n + 2) }), r)
	scale := or(addBits(shiftLeft(k, 52), number(1)), notBelow(x, number(700)))
	return and(mulAdd(scale, small, scale), notBelow(x, number(-300))), mulAdd(scale, small, sub(scale, number(1)))
}

// sinVersine returns sin x and 1 − cos x, through half of the angle. Past 1e9 the sine is NaN.
func sinVersine(x vector) (sin, versine vector) {
	k, r := nearest(x, math.Pi, 1.2246467991473532e-16)
	half := mul(r, number(0.5))
	square := negate(mul(half, half))
	s := mulAdd(mul(half, square), polynomial(square, 8, func(n int) float64 { return inverseFactorial(2*n + 3) }), half)
	c := polynomial(square, 9, func(n int) float64 { return inverseFactorial(2 * n) })
	odd, twice := shiftLeft(k, 63), add(s, s)
	versine = mul(twice, s)
	return or(xor(mul(twice, c), odd), notBelow(abs(x), number(1e9))), choose(odd, sub(load(number(2)), versine), versine)
}

// oddSeries is t·Σ square^k/(2k+1) for |t| < 0.2: atanh t if square is t², and atan t if −t².
func oddSeries(t, square vector) vector {
	return mulAdd(mul(t, square), polynomial(square, 11, func(k int) float64 { return 1 / float64(2*k+3) }), t)
}

// logRoot returns ln √n, given n and also n − 1 without cancellation.
func logRoot(n, lessOne vector) vector {
	exponent := shiftRight(addBits(n, bits(math.Float64bits(1)-math.Float64bits(math.Sqrt2/2))), 52)
	mantissa := addBits(subBits(n, shiftLeft(exponent, 52)), number(1)) // from √½ to √2
	k := sub(or(exponent, number(0x1p52)), number(0x1p52+1023))
	f := choose(below(abs(k), number(0.5)), lessOne, sub(mantissa, number(1)))
	t := div(f, add(f, number(2)))
	return mulAdd(k, number(math.Ln2/2), oddSeries(t, mul(t, t)))
}

// halfway returns a number whose argument is half that of z, and whose real part is not
// negative. length is |z|.
func halfway(z pair, length vector) pair {
	far := add(length, abs(z.re))
	return pair{choose(z.re, abs(z.im), far), choose(z.re, or(far, signOf(z.im)), z.im)}
}

// argument halves the angle four times.
func argument(z pair) vector {
	z = halfway(z, root(z.norm()))
	for range 3 {
		z.re = add(z.re, root(z.norm()))
	}
	t := div(z.im, z.re)
	return mul(oddSeries(t, negate(mul(t, t))), number(16))
}

func complexExp() {
	begin("exp"+width.suffix, "func(dst, src *complex128, vectors int)")
	dst, src := pointer("dst"), pointer("src")
	repeat("vector", integer("vectors"), func() {
		z := loadComplex(src)
		size, _ := exp(z.re)
		sin, versine := sinVersine(z.im)
		pair{sub(load(number(1)), versine), sin}.scaled(size).storeComplex(dst)
		advance(2*width.bytes(), dst, src)
	})
	finish()
}

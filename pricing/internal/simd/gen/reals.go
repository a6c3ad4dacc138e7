package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// The normal tail is n(x)·g(t)/(1+x), where g is smooth in t = (x−knee)/(x+knee) on all
// of [−1, 1] (Shepherd and Laframboise 1981).
const (
	knee      = 4.5
	tailTerms = 24
)

// mills is the normal tail over the density.
func mills(x float64) float64 {
	if x < 2 {
		return math.Erfc(x/math.Sqrt2) * math.Exp(x*x/2) * math.SqrtPi / math.Sqrt2
	}
	fraction := x
	for k := 2000.0; k > 0; k-- {
		fraction = x + k/fraction
	}
	return 1 / fraction
}

// tailPolynomial returns the Chebyshev series of g, in powers of t.
func tailPolynomial() (powers [tailTerms]float64) {
	const samples = 4096 // which average out each other's rounding
	var before, chebyshev [tailTerms + 1]float64
	chebyshev[0], before[1] = 1, 1 // T₀, and T₋₁ = T₁
	for k := range tailTerms {
		var sum, lost float64
		for j := range samples {
			t := math.Cos(math.Pi * (float64(j) + 0.5) / samples)
			x := knee * (1 + t) / (1 - t)
			term := ((1+x)*mills(x)-1)*math.Cos(math.Pi*float64(k*(2*j+1)%(4*samples))/(2*samples)) - lost
			next := sum + term
			sum, lost = next, next-sum-term
		}
		if k == 0 {
			sum = (sum + samples) / 2
		}
		var next [tailTerms + 1]float64
		for n := range powers {
			powers[n] += 2 * sum / samples * chebyshev[n]
			next[n] -= before[n]
			next[n+1] += 2 * chebyshev[n]
		}
		before, chebyshev = chebyshev, next
	}
	return powers
}

func realExp() {
	begin("realExp"+width.suffix, "func(x *float64, vectors int)")
	x := pointer("x")
	repeat("vector", integer("vectors"), func() {
		value, _ := exp(load(x))
		build.VMOVUPD(value, x)
		advance(width.bytes(), x)
	})
	finish()
}

func normal() {
	begin("normal"+width.suffix, "func(pdf, cdf, x *float64, vectors int)")
	pdf, cdf, at := pointer("pdf"), pointer("cdf"), pointer("x")
	powers := tailPolynomial()
	repeat("vector", integer("vectors"), func() {
		x := load(at)
		density, _ := exp(mul(mul(x, x), number(-0.5)))
		density = mul(density, number(1/(math.Sqrt2*math.SqrtPi)))
		build.VMOVUPD(density, pdf)
		size := choose(below(load(number(40)), abs(x)), number(40), abs(x))
		t := div(sub(size, number(knee)), add(size, number(knee)))
		square := mul(t, t)
		even := polynomial(square, tailTerms/2, func(k int) float64 { return powers[2*k] })
		odd := polynomial(square, tailTerms/2, func(k int) float64 { return powers[2*k+1] })
		tail := mul(mulAdd(odd, t, even), div(density, add(size, number(1))))
		build.VMOVUPD(choose(x, tail, sub(load(number(1)), tail)), cdf)
		advance(width.bytes(), pdf, cdf, at)
	})
	finish()
}

func combine() {
	begin("combine"+width.suffix, "func(dst, matrix, weights *float64, vectors, rows, columns int)")
	dst, matrix, stride := pointer("dst"), pointer("matrix"), integer("columns")
	build.SHLQ(operand.Imm(3), stride)
	repeat("vector", integer("vectors"), func() {
		sums, weights, at, rows := [2]vector{zero(), zero()}, pointer("weights"), operand.Mem{Base: build.GP64()}, integer("rows")
		build.MOVQ(matrix.Base, at.Base)
		build.Label("rows")
		for _, sum := range sums { // two, so that neither waits for itself
			build.VFMADD231PD(at, broadcast(weights), sum)
			build.ADDQ(stride, at.Base)
			advance(8, weights)
			build.DECQ(rows)
			build.JZ(operand.LabelRef("done"))
		}
		build.JMP(operand.LabelRef("rows"))
		build.Label("done")
		build.VMOVUPD(add(sums[0], sums[1]), dst)
		advance(width.bytes(), dst, matrix)
	})
	finish()
}

// realLog leaves NaN for what is not a normal number above 0.
func realLog() {
	begin("realLog"+width.suffix, "func(dst, src *float64, vectors int)")
	dst, src := pointer("dst"), pointer("src")
	repeat("vector", integer("vectors"), func() {
		x := load(src)
		half := logRoot(x, sub(x, number(1)))
		build.VMOVUPD(or(add(half, half), or(below(x, number(1e-300)), notBelow(x, number(1e300)))), dst)
		advance(width.bytes(), dst, src)
	})
	finish()
}

func realRoot() {
	begin("realRoot"+width.suffix, "func(x *float64, vectors int)")
	x := pointer("x")
	repeat("vector", integer("vectors"), func() {
		build.VMOVUPD(root(maximum(zero(), x)), x)
		advance(width.bytes(), x)
	})
	finish()
}

func addBoth() {
	begin("addBoth"+width.suffix, "func(dst, x, y *float64, a, b float64, vectors int)")
	dst, x, y, a, b := pointer("dst"), pointer("x"), pointer("y"), parameter("a"), parameter("b")
	repeat("vector", integer("vectors"), func() {
		build.VMOVUPD(add(mulAdd(a, x, mul(b, y)), dst), dst)
		advance(width.bytes(), dst, x, y)
	})
	finish()
}

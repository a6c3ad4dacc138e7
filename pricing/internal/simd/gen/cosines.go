package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// The constants of a simd.Cosines, in order.
const (
	cosineWeight = iota
	cosinePowerSquared
	cosineReal
	cosineImaginary
	cosineJump
	cosineReach
	cosineNoise
)

// cosines follows Cosines.addPlain. It has one width, as its sums run across the lanes.
func cosines() {
	begin("cosinesAVX2", "func(c *[7]float64, sums *[2][6][4]float64, terms *[6]complex128, z, log, waves, dVol, dTime, dRate *complex128, quads int)")
	const termBytes = 6 * 16
	constants, sums, terms := pointer("c"), pointer("sums"), pointer("terms")
	z, log, waves := pointer("z"), pointer("log"), pointer("waves")
	factors := []operand.Mem{pointer("dVol"), pointer("dTime"), pointer("dRate")}
	c := func(index int) vector { return broadcast(constants.Offset(8 * index)) }
	edge := func(series int) operand.Mem { return sums.Offset(32 * series) }
	rounding := func(series int) operand.Mem { return sums.Offset(32 * (6 + series)) }
	accumulate := func(sum operand.Mem, x vector) { build.VMOVUPD(add(x, sum), sum) }
	store := func(series int, p pair) {
		for half, two := range []vector{evens(p.re, p.im), odds(p.re, p.im)} {
			at := terms.Offset(2*half*termBytes + 16*series)
			build.VMOVUPD(two.AsX(), at)
			build.VEXTRACTF128(operand.U8(1), two, at.Offset(termBytes))
		}
	}
	repeat("quad", integer("quads"), func() {
		u, exponent := odds(load(z), z.Offset(32)), loadComplex(log)
		noise := mul(mulAdd(u, c(cosineReach), add(add(abs(exponent.re), abs(exponent.im)), number(4))), c(cosineNoise))
		inverse := div(load(number(1)), mul(u, mulAdd(u, u, c(cosinePowerSquared))))
		g := pair{mul(c(cosineReal), u), mulAdd(mul(c(cosineJump), u), u, c(cosineImaginary))}.scaled(inverse)
		size := mul(noise, add(abs(g.re), abs(g.im)))
		both := mulAdd(noise, abs(g.re), size)
		wave := loadComplex(waves).scaled(c(cosineWeight))
		density := func(series int, x vector) pair {
			term := g.scaled(x)
			store(series, term)
			accumulate(edge(series), negate(term.re))
			accumulate(rounding(series), mul(both, abs(x)))
			return term
		}
		term, size := density(0, wave.re), mul(size, abs(wave.re))
		for series := 1; series <= 2; series++ { // each derivative in x is a factor of −iu
			term, size = pair{term.im, negate(term.re)}.scaled(u), mul(size, u)
			store(series, term)
			accumulate(rounding(series), size)
		}
		for i, factor := range factors {
			f := loadComplex(factor)
			density(3+i, sub(mul(wave.re, f.re), mul(wave.im, f.im)))
		}
		advance(64, append([]operand.Mem{z, log, waves}, factors...)...)
		build.ADDQ(operand.U32(4*termBytes), terms.Base)
	})
	finish()
}

package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vector is a register of doubles. Its operations return new ones.
type vector = reg.VecVirtual

var (
	div, maximum = binary(build.VDIVPD), binary(build.VMAXPD)
	and, or, xor = binary(build.VANDPD), binary(build.VORPD), binary(build.VXORPD)
	addBits      = binary(build.VPADDQ)
	subBits      = binary(build.VPSUBQ)
	evens, odds  = binary(build.VUNPCKLPD), binary(build.VUNPCKHPD)
	constants    = map[uint64]operand.Mem{}
)

// bits returns a pattern in each lane of the widest register, in memory.
func bits(pattern uint64) operand.Mem {
	if _, known := constants[pattern]; !known {
		constants[pattern] = build.GLOBL(fmt.Sprint("constant", len(constants)), build.RODATA|build.NOPTR)
		for lane := range avx512.lanes {
			build.DATA(8*lane, operand.U64(pattern))
		}
	}
	return constants[pattern]
}

func number(x float64) operand.Mem { return bits(math.Float64bits(x)) }

func abs(a operand.Op) vector    { return and(a, bits(1<<63-1)) }
func signOf(a operand.Op) vector { return and(a, bits(1<<63)) }
func negate(a operand.Op) vector { return xor(a, bits(1<<63)) }

func root(a operand.Op) vector {
	v := width.register()
	build.VSQRTPD(a, v)
	return v
}

// mulAdd returns a·b + c, rounded once.
func mulAdd(a, b, c operand.Op) vector {
	v := load(c)
	build.VFMADD231PD(b, a, v)
	return v
}

func compare(predicate uint8, a, b operand.Op) vector {
	v := width.register()
	if width.lanes == avx2.lanes {
		build.VCMPPD(operand.U8(predicate), b, a, v)
		return v
	}
	k := build.K()
	build.VCMPPD(operand.U8(predicate), b, a, k)
	build.VPMOVM2Q(k, v)
	return v
}

// below is a mask, and so NaN, where a < b; notBelow also where either is NaN.
func below(a, b operand.Op) vector    { return compare(0x11, a, b) }
func notBelow(a, b operand.Op) vector { return compare(0x15, a, b) }

// choose takes yes where the sign bit of mask is set.
func choose(mask, yes, no operand.Op) vector {
	v := width.register()
	if width.lanes == avx2.lanes {
		build.VBLENDVPD(mask, yes, no, v)
		return v
	}
	k := build.K()
	build.VPMOVQ2M(mask, k)
	build.VBLENDMPD(yes, no, k, v)
	return v
}

func shiftLeft(a operand.Op, n uint8) vector {
	v := width.register()
	build.VPSLLQ(operand.U8(n), a, v)
	return v
}

func shiftRight(a operand.Op, n uint8) vector {
	v := width.register()
	build.VPSRLQ(operand.U8(n), a, v)
	return v
}

// polynomial returns Σ coefficient(k)·x^k for k < n.
func polynomial(x vector, n int, coefficient func(k int) float64) vector {
	sum := load(number(coefficient(n - 1)))
	for k := n - 2; k >= 0; k-- {
		build.VFMADD213PD(number(coefficient(k)), x, sum)
	}
	return sum
}

// loadComplex parts a vector of complex128 values. It shuffles them, and storeComplex
// shuffles them back.
func loadComplex(from operand.Mem) pair {
	first := load(from)
	return pair{evens(first, from.Offset(width.bytes())), odds(first, from.Offset(width.bytes()))}
}

func (p pair) storeComplex(to operand.Mem) {
	pair{evens(p.re, p.im), odds(p.re, p.im)}.store(to)
}

func (p pair) norm() vector             { return mulAdd(p.re, p.re, mul(p.im, p.im)) }
func (p pair) scaled(x operand.Op) pair { return pair{mul(p.re, x), mul(p.im, x)} }

func (p pair) inverse() pair {
	return pair{p.re, negate(p.im)}.scaled(div(load(number(1)), p.norm()))
}

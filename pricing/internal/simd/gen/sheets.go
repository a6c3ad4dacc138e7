package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const quadBytes = 32

// A layout finds the rows of a sheet from the first.
type layout struct{ stride, triple reg.Register }

func newLayout() layout {
	l := layout{stride: integer("quads"), triple: build.GP64()}
	build.SHLQ(operand.Imm(5), l.stride)
	build.LEAQ(operand.Mem{Base: l.stride, Index: l.stride, Scale: 2}, l.triple)
	return l
}

// below returns the place up to four rows down.
func (l layout) below(m operand.Mem, rows int) operand.Mem {
	switch rows {
	case 1, 2, 4:
		m.Index, m.Scale = l.stride, uint8(rows)
	case 3:
		m.Index, m.Scale = l.triple, 1
	}
	return m
}

func copyOf(m operand.Mem) operand.Mem {
	other := operand.Mem{Base: build.GP64()}
	build.MOVQ(m.Base, other.Base)
	return other
}

func scalar(name string) vector { return broadcast(build.Load(build.Param(name), build.XMM())) }

func retreat(bytes operand.Op, pointers ...operand.Mem) {
	for _, p := range pointers {
		build.SUBQ(bytes, p.Base)
	}
}

// weighted returns Σ weights[k]·term(k).
func weighted(weights []vector, term func(k int) operand.Op) vector {
	sum := mul(weights[0], term(0))
	for k := 1; k < len(weights); k++ {
		build.VFMADD231PD(term(k), weights[k], sum)
	}
	return sum
}

func broadcasts(from operand.Mem, n int) (vectors []vector) {
	for k := range n {
		vectors = append(vectors, broadcast(from.Offset(8*k)))
	}
	return vectors
}

// alongRows goes down each group of columns, whose weights stay in registers.
func alongRows() {
	begin("alongRowsAVX2", "func(first, second, src *float64, bands *[2][5][4]float64, quads, rows int)")
	first, second, src, bands, l := pointer("first"), pointer("second"), pointer("src"), pointer("bands"), newLayout()
	repeat("columns", integer("quads"), func() {
		var weights []vector
		for k := range 10 {
			weights = append(weights, load(bands.Offset(quadBytes*k)))
		}
		outs, in := []operand.Mem{copyOf(first), copyOf(second)}, copyOf(src)
		repeat("row", integer("rows"), func() {
			cell := load(in.Offset(-16))
			sums := []vector{mul(weights[0], cell), mul(weights[5], cell)}
			for k := 1; k < 5; k++ {
				cell = load(in.Offset(8*k - 16))
				build.VFMADD231PD(cell, weights[k], sums[0])
				build.VFMADD231PD(cell, weights[5+k], sums[1])
			}
			for band, out := range outs {
				build.VMOVUPD(sums[band], out)
				build.ADDQ(l.stride, out.Base)
			}
			build.ADDQ(l.stride, in.Base)
		})
		advance(quadBytes, first, second, src)
		build.ADDQ(operand.U32(10*quadBytes), bands.Base)
	})
	finish()
}

func acrossRows() {
	begin("acrossRowsAVX2", "func(dst, along, mixed, src, scales *float64, stencils *[2][5]float64, weights *[3]float64, quads, rows int)")
	dst, along, mixed, src, stencils := pointer("dst"), pointer("along"), pointer("mixed"), pointer("src"), pointer("stencils")
	weights, l := broadcasts(pointer("weights"), 3), newLayout()
	repeat("row", integer("rows"), func() {
		stencil, scales := broadcasts(stencils, 10), pointer("scales")
		repeat("quad", integer("quads"), func() {
			sum := weighted(stencil[:5], func(k int) operand.Op { return l.below(mixed, k) })
			build.VFMADD231PD(scales, weighted(stencil[5:], func(k int) operand.Op { return l.below(src, k) }), sum)
			build.VMOVUPD(weighted(weights, func(k int) operand.Op { return []operand.Op{dst, along, sum}[k] }), dst)
			advance(quadBytes, dst, along, mixed, src, scales)
		})
		advance(80, stencils)
	})
	finish()
}

func transpose(v [4]vector) (turned [4]vector) {
	halves := [4]vector{evens(v[0], v[1]), odds(v[0], v[1]), evens(v[2], v[3]), odds(v[2], v[3])}
	for k := range turned {
		turned[k] = build.YMM()
		build.VPERM2F128(operand.U8(0x20+0x11*(k/2)), halves[2+k%2], halves[k%2], turned[k])
	}
	return turned
}

// solveRows takes four rows at a time, turned so that each has a lane.
func solveRows() {
	begin("solveRowsAVX2", "func(dst, src, source *float64, factors *[5]float64, scratch *[4]float64, weight float64, quads, groups int)")
	const factorBytes = 40
	dst, src, source, factors, scratch := pointer("dst"), pointer("src"), pointer("source"), pointer("factors"), pointer("scratch")
	weight, l := scalar("weight"), newLayout()
	repeat("group", integer("groups"), func() {
		near, far := zero(), zero()
		// recur takes from x the last two results, times the two factors at that offset.
		recur := func(x vector, offset int) {
			build.VFNMADD231PD(broadcast(factors.Offset(offset+8)), far, x)
			build.VFNMADD231PD(broadcast(factors.Offset(offset)), near, x)
			build.VMOVAPD(near, far)
			build.VMOVAPD(x, near)
		}
		repeat("forward", integer("quads"), func() {
			var rows [4]vector
			for k := range rows {
				rows[k] = mulAdd(weight, l.below(source, k), l.below(src, k))
			}
			for k, x := range transpose(rows) {
				recur(x, factorBytes*k)
				build.VMOVUPD(x, scratch.Offset(quadBytes*k))
			}
			advance(quadBytes, dst, src, source)
			build.ADDQ(operand.U32(4*quadBytes), scratch.Base)
			build.ADDQ(operand.U32(4*factorBytes), factors.Base)
		})
		build.VXORPD(near, near, near)
		build.VXORPD(far, far, far)
		repeat("backward", integer("quads"), func() {
			retreat(operand.U32(quadBytes), dst, src, source)
			retreat(operand.U32(4*quadBytes), scratch)
			retreat(operand.U32(4*factorBytes), factors)
			var columns [4]vector
			for k := 3; k >= 0; k-- {
				columns[k] = mul(broadcast(factors.Offset(factorBytes*k+16)), scratch.Offset(quadBytes*k))
				recur(columns[k], factorBytes*k+24)
			}
			for k, x := range transpose(columns) {
				build.VFNMADD231PD(l.below(source, k), weight, x)
				build.VMOVUPD(x, l.below(dst, k))
			}
		})
		for _, p := range []operand.Mem{dst, src, source} {
			build.LEAQ(l.below(p, 4), p.Base)
		}
	})
	finish()
}

// eliminate starts at the last row.
func eliminate() {
	begin("eliminateAVX2", "func(reduced, ratios, rhs, scales *float64, coefficients *[3]float64, quads, rows int)")
	reduced, ratios, rhs, coefficients, l := pointer("reduced"), pointer("ratios"), pointer("rhs"), pointer("coefficients"), newLayout()
	one := load(number(1))
	repeat("row", integer("rows"), func() {
		row, scales := broadcasts(coefficients, 3), pointer("scales")
		repeat("quad", integer("quads"), func() {
			scale, pivot := load(scales), mulAdd(row[2], l.below(ratios, 1), row[1])
			build.VFNMADD213PD(one, scale, pivot)
			inverse := div(one, pivot)
			build.VMOVUPD(mul(mul(scale, row[0]), inverse), ratios)
			build.VMOVUPD(mul(mulAdd(mul(scale, row[2]), l.below(reduced, 1), rhs), inverse), reduced)
			advance(quadBytes, reduced, ratios, rhs, scales)
		})
		retreat(l.stride, reduced, ratios, rhs)
		retreat(l.stride, reduced, ratios, rhs)
		retreat(operand.U32(24), coefficients)
	})
	finish()
}

func substitute() {
	begin("substituteAVX2", "func(x, reduced, ratios, values, floors *float64, quads, rows int)")
	before, reduced, ratios, values, floors, l := pointer("x"), pointer("reduced"), pointer("ratios"), pointer("values"), pointer("floors"), newLayout()
	retreat(l.stride, before)
	repeat("row", integer("rows"), func() {
		floor := broadcast(floors)
		repeat("quad", integer("quads"), func() {
			// The second operand of a maximum is the one that lets a NaN through.
			build.VMOVUPD(maximum(sub(floor, values), mulAdd(load(ratios), before, reduced)), l.below(before, 1))
			advance(quadBytes, before, reduced, ratios, values)
		})
		advance(8, floors)
	})
	finish()
}

func excess() {
	begin("excessAVX2", "func(dst, x, rhs, scales *float64, coefficients *[3]float64, weight float64, quads, rows int)")
	dst, x, rhs, coefficients, l := pointer("dst"), pointer("x"), pointer("rhs"), pointer("coefficients"), newLayout()
	weight, none := scalar("weight"), zero()
	repeat("row", integer("rows"), func() {
		row, scales := broadcasts(coefficients, 3), pointer("scales")
		repeat("quad", integer("quads"), func() {
			left := sub(load(l.below(x, 1)), rhs)
			build.VFNMADD231PD(scales, weighted(row, func(k int) operand.Op { return l.below(x, k) }), left)
			build.VMOVUPD(mul(weight, maximum(none, left)), dst)
			advance(quadBytes, dst, x, rhs, scales)
		})
		advance(24, coefficients)
	})
	finish()
}

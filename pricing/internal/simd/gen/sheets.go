package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A layout finds the rows of a sheet from the first.
type layout struct {
	stride reg.Register
	odd    map[int]reg.Register // multiples of the stride
}

// newLayout reaches so many rows down.
func newLayout(reach int) layout {
	l := layout{stride: integer("vectors")}
	build.IMUL3Q(operand.U32(width.bytes()), l.stride, l.stride)
	l.odd = map[int]reg.Register{1: l.stride}
	for rows := 3; rows <= reach; rows += 2 {
		l.odd[rows] = build.GP64()
		build.IMUL3Q(operand.U32(rows), l.stride, l.odd[rows])
	}
	return l
}

// below returns the place so many rows down.
func (l layout) below(m operand.Mem, rows int) operand.Mem {
	if rows > 0 {
		even := rows & -rows
		m.Index, m.Scale = l.odd[rows/even], uint8(even)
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

// neighbours returns the vectors that start a few cells from a place. A wide load from there would
// straddle two lines of the cache, so those are shifted together from whole ones.
func neighbours(in operand.Mem) func(cells int) vector {
	if width.lanes == avx2.lanes {
		return func(cells int) vector { return load(in.Offset(8 * cells)) }
	}
	whole := []vector{load(in.Offset(-width.bytes())), load(in), load(in.Offset(width.bytes()))}
	return func(cells int) vector {
		if cells == 0 {
			return whole[1]
		}
		v, from := width.register(), width.lanes+cells
		build.VALIGNQ(operand.U8(from%width.lanes), whole[from/width.lanes], whole[from/width.lanes+1], v)
		return v
	}
}

// alongRows goes down each group of columns, whose weights stay in registers.
func alongRows() {
	begin("alongRows"+width.suffix, "func(first, second, src *float64, bands *float64, vectors, rows int)")
	first, second, src, bands, l := pointer("first"), pointer("second"), pointer("src"), pointer("bands"), newLayout(1)
	repeat("columns", integer("vectors"), func() {
		var weights []vector
		band := copyOf(bands)
		for range 10 {
			weights = append(weights, load(band))
			build.ADDQ(l.stride, band.Base)
		}
		outs, in := []operand.Mem{copyOf(first), copyOf(second)}, copyOf(src)
		repeat("row", integer("rows"), func() {
			neighbour := neighbours(in)
			cell := neighbour(-2)
			sums := []vector{mul(weights[0], cell), mul(weights[5], cell)}
			for k := 1; k < 5; k++ {
				cell = neighbour(k - 2)
				build.VFMADD231PD(cell, weights[k], sums[0])
				build.VFMADD231PD(cell, weights[5+k], sums[1])
			}
			for band, out := range outs {
				build.VMOVUPD(sums[band], out)
				build.ADDQ(l.stride, out.Base)
			}
			build.ADDQ(l.stride, in.Base)
		})
		advance(width.bytes(), first, second, src, bands)
	})
	finish()
}

func acrossRows() {
	begin("acrossRows"+width.suffix, "func(dst, along, mixed, src, scales *float64, stencils *[2][5]float64, weights *[3]float64, vectors, rows int)")
	dst, along, mixed, src, stencils := pointer("dst"), pointer("along"), pointer("mixed"), pointer("src"), pointer("stencils")
	weights, l := broadcasts(pointer("weights"), 3), newLayout(4)
	repeat("row", integer("rows"), func() {
		stencil, scales := broadcasts(stencils, 10), pointer("scales")
		repeat("vector", integer("vectors"), func() {
			sum := weighted(stencil[:5], func(k int) operand.Op { return l.below(mixed, k) })
			build.VFMADD231PD(scales, weighted(stencil[5:], func(k int) operand.Op { return l.below(src, k) }), sum)
			build.VMOVUPD(weighted(weights, func(k int) operand.Op { return []operand.Op{dst, along, sum}[k] }), dst)
			advance(width.bytes(), dst, along, mixed, src, scales)
		})
		advance(80, stencils)
	})
	finish()
}

// transpose turns a square of as many vectors as each has lanes.
func transpose(rows []vector) []vector {
	n := len(rows)
	turned := make([]vector, n)
	for k := 0; k < n; k += 2 {
		turned[k], turned[k+1] = evens(rows[k], rows[k+1]), odds(rows[k], rows[k+1])
	}
	for span := 2; span < n; span *= 2 {
		for k := range n {
			if k&span == 0 {
				turned[k], turned[k+span] = pairs(0, turned[k], turned[k+span]), pairs(1, turned[k], turned[k+span])
			}
		}
	}
	return turned
}

// pairs returns every other pair of lanes of a and then of b, from the first pair or the second.
func pairs(from uint8, a, b vector) vector {
	v := width.register()
	if width.lanes == avx2.lanes {
		build.VPERM2F128(operand.U8(0x20+0x11*from), b, a, v)
	} else {
		build.VSHUFF64X2(operand.U8(0x88+0x55*from), b, a, v)
	}
	return v
}

// solveRows takes a group of rows at a time, turned so that each has a lane.
func solveRows() {
	begin("solveRows"+width.suffix, "func(dst, src, source *float64, factors *[5]float64, scratch *float64, weight float64, vectors, groups int)")
	const factorBytes = 40
	dst, src, source, factors, scratch := pointer("dst"), pointer("src"), pointer("source"), pointer("factors"), pointer("scratch")
	weight, l := scalar("weight"), newLayout(width.lanes)
	repeat("group", integer("groups"), func() {
		near, far := zero(), zero()
		// recur takes from x the last two results, times the two factors at that offset.
		recur := func(x vector, offset int) {
			build.VFNMADD231PD(broadcast(factors.Offset(offset+8)), far, x)
			build.VFNMADD231PD(broadcast(factors.Offset(offset)), near, x)
			build.VMOVAPD(near, far)
			build.VMOVAPD(x, near)
		}
		repeat("forward", integer("vectors"), func() {
			rows := make([]vector, width.lanes)
			for k := range rows {
				rows[k] = mulAdd(weight, l.below(source, k), l.below(src, k))
			}
			for k, x := range transpose(rows) {
				recur(x, factorBytes*k)
				build.VMOVUPD(x, scratch.Offset(width.bytes()*k))
			}
			advance(width.bytes(), dst, src, source)
			build.ADDQ(operand.U32(width.lanes*width.bytes()), scratch.Base)
			build.ADDQ(operand.U32(width.lanes*factorBytes), factors.Base)
		})
		build.VXORPD(near, near, near)
		build.VXORPD(far, far, far)
		repeat("backward", integer("vectors"), func() {
			retreat(operand.U32(width.bytes()), dst, src, source)
			retreat(operand.U32(width.lanes*width.bytes()), scratch)
			retreat(operand.U32(width.lanes*factorBytes), factors)
			columns := make([]vector, width.lanes)
			for k := width.lanes - 1; k >= 0; k-- {
				columns[k] = mul(broadcast(factors.Offset(factorBytes*k+16)), scratch.Offset(width.bytes()*k))
				recur(columns[k], factorBytes*k+24)
			}
			for k, x := range transpose(columns) {
				build.VFNMADD231PD(l.below(source, k), weight, x)
				build.VMOVUPD(x, l.below(dst, k))
			}
		})
		for _, p := range []operand.Mem{dst, src, source} {
			build.LEAQ(l.below(p, width.lanes), p.Base)
		}
	})
	finish()
}

// eliminate starts at the last row.
func eliminate() {
	begin("eliminate"+width.suffix, "func(reduced, ratios, rhs, scales *float64, coefficients *[3]float64, vectors, rows int)")
	reduced, ratios, rhs, coefficients, l := pointer("reduced"), pointer("ratios"), pointer("rhs"), pointer("coefficients"), newLayout(2)
	one := broadcast(number(1))
	repeat("row", integer("rows"), func() {
		row, scales := broadcasts(coefficients, 3), pointer("scales")
		repeat("vector", integer("vectors"), func() {
			scale, pivot := load(scales), mulAdd(row[2], l.below(ratios, 1), row[1])
			build.VFNMADD213PD(one, scale, pivot)
			inverse := div(one, pivot)
			build.VMOVUPD(mul(mul(scale, row[0]), inverse), ratios)
			build.VMOVUPD(mul(mulAdd(mul(scale, row[2]), l.below(reduced, 1), rhs), inverse), reduced)
			advance(width.bytes(), reduced, ratios, rhs, scales)
		})
		retreat(l.stride, reduced, ratios, rhs)
		retreat(l.stride, reduced, ratios, rhs)
		retreat(operand.U32(24), coefficients)
	})
	finish()
}

func substitute() {
	begin("substitute"+width.suffix, "func(x, reduced, ratios, values, floors *float64, vectors, rows int)")
	before, reduced, ratios, values, floors, l := pointer("x"), pointer("reduced"), pointer("ratios"), pointer("values"), pointer("floors"), newLayout(2)
	retreat(l.stride, before)
	repeat("row", integer("rows"), func() {
		floor := broadcast(floors)
		repeat("vector", integer("vectors"), func() {
			// The second operand of a maximum is the one that lets a NaN through.
			build.VMOVUPD(maximum(sub(floor, values), mulAdd(load(ratios), before, reduced)), l.below(before, 1))
			advance(width.bytes(), before, reduced, ratios, values)
		})
		advance(8, floors)
	})
	finish()
}

func accumulate() {
	begin("accumulate"+width.suffix, "func(dst, src *float64, vectors int)")
	dst, src := pointer("dst"), pointer("src")
	repeat("vector", integer("vectors"), func() {
		build.VMOVUPD(add(load(dst), src), dst)
		advance(width.bytes(), dst, src)
	})
	finish()
}

func excess() {
	begin("excess"+width.suffix, "func(dst, x, rhs, scales *float64, coefficients *[3]float64, weight float64, vectors, rows int)")
	dst, x, rhs, coefficients, l := pointer("dst"), pointer("x"), pointer("rhs"), pointer("coefficients"), newLayout(2)
	weight, none := scalar("weight"), zero()
	repeat("row", integer("rows"), func() {
		row, scales := broadcasts(coefficients, 3), pointer("scales")
		repeat("vector", integer("vectors"), func() {
			left := sub(load(l.below(x, 1)), rhs)
			build.VFNMADD231PD(scales, weighted(row, func(k int) operand.Op { return l.below(x, k) }), left)
			build.VMOVUPD(mul(weight, maximum(none, left)), dst)
			advance(width.bytes(), dst, x, rhs, scales)
		})
		advance(24, coefficients)
	})
	finish()
}

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A pair is a vector of complex numbers: their real parts, and their imaginary parts.
type pair struct{ re, im reg.VecVirtual }

const pairBytes = 64

func loadPair(m operand.Mem) pair { return pair{load(m), load(m.Offset(width.bytes()))} }

func (p pair) store(m operand.Mem) {
	build.VMOVUPD(p.re, m)
	build.VMOVUPD(p.im, m.Offset(width.bytes()))
}

func (p pair) times(q pair) pair {
	product := pair{mul(p.re, q.re), mul(p.re, q.im)}
	build.VFNMADD231PD(p.im, q.im, product.re)
	build.VFMADD231PD(p.im, q.re, product.im)
	return product
}

func (p pair) addProduct(a, b pair) {
	build.VFMADD231PD(a.re, b.re, p.re)
	build.VFMADD231PD(a.re, b.im, p.im)
	build.VFNMADD231PD(a.im, b.im, p.re)
	build.VFMADD231PD(a.im, b.re, p.im)
}

func (p pair) plus(q pair) pair  { return pair{add(p.re, q.re), add(p.im, q.im)} }
func (p pair) minus(q pair) pair { return pair{sub(p.re, q.re), sub(p.im, q.im)} }

func advance(bytes int, pointers ...operand.Mem) {
	for _, p := range pointers {
		build.ADDQ(operand.U32(bytes), p.Base)
	}
}

func axpy() {
	begin("axpyAVX2", "func(dst, src, a *[2][4]float64, n int)")
	dst, src, a := pointer("dst"), pointer("src"), loadPair(pointer("a"))
	repeat("next", integer("n"), func() {
		sum := loadPair(dst)
		sum.addProduct(a, loadPair(src))
		sum.store(dst)
		advance(pairBytes, dst, src)
	})
	finish()
}

func dot() {
	begin("dotAVX2", "func(sum, h *[2][4]float64, v *[4]float64, n int)")
	h, v, sum := pointer("h"), pointer("v"), pair{zero(), zero()}
	repeat("next", integer("n"), func() {
		x := load(v)
		build.VFMADD231PD(h, x, sum.re)
		build.VFMADD231PD(h.Offset(32), x, sum.im)
		advance(pairBytes, h)
		advance(pairBytes/2, v)
	})
	sum.store(pointer("sum"))
	finish()
}

func multiply() {
	begin("multiplyAVX2", "func(dst, src *[2][4]float64, n int)")
	dst, src := pointer("dst"), pointer("src")
	repeat("next", integer("n"), func() {
		loadPair(dst).times(loadPair(src)).store(dst)
		advance(pairBytes, dst, src)
	})
	finish()
}

func split(a, b, twiddle pair) (low, high pair) { return a.plus(b), a.minus(b).times(twiddle) }

func join(a, b, twiddle pair) (low, high pair) {
	b = b.times(twiddle)
	return a.plus(b), a.minus(b)
}

// butterflies is one pass of a radix-2 FFT.
func butterflies(name string, butterfly func(a, b, twiddle pair) (low, high pair)) {
	begin(name, "func(data *[2][4]float64, twiddles *complex128, blocks, half int)")
	low, stride := pointer("data"), integer("half")
	build.SHLQ(operand.Imm(6), stride)
	high := operand.Mem{Base: low.Base, Index: stride, Scale: 1}
	repeat("block", integer("blocks"), func() {
		twiddle := pointer("twiddles")
		repeat("next", integer("half"), func() {
			a, b := butterfly(loadPair(low), loadPair(high), pair{broadcast(twiddle), broadcast(twiddle.Offset(8))})
			a.store(low)
			b.store(high)
			advance(pairBytes, low)
			advance(16, twiddle)
		})
		build.ADDQ(stride, low.Base)
	})
	finish()
}

// doubleButterflies is two passes in one sweep of memory: those of half-lengths
// 2·quarter and quarter, in that order if splitting, and else in the other.
func doubleButterflies(name string, splitting bool) {
	begin(name, "func(data *[2][4]float64, twiddles *complex128, blocks, quarter int)")
	first, stride, twiddleStride := pointer("data"), integer("quarter"), integer("quarter")
	build.SHLQ(operand.Imm(6), stride)
	build.SHLQ(operand.Imm(4), twiddleStride)
	triple := build.GP64()
	build.LEAQ(operand.Mem{Base: stride, Index: stride, Scale: 2}, triple)
	places := [4]operand.Mem{first, {Base: first.Base, Index: stride, Scale: 1}, {Base: first.Base, Index: stride, Scale: 2}, {Base: first.Base, Index: triple, Scale: 1}}
	repeat("block", integer("blocks"), func() {
		twiddles := pointer("twiddles")
		twiddle := func(table uint8) pair {
			at := twiddles
			if table > 0 {
				at.Index, at.Scale = twiddleStride, table
			}
			return pair{broadcast(at), broadcast(at.Offset(8))}
		}
		repeat("next", integer("quarter"), func() {
			var x [4]pair
			if splitting {
				x[0], x[2] = split(loadPair(places[0]), loadPair(places[2]), twiddle(1))
				x[1], x[3] = split(loadPair(places[1]), loadPair(places[3]), twiddle(2))
				x[0], x[1] = split(x[0], x[1], twiddle(0))
				x[2], x[3] = split(x[2], x[3], twiddle(0))
			} else {
				x[0], x[1] = join(loadPair(places[0]), loadPair(places[1]), twiddle(0))
				x[2], x[3] = join(loadPair(places[2]), loadPair(places[3]), twiddle(0))
				x[0], x[2] = join(x[0], x[2], twiddle(1))
				x[1], x[3] = join(x[1], x[3], twiddle(2))
			}
			for i, place := range places {
				x[i].store(place)
			}
			advance(pairBytes, first)
			advance(16, twiddles)
		})
		build.ADDQ(triple, first.Base)
	})
	finish()
}

func mask() {
	begin("maskAVX2", "func(dst *[2][4]float64, weights *float64, n int)")
	dst, weights := pointer("dst"), pointer("weights")
	repeat("next", integer("n"), func() {
		pair{mul(broadcast(weights), dst), mul(broadcast(weights.Offset(32)), dst.Offset(32))}.store(dst)
		advance(pairBytes, dst, weights)
	})
	finish()
}

func interleave() {
	begin("interleaveAVX2", "func(rising, falling, a, b *[2][4]float64, n int)")
	rising, falling, a, b := pointer("rising"), pointer("falling"), pointer("a"), pointer("b")
	repeat("next", integer("n"), func() {
		x, y := loadPair(a), loadPair(b)
		pair{sub(x.re, y.im), add(y.re, x.im)}.store(rising)
		pair{add(x.re, y.im), sub(y.re, x.im)}.store(falling)
		advance(pairBytes, rising, a, b)
		build.SUBQ(operand.Imm(pairBytes), falling.Base)
	})
	finish()
}

// block is a 2×2 block of a product of n×n matrices, kept in registers.
func block() {
	begin("blockAVX2", "func(dst, row, column *[2][4]float64, n int)")
	row, column, stride := pointer("row"), pointer("column"), integer("n")
	build.SHLQ(operand.Imm(6), stride)
	below := func(m operand.Mem, rows int) operand.Mem {
		if rows > 0 {
			m.Index, m.Scale = stride, 1
		}
		return m
	}
	var sums [2][2]pair
	for i := range 4 {
		sums[i/2][i%2] = pair{zero(), zero()}
	}
	repeat("next", integer("n"), func() {
		b := [2]pair{loadPair(column), loadPair(column.Offset(pairBytes))}
		for i := range 2 {
			a := loadPair(below(row, i))
			for j := range 2 {
				sums[i][j].addProduct(a, b[j])
			}
		}
		advance(pairBytes, row)
		build.ADDQ(stride, column.Base)
	})
	dst := pointer("dst")
	for i := range 4 {
		sums[i/2][i%2].store(below(dst, i/2).Offset(pairBytes * (i % 2)))
	}
	finish()
}

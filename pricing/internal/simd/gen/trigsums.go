package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// trigSums works on so many vectors of the sixteen angles. A second fills the time that the first waits for its sums.
func trigSums(name string, vectors int) {
	const series, row = 6, 128
	begin(name, "func(sums *float64, terms *[6]complex128, n int, angles *float64)")
	sums, terms, angles := pointer("sums"), pointer("terms"), pointer("angles")
	type rotation struct {
		turn, step pair
		totals     [series]vector
	}
	rotations := make([]rotation, vectors)
	for v := range rotations {
		r, at := &rotations[v], angles.Offset(v*width.bytes())
		r.turn, r.step = pair{load(at), load(at.Offset(row))}, pair{load(at.Offset(2 * row)), load(at.Offset(3 * row))}
		for i := range r.totals {
			r.totals[i] = zero()
		}
	}
	repeat("term", integer("n"), func() {
		for i := range series {
			re, im := broadcast(terms.Offset(16*i)), broadcast(terms.Offset(16*i+8))
			for _, r := range rotations {
				build.VFMADD231PD(re, r.turn.re, r.totals[i])
				build.VFNMADD231PD(im, r.turn.im, r.totals[i])
			}
		}
		for _, r := range rotations {
			sinSin, cosSin := mul(r.step.im, r.turn.im), mul(r.step.im, r.turn.re)
			build.VFMSUB213PD(sinSin, r.step.re, r.turn.re)
			build.VFMADD213PD(cosSin, r.step.re, r.turn.im)
		}
		build.ADDQ(operand.Imm(16*series), terms.Base)
	})
	for v, r := range rotations {
		for i, sum := range r.totals {
			build.VMOVUPD(sum, sums.Offset(row*i+v*width.bytes()))
		}
	}
	finish()
}

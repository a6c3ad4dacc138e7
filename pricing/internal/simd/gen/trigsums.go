package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func trigSums() {
	const series = 6
	begin("trigSumsAVX2", "func(sums *[6][4]float64, terms *[6]complex128, n int, angles *[4][4]float64)")
	sums, terms, angles := pointer("sums"), pointer("terms"), pointer("angles")
	n := integer("n")
	cos, sin := load(angles), load(angles.Offset(32))
	stepCos, stepSin := load(angles.Offset(64)), load(angles.Offset(96))
	var total [series]reg.VecVirtual
	for i := range total {
		total[i] = zero()
	}
	repeat("term", n, func() {
		for i, sum := range total {
			build.VFMADD231PD(broadcast(terms.Offset(16*i)), cos, sum)
			build.VFNMADD231PD(broadcast(terms.Offset(16*i+8)), sin, sum)
		}
		sinSin, cosSin := mul(sin, stepSin), mul(cos, stepSin)
		build.VFMSUB213PD(sinSin, stepCos, cos)
		build.VFMADD213PD(cosSin, stepCos, sin)
		build.ADDQ(operand.Imm(16*series), terms.Base)
	})
	for i, sum := range total {
		build.VMOVUPD(sum, sums.Offset(32*i))
	}
	finish()
}

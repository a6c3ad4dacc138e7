package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// trigSums works on as many of the eight angles as a register holds.
func trigSums(name string, register func() reg.VecVirtual) {
	const series, row = 6, 64
	begin(name, "func(sums *float64, terms *[6]complex128, n int, angles *float64)")
	sums, terms, angles := pointer("sums"), pointer("terms"), pointer("angles")
	n := integer("n")
	fresh := func(instruction func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
		v := register()
		instruction(append(operands, v)...)
		return v
	}
	cos, sin := fresh(build.VMOVUPD, angles), fresh(build.VMOVUPD, angles.Offset(row))
	stepCos, stepSin := fresh(build.VMOVUPD, angles.Offset(2*row)), fresh(build.VMOVUPD, angles.Offset(3*row))
	var total [series]reg.VecVirtual
	for i := range total {
		total[i] = fresh(build.VXORPD, cos, cos)
	}
	repeat("term", n, func() {
		for i, sum := range total {
			build.VFMADD231PD(fresh(build.VBROADCASTSD, terms.Offset(16*i)), cos, sum)
			build.VFNMADD231PD(fresh(build.VBROADCASTSD, terms.Offset(16*i+8)), sin, sum)
		}
		sinSin, cosSin := fresh(build.VMULPD, stepSin, sin), fresh(build.VMULPD, stepSin, cos)
		build.VFMSUB213PD(sinSin, stepCos, cos)
		build.VFMADD213PD(cosSin, stepCos, sin)
		build.ADDQ(operand.Imm(16*series), terms.Base)
	})
	for i, sum := range total {
		build.VMOVUPD(sum, sums.Offset(row*i))
	}
	finish()
}

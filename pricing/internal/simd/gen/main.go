// Command gen writes the kernels of package simd. It is a module of its
// own, so that avo is no dependency of the product.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	trigSums("trigSumsAVX2", build.YMM)
	trigSums("trigSumsAVX512", build.ZMM)
	complexExp()
	riccati()
	realExp()
	normal()
	combine()
	axpy()
	dot()
	multiply()
	butterflies("splitAVX2", split)
	butterflies("joinAVX2", join)
	doubleButterflies("splitTwiceAVX2", true)
	doubleButterflies("joinTwiceAVX2", false)
	mask()
	block()
	interleave()
	alongRows()
	acrossRows()
	solveRows()
	eliminate()
	substitute()
	excess()
	build.Generate()
}

func begin(name, signature string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func integer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func pointer(name string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(name), build.GP64())}
}

func load(from operand.Op) reg.VecVirtual {
	v := build.YMM()
	build.VMOVUPD(from, v)
	return v
}

func broadcast(from operand.Op) reg.VecVirtual {
	v := build.YMM()
	build.VBROADCASTSD(from, v)
	return v
}

func zero() reg.VecVirtual {
	v := build.YMM()
	build.VXORPD(v, v, v)
	return v
}

// binary returns a function for an instruction that sets a new register to a op b.
func binary(instruction func(...operand.Op)) func(a, b operand.Op) reg.VecVirtual {
	return func(a, b operand.Op) reg.VecVirtual {
		v := build.YMM()
		instruction(b, a, v)
		return v
	}
}

var add, sub, mul = binary(build.VADDPD), binary(build.VSUBPD), binary(build.VMULPD)

// repeat runs body n ≥ 1 times.
func repeat(label string, n reg.Register, body func()) {
	build.Label(label)
	body()
	build.DECQ(n)
	build.JNZ(operand.LabelRef(label))
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

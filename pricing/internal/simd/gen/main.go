// Command gen writes the kernels of package simd. It is a module of its
// own, so that avo is no dependency of the product.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A vectorWidth is a kind of register, and the suffix of the kernels that use it.
type vectorWidth struct {
	suffix   string
	lanes    int
	register func() reg.VecVirtual
}

var (
	avx2, avx512 = vectorWidth{"AVX2", 4, build.YMM}, vectorWidth{"AVX512", 8, build.ZMM}
	width        = avx2 // of the kernel that is being written
)

func (w vectorWidth) bytes() int { return 8 * w.lanes }

func main() {
	trigSums("trigSumsAVX2", 1)
	cosines()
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
	excess()
	for _, width = range []vectorWidth{avx2, avx512} {
		complexExp()
		riccati()
		pose()
		realExp()
		realLog()
		realRoot()
		normal()
		combine()
		addBoth()
		alongRows()
		acrossRows()
		solveRows()
		eliminate()
		substitute()
		accumulate()
	}
	trigSums("trigSumsAVX512", 2)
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
	v := width.register()
	build.VMOVUPD(from, v)
	return v
}

func broadcast(from operand.Op) reg.VecVirtual {
	v := width.register()
	build.VBROADCASTSD(from, v)
	return v
}

func zero() reg.VecVirtual {
	v := width.register()
	build.VXORPD(v, v, v)
	return v
}

// binary returns a function for an instruction that sets a new register to a op b.
func binary(instruction func(...operand.Op)) func(a, b operand.Op) reg.VecVirtual {
	return func(a, b operand.Op) reg.VecVirtual {
		v := width.register()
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

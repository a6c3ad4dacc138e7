package simd

import "golang.org/x/sys/cpu"

var (
	vector = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	wide   = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ
)

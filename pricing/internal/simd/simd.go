// Package simd holds all of the project's assembly.
//
// Each kernel has a plain Go twin, which runs on processors without AVX2 and
// FMA, and on any when the program starts with GODEBUG=cpu.avx2=off. The twins
// agree to rounding, not to the bit. No lane affects another, so a result does
// not depend on what was computed beside it.
package simd

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg simd

// Lanes is the number of values that a kernel works on side by side.
const Lanes = 4

const wideLanes = 8 // with AVX-512

//go:build !amd64

package simd

const vector = false

// The kernels are never called here, as vector is false.

func trigSumsAVX2(*[Series][Lanes]float64, *[Series]complex128, int, *[4][Lanes]float64) {}

package simd

import (
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func randomComplex(n int) []Complex {
	data := make([]Complex, n)
	for i, terms := range randomTerms(n) {
		for lane := range Lanes {
			Set(&data[i], lane, terms[lane])
		}
	}
	return data
}

func checkClose(t *testing.T, what string, got, want []Complex) {
	t.Helper()
	for i := range want {
		for lane := range Lanes {
			if !(cmplx.Abs(Get(&got[i], lane)-Get(&want[i], lane)) <= 1e-14*float64(len(want))) {
				t.Fatalf("%s of %d, at %d: %v, want %v", what, len(want), i, got[i], want[i])
			}
		}
	}
}

func TestQuadKernelsAgreeWithTheirTwins(t *testing.T) {
	for _, n := range []int{0, 1, 2, 33} {
		src, a := randomComplex(n+1), randomComplex(n + 2)[0]
		fast, plain := randomComplex(n+3), randomComplex(n+3) // the last three must stay as they are
		Axpy(fast[:n], src, &a)
		axpyPlain(plain[:n], src, &a)
		checkClose(t, "Axpy", fast, plain)
		Multiply(fast[:n], src)
		multiplyPlain(plain[:n], src)
		checkClose(t, "Multiply", fast, plain)
		Mask(fast[:n], src, 3)
		maskPlain(plain[:n], src, 3)
		checkClose(t, "Mask", fast, plain)
		Interleave(fast[:n/2], fast[n/2:], src, src[1:])
		interleavePlain(plain[:n/2], plain[n/2:], src, src[1:])
		checkClose(t, "Interleave", fast, plain)
		v := slices.Repeat([]Quad{{1, -2, 3, 0.5}}, n)
		Dot(&fast[0], src[:n], v)
		dotPlain(&plain[0], src[:n], v)
		checkClose(t, "Dot", fast, plain)
	}
}

func TestSquareAgreesWithItsTwin(t *testing.T) {
	for _, n := range []int{2, 3, 14} {
		a, fast, plain := randomComplex(n*n), randomComplex(n*n+1), randomComplex(n*n+1)
		Square(fast, a, n)
		squarePlain(plain[:n*n], a, n)
		checkClose(t, "Square", fast, plain)
	}
}

func TestFFTAgreesWithGonum(t *testing.T) {
	for _, size := range []int{2, 4, 8, 256, 512} {
		for _, path := range []bool{vector, false} {
			f, data, want := NewFFT(size), randomComplex(size), make([]Complex, size)
			scaled := make([]Complex, size)
			axpyPlain(scaled, data, new(Broadcast(complex(float64(size), 0))))
			for lane := range Lanes {
				sequence := make([]complex128, size)
				for i := range data {
					sequence[i] = Get(&data[i], lane)
				}
				for k, z := range fourier.NewCmplxFFT(size).Sequence(nil, sequence) {
					Set(&want[f.Index(k)], lane, z)
				}
			}
			f.runForward(data, path)
			checkClose(t, "Forward", data, want)
			f.runBackward(data, path)
			checkClose(t, "Backward", data, scaled)
		}
	}
}

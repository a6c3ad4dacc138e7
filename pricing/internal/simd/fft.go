package simd

import (
	"math"
	"math/bits"
	"sync"
)

// An FFT transforms four sequences at once, for convolutions. Neither direction
// is normalised, and the transformed side is left in bit-reversed order, which a
// product does not mind. It is safe for concurrent use.
type FFT struct {
	size              int
	forward, backward []complex128 // the twiddles of the pass with half-length h begin at h
}

var ffts sync.Map // by size

// NewFFT returns the transform for a size that is a power of two.
func NewFFT(size int) *FFT {
	if f, ok := ffts.Load(size); ok {
		return f.(*FFT)
	}
	f := &FFT{size, make([]complex128, size), make([]complex128, size)}
	for half := 1; half < size; half *= 2 {
		for k := range half {
			sin, cos := math.Sincos(math.Pi * float64(k) / float64(half))
			f.forward[half+k], f.backward[half+k] = complex(cos, sin), complex(cos, -sin)
		}
	}
	ffts.Store(size, f)
	return f
}

// Index returns where Forward puts its k-th result.
func (f *FFT) Index(k int) int {
	return int(bits.Reverse(uint(k)) >> (bits.LeadingZeros(uint(f.size)) + 1))
}

// Forward sets data[Index(k)] to Σ_n data[n]·exp(+2πi·nk/size).
func (f *FFT) Forward(data []Complex) { f.runForward(data[:f.size], vector) }

// Backward undoes Forward, but for a factor of size.
func (f *FFT) Backward(data []Complex) { f.runBackward(data[:f.size], vector) }

func (f *FFT) runForward(data []Complex, vector bool) {
	for half := f.size / 2; half >= 1; half /= 2 {
		if vector && half > 1 {
			half /= 2
			splitTwiceAVX2(&data[0], &f.forward[half], f.size/(4*half), half)
			continue
		} else if vector {
			splitAVX2(&data[0], &f.forward[half], f.size/(2*half), half)
			continue
		}
		for first := 0; first < f.size; first += 2 * half {
			for k, twiddle := range f.forward[half : 2*half] {
				low, high := &data[first+k], &data[first+half+k]
				for lane := range Lanes {
					a, b := Get(low, lane), Get(high, lane)
					Set(low, lane, a+b)
					Set(high, lane, (a-b)*twiddle)
				}
			}
		}
	}
}

func (f *FFT) runBackward(data []Complex, vector bool) {
	for half := 1; half < f.size; half *= 2 {
		if vector && 2*half < f.size {
			joinTwiceAVX2(&data[0], &f.backward[half], f.size/(4*half), half)
			half *= 2
			continue
		} else if vector {
			joinAVX2(&data[0], &f.backward[half], f.size/(2*half), half)
			continue
		}
		for first := 0; first < f.size; first += 2 * half {
			for k, twiddle := range f.backward[half : 2*half] {
				low, high := &data[first+k], &data[first+half+k]
				for lane := range Lanes {
					a, b := Get(low, lane), Get(high, lane)*twiddle
					Set(low, lane, a+b)
					Set(high, lane, a-b)
				}
			}
		}
	}
}

package variance

import (
	"slices"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/simd"
)

// squares is the workspace for small dense complex matrices, four lanes at a time.
// gonum has no complex inverse or exponential.
type squares struct {
	n           int
	buffer, row []simd.Complex
	pivots      []int
}

func newSquares(n int) *squares {
	return &squares{n, make([]simd.Complex, n*n), make([]simd.Complex, n), make([]int, n)}
}

// R(z) = (1 + 2z/5 + z²/20)/(1 − 3z/5 + 3z²/20 − z³/60) is exp(z) to fifth order,
// and damps what is stiff. poles are the roots of its denominator.
var poles = [3]complex128{3.6378342527444957, 2.6810828736277521 + 3.0504301992474105i, 2.6810828736277521 - 3.0504301992474105i}

func residue(pole complex128) complex128 {
	return (1 + 2*pole/5 + pole*pole/20) / (-3.0/5 + 3*pole/10 - pole*pole/20)
}

// exponentiate sets dst, which is zero, to R(a)^(2^squarings), by partial fractions.
func (s *squares) exponentiate(dst, a []simd.Complex, squarings int) {
	for _, pole := range poles {
		copy(s.buffer, a)
		for i := range s.n {
			diagonal := &s.buffer[i*s.n+i]
			for lane := range simd.Lanes {
				simd.Set(diagonal, lane, simd.Get(diagonal, lane)-pole)
			}
		}
		s.invert(s.buffer)
		simd.Axpy(dst, s.buffer, new(simd.Broadcast(residue(pole))))
	}
	for range squarings {
		s.square(dst)
	}
}

// square drops a matrix that has died out, before it breeds slow subnormal numbers.
func (s *squares) square(a []simd.Complex) {
	if !slices.ContainsFunc(a, func(c simd.Complex) bool { return cmath.Size(simd.Get(&c, 0)) > 1e-30 }) {
		clear(a)
		return
	}
	copy(s.buffer, a)
	simd.Square(a, s.buffer, s.n)
}

// invert is Gauss-Jordan in place. The lanes are nearly equal, so the first picks
// the pivots for all.
func (s *squares) invert(a []simd.Complex) {
	n := s.n
	for k := range n {
		pivot := k
		for i := k + 1; i < n; i++ {
			if cmath.Size(simd.Get(&a[i*n+k], 0)) > cmath.Size(simd.Get(&a[pivot*n+k], 0)) {
				pivot = i
			}
		}
		row := a[k*n : (k+1)*n]
		if s.pivots[k] = pivot; pivot != k {
			for j := range row {
				row[j], a[pivot*n+j] = a[pivot*n+j], row[j]
			}
		}
		var opposite simd.Complex
		for lane := range simd.Lanes {
			simd.Set(&opposite, lane, -cmath.Inv(simd.Get(&row[k], lane)))
		}
		row[k] = simd.Broadcast(1)
		clear(s.row)
		simd.Axpy(s.row, row, &opposite) // so that adding a multiple of it eliminates
		for i := range n {
			factor := a[i*n+k]
			if a[i*n+k] = (simd.Complex{}); i == k {
				factor = simd.Broadcast(-1)
				clear(row)
			}
			simd.Axpy(a[i*n:(i+1)*n], s.row, &factor)
		}
	}
	for k := n - 1; k >= 0; k-- {
		if pivot := s.pivots[k]; pivot != k {
			for i := range n {
				a[i*n+k], a[i*n+pivot] = a[i*n+pivot], a[i*n+k]
			}
		}
	}
}

package variance

import (
	"math/cmplx"
	"testing"

	"deskpricer/internal/parallel"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

func quarterly() Setup {
	v := process.Variance{V0: 0.04, Kappa: 1.5, Theta: 0.05, Xi: 0.3, Rho: -0.7}
	return Setup{Lanes: [simd.Lanes]process.Variance{v, v, v, v}, Z: []complex128{0, 2i, 9i}, Years: 1, Shortest: 0.25, Level: 1}
}

// A grid that has not seen the even step takes the exponential of the shorter one itself.
func TestTheFirstStepFromTheGeneratorMatchesItsOwnExponential(t *testing.T) {
	const delta = -2.5e-6
	even := simd.Quad{0.25, 0.25, 0.25, 0.25}
	first := even
	first[fourier.TimeLane] += delta
	grid := Collocation(quarterly())
	grid.Step(even)
	fast, plain := grid.First(first), Collocation(quarterly()).First(first)
	for i := range plain.entries {
		slope := func(t *Transition) complex128 {
			return (simd.Get(&t.entries[i], fourier.TimeLane) - simd.Get(&t.entries[i], fourier.BaseLane)) / delta
		}
		sameBase := simd.Get(&fast.entries[i], fourier.BaseLane) == simd.Get(&plain.entries[i], fourier.BaseLane)
		if !sameBase || !(cmplx.Abs(slope(fast)-slope(plain)) <= 1e-4) {
			t.Errorf("entry %d changes by %v a year, want %v", i, slope(fast), slope(plain))
		}
	}
}

func TestBuildingATransitionCanBeHalted(t *testing.T) {
	stop := make(chan struct{})
	close(stop)
	setup := quarterly()
	setup.Halt = stop
	for name, kernel := range map[string]Kernel{"collocation": Collocation, "quadrature": Quadrature} {
		if parallel.Try(func() { kernel(setup).Step(simd.Quad{0.25, 0.25, 0.25, 0.25}) }) == nil {
			t.Errorf("%s went on", name)
		}
	}
}

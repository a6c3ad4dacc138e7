package simd

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func TestExpAgreesWithTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	src := []complex128{0, complex(705, 1), complex(1, 1e12), complex(math.Inf(-1), 0), complex(-400, 2)}
	for range 10_000 {
		src = append(src, complex(random.NormFloat64()*math.Pow(10, 4*random.Float64()-2), random.NormFloat64()*math.Pow(10, 10*random.Float64()-4)))
	}
	dst := make([]complex128, len(src))
	Exp(dst, src)
	for k, z := range src {
		if want := cmplx.Exp(z); !(cmplx.Abs(dst[k]-want) <= 1e-15*cmplx.Abs(want)+1e-130) {
			t.Errorf("exp%v = %v, want %v", z, dst[k], want)
		}
	}
}

func TestRiccatiAgreesWithItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	scale := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	for round := range 5000 {
		kappa, xi, rho, years := scale(1e-3, 30), scale(1e-6, 5), 2*random.Float64()-1, scale(1e-4, 30)
		if round%50 == 0 {
			kappa, xi = float64(round%100), float64(round%3)
		}
		var r Riccati
		for k := range r.S {
			z := complex(float64(k%3)*random.NormFloat64(), float64(k%5)*scale(1e-3, 1e4))
			r.S[k], r.Beta[k] = z*(z-1)/2, complex(kappa, 0)-complex(rho*xi, 0)*z
			r.D2[k] = r.Beta[k]*r.Beta[k] - complex(2*xi*xi, 0)*r.S[k]
		}
		n := 1 + random.IntN(RiccatiBlock)
		r.Solve(n, xi*xi, years)
		for k := range n {
			a, b, slope := solveRiccati(r.S[k], r.Beta[k], r.D2[k], xi*xi, years)
			d := cmplx.Sqrt(r.D2[k])
			within := 1e-13 * (1 + math.Abs(imag(d))*years) * (1 + cmplx.Abs(slope)/(cmplx.Abs(r.S[k])+1e-300))
			terms := 2 * years * cmplx.Abs(r.S[k]) / (cmplx.Abs(r.Beta[k]+d) + 1e-300) // which cancel in A
			for _, c := range [][3]complex128{{r.A[k], a, complex(terms, 0)}, {r.B[k], b}, {r.Slope[k], slope, 1e-100}} {
				if !(cmplx.Abs(c[0]-c[1]) <= within*(cmplx.Abs(c[1])+real(c[2]))) {
					t.Fatalf("s %v, β %v, ξ %v, T %v: %v, want %v", r.S[k], r.Beta[k], xi, years, c[0], c[1])
				}
			}
		}
	}
}

package simd

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func randomTerms(n int) [][Series]complex128 {
	r := rand.New(rand.NewPCG(1, uint64(n)))
	terms := make([][Series]complex128, n)
	for k := range terms {
		for s := range Series {
			terms[k][s] = complex(r.NormFloat64(), r.NormFloat64())
		}
	}
	return terms
}

func TestTrigSumsAgreeWithDirectSums(t *testing.T) {
	phases, angles := [Lanes]float64{0, 0.3, -1, 2}, [Lanes]float64{0, 1e-6, 1.3, math.Pi}
	var first, step [Lanes]complex128
	for lane := range Lanes {
		first[lane], step[lane] = cmplx.Rect(1, phases[lane]), cmplx.Rect(1, angles[lane])
	}
	for _, n := range []int{0, 1, 2, 7, 256, 1001} {
		terms := randomTerms(n + 1)[:n] // the term past the end must not be read
		var fast, plain [Series][Lanes]float64
		TrigSums(&fast, terms, &first, &step)
		trigSumsPlain(&plain, terms, &first, &step)
		for s := range Series {
			for lane := range Lanes {
				var want float64
				for k := range terms {
					want += real(terms[k][s] * cmplx.Rect(1, phases[lane]+float64(k)*angles[lane]))
				}
				tol := 1e-15 * float64(n*n) // each of n terms has turned by up to n roundings
				if !(math.Abs(fast[s][lane]-want) <= tol && math.Abs(plain[s][lane]-want) <= tol) {
					t.Errorf("%d terms, series %d, lane %d: %s %g, plain %g, want %g", n, s, lane, Kernel(), fast[s][lane], plain[s][lane], want)
				}
			}
		}
	}
}

func BenchmarkTrigSums(b *testing.B) {
	terms, turn := randomTerms(256), [Lanes]complex128{1i, 1i, 1i, 1i}
	var sums [Series][Lanes]float64
	for name, kernel := range map[string]func(*[Series][Lanes]float64, [][Series]complex128, *[Lanes]complex128, *[Lanes]complex128){
		Kernel(): TrigSums, "twin": trigSumsPlain,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel(&sums, terms, &turn, &turn)
			}
			const flopsPerTerm = 4*Series + 6
			b.ReportMetric(float64(b.N*len(terms)*Lanes*flopsPerTerm)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
		})
	}
}

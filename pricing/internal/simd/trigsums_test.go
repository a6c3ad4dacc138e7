package simd

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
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
	phases, angles := [Angles]float64{0, 0.3, -1, 2}, [Angles]float64{0, 1e-6, 1.3, math.Pi}
	var first, step [Angles]complex128
	for lane := range Angles {
		first[lane], step[lane] = cmplx.Rect(1, phases[lane]), cmplx.Rect(1, angles[lane])
	}
	for _, n := range []int{0, 1, 2, 7, 256, 1001} {
		terms := randomTerms(n + 1)[:n] // the term past the end must not be read
		var fast, plain [Series][Angles]float64
		TrigSums(&fast, terms, first[:], step[:])
		trigSumsPlain(&plain, terms, first[:], step[:])
		for s := range Series {
			for lane := range Angles {
				var want float64
				for k := range terms {
					want += real(terms[k][s] * cmplx.Rect(1, phases[lane]+float64(k)*angles[lane]))
				}
				tol := 1e-15 * float64(n*n) // each of n terms has turned by up to n roundings
				if !(math.Abs(fast[s][lane]-want) <= tol && math.Abs(plain[s][lane]-want) <= tol) {
					t.Errorf("%d terms, series %d, lane %d: fast %g, plain %g, want %g", n, s, lane, fast[s][lane], plain[s][lane], want)
				}
			}
		}
	}
}

func TestTrigSumsGiveTheSameBitsAtAnyWidth(t *testing.T) {
	terms, turns := randomTerms(100), make([]complex128, Angles)
	for a := range turns {
		turns[a] = cmplx.Rect(1, float64(a+1))
	}
	var together, alone [Series][Angles]float64
	TrigSums(&together, terms, turns, turns)
	for a := range turns {
		TrigSums(&alone, terms, turns[a:a+1], turns[a:a+1])
		for s := range Series {
			if alone[s][0] != together[s][a] {
				t.Errorf("angle %d, series %d: %v alone, %v together", a, s, alone[s][0], together[s][a])
			}
		}
	}
}

func BenchmarkTrigSums(b *testing.B) {
	terms := randomTerms(256)
	var sums [Series][Angles]float64
	run := func(name string, angles int, kernel func(*[Series][Angles]float64, [][Series]complex128, []complex128, []complex128)) {
		turn := slices.Repeat([]complex128{1i}, angles)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel(&sums, terms, turn, turn)
			}
			const flopsPerTerm = 4*Series + 6
			b.ReportMetric(float64(b.N*len(terms)*angles*flopsPerTerm)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
		})
	}
	run("plain", Lanes, trigSumsPlain)
	run("four", Lanes, TrigSums)
	run("sixteen", Angles, TrigSums)
}

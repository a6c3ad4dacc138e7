package simd

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestNormalAndRealExpAgreeWithGonum(t *testing.T) {
	x := []float64{0, math.Inf(-1), -1e9, 600}
	for i := range 40_000 {
		x = append(x, 50*math.Pow(float64(i)/20_000-1, 3))
	}
	pdf, cdf, exp := make([]float64, len(x)), make([]float64, len(x)), slices.Clone(x)
	Normal(pdf, cdf, x)
	RealExp(exp)
	for i, at := range x {
		within := 2e-15 * (1 + min(at*at, 1e3)/4) // the rounding of x² counts in both
		for _, c := range [][3]float64{{pdf[i], distuv.UnitNormal.Prob(at), within}, {cdf[i], distuv.UnitNormal.CDF(at), within}, {exp[i], math.Exp(at), 1e-15}} {
			if !(math.Abs(c[0]-c[1]) <= c[2]*c[1]+1e-130) {
				t.Fatalf("at %v: %v, want %v", at, c[0], c[1])
			}
		}
	}
}

func TestCombine(t *testing.T) {
	dst := make([]float64, 8)
	Combine(dst, []float64{1, 2, 3, 4, 5, 6, 7, 8, 1, 0, 1, 0, 1, 0, 1, 9}, []float64{10, -1})
	if !slices.Equal(dst, []float64{9, 20, 29, 40, 49, 60, 69, 71}) {
		t.Error(dst)
	}
}

func TestRealLogAndRoot(t *testing.T) {
	x := []float64{1, 0, -1, 5e-324, math.Inf(1), math.NaN(), math.Nextafter(1, 2), math.Nextafter(1, 0), 1e305, 2, 0.5, math.Sqrt2}
	for i := range 4000 {
		x = append(x, math.Exp(float64(i-2000)*float64(i%7+1)/21))
	}
	logs, roots := make([]float64, len(x)), slices.Clone(x)
	RealLog(logs, x)
	RealRoot(roots)
	for i := range x {
		if want := math.Log(x[i]); math.Abs(logs[i]-want) > 5e-16*math.Abs(want) || math.IsNaN(want) != math.IsNaN(logs[i]) {
			t.Errorf("ln %v = %v, want %v", x[i], logs[i], want)
		}
		if want := math.Sqrt(max(x[i], 0)); roots[i] != want && math.IsNaN(want) != math.IsNaN(roots[i]) || math.Abs(roots[i]-want) > 0 {
			t.Errorf("√%v = %v", x[i], roots[i])
		}
	}
}

// A value gets the same bits in a wide vector, in a narrow one and in what is left over.
func TestAPlaceChangesNoBit(t *testing.T) {
	const n = 15
	same := func(z complex128) []complex128 { return slices.Repeat([]complex128{z}, n) }
	sums, waves, r := same(0.1), same(0), new(Riccati)
	AddBoth(sums, 1.0/3, same(complex(0.7, -1.3)), -0.9, same(complex(0.11, 2)))
	Exp(waves, sums)
	solve := func(n int) []complex128 {
		r.Pose(waves[:n], &[3][3]float64{{0, -0.5, 0.5}, {1.5, 0.35}, {2.25, 1.3, -0.1275}})
		r.Solve(n, 0.25, 2)
		return slices.Clone(r.A[:n])
	}
	x := slices.Repeat([]float64{0.37}, 12)
	logs, pdf, cdf, mixed := make([]float64, 12), make([]float64, 12), make([]float64, 12), make([]float64, 12)
	RealLog(logs, x)
	Normal(pdf, cdf, logs)
	RealExp(cdf)
	Combine(mixed, slices.Concat(pdf, cdf), []float64{0.3, 0.7})
	solved := slices.Concat(solve(n), solve(3))
	if len(slices.Compact(solved)) != 1 || len(slices.Compact(mixed)) != 1 || cmplx.Abs(sums[0]-complex(0.1+0.7/3-0.099, -1.3/3-1.8)) > 1e-15 {
		t.Errorf("%v, %v, %v", solved, mixed, sums)
	}
	if z := waves[0]; cmplx.Abs(r.S[0]-z*(z-1)/2) > 1e-15 || cmplx.Abs(r.D2[0]-(r.Beta[0]*r.Beta[0]-0.5*r.S[0])) > 1e-14 {
		t.Errorf("at %v it poses %v, %v, %v", z, r.S[0], r.Beta[0], r.D2[0])
	}
}

func TestCosinesAgreeWithTheirTwin(t *testing.T) {
	const n = 23
	var p CosinePoints
	for k, random := range randomTerms(n) {
		p.Z, p.Log, p.Waves = append(p.Z, complex(0, 0.7*float64(k))), append(p.Log, random[0]), append(p.Waves, random[1])
		for i := range p.Factors {
			p.Factors[i] = append(p.Factors[i], random[2+i])
		}
	}
	c := Cosines{Weight: 0.4, PowerSquared: 2.25, Real: -1.5, Imaginary: -2.25, Jump: 0.3, Reach: 5, Noise: 0.01}
	got, want := make([][Series]complex128, n), make([][Series]complex128, n)
	var gotSums, wantSums [2][Series]float64
	c.Add(got, &p, 1, &gotSums[0], &gotSums[1])
	c.addPlain(want, &p, 1, &wantSums[0], &wantSums[1])
	for s := range Series {
		for k := range got {
			if cmplx.Abs(got[k][s]-want[k][s]) > 1e-14 {
				t.Errorf("term %d of series %d is %v, want %v", k, s, got[k][s], want[k][s])
			}
		}
		if math.Abs(gotSums[0][s]-wantSums[0][s])+math.Abs(gotSums[1][s]-wantSums[1][s]) > 1e-13 {
			t.Errorf("the sums are %v, want %v", gotSums, wantSums)
		}
	}
}

package simd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const testWidth, testHeight = 24, 16

func fillRandomly(r *rand.Rand, cells []float64) []float64 {
	for i := range cells {
		cells[i] = r.Float64() - 0.5
	}
	return cells
}

func randomSheet(r *rand.Rand) Sheet {
	s := NewSheet(testWidth, testHeight)
	fillRandomly(r, s.All())
	return s
}

func cloneOf(s Sheet) Sheet {
	s.cells = slices.Clone(s.cells)
	return s
}

func wantSameSheets(t *testing.T, what string, got, want Sheet) {
	t.Helper()
	if !floats.EqualApprox(got.cells, want.cells, 1e-13) {
		t.Errorf("%s:\n%v, want\n%v", what, got.cells, want.cells)
	}
}

func TestStencilsAgreeWithTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	src, along, mixed, dst := randomSheet(r), randomSheet(r), randomSheet(r), randomSheet(r)
	plainAlong, plainMixed, plainDst := cloneOf(along), cloneOf(mixed), cloneOf(dst)
	bands := randomSheet(r)
	AlongRows(along, mixed, src, bands)
	alongRowsPlain(plainAlong, plainMixed, src, bands)
	wantSameSheets(t, "the first band", along, plainAlong)
	wantSameSheets(t, "the second band", mixed, plainMixed)

	stencils, scales := make([]Stencil, testHeight), fillRandomly(r, make([]float64, testWidth))
	for i := range 2 * len(stencils) {
		fillRandomly(r, stencils[i/2][i%2][:])
	}
	AcrossRows(dst, along, mixed, src, scales, stencils, &[3]float64{2, 3, 5})
	acrossRowsPlain(plainDst, along, mixed, src, scales, stencils, &[3]float64{2, 3, 5})
	wantSameSheets(t, "across", dst, plainDst)

	dst.Add(src)
	floats.Add(plainDst.All(), src.All())
	wantSameSheets(t, "the sum", dst, plainDst)
}

func TestSolveRowsAgreesWithItsTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	src, source, dst := randomSheet(r), randomSheet(r), randomSheet(r)
	plain, factors := cloneOf(dst), make([]Factor, testWidth)
	for j := range factors {
		fillRandomly(r, factors[j][:])
	}
	SolveRows(dst, src, source, randomSheet(r), 0.3, factors)
	solveRowsPlain(plain, src, source, 0.3, factors)
	wantSameSheets(t, "solved", dst, plain)
}

func diffusionColumns(r *rand.Rand, floor float64) *Columns {
	c := &Columns{
		Rows: make([][3]float64, testHeight), Scales: fillRandomly(r, make([]float64, testWidth)),
		Floors: slices.Repeat([]float64{floor}, testHeight), Reduced: randomSheet(r), Ratios: randomSheet(r),
	}
	floats.AddConst(1, c.Scales)
	for i := 1; i < testHeight-1; i++ {
		c.Rows[i] = [3]float64{1, -2.5, 1.5}
	}
	return c
}

func TestColumnsWithNoFloorAgreeWithGonum(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	c, x, rhs := diffusionColumns(r, -1e300), randomSheet(r), randomSheet(r)
	c.Solve(x, rhs, randomSheet(r))
	for j, scale := range c.Scales {
		matrix := mat.NewTridiag(testHeight, nil, nil, nil)
		for i, row := range c.Rows {
			for k := max(i-1, 0); k <= min(i+1, testHeight-1); k++ {
				matrix.SetBand(i, k, -scale*row[k-i+1])
			}
			matrix.SetBand(i, i, 1-scale*row[1])
		}
		var product mat.VecDense
		product.MulVec(matrix, mat.NewDense(testHeight, testWidth, x.All()).ColView(j))
		if want := mat.NewDense(testHeight, testWidth, rhs.All()).ColView(j); !mat.EqualApprox(&product, want, 1e-13) {
			t.Errorf("column %d gives %v, want %v", j, product, want)
		}
	}
}

func TestColumnsWithFloorsAgreeWithTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	c, x, rhs, values, excess := diffusionColumns(r, 0), randomSheet(r), randomSheet(r), randomSheet(r), randomSheet(r)
	plainX, plainExcess := cloneOf(x), cloneOf(excess)
	c.Solve(x, rhs, values)
	c.solvePlain(plainX, rhs, values)
	wantSameSheets(t, "solved", x, plainX)
	c.Excess(excess, x, rhs, 7, 5)
	c.excessPlain(plainExcess, x, rhs, 7, 5)
	wantSameSheets(t, "the excess", excess, plainExcess)
}

package simd

// A Sheet is a table of numbers by rows, for finite differences in two directions. Its width and
// its height are multiples of Lanes, and the lanes hold neighbouring cells. A stencil may reach
// two rows past either end, or into the next row, as long as its weight there is 0.
type Sheet struct {
	cells         []float64 // with the margins
	width, height int
}

const marginRows = 2

// NewSheet returns a sheet of zeros.
func NewSheet(width, height int) Sheet {
	return Sheet{cells: make([]float64, (height+2*marginRows)*width), width: width, height: height}
}

// Rows returns the cells of the rows from first up to end.
func (s Sheet) Rows(first, end int) []float64 {
	return s.cells[(marginRows+first)*s.width : (marginRows+end)*s.width]
}

// Row returns the cells of one row, which may be in a margin.
func (s Sheet) Row(i int) []float64 { return s.Rows(i, i+1) }

// All returns every cell but those of the margins.
func (s Sheet) All() []float64 { return s.Rows(0, s.height) }

func (s Sheet) at(row int) *float64 { return &s.Row(row)[0] }

// A Band is the weights of a cell's five neighbours in its row, for Lanes columns.
type Band = [5]Quad

// AlongRows applies two bands to every row of src. Each element of bands serves Lanes columns.
func AlongRows(first, second, src Sheet, bands [][2]Band) {
	if bands = bands[:src.width/Lanes]; vector {
		alongRowsAVX2(first.at(0), second.at(0), src.at(0), &bands[0], len(bands), src.height)
		return
	}
	alongRowsPlain(first, second, src, bands)
}

func alongRowsPlain(first, second, src Sheet, bands [][2]Band) {
	for i := range src.height {
		a, b, cells := first.Row(i), second.Row(i), src.cells[(marginRows+i)*src.width-2:]
		for j := range a {
			x, w, lane := (*[5]float64)(cells[j:]), &bands[j/Lanes], j%Lanes
			a[j] = w[0][0][lane]*x[0] + w[0][1][lane]*x[1] + w[0][2][lane]*x[2] + w[0][3][lane]*x[3] + w[0][4][lane]*x[4]
			b[j] = w[1][0][lane]*x[0] + w[1][1][lane]*x[1] + w[1][2][lane]*x[2] + w[1][3][lane]*x[3] + w[1][4][lane]*x[4]
		}
	}
}

// A Stencil is the weights of a row's five neighbours, for each of two sheets.
type Stencil = [2][5]float64

// AcrossRows sets, with the first half of each row's stencil on mixed and the second on src,
//
//	dst = weights[0]·dst + weights[1]·along + weights[2]·(stencil·mixed + scales[column]·stencil·src)
func AcrossRows(dst, along, mixed, src Sheet, scales []float64, stencils []Stencil, weights *[3]float64) {
	if scales, stencils = scales[:dst.width], stencils[:dst.height]; vector {
		acrossRowsAVX2(dst.at(0), along.at(0), mixed.at(-2), src.at(-2), &scales[0], &stencils[0], weights, dst.width/Lanes, dst.height)
		return
	}
	acrossRowsPlain(dst, along, mixed, src, scales, stencils, weights)
}

func acrossRowsPlain(dst, along, mixed, src Sheet, scales []float64, stencils []Stencil, weights *[3]float64) {
	for i := range stencils {
		out, own, a, b := dst.Row(i), along.Row(i), &stencils[i][0], &stencils[i][1]
		m0, m1, m2, m3, m4 := mixed.Row(i-2), mixed.Row(i-1), mixed.Row(i), mixed.Row(i+1), mixed.Row(i+2)
		s0, s1, s2, s3, s4 := src.Row(i-2), src.Row(i-1), src.Row(i), src.Row(i+1), src.Row(i+2)
		for j, scale := range scales {
			first := a[0]*m0[j] + a[1]*m1[j] + a[2]*m2[j] + a[3]*m3[j] + a[4]*m4[j]
			second := b[0]*s0[j] + b[1]*s1[j] + b[2]*s2[j] + b[3]*s3[j] + b[4]*s4[j]
			out[j] = weights[0]*out[j] + weights[1]*own[j] + weights[2]*(first+scale*second)
		}
	}
}

// A Factor is one row of the LU factors of a matrix of five bands: the two below the diagonal,
// the inverse of the pivot, and the two above it over the pivot. Each pair is nearest first.
type Factor = [5]float64

// SolveRows solves each row of src + weight·source by the factors, and sets dst to that solution
// less weight·source. scratch is as long as a row.
func SolveRows(dst, src, source Sheet, weight float64, factors []Factor, scratch []Quad) {
	if factors, scratch = factors[:dst.width], scratch[:dst.width]; vector {
		solveRowsAVX2(dst.at(0), src.at(0), source.at(0), &factors[0], &scratch[0], weight, dst.width/Lanes, dst.height/Lanes)
		return
	}
	solveRowsPlain(dst, src, source, weight, factors)
}

func solveRowsPlain(dst, src, source Sheet, weight float64, factors []Factor) {
	for i := range dst.height {
		out, in, extra := dst.Row(i), src.Row(i), source.Row(i)
		var near, far float64
		for j := range factors {
			f := &factors[j]
			out[j] = in[j] + weight*extra[j] - f[1]*far - f[0]*near
			near, far = out[j], near
		}
		near, far = 0, 0
		for j := len(factors) - 1; j >= 0; j-- {
			f := &factors[j]
			near, far = f[2]*out[j]-f[4]*far-f[3]*near, near
			out[j] = near - weight*extra[j]
		}
	}
}

package simd

import "gonum.org/v1/gonum/floats"

// A Sheet is a table of numbers by rows, for finite differences in two directions. Its width and
// its height are whole vectors, and the lanes hold neighbouring cells. A stencil may reach two rows
// past either end, or into the next row, as long as its weight there is 0. The kernels of both widths
// give the same bits.
type Sheet struct {
	cells         []float64 // with the margins
	width, height int
}

const marginRows = 2

func sheetLanes() int {
	if wide {
		return 2 * Lanes
	}
	return Lanes
}

// Padded rounds the side of a sheet up to whole vectors.
func Padded(side int) int { return (side + sheetLanes() - 1) & -sheetLanes() }

// widest chooses between the two forms of a kernel.
func widest[Kernel any](avx2, avx512 Kernel) Kernel {
	if wide {
		return avx512
	}
	return avx2
}

// NewSheet returns a sheet of zeros. Its sides must be Padded.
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

func (s Sheet) vectors() int { return s.width / sheetLanes() }

func (s Sheet) at(row int) *float64 { return &s.Row(row)[0] }

// Add adds a sheet of the same shape.
func (s Sheet) Add(other Sheet) {
	if !vector {
		floats.Add(s.All(), other.All())
		return
	}
	widest(accumulateAVX2, accumulateAVX512)(s.at(0), other.at(0), s.vectors()*s.height)
}

// AlongRows applies two bands to every row of src. Rows 0 to 4 of bands are the weights of each
// column's five neighbours for first, and rows 5 to 9 those for second.
func AlongRows(first, second, src, bands Sheet) {
	if !vector {
		alongRowsPlain(first, second, src, bands)
		return
	}
	widest(alongRowsAVX2, alongRowsAVX512)(first.at(0), second.at(0), src.at(0), &bands.Rows(0, 10)[0], src.vectors(), src.height)
}

func alongRowsPlain(first, second, src, bands Sheet) {
	for band, dst := range [2]Sheet{first, second} {
		w0, w1, w2, w3, w4 := bands.Row(5*band), bands.Row(5*band+1), bands.Row(5*band+2), bands.Row(5*band+3), bands.Row(5*band+4)
		for i := range src.height {
			out, cells := dst.Row(i), src.cells[(marginRows+i)*src.width-2:]
			for j := range out {
				x := (*[5]float64)(cells[j:])
				out[j] = w0[j]*x[0] + w1[j]*x[1] + w2[j]*x[2] + w3[j]*x[3] + w4[j]*x[4]
			}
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
		kernel := widest(acrossRowsAVX2, acrossRowsAVX512)
		kernel(dst.at(0), along.at(0), mixed.at(-2), src.at(-2), &scales[0], &stencils[0], weights, dst.vectors(), dst.height)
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
// less weight·source. scratch is working space of the same shape.
func SolveRows(dst, src, source, scratch Sheet, weight float64, factors []Factor) {
	if factors = factors[:dst.width]; vector {
		kernel := widest(solveRowsAVX2, solveRowsAVX512)
		kernel(dst.at(0), src.at(0), source.at(0), &factors[0], scratch.at(0), weight, dst.vectors(), dst.height/sheetLanes())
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

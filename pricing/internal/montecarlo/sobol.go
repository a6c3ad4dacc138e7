package montecarlo

import (
	"math"
	"math/bits"
	"sync"

	"deskpricer/pricing/internal/process"
)

// sobolRows are the primitive polynomial and the first direction numbers of each dimension after the
// first, from the table of Joe and Kuo (2008).
var sobolRows = [...][]uint32{
	{3, 1}, {7, 1, 3}, {11, 1, 3, 1}, {13, 1, 1, 1}, {19, 1, 1, 3, 3}, {25, 1, 3, 5, 13},
	{37, 1, 1, 5, 5, 17}, {41, 1, 1, 5, 5, 5}, {47, 1, 1, 7, 11, 19}, {55, 1, 1, 5, 1, 1}, {59, 1, 1, 1, 3, 11}, {61, 1, 3, 5, 5, 31},
	{67, 1, 3, 3, 9, 7, 49}, {91, 1, 1, 1, 15, 21, 21}, {97, 1, 3, 1, 13, 27, 49}, {103, 1, 1, 1, 15, 7, 5},
	{109, 1, 3, 1, 15, 13, 25}, {115, 1, 1, 5, 5, 19, 61}, {131, 1, 3, 7, 11, 23, 15, 103}, {137, 1, 3, 7, 13, 13, 15, 69},
	{143, 1, 1, 3, 13, 7, 35, 63}, {145, 1, 3, 5, 9, 1, 25, 53}, {157, 1, 3, 1, 13, 9, 35, 107},
}

// sobolDimensions are the coarsest moves of a path. Its finer ones are drawn at random.
const sobolDimensions = len(sobolRows) + 1

// directions has, for each bit of an index, what it adds to each coordinate. The bits of a coordinate are
// in reverse, with the half lowest.
var directions = sync.OnceValue(func() (table *[32][sobolDimensions]uint32) {
	table = new([32][sobolDimensions]uint32)
	for k := range table {
		table[k][0] = 1 << k
	}
	for d, row := range sobolRows {
		polynomial, m := row[0], append([]uint32(nil), row[1:]...)
		degree := len(m)
		for k := degree; k < len(table); k++ {
			next := m[k-degree]
			for j := 1; j <= degree; j++ {
				next ^= (polynomial >> (degree - j) & 1) * (m[k-j] << j)
			}
			m = append(m, next)
		}
		for k := range table {
			table[k][d+1] = bits.Reverse32(m[k] << (31 - k))
		}
	}
	return table
})

// sobolNormals fills dst with a point of Sobol's sequence under one of its scrambles, as standard normals.
func sobolNormals(dst []float64, index uint32, scramble int) {
	var point [sobolDimensions]uint32
	for table := directions(); index != 0; index &= index - 1 {
		for d, direction := range &table[bits.TrailingZeros32(index)] {
			point[d] ^= direction
		}
	}
	for d := range dst {
		x := bits.Reverse32(scrambled(point[d], process.Mix(uint64(scramble*sobolDimensions+d))))
		dst[d] = math.Sqrt2 * math.Erfinv((float64(x)+0.5)*0x1p-31-1)
	}
}

// scrambled flips each bit by a hash of those below it, which is Owen's (1995) nested scramble in the
// form of Burley (2020). Every step is one to one, so each point alone is uniform.
func scrambled(x uint32, seed uint64) uint32 {
	x ^= x * 0x9e3779b8
	x += uint32(seed)
	x *= uint32(seed>>32) | 1
	x ^= x * 0x85ebca6a
	x ^= x * 0xc2b2ae36
	return x
}

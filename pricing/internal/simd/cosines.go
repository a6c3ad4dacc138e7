package simd

import (
	"math"
	"unsafe"

	"deskpricer/pricing/internal/cmath"
)

// Cosines turns a model's values at points z = iu, u > 0, into the terms of TrigSums. The payoff's transform is
//
//	ĝ(−iu) = (Real·u + i·(Imaginary + Jump·u²)) / (u·(PowerSquared + u²))
//
// The series are those of the value, of its two derivatives in the log forward, and of three factors.
type Cosines struct {
	Weight                              float64 // of every wave
	PowerSquared, Real, Imaginary, Jump float64
	// The relative rounding of a term is Noise·(4 + |log| + u·Reach).
	Reach, Noise float64
}

// CosinePoints are slices of one length.
type CosinePoints struct {
	Z, Log, Waves []complex128
	Factors       [3][]complex128
}

// Add sets terms[k] to ĝ times Re(Weight·wave·factor), for each point from first on. It takes the terms'
// real parts from edge, but for those of the two derivatives, and adds their rounding.
func (c *Cosines) Add(terms [][Series]complex128, p *CosinePoints, first int, edge, rounding *[Series]float64) {
	if quads := (len(p.Z) - first) / Lanes; vector && quads > 0 {
		var sums [2][Series][Lanes]float64
		_ = terms[len(p.Z)-1]
		cosinesAVX2((*[7]float64)(unsafe.Pointer(c)), &sums, &terms[first], &p.Z[first], &p.Log[first], &p.Waves[first],
			&p.Factors[0][first], &p.Factors[1][first], &p.Factors[2][first], quads)
		for s := range Series {
			e, r := &sums[0][s], &sums[1][s]
			edge[s] += e[0] + e[1] + (e[2] + e[3])
			rounding[s] += r[0] + r[1] + (r[2] + r[3])
		}
		first += quads * Lanes
	}
	c.addPlain(terms, p, first, edge, rounding)
}

func (c *Cosines) addPlain(terms [][Series]complex128, p *CosinePoints, first int, edge, rounding *[Series]float64) {
	for k := first; k < len(p.Z); k++ {
		u, wave, term := imag(p.Z[k]), cmath.Scale(c.Weight, p.Waves[k]), &terms[k]
		g := cmath.Scale(1/(u*(c.PowerSquared+u*u)), complex(c.Real*u, c.Imaginary+c.Jump*u*u))
		noise := c.Noise * (4 + cmath.Size(p.Log[k]) + u*c.Reach)
		size := noise * cmath.Size(g)
		both := size + noise*math.Abs(real(g))
		density := func(series int, x float64) {
			term[series] = cmath.Scale(x, g)
			edge[series] -= x * real(g)
			rounding[series] += both * math.Abs(x)
		}
		density(0, real(wave))
		for i, factor := range &p.Factors {
			density(3+i, cmath.RealProduct(wave, factor[k]))
		}
		term[1], term[2] = complex(u*imag(term[0]), -u*real(term[0])), cmath.Scale(-u*u, term[0])
		rounding[1] += size * u * math.Abs(real(wave))
		rounding[2] += size * u * u * math.Abs(real(wave))
	}
}

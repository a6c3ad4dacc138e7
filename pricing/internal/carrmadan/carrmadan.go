// Package carrmadan prices European payoffs by the FFT of a damped price (Carr and
// Madan 1999): the trapezoid rule along a vertical line, for a grid of strikes.
//
// Its error has four parts, and each is bounded: aliasing from the step, the end
// of the integral, interpolation between the strikes of the grid, and rounding.
package carrmadan

import (
	"math"
	"math/bits"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
)

const maxTerms = 1 << 15

// Price sets out[i] to the put at log-strike strikes[i], and returns the number of
// frequencies. Strikes below and above the forward get a damping each, so that
// undoing it never magnifies an error.
func Price(job fourier.Job, strikes []float64, out []fourier.Estimate) (terms int) {
	var grids [2]*strikeGrid
	for i, h := range strikes {
		side := 0
		if h > 0 {
			side = 1
		}
		if grids[side] == nil {
			grids[side] = newStrikeGrid(job, chooseStrip(job, side))
		}
		out[i], terms = grids[side].at(h), max(terms, grids[side].terms)
	}
	return terms
}

// Interpolation is by a polynomial through stencil strikes, on a grid with at least
// oversampling strikes for each frequency.
const (
	stencil      = 24
	oversampling = 4
)

// A strikeGrid is the damped price, exp(ch)·put(h), at even steps over one period.
type strikeGrid struct {
	strip
	terms  int
	values [len(fourier.Measures{})][]float64
	bound  fourier.Measures // all of the error but aliasing
	drift  fourier.Measures // the rounding for each unit of |h|
}

func newStrikeGrid(job fourier.Job, s strip) *strikeGrid {
	step, c := 2*math.Pi/s.period, s.damping()
	tail := job.Tail(c, step, job.Payoff.Weights)
	g := &strikeGrid{strip: s}
	g.terms = int(min(math.Ceil(tail.Cutoff(job.Target.Scaled(0.25/s.margin))/step)+1, float64(job.TermCap(maxTerms))))
	g.bound = tail.Beyond(float64(g.terms-1) * step)
	nodes := job.AppendNodes(nil, g.terms, func(k int) (z, dz complex128) {
		return complex(c, step*float64(k)), complex(0, step/2) // the FFT adds each term's mirror image
	})

	size := max(1<<bits.Len(uint(oversampling*g.terms-1)), 64)
	var spectra [len(fourier.Measures{})][]complex128
	for k := range nodes {
		n := &nodes[k]
		wave := cmath.Exp(n.Log)
		// Lagrange's remainder for a wave that turns by θ from strike to strike is below (θ/2)^stencil.
		loss := math.Pow(math.Pi*float64(k)/float64(size), stencil) + n.Noise(0) + 8*fourier.Epsilon*float64(bits.Len(uint(size)))
		for m, w := range n.Weights {
			term := w * wave
			if term == 0 {
				continue
			}
			if spectra[m] == nil {
				spectra[m] = make([]complex128, size/2+1)
			}
			spectra[m][k] = complex(real(term), -imag(term))
			g.bound[m] += 2 * loss * cmath.Size(term)
			g.drift[m] += 16 * fourier.Epsilon * cmath.Size(n.Z) * cmath.Size(term)
		}
	}
	for m, spectrum := range spectra {
		if spectrum != nil {
			g.values[m] = job.Law.RealFFT(size).Sequence(nil, spectrum)
		}
	}
	return g
}

func (g *strikeGrid) at(h float64) fourier.Estimate {
	e := g.poles
	undamp := math.Exp(-g.damping() * h)
	for m, values := range g.values {
		if values != nil {
			e.Value[m] = undamp * interpolate(values, h/g.period*float64(len(values)))
		}
		if e.Error[m] = g.aliasing(h, m); undamp > 0 {
			e.Error[m] += undamp * (g.bound[m] + math.Abs(h)*g.drift[m])
		}
	}
	return e
}

// interpolate evaluates periodic values at a fractional index, in barycentric form.
func interpolate(values []float64, index float64) float64 {
	whole := math.Floor(index)
	n := len(values)
	base := int(math.Mod(whole, float64(n))) + 2*n
	var sum, total float64
	binomial := 1.0
	for k := range stencil {
		offset := k - (stencil/2 - 1)
		gap, value := index-whole-float64(offset), values[(base+offset)%n]
		if math.Abs(gap) < 1e-100 {
			return value
		}
		sum, total = sum+binomial/gap*value, total+binomial/gap
		binomial *= -float64(stencil-1-k) / float64(k+1)
	}
	return sum / total
}

// Package variance steps Heston's variance from one exercise date to the next.
//
// A transition is a matrix for each frequency: H[p, j] is the weight of moving from
// variance node p to node j, times E[exp(z·ΔX)] on that move. There are two ways to
// build it, which share nothing and so check each other.
package variance

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
)

// A Setup is what a grid is built for.
type Setup struct {
	Lanes    [simd.Lanes]process.Variance
	Z        []complex128 // the frequencies, as iu or as 1 − iu
	Years    float64      // the life of the trade
	Shortest float64      // its shortest step
	Level    int          // 0 is the coarsest
	Halt     halt.Signal
}

// A Grid is a set of variance nodes.
type Grid interface {
	Nodes() int
	// Serves reports whether the grid suits dates that are at least so far apart.
	Serves(shortest float64) bool
	// ErrorPerStep is the error that no refinement would show.
	ErrorPerStep() float64
	// Step returns the transition over that many years, in each lane. It lasts until
	// the next call.
	Step(years simd.Quad) *Transition
	// First is Step from today's variance: a transition with one row.
	First(years simd.Quad) *Transition
}

// A Kernel makes grids. It returns nil for one that would be too large.
type Kernel func(Setup) Grid

// maxEntries keeps a transition, and all that are cached with it, under 120 MB.
const maxEntries = 120 << 20 / 64

// A Transition holds the matrices, each row as one band of columns.
type Transition struct {
	bands   []band
	size    int // entries in one matrix
	entries []simd.Complex
}

type band struct{ first, count int }

func newTransition(bands []band, frequencies int) *Transition {
	t := &Transition{bands: bands}
	for _, b := range bands {
		t.size += b.count
	}
	t.entries = make([]simd.Complex, t.size*frequencies)
	return t
}

func (t *Transition) matrix(n int) []simd.Complex { return t.entries[n*t.size : (n+1)*t.size] }

// Apply sets out[p][n] to Σ_j H_n[p, j]·values[n][j].
func (t *Transition) Apply(out [][]simd.Complex, values [][]simd.Quad) {
	for n, v := range values {
		entries := t.matrix(n)
		for p, b := range t.bands {
			simd.Dot(&out[p][n], entries[:b.count], v[b.first:])
			entries = entries[b.count:]
		}
	}
}

// rootRange returns where √v stays over the life of the trade: within so many
// deviations of its path. It widens with the level, so that refining also shows what
// the range leaves out.
func (s *Setup) rootRange(deviations float64) (low, high float64) {
	v := s.Lanes[0]
	span := func(kappa float64) float64 {
		if math.Abs(kappa*s.Years) < 1e-9 {
			return s.Years
		}
		return -math.Expm1(-max(kappa*s.Years, -8)) / kappa
	}
	other := v.Kappa - real(s.Z[0])*v.Rho*v.Xi // a call sees the share measure
	mean := v.V0 + (v.Kappa*v.Theta-other*v.V0)*span(other)
	top, bottom := math.Sqrt(max(v.V0, v.Theta, mean)), math.Sqrt(max(min(v.V0, v.Theta, mean), 0))
	margin := max((deviations+0.25*float64(s.Level))*v.Xi*math.Sqrt(span(min(v.Kappa, other))/4), 0.01*top, 1e-4)
	return max(bottom-margin, 0), top + margin
}

// A cache holds the transitions of the steps seen so far, within maxEntries.
type cache struct {
	years []simd.Quad
	steps []*Transition
}

func (c *cache) find(years simd.Quad) int {
	for i, known := range c.years {
		if fourier.SameStep(&known, &years) {
			return i
		}
	}
	return -1
}

func (c *cache) get(years simd.Quad, build func() *Transition) *Transition {
	if i := c.find(years); i >= 0 {
		return c.steps[i]
	}
	if len(c.steps) > 0 && (len(c.steps)+1)*len(c.steps[0].entries) > maxEntries {
		*c = cache{}
	}
	c.years = append(c.years, years)
	c.steps = append(c.steps, build())
	return c.steps[len(c.steps)-1]
}

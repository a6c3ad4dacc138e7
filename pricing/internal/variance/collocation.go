package variance

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/simd"
)

// collocation takes H as the exponential of the generator of the variance, on
// Chebyshev nodes that are stretched towards zero. It needs no Bessel function, and
// its size does not grow as the step shrinks.
type collocation struct {
	Setup
	cache
	points, nodes  []float64 // in [0, 1], and as variances
	low, unit, arc float64   // v = low + unit·sinh(arc·point)
	first, second  *mat.Dense
}

// Collocation is the default Kernel.
func Collocation(s Setup) Grid {
	v := s.Lanes[0]
	level := float64(s.Level)
	if v.Xi*v.Xi > 4*v.Kappa*v.Theta { // the variance spends long near zero
		level++
	}
	count := 2 * int(math.Round(5*math.Exp2(level/2)))
	if count*count*len(s.Z) > maxEntries {
		return nil
	}
	low, high := s.rootRange(3) // nothing is lost at the ends; they only stop the diffusion
	c := &collocation{Setup: s, low: low * low, unit: max(min(max(v.V0, v.Theta/5), v.Theta), 2e-3*high*high)}
	c.unit *= min(max(12*v.Kappa*v.Theta/(v.Xi*v.Xi+1e-100), 0.5), 2.5) // the further from Feller's condition, the more nodes near zero
	c.arc = math.Asinh((high*high - c.low) / c.unit)
	for j := range count {
		point := (1 - math.Cos(math.Pi*float64(j)/float64(count-1))) / 2
		c.points = append(c.points, point)
		c.nodes = append(c.nodes, c.low+c.unit*math.Sinh(c.arc*point))
	}
	c.first, c.second = mat.NewDense(count, count, nil), &mat.Dense{}
	for p, point := range c.points {
		row, stretch := c.first.RawRowView(p), c.unit*c.arc*math.Cosh(c.arc*point)
		for j := range row {
			if j != p {
				row[j] = c.weight(j) / c.weight(p) / (point - c.points[j]) / stretch
				row[p] -= row[j]
			}
		}
	}
	c.second.Mul(c.first, c.first)
	return c
}

func (c *collocation) Nodes() int          { return len(c.nodes) }
func (*collocation) Serves(float64) bool   { return true }
func (*collocation) ErrorPerStep() float64 { return 1e-12 }

// weight is the barycentric weight of node j.
func (c *collocation) weight(j int) float64 {
	w := float64(1 - 2*(j%2))
	if j == 0 || j == len(c.points)-1 {
		w /= 2
	}
	return w
}

// Step squares the transition of half the step, if that is the only one there is.
func (c *collocation) Step(years simd.Quad) *Transition {
	n := len(c.nodes)
	if half := (simd.Quad{years[0] / 2, years[1] / 2, years[2] / 2, years[3] / 2}); len(c.steps) == 1 && c.find(half) == 0 {
		work := newSquares(n)
		for k := range c.Z {
			c.Halt.Check()
			work.square(c.steps[0].matrix(k))
		}
		c.years[0] = years
	}
	return c.get(years, func() *Transition {
		t := newTransition(slices.Repeat([]band{{first: 0, count: n}}, n), len(c.Z))
		// The pieces are a 256th of the life at most, and finer on the finer levels.
		squarings := max(int(math.Ceil(math.Log2(256*years[0]/c.Years)-1e-6)), 1) + max(c.Level-3, 0)
		work, generator := newSquares(n), make([]simd.Complex, n*n)
		for k, z := range c.Z {
			c.Halt.Check()
			c.fillGenerator(generator, z, years, math.Ldexp(1, -squarings))
			work.exponentiate(t.matrix(k), generator, squarings)
		}
		return t
	})
}

// fillGenerator sets a to share·years times
//
//	A = (ξ²/2)·W·D² + (κ(θ − v) + zρξ·W)·D + z(z−1)/2·v
//
// W is v, but 0 at the two ends, which stands in for boundary conditions.
func (c *collocation) fillGenerator(a []simd.Complex, z complex128, years simd.Quad, share float64) {
	n := len(c.nodes)
	for p, v := range c.nodes {
		inner := v
		if p == 0 || p == n-1 {
			inner = 0
		}
		row, first, second := a[p*n:(p+1)*n], c.first.RawRowView(p), c.second.RawRowView(p)
		for lane, m := range c.Lanes {
			dt := share * years[lane]
			diffusion := dt * m.Xi * m.Xi / 2 * inner
			drift := complex(dt*m.Kappa*(m.Theta-v), 0) + cmath.Scale(dt*m.Rho*m.Xi*inner, z)
			for j := range row {
				row[j][0][lane], row[j][1][lane] = diffusion*second[j]+real(drift)*first[j], imag(drift)*first[j]
			}
			simd.Set(&row[p], lane, simd.Get(&row[p], lane)+cmath.Scale(dt*v/2, z*(z-1)))
		}
	}
}

// First interpolates the rows of Step at today's variance.
//
// Where the step is as long as the later ones, but for a small δ in some lane, it takes their
// transition times I + δ·A, which saves a second exponential.
func (c *collocation) First(years simd.Quad) *Transition {
	n := len(c.nodes)
	weights := make([]simd.Complex, n)
	for lane, m := range c.Lanes {
		point, total := math.Asinh((m.V0-c.low)/c.unit)/c.arc, 0.0
		for p := range weights {
			gap := point - c.points[p]
			if gap == 0 {
				gap = 1e-150
			}
			weights[p][0][lane] = c.weight(p) / gap
			total += weights[p][0][lane]
		}
		for p := range weights {
			weights[p][0][lane] /= total
		}
	}
	t := newTransition([]band{{first: 0, count: n}}, len(c.Z))
	even := simd.Quad{years[0], years[0], years[0], years[0]}
	var deltas simd.Quad
	if c.find(years) < 0 && c.find(even) >= 0 {
		for lane := range deltas {
			deltas[lane] = years[lane] - years[0]
		}
		years = even
	}
	step := c.Step(years)
	row, generator := make([]simd.Complex, n), make([]simd.Complex, n*n)
	for k, z := range c.Z {
		copy(row, weights)
		if deltas != (simd.Quad{}) {
			c.fillGenerator(generator, z, deltas, 1)
			for p := range weights {
				simd.Axpy(row, generator[p*n:], &weights[p])
			}
		}
		for p := range row {
			simd.Axpy(t.matrix(k), step.matrix(k)[p*n:], &row[p])
		}
	}
	return t
}

package recursion

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
	"deskpricer/pricing/internal/variance"
)

const maxSize = 1 << 16

// A solver runs the recursion of one cell at one level.
type solver struct {
	*cell
	*cutter
	level int          // of the variance nodes
	z     []complex128 // iu, or 1 − iu for a call

	jumps     [simd.Lanes][]complex128 // the Levy exponent at z
	variances *[simd.Lanes]process.Variance
	grid      variance.Grid

	factorsFor Step
	factors    []simd.Complex
}

func (c *cell) newSolver(at resolution) *solver {
	size := c.size(at[terms])
	if size > maxSize {
		return nil
	}
	s := &solver{cell: c, level: at[nodes], cutter: newCutter(c.low, c.high, size)}
	for _, u := range s.frequencies {
		if z := complex(0, u); c.Call {
			s.z = append(s.z, 1-z)
		} else {
			s.z = append(s.z, z)
		}
	}
	base, bumped := c.Model, c.Bumped
	if m, ok := base.(process.StochasticVariance); ok {
		v, jumps := m.Split()
		s.variances = &[simd.Lanes]process.Variance{v, v, v, v}
		base = jumps
		s.variances[fourier.VolLane], bumped = c.Bumped.(process.StochasticVariance).Split()
	}
	s.jumps = fourier.Exponents(base, bumped, s.z)
	return s
}

// prepareGrid returns the number of variance nodes, or 0 if there would be too many.
func (s *solver) prepareGrid(steps []Step) int {
	if s.variances == nil {
		return 1
	}
	setup := variance.Setup{Lanes: *s.variances, Z: s.z, Shortest: math.Inf(1), Level: s.level, Halt: s.Law.Halt}
	for _, step := range steps {
		setup.Years += step.Years[0]
		setup.Shortest = min(setup.Shortest, step.Years[0])
	}
	if s.grid == nil || !s.grid.Serves(setup.Shortest) {
		s.grid = s.Kernel(setup)
		if s.grid == nil {
			return 0
		}
	}
	return s.grid.Nodes()
}

// solve returns nil if the grid would be too large.
func (s *solver) solve(steps []Step) *solution {
	if s == nil {
		return nil
	}
	count := s.prepareGrid(steps)
	if count == 0 {
		return nil
	}
	values, betas := table[simd.Quad](len(s.z), count), table[simd.Complex](count, len(s.z))
	for n, coefficient := range s.payoff(s.region(&steps[len(steps)-1]), s.Cash) {
		for p := range values[n] {
			values[n][p] = simd.Quad{coefficient, coefficient, coefficient, coefficient}
		}
	}
	for i := len(steps) - 1; i > 0; i-- {
		s.Law.Halt.Check()
		s.expect(betas, values, &steps[i], false)
		for p := 0; p < count; p += group {
			if some := betas[p:min(p+group, count)]; s.Alive != nil {
				s.knockOut(values, p, some, s.region(&steps[i-1]), s.Cash)
			} else {
				s.exercise(values, p, some, s.mayExercise(&steps[i]))
			}
		}
	}
	s.expect(betas[:1], values, &steps[0], true)
	rounding := 1e-14
	if s.grid != nil {
		rounding = s.grid.ErrorPerStep()
	}
	solved := &solution{low: s.cell.low, high: s.cell.high, beta: betas[0], bumps: &s.Bumps, rounding: rounding * float64(len(steps))}
	for _, step := range steps {
		if s.grid == nil {
			solved.unsmoothed = max(solved.unsmoothed, math.Exp(step.Years[0]*real(s.jumps[0][len(s.z)-1])))
		}
	}
	return solved
}

func table[T any](rows, columns int) [][]T {
	cells, t := make([]T, rows*columns), make([][]T, rows)
	for i := range t {
		t[i] = cells[i*columns : (i+1)*columns]
	}
	return t
}

// region is where the option is alive at the end of a step.
func (s *solver) region(step *Step) interval {
	if s.Alive == nil || !step.Watched {
		return interval{from: math.Inf(-1), to: math.Inf(1)}
	}
	return interval{from: s.Alive[0], to: s.Alive[1]}
}

// mayExercise is where the payoff beats that of a forward over the coming step,
// 1 − e^x > D − G·e^x. Elsewhere it cannot beat holding on.
func (s *solver) mayExercise(next *Step) interval {
	growth, discount := s.unit(next)
	interest, yield := -math.Expm1(discount), -math.Expm1(discount+growth)
	switch {
	case interest <= 0 && yield >= interest:
		return interval{}
	case interest < 0:
		return interval{from: math.Log(interest / yield), to: 0}
	case yield > interest:
		return interval{from: math.Inf(-1), to: math.Log(interest / yield)}
	}
	return interval{from: math.Inf(-1), to: 0}
}

// expect sets betas so that the value one step earlier, at node p, is
// Re Σ betas[p][n]·exp(i·u_n·(x − low)).
func (s *solver) expect(betas [][]simd.Complex, values [][]simd.Quad, step *Step, first bool) {
	switch {
	case s.grid == nil:
		for n := range values {
			betas[0][n] = simd.Complex{values[n][0]}
		}
	case first:
		s.grid.First(step.Years).Apply(betas, values)
	default:
		s.grid.Step(step.Years).Apply(betas, values)
	}
	last := &s.factorsFor
	repeats := fourier.SameStep(&step.Years, &last.Years) && fourier.SameStep(&step.LogGrowth, &last.LogGrowth) &&
		fourier.SameStep(&step.LogDiscount, &last.LogDiscount)
	if s.factors == nil || !repeats {
		s.factorsFor = *step
		s.factors = make([]simd.Complex, len(s.z))
		for n, z := range s.z {
			for lane, exponent := range s.jumps {
				log := complex(step.LogDiscount[lane], 0) + cmath.Scale(step.LogGrowth[lane], z) + cmath.Scale(step.Years[lane], exponent[n])
				if n == 0 {
					log -= math.Ln2 // the first term of a cosine series is halved
				}
				if real(log) > -100 {
					simd.Set(&s.factors[n], lane, cmath.Exp(log))
				}
			}
		}
	}
	for _, beta := range betas {
		simd.Multiply(beta, s.factors)
	}
}

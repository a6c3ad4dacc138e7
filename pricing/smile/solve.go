package smile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// A term costs weight·(how far row·q is outside low to high)². If those are equal, it is least squares.
type term struct {
	row               []float64
	low, high, weight float64
}

// excess is signed, and 0 within the bounds.
func (t *term) excess(q []float64) float64 {
	value := floats.Dot(t.row, q)
	return value - min(max(value, t.low), t.high)
}

func cost(terms []term, q []float64) (sum float64) {
	for i := range terms {
		excess := terms[i].excess(q)
		sum += terms[i].weight * excess * excess
	}
	return sum
}

// A quadratic is qᵀ·gram·q/2 − pull·q.
type quadratic struct {
	gram *mat.SymDense
	pull []float64
}

func newQuadratic(n int) quadratic {
	return quadratic{gram: mat.NewSymDense(n, nil), pull: make([]float64, n)}
}

func (f quadratic) add(t *term, target float64) {
	f.gram.SymRankOne(f.gram, t.weight, mat.NewVecDense(len(t.row), t.row))
	floats.AddScaled(f.pull, t.weight*target, t.row)
}

// minimise returns the q ≥ 0 of least cost, from a start. Each step takes the terms that are outside
// their bounds as least squares, and goes as far towards that solution as lowers the cost.
func minimise(terms []term, q []float64) []float64 {
	const mostSteps, settled = 60, 1e-6
	always := newQuadratic(len(q))
	for i := range terms {
		if t := &terms[i]; t.low == t.high {
			always.add(t, t.low)
		}
	}
	now, f := cost(terms, q), newQuadratic(len(q))
	for range mostSteps {
		f.gram.CopySym(always.gram)
		copy(f.pull, always.pull)
		for i := range terms {
			if t := &terms[i]; t.low != t.high {
				if excess := t.excess(q); excess < 0 {
					f.add(t, t.low)
				} else if excess > 0 {
					f.add(t, t.high)
				}
			}
		}
		next := f.nonNegativeMinimum(q)
		for halvings := 0; !(cost(terms, next) < now); halvings++ {
			if halvings == 20 {
				return q
			}
			floats.Add(next, q)
			floats.Scale(0.5, next)
		}
		before := now
		q, now = next, cost(terms, next)
		if before-now < settled*now {
			break
		}
	}
	return q
}

// nonNegativeMinimum is the active set method of Lawson and Hanson (1974), from a start that is feasible.
func (f quadratic) nonNegativeMinimum(start []float64) []float64 {
	q := slices.Clone(start)
	var free []int
	for i, value := range q {
		if value > 0 {
			free = append(free, i)
		}
	}
	for range 6 * len(q) {
		goal, ok := f.minimumOver(free)
		if !ok {
			break
		}
		share, blocked := 1.0, -1
		for k, i := range free {
			if goal[k] < 0 && q[i] < share*(q[i]-goal[k]) {
				share, blocked = q[i]/(q[i]-goal[k]), k
			}
		}
		for k, i := range free {
			q[i] = max(q[i]+share*(goal[k]-q[i]), 0)
		}
		if blocked >= 0 {
			if share == 0 && blocked == len(free)-1 { // it has just been freed, by rounding alone
				break
			}
			q[free[blocked]] = 0
			free = slices.Delete(free, blocked, blocked+1)
			continue
		}
		steepest := f.steepestAtZero(q)
		if steepest < 0 || slices.Contains(free, steepest) {
			break
		}
		free = append(free, steepest)
	}
	return q
}

// minimumOver holds all but some of the variables at 0. They are scaled to a unit diagonal.
func (f quadratic) minimumOver(free []int) ([]float64, bool) {
	const ridge = 1e-14
	n := len(free)
	if n == 0 {
		return nil, true
	}
	gram, scales, solution := mat.NewSymDense(n, nil), make([]float64, n), make([]float64, n)
	for a, i := range free {
		scales[a] = 1 / math.Sqrt(f.gram.At(i, i))
		solution[a] = f.pull[i] * scales[a]
		for b, j := range free[:a] {
			gram.SetSym(b, a, f.gram.At(i, j)*scales[a]*scales[b])
		}
		gram.SetSym(a, a, 1+ridge)
	}
	factor, ok := lapack64.Potrf(gram.RawSymmetric())
	if ok {
		lapack64.Potrs(factor, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: solution})
		floats.Mul(solution, scales)
	}
	return solution, ok
}

// steepestAtZero returns the variable at 0 that would lower the cost most, or −1.
func (f quadratic) steepestAtZero(q []float64) int {
	var slopes mat.VecDense
	slopes.MulVec(f.gram, mat.NewVecDense(len(q), q))
	steepest, most := -1, 0.0
	for i, value := range q {
		if gain := (f.pull[i] - slopes.AtVec(i)) / math.Sqrt(f.gram.At(i, i)); value == 0 && gain > most {
			steepest, most = i, gain
		}
	}
	return steepest
}

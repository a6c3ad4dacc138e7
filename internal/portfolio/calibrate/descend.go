package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A search is where a descent ended, and why.
type search struct {
	point
	stop string
}

const (
	stopExact   = "the model matches the quotes"
	stopSettled = "no step makes the error smaller"
	stopLimit   = "it reached its limit of steps"
	stopFixed   = "every parameter is filled in, so there was nothing to fit"
)

const (
	exact    = 1e-8 // an error in vol that counts as none
	maxSteps = 150
	longest  = 1.0 // step along an axis
)

// A slopes is the Jacobian of the errors, as its singular value decomposition.
type slopes struct {
	matrix   *mat.Dense
	u, v     mat.Dense
	singular []float64
}

// slopesAt takes forward differences. If hold is set, an axis that is pressing on the
// end of its range gets no slope.
func (p *problem) slopesAt(at point, hold bool) *slopes {
	s := &slopes{matrix: mat.NewDense(len(at.errors), len(at.x), nil)}
	for i, a := range p.axes {
		for _, h := range []float64{1e-5, -1e-5} {
			x := slices.Clone(at.x)
			x[i] += h
			if near, ok := p.at(x); ok {
				floats.Sub(near.errors, at.errors)
				floats.Scale(1/h, near.errors)
				if rise := floats.Dot(near.errors, at.errors); !hold || ((at.x[i] > a.least || rise < 0) && (at.x[i] < a.most || rise > 0)) {
					s.matrix.SetCol(i, near.errors)
				}
				break
			}
		}
	}
	var svd mat.SVD
	if svd.Factorize(s.matrix, mat.SVDThin) {
		s.singular = svd.Values(nil)
		svd.UTo(&s.u)
		svd.VTo(&s.v)
	}
	return s
}

// step solves (JᵀJ + damping)·step = −Jᵀ·errors.
func (s *slopes) step(errors []float64, damping float64) []float64 {
	var along, step mat.VecDense
	along.MulVec(s.u.T(), mat.NewVecDense(len(errors), errors))
	for k, size := range s.singular {
		along.SetVec(k, -along.AtVec(k)*size/(size*size+damping))
	}
	step.MulVec(&s.v, &along)
	return step.RawVector().Data
}

func (p *problem) moved(from point, step []float64) (point, bool) {
	x := floats.AddTo(make([]float64, len(step)), from.x, step)
	for i := range x {
		x[i] = p.axes[i].clamp(x[i])
	}
	return p.at(x)
}

// advance takes one damped step. If that does not do well, it is corrected for the
// bend that it has shown, which is what gets a search along a curved valley (Transtrum
// and Sethna 2012).
func (p *problem) advance(from point, s *slopes, step []float64, damping float64) (point, bool) {
	next, ok := p.moved(from, step)
	if !ok {
		return next, false
	}
	var straight mat.VecDense
	straight.MulVec(s.matrix, mat.NewVecDense(len(step), step))
	expected := floats.AddTo(make([]float64, len(from.errors)), from.errors, straight.RawVector().Data)
	if from.rms-next.rms < 0.8*(from.rms-floats.Norm(expected, 2)) {
		bend := s.step(floats.SubTo(expected, next.errors, expected), damping)
		if floats.Norm(bend, 2) < floats.Norm(step, 2) {
			if bent, ok := p.moved(next, bend); ok && bent.rms < next.rms {
				next = bent
			}
		}
	}
	return next, next.rms < from.rms
}

// descend is the method of Levenberg (1944) and Marquardt (1963).
func (p *problem) descend(at point) search {
	if len(p.axes) == 0 {
		return search{at, stopFixed}
	}
	damping, slow := at.rms*at.rms/10, 0
	for range maxSteps {
		if at.rms < exact {
			return search{at, stopExact}
		}
		s, before := p.slopesAt(at, true), at.rms
		for failures := 0; at.rms == before; damping *= 4 {
			if failures == 8 || s.singular == nil {
				return search{at, stopSettled}
			}
			step := s.step(at.errors, damping)
			if size := floats.Norm(step, math.Inf(1)); size < 1e-7 {
				return search{at, stopSettled}
			} else if size > longest {
				continue
			}
			if next, better := p.advance(at, s, step, damping); better {
				at, damping = next, max(damping/32, 1e-22)
			} else {
				failures, damping = failures+1, damping*float64(failures+1)
			}
		}
		if slow++; before-at.rms > 2e-5*at.rms+exact {
			slow = 0
		} else if slow == 2 {
			return search{at, stopSettled}
		}
	}
	return search{at, stopLimit}
}

// spreads returns the standard error along each axis: the root of the diagonal of
// noise²·(JᵀJ)⁻¹.
func (p *problem) spreads(at point) []float64 {
	spreads := make([]float64, len(p.axes))
	if len(spreads) == 0 {
		return nil
	}
	s, n := p.slopesAt(at, false), float64(Counted(p.quotes))
	noise := max(at.rms/math.Sqrt(max(n-float64(len(spreads)), 1)), LeastNoise/math.Sqrt(n))
	for i := range spreads {
		for k, size := range s.singular {
			spreads[i] = math.Hypot(spreads[i], noise*s.v.At(i, k)/max(size, 1e-12))
		}
	}
	return spreads
}

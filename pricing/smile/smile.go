// Package smile has the implied variances of one expiry: through a desk's marks, or fitted to bids and asks.
//
// A smile is the total variance w = vol²·T as a function of x, the logarithm of the strike over some
// level. Package pricing joins smiles into a surface.
package smile

import (
	"math"
	"slices"
)

// A Smile is polynomials between its knots, and a wing beyond each end. Its slope is continuous.
type Smile struct {
	knots     []float64
	pieces    [][6]float64 // the coefficients about each knot
	low, high float64
}

// A Point is the total variance, and its first three derivatives in x.
type Point [4]float64

// Range returns the least and the greatest x that the smile was given.
func (s *Smile) Range() (low, high float64) { return s.low, s.high }

// At evaluates the smile at any finite x.
func (s *Smile) At(x float64) Point {
	last := len(s.knots) - 1
	switch {
	case last == 0:
		return Point{s.pieces[0][0]}
	case x < s.knots[0]:
		return s.wing(0, 1, x)
	case x > s.knots[last]:
		return s.wing(last, last-1, x)
	}
	i, isKnot := slices.BinarySearch(s.knots[:last], x)
	if !isKnot && i > 0 {
		i--
	}
	return polynomial(&s.pieces[i], x-s.knots[i])
}

func polynomial(c *[6]float64, t float64) Point {
	return Point{
		c[0] + t*(c[1]+t*(c[2]+t*(c[3]+t*(c[4]+t*c[5])))),
		c[1] + t*(2*c[2]+t*(3*c[3]+t*(4*c[4]+t*5*c[5]))),
		2*c[2] + t*(6*c[3]+t*(12*c[4]+t*20*c[5])),
		6*c[3] + t*(24*c[4]+t*60*c[5]),
	}
}

// steepest is under the 2 that no slope of w may reach in a wing (Lee 2004).
const steepest = 1.9

// wing goes on in a straight line if that rises. One that falls levels off within the width of the
// last piece, and by half of the variance at most.
func (s *Smile) wing(end, inner int, x float64) Point {
	w, slope, t := s.pieces[end][0], s.pieces[end][1], x-s.knots[end]
	if slope*t >= 0 {
		slope = min(max(slope, -steepest), steepest)
		return Point{w + slope*t, slope}
	}
	reach := math.Copysign(min(math.Abs(s.knots[end]-s.knots[inner]), w/2/math.Abs(slope)), t)
	left := slope * math.Exp(-t/reach)
	return Point{w + (slope-left)*reach, left, -left / reach, left / (reach * reach)}
}

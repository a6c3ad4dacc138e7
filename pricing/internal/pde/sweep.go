package pde

import "math"

// An equation is W_τ = variance·(y − escrow)²/2·W_yy + drift·y·W_y + force, and W_τ = wallRate·W on a wall.
type equation struct{ variance, drift, escrow, wallRate float64 }

func (e equation) at(level float64) (diffusion, convection float64) {
	driven := level - e.escrow
	if driven < 0 {
		driven = 0
	}
	return e.variance * driven * driven / 2, e.drift * level
}

// A row is the equation at one node, as M·W_τ = D·W + force on it and its two neighbours.
type row struct {
	mass, operator [3]float64
	level          float64
	// For an exercise boundary in the cell before the node: the time value a whole cell from the
	// boundary, over the carry, and that cell's share of the node's weight.
	rise, share float64

	// After elimination, x[i] = reduced + before·x[i−1], and reduced = inverse·rhs + after·(the next's).
	inverse, before, after, reduced float64
	force                           float64 // that held the node up to the obstacle, in the last solve
}

// A sweep is the rows of an axis, in one direction.
type sweep struct {
	rows                []row
	firstWall, lastWall bool
}

func (s *sweep) build(a *axis, e equation, falling bool) {
	last := len(a.levels) - 1
	s.rows = resized(s.rows, last+1)
	s.firstWall, s.lastWall = a.lowWall, a.highWall
	if falling {
		s.firstWall, s.lastWall = a.highWall, a.lowWall
	}
	for i, level := range a.levels {
		if falling {
			i = last - i
		}
		s.rows[i] = row{level: level, mass: [3]float64{1: 1}}
	}
	for i := 1; i < last; i++ {
		s.rows[i].discretise(e, s.rows[i-1].level, s.rows[i+1].level)
	}
	s.rows[0].operator[1], s.rows[last].operator[1] = e.wallRate, e.wallRate
	if end := &s.rows[0]; !s.firstWall {
		slope := e.drift * end.level / (s.rows[1].level - end.level)
		end.operator = [3]float64{0, -slope, slope}
	}
	if end := &s.rows[last]; !s.lastWall {
		slope := e.drift * end.level / (end.level - s.rows[last-1].level)
		end.operator = [3]float64{-slope, slope, 0}
	}
}

// discretise makes the row exact for polynomials of degree four. D is that of the parabola through
// the three nodes, and M cancels what the cubic and the quartic that vanish on them would add.
func (r *row) discretise(e equation, before, after float64) {
	unit := 1 / (after - before)
	l, p := unit*(before-r.level), unit*(after-r.level) // and p − l = 1
	offsets := [3]float64{l, 0, p}
	var a, b, cubic, quartic [3]float64
	for k, level := range [3]float64{before, r.level, after} {
		diffusion, convection := e.at(level)
		a[k], b[k] = diffusion*unit*unit, convection*unit
		t := offsets[k]
		slope, bend := 3*t*t-2*(l+p)*t+l*p, 6*t-2*(l+p)
		cubic[k] = a[k]*bend + b[k]*slope
		quartic[k] = a[k]*(t*bend+2*slope) + b[k]*t*slope
	}
	if upwind := math.Abs(b[1]) * max(-l, p) / 2; min(a[0], a[2]) <= upwind { // the drift would make it ripple
		a[1] = max(a[1], upwind)
	} else {
		m := [3]float64{cubic[1]*quartic[2] - cubic[2]*quartic[1], cubic[2]*quartic[0] - cubic[0]*quartic[2], cubic[0]*quartic[1] - cubic[1]*quartic[0]}
		scale := 1 / (m[0] + m[1] + m[2])
		r.mass = [3]float64{scale * m[0], scale * m[1], scale * m[2]}
	}
	var bend, slope float64
	for k, m := range r.mass {
		bend += 2 * m * (a[k] + b[k]*offsets[k])
		slope += m * b[k]
	}
	toBefore, toAfter := (slope*p-bend)/l, (bend-slope*l)/p
	r.operator = [3]float64{toBefore, -toBefore - toAfter, toAfter}
	r.rise, r.share = l*l/(2*a[1]), -2*l
}

// factor factorises M − c·D, and eliminates (M + c·D)·x + carried·force from the last node. One loop
// does both, as each division has to wait for the last.
func (s *sweep) factor(x []float64, c, carried float64) {
	x = x[:len(s.rows)]
	own, next := x[len(x)-1], 0.0
	pivot, coupling, reduced := 1.0, 0.0, 0.0 // of the next row
	for i := len(s.rows) - 1; i >= 0; i-- {
		r, previous := &s.rows[i], x[max(i-1, 0)]
		before, centre, after := c*r.operator[0], c*r.operator[1], c*r.operator[2]
		rhs := (r.mass[0]+before)*previous + (r.mass[1]+centre)*own + (r.mass[2]+after)*next + carried*r.force
		after -= r.mass[2]
		pivot = r.mass[1] - centre - after*coupling/pivot
		coupling = before - r.mass[0]
		inverse := 1 / pivot
		reduced = inverse*rhs + after*inverse*reduced
		r.inverse, r.before, r.after, r.reduced = inverse, coupling*inverse, after*inverse, reduced
		own, next = previous, own
	}
}

// eliminate eliminates M·x by the same factors.
func (s *sweep) eliminate(x []float64) {
	x = x[:len(s.rows)]
	own, next, reduced := x[len(x)-1], 0.0, 0.0
	for i := len(s.rows) - 1; i >= 0; i-- {
		r, previous := &s.rows[i], x[max(i-1, 0)]
		reduced = r.inverse*(r.mass[0]*previous+r.mass[1]*own+r.mass[2]*next) + r.after*reduced
		r.reduced = reduced
		own, next = previous, own
	}
}

// substitute solves from the first node, above the obstacle if there is one (Brennan and Schwartz 1977).
// weight is that of its force in the equation.
func (s *sweep) substitute(x []float64, weight float64, o *obstacle) {
	x = x[:len(s.rows)]
	var done int
	var value float64
	if o != nil {
		done = s.lift(x, weight, o)
		value = x[max(done-1, 0)]
	}
	for i := done; i < len(s.rows); i++ {
		r := &s.rows[i]
		value = r.reduced + r.before*value
		x[i], r.force = value, 0
	}
}

// lift substitutes as far as the obstacle binds, keeps x above it, and returns how far that is.
func (s *sweep) lift(x []float64, weight float64, o *obstacle) (done int) {
	var value float64
	var exercised, begun bool
	for i := range s.rows {
		r := &s.rows[i]
		payoff, carry := o.payoff.at(r.level), o.carry.at(r.level)
		value = r.reduced + r.before*value
		r.force = 0
		switch gain := value - payoff; {
		case payoff <= 0 || carry <= 0:
			if begun {
				return i
			}
		case exercised && gain < carry*r.rise:
			value = payoff
			if pushed := weight * carry * r.share * r.inverse / 2; gain+pushed > 0 {
				value += s.placeBoundary(i, gain, carry, pushed)
				exercised = false
			}
		default:
			begun = true
			exercised = gain <= 0
			if exercised {
				value = payoff
			}
		}
		if exercised {
			r.force = carry
		}
		x[i] = value
	}
	return len(s.rows)
}

// placeBoundary returns the time value of the first node that is held. The boundary is a share y of
// the cell before it. The time value rises as y² from there, and the force acts on the part of each
// node's weight that is exercised; on the whole cell it would raise the node by pushed.
func (s *sweep) placeBoundary(i int, gain, carry, pushed float64) float64 {
	r := &s.rows[i]
	whole := carry * r.rise
	y := (gain + pushed) / (pushed + math.Sqrt(pushed*pushed+(whole-pushed)*(gain+pushed))) // whole·y² = gain + pushed·(1 − y)²
	r.force = carry * r.share * (1 - y) * (1 - y) / 2
	s.rows[i-1].force *= 1 - y*y/2
	return whole * y * y
}

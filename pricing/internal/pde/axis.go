package pde

import (
	"math"
	"slices"
	"sort"
)

// A cluster draws nodes to within about width of its centre.
type cluster struct{ centre, width, weight float64 }

// A spacing has nodes that are even in floor·x + Σ weight·asinh((x − centre)/width).
type spacing struct {
	clusters []cluster
	floor    float64
	step     float64
}

func (s *spacing) density(x float64) float64 {
	density := s.floor
	for _, c := range s.clusters {
		density += c.weight / math.Sqrt(c.width*c.width+(x-c.centre)*(x-c.centre))
	}
	return density
}

// cells returns how many lie between two points.
func (s *spacing) cells(from, to float64) float64 {
	length := s.floor * (to - from)
	for _, c := range s.clusters {
		length += c.weight * (math.Asinh((to-c.centre)/c.width) - math.Asinh((from-c.centre)/c.width))
	}
	return length / s.step
}

// next is one step of the midpoint rule. The nodes need only be smooth, not exactly even.
func (s *spacing) next(x, step float64) float64 { return x + step/s.density(x+step/2/s.density(x)) }

// leastInside is the fewest cells between two anchors.
const leastInside = 3

// nodes returns rising nodes from low to high or just beyond, with one on each of the two anchors,
// which may be the same.
func (s *spacing) nodes(low, first, second, high float64) []float64 {
	step, inside := s.step, 0
	if second > first {
		cells := s.cells(first, second)
		inside = max(int(math.Round(cells)), leastInside)
		step *= cells / float64(inside)
	}
	nodes := append(make([]float64, 0, int(s.cells(low, high)*s.step/step)+8), first)
	for last := first; last > low; {
		last = s.next(last, -step)
		nodes = append(nodes, last)
	}
	slices.Reverse(nodes)
	start := len(nodes) - 1
	for range inside {
		nodes = append(nodes, s.next(nodes[len(nodes)-1], step))
	}
	end := len(nodes) - 1
	for last := nodes[end]; high > second && last < high; {
		last = s.next(last, step)
		nodes = append(nodes, last)
	}
	if inside > 0 {
		stretch := (second - first) / (nodes[end] - first)
		for i := range nodes {
			nodes[i] = first + stretch*(nodes[i]-first)
		}
		nodes[start], nodes[end] = first, second
	}
	return nodes
}

// An axis is the rising levels of one or more periods.
type axis struct {
	levels []float64
	// A wall is an end that lies on a continuous barrier. At any other end the value is linear.
	lowWall, highWall bool
}

// cell returns the index of the node at or below a level, but at most the last but one.
func (a *axis) cell(level float64) int {
	return min(max(sort.SearchFloat64s(a.levels, level)-1, 0), len(a.levels)-2)
}

// position returns the fractional index of a level, or an infinity if it is off the axis.
func (a *axis) position(level float64) float64 {
	const rounding = 1e-12
	last := len(a.levels) - 1
	switch {
	case level < a.levels[0]*(1-rounding):
		return math.Inf(-1)
	case level > a.levels[last]*(1+rounding):
		return math.Inf(1)
	}
	return crossing(a.levels, a.cell(level), level)
}

// crossing returns the fractional index, within a cell, at which the cubic through the nearest
// four of ys is at y.
func crossing(ys []float64, cell int, y float64) float64 {
	first := min(max(cell-1, 0), len(ys)-4)
	p := ys[first:]
	d1, d2, d3 := p[1]-p[0], (p[2]-2*p[1]+p[0])/2, (p[3]-3*p[2]+3*p[1]-p[0])/6
	low := float64(cell - first)
	x := low + min(max((y-ys[cell])/(ys[cell+1]-ys[cell]), 0), 1)
	for range 3 {
		value := p[0] + x*(d1+(x-1)*(d2+(x-2)*d3))
		slope := d1 + (2*x-1)*d2 + (3*x*x-6*x+2)*d3
		if next := x - (value-y)/slope; next >= low && next <= low+1 {
			x = next
		}
	}
	return float64(first) + x
}

// points is the number of nodes that a value between them is read from.
const points = 6

// A tap reads a line at one level.
type tap struct {
	first   int
	weights [points]float64
}

func (t *tap) read(line []float64) float64 {
	y, w := (*[points]float64)(line[t.first:]), &t.weights
	return w[0]*y[0] + w[1]*y[1] + w[2]*y[2] + w[3]*y[3] + w[4]*y[4] + w[5]*y[5]
}

// tap interpolates in a cell. It is linear in the wide cells at a far end, and off the axis.
func (a *axis) tap(cell int, level float64) tap {
	last := len(a.levels) - 1
	t := tap{first: min(max(cell-2, 0), last+1-points)}
	isOuter := (cell < 2 && !a.lowWall) || (cell > last-3 && !a.highWall)
	if isOuter || level < a.levels[0] || level > a.levels[last] {
		share := (level - a.levels[cell]) / (a.levels[cell+1] - a.levels[cell])
		t.weights[cell-t.first] = 1 - share
		t.weights[cell+1-t.first] = share
		return t
	}
	x := (*[points]float64)(a.levels[t.first:])
	unit := 1 / (x[points-1] - x[0]) // so that the products neither overflow nor vanish
	g0, g1, g2, g3, g4, g5 := unit*(level-x[0]), unit*(level-x[1]), unit*(level-x[2]), unit*(level-x[3]), unit*(level-x[4]), unit*(level-x[5])
	g01, g23, g45 := g0*g1, g2*g3, g4*g5
	t.weights = [points]float64{
		g1 * g23 * g45 / ((g1 - g0) * (g2 - g0) * (g3 - g0) * (g4 - g0) * (g5 - g0)),
		g0 * g23 * g45 / ((g0 - g1) * (g2 - g1) * (g3 - g1) * (g4 - g1) * (g5 - g1)),
		g01 * g3 * g45 / ((g0 - g2) * (g1 - g2) * (g3 - g2) * (g4 - g2) * (g5 - g2)),
		g01 * g2 * g45 / ((g0 - g3) * (g1 - g3) * (g2 - g3) * (g4 - g3) * (g5 - g3)),
		g01 * g23 * g5 / ((g0 - g4) * (g1 - g4) * (g2 - g4) * (g3 - g4) * (g5 - g4)),
		g01 * g23 * g4 / ((g0 - g5) * (g1 - g5) * (g2 - g5) * (g3 - g5) * (g4 - g5)),
	}
	return t
}

// polynomial returns the value and two derivatives at x of the polynomial through the points.
func polynomial(xs, ys *[points]float64, x float64) (value, slope, bend float64) {
	differences := *ys
	for order := 1; order < points; order++ {
		for i := points - 1; i >= order; i-- {
			differences[i] = (differences[i] - differences[i-1]) / (xs[i] - xs[i-order])
		}
	}
	for i := points - 1; i >= 0; i-- {
		gap := x - xs[i]
		bend = bend*gap + 2*slope
		slope = slope*gap + value
		value = value*gap + differences[i]
	}
	return value, slope, bend
}

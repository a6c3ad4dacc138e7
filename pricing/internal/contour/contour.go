// Package contour prices European payoffs by quadrature along a bent path, after
// the sinh-acceleration of Boyarchenko and Levendorskii (2019).
//
// On the path z(y) = c + c·(sin ω + i·sinh(y + iω)), a transform that decays only
// like a power of u decays exponentially in y, and the factor exp(−zh), which on
// a straight line only turns, decays too. So a few hundred points do where a
// cosine series needs millions.
package contour

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
)

const (
	scoutStep = 0.5 // for choosing the angle
	firstStep = 1.0 / 32
	lastY     = 36 // where |z| is about 1e15
	maxNodes  = 1 << 16
	maxGrowth = 100 // of the integrand over its size at y = 0
)

// angles are tried in groups, until one serves. The small ones are for normal
// jumps, whose transform explodes off the axis.
var angles = [][]float64{{0.35, -0.35, 0}, {0.1, -0.1}, {0.025, -0.025}}

// paths holds the nodes so far of each angle and step, which strikes share.
type paths struct {
	job   fourier.Job
	nodes map[[2]float64][]fourier.Node
}

// Price sets out[i] to the put at log-strike strikes[i].
func Price(job fourier.Job, strikes []float64, out []fourier.Estimate) {
	p := paths{job: job, nodes: map[[2]float64][]fourier.Node{}}
	for i, h := range strikes {
		job.Law.Halt.Check()
		out[i] = p.integrate(p.choose(h), h)
	}
}

// first returns the first n nodes of a path.
func (p *paths) first(n int, angle, step float64) []fourier.Node {
	nodes := p.nodes[[2]float64{angle, step}]
	if have := len(nodes); have < n {
		c := min(p.job.Payoff.Power, 1) / 2 // between the poles, where every model has a moment
		sin, cos := math.Sincos(angle)
		nodes = p.job.AppendNodes(nodes, max(n-have, 16), func(k int) (z, dz complex128) {
			sinh := math.Sinh(step * float64(have+k))
			cosh := math.Sqrt(1 + sinh*sinh)
			dz = cmath.Scale(c*step, complex(-sinh*sin, cosh*cos))
			if have+k == 0 {
				dz /= 2
			}
			return complex(c*(1+sin*(1-cosh)), c*sinh*cos), dz
		})
		p.nodes[[2]float64{angle, step}] = nodes
	}
	return nodes[:n]
}

// envelope bounds the size of a node's term for each measure.
func envelope(n *fourier.Node, h float64) (sizes fourier.Measures) {
	size := math.Exp(real(n.Exponent(h)) + n.Revival)
	for m, w := range n.Weights {
		sizes[m] = size * cmath.Size(w)
	}
	return sizes
}

// A route is an angle, how far to follow it, and what is left beyond.
type route struct {
	angle, end float64
	rest       fourier.Measures
	settled    bool // the integrand has died out by the end
}

// choose returns the route on which the integrand dies out soonest, or else the
// one that leaves least.
func (p *paths) choose(h float64) route {
	best := route{rest: fourier.Unknown().Error}
	for _, group := range angles {
		for _, angle := range group {
			limit := float64(lastY)
			if best.settled {
				limit = best.end - scoutStep
			}
			if r := p.scout(angle, h, limit); r.settled || (!best.settled && r.rest[fourier.Value] < best.rest[fourier.Value]) {
				best = r
			}
		}
		if best.settled {
			break
		}
	}
	return best
}

// scout follows a path in long steps, up to limit or until the integrand grows.
func (p *paths) scout(angle, h, limit float64) route {
	r := route{angle: angle, rest: fourier.Unknown().Error}
	var before fourier.Measures
	var start float64
	for k := 0; scoutStep*float64(k) <= limit; k++ {
		sizes := envelope(&p.first(k+1, angle, scoutStep)[k], h)
		if k == 0 {
			start, before = sizes[fourier.Value], sizes
			continue
		}
		if !(sizes[fourier.Value] <= maxGrowth*max(start, 1e-3)) {
			break
		}
		rest, settled := fourier.Unknown().Error, k > 3
		for m, size := range sizes {
			if size == 0 {
				rest[m] = 0
			} else if size < before[m] { // a geometric series, doubled for safety
				rest[m] = 2 * size / (1 - size/before[m])
			}
			settled = settled && max(rest[m], before[m]/100) <= p.job.Target.Of(m)/100
		}
		if k > 3 && (settled || rest[fourier.Value] <= max(r.rest[fourier.Value], p.job.Target.Price/100)) {
			r.end, r.rest, r.settled = scoutStep*float64(k), rest, settled
		}
		before = sizes
		if r.settled {
			break
		}
	}
	return r
}

// integrate halves the step until the sums at one, two and four steps agree.
func (p *paths) integrate(r route, h float64) fourier.Estimate {
	if r.end == 0 {
		return fourier.Unknown()
	}
	for step := firstStep; ; step /= 2 {
		nodes := p.first(int(r.end/step)+1, r.angle, step)
		e, floor := trapezoid(nodes, h)
		done := true
		for m := range floor {
			floor[m] += r.rest[m]
			wanted := p.job.Target.Of(m) / 2
			if m != fourier.Value {
				wanted *= 1 + math.Abs(e.Value[m])
			}
			done = done && e.Error[m] <= max(wanted, floor[m])
		}
		if done || 2*len(nodes) > maxNodes {
			e.Error.Add(1, &floor)
			return e
		}
	}
}

// trapezoid returns the sum with the error that a smaller step would cure, and
// the rounding, which it would not.
//
// Sums can agree by chance when the transform has peaks between the nodes. So
// wherever the exponent moves too far in one step, the whole envelope counts as error.
func trapezoid(nodes []fourier.Node, h float64) (e fourier.Estimate, rounding fourier.Measures) {
	var sums [4]fourier.Measures // by the node's index, modulo 4
	for k := range nodes {
		n := &nodes[k]
		n.AddTo(&sums[k%4], &rounding, h)
		if k == 0 {
			continue
		}
		if before := &nodes[k-1]; cmath.Norm(n.Exponent(h)-before.Exponent(h)) > 9 || math.Abs(n.Revival-before.Revival) > 1 {
			here, there := envelope(n, h), envelope(before, h)
			e.Error.Add(1, &here)
			e.Error.Add(1, &there)
		}
	}
	e.CashPole = 1
	for m := range e.Value {
		e.Value[m] = sums[0][m] + sums[1][m] + sums[2][m] + sums[3][m]
		double, quadruple := 2*(sums[0][m]+sums[2][m]), 4*sums[0][m]
		e.Error[m] += max(math.Abs(e.Value[m]-double), math.Abs(double-quadruple))
	}
	return e, rounding
}

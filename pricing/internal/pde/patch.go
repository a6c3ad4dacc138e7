package pde

import "math"

// A patch adds a smooth function to a line between two fractional indexes.
//
// That leaves a kink or a jump at each end, which sampled as it is would cost two or three orders
// of accuracy. But today's value is a smoothly weighted sum of the nodes, so the Euler-Maclaurin
// formula says what that sum misses of the integral, and the four nodes round each end make it up.
type patch struct {
	first, end int // the nodes within it
	from, to   seam
}

// A seam adds Σ_b weights[a][b]·f[first+b] to node first+a.
type seam struct {
	first   int
	weights [4][4]float64
}

func newPatch(from, to float64, nodes int) *patch {
	index := func(position float64) int { return int(min(max(math.Ceil(position), 0), float64(nodes))) }
	if !(from < to) {
		return &patch{}
	}
	return &patch{first: index(from), end: index(to), from: newSeam(from, nodes), to: newSeam(to, nodes)}
}

// newSeam is for a function that starts at the position.
func newSeam(position float64, nodes int) (s seam) {
	if math.IsInf(position, 0) {
		return s
	}
	// The four nodes change off the nodes, as a bump must not move an anchor from one four to another.
	s.first = min(max(int(math.Floor(position+0.1))-1, 0), nodes-4)
	x := position - float64(s.first)
	var taylor [4][4]float64 // of each node's Lagrange cubic, about the position
	for a, denominator := range [4]float64{-6, 2, -2, 6} {
		p, q, r := x-float64((a+1)%4), x-float64((a+2)%4), x-float64((a+3)%4)
		taylor[a] = [4]float64{p * q * r / denominator, (p*q + q*r + r*p) / denominator, (p + q + r) / denominator, 1 / denominator}
	}
	t := math.Ceil(position) - position
	bernoulli := [4]float64{t - 0.5, (t*t - t + 1.0/6) / 2, t * (t - 0.5) * (t - 1) / 3, (t*t*(t-1)*(t-1) - 1.0/30) / 4} // B_m(t)/m
	for a := range taylor {
		for b := range taylor {
			for k, weight := range taylor[a] {
				for n, term := range taylor[b][:4-k] {
					s.weights[a][b] += weight * term * bernoulli[k+n]
				}
			}
		}
	}
	return s
}

func (p *patch) add(line, f []float64) {
	for i := p.first; i < p.end; i++ {
		line[i] += f[i]
	}
	p.from.add(line, f, 1)
	p.to.add(line, f, -1)
}

// sampleFall sets f to a value less the line, on the nodes that the patch reads.
func (p *patch) sampleFall(f, line []float64, value float64) {
	for _, nodes := range [][2]int{{p.first, p.end}, {p.from.first, p.from.first + 4}, {p.to.first, p.to.first + 4}} {
		out := f[nodes[0]:nodes[1]]
		for i, held := range line[nodes[0]:nodes[1]] {
			out[i] = value - held
		}
	}
}

func (s *seam) add(line, f []float64, sign float64) {
	y := (*[4]float64)(f[s.first:])
	for a := range s.weights {
		w := &s.weights[a]
		line[s.first+a] += sign * (w[0]*y[0] + w[1]*y[1] + w[2]*y[2] + w[3]*y[3])
	}
}

// addGains adds a smooth function to a line wherever it is positive.
func addGains(line, gains []float64) {
	from := math.Inf(-1)
	for i := range len(gains) - 1 {
		switch inside := gains[i] > 0; {
		case inside == (gains[i+1] > 0):
		case inside:
			newPatch(from, crossing(gains, i, 0), len(line)).add(line, gains)
		default:
			from = crossing(gains, i, 0)
		}
	}
	if gains[len(gains)-1] > 0 {
		newPatch(from, math.Inf(1), len(line)).add(line, gains)
	}
}

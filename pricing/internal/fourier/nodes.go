package fourier

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/cmath"
)

// A Node is one point of a quadrature rule for the put's integral. By symmetry
// only the upper half of the path is needed: put(h) = Σ Re[Weight·exp(Log − Z·h)].
type Node struct {
	Z, Log  complex128
	Revival float64
	Weights [len(Measures{})]complex128 // ĝ(z)·dz/(iπ), times each measure's factor
}

// AppendNodes evaluates the model at n points, each given with its dz.
func (j Job) AppendNodes(nodes []Node, n int, point func(k int) (z, dz complex128)) []Node {
	const block = 256 // points evaluated at a time, to stay in the cache
	var steps [block]complex128
	nodes = slices.Grow(nodes, n)
	for first := 0; first < n; first += block {
		m := j.Law.At(min(block, n-first), func(k int) (z complex128) {
			z, steps[k] = point(first + k)
			return z
		})
		for k, z := range m.Z {
			node := Node{Z: z, Log: m.Log[k], Revival: m.Revival[k], Weights: Factors(m, k)}
			weight := j.Payoff.Transform(z) * steps[k] * complex(0, -1/math.Pi)
			for i := range node.Weights {
				node.Weights[i] *= weight
			}
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// Exponent returns C(z) − zh.
func (n *Node) Exponent(h float64) complex128 { return n.Log - cmath.Scale(h, n.Z) }

// Noise is the relative rounding error of the node's term.
func (n *Node) Noise(h float64) float64 {
	return 4 * Epsilon * (8 + 2*cmath.Size(n.Log) + cmath.Size(n.Z)*math.Abs(h))
}

// AddTo adds the node's term at log-strike h to sum, and its rounding to noise.
func (n *Node) AddTo(sum, noise *Measures, h float64) {
	wave := cmath.Exp(n.Exponent(h))
	size := cmath.Size(wave) * n.Noise(h)
	for m, w := range n.Weights {
		sum[m] += cmath.RealProduct(w, wave)
		noise[m] += size * cmath.Size(w)
	}
}

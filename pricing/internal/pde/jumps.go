package pde

import (
	"math"

	"deskpricer/pricing/internal/simd"
)

// addJumps adds the weights of λ·(E[W after a jump] − W) at a node.
//
// In each cell W is taken as the chord, bent by the mean of the second differences at its ends, and
// that is integrated exactly. Past an end it goes on straight, or flat past a wall.
func addJumps(weights []float64, a *axis, jumps *Jumps, node int, escrow float64) {
	driven, last := a.levels[node]-escrow, len(a.levels)-1
	sizes := make([]float64, last+1) // of the jump that lands on each node
	for i, level := range a.levels {
		sizes[i] = (level - escrow) / driven
	}
	below, total := partialMoments(sizes, jumps)
	add := func(i int, weight float64) { weights[i] += jumps.Intensity * weight }
	addChord := func(cell int, mass, mean float64) {
		share := (mean - mass*sizes[cell]) / (sizes[cell+1] - sizes[cell])
		add(cell, mass-share)
		add(cell+1, share)
	}
	addBend := func(i int, weight float64) { // times half the second derivative
		l, p := sizes[i]-sizes[i-1], sizes[i+1]-sizes[i]
		add(i-1, weight/(l*(l+p)))
		add(i, -weight/(l*p))
		add(i+1, weight/(p*(l+p)))
	}
	for cell := range last {
		mass, mean, square := below[0][cell+1]-below[0][cell], below[1][cell+1]-below[1][cell], below[2][cell+1]-below[2][cell]
		addChord(cell, mass, mean)
		if bow := square - (sizes[cell]+sizes[cell+1])*mean + sizes[cell]*sizes[cell+1]*mass; mass > 1e-13 {
			addBend(max(cell, 1), bow/2)
			addBend(min(cell+1, last-1), bow/2)
		}
	}
	if a.lowWall {
		add(0, below[0][0])
	} else {
		addChord(0, below[0][0], below[1][0])
	}
	if a.highWall {
		add(last, total[0]-below[0][last])
	} else {
		addChord(last-1, total[0]-below[0][last], total[1]-below[1][last])
	}
	add(node, -1)
}

// partialMoments returns E[Y^k; Y < size] and E[Y^k], for the factor Y of a jump and k up to 2.
func partialMoments(sizes []float64, jumps *Jumps) (below [3][]float64, total [3]float64) {
	padded := (len(sizes) + simd.Lanes - 1) & -simd.Lanes
	scores, density := make([]float64, padded), make([]float64, padded)
	vol := max(jumps.Vol, 1e-9)
	for i, size := range sizes {
		scores[i] = min(max((math.Log(max(size, 0))-jumps.Mean)/vol, -1e3), 1e3)
	}
	for k := range below {
		power := float64(k)
		total[k] = math.Exp(power*jumps.Mean + power*power*vol*vol/2)
		below[k] = make([]float64, padded)
		simd.Normal(density, below[k], scores)
		for i := range scores {
			below[k][i] *= total[k]
			scores[i] -= vol
		}
	}
	return below, total
}

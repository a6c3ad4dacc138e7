package montecarlo

import (
	"math"
	"math/rand/v2"

	"deskpricer/pricing/internal/process"
)

// scrambles is how many independent copies of the sequence the pairs of paths are dealt to in turn.
const scrambles = 16

// A bridge turns standard normals, the most telling first, into the steps of a Brownian motion.
// The first is its end, the next its middle, and so on. The map is a rotation.
type bridge struct {
	steps  []float64 // the result
	inputs []float64
	knots  []knot
	levels []float64
}

// A knot is a level that is drawn between two that are known.
type knot struct {
	left, at, right  int
	share, deviation float64 // of the way to the right one, and of what that leaves open
}

func newBridge(steps []float64) *bridge {
	n := len(steps)
	b := &bridge{steps: steps, inputs: make([]float64, n), levels: make([]float64, n+1)}
	for gaps := [][2]int{{0, n}}; len(gaps) > 0; gaps = gaps[1:] {
		left, right := gaps[0][0], gaps[0][1]
		if right-left < 2 {
			continue
		}
		at := (left + right) / 2
		share := float64(at-left) / float64(right-left)
		b.knots = append(b.knots, knot{left: left, at: at, right: right, share: share, deviation: math.Sqrt(share * float64(right-at))})
		gaps = append(gaps, [2]int{left, at}, [2]int{at, right})
	}
	return b
}

func (b *bridge) build() {
	n, levels := len(b.steps), b.levels
	levels[n] = math.Sqrt(float64(n)) * b.inputs[0]
	for i, k := range b.knots {
		levels[k.at] = levels[k.left] + k.share*(levels[k.right]-levels[k.left]) + k.deviation*b.inputs[i+1]
	}
	for i := range b.steps {
		b.steps[i] = levels[i+1] - levels[i]
	}
}

// A drawer fills the motions of a pair of paths. Any pair can be drawn without those before it.
type drawer struct {
	bridges []*bridge
	inputs  []*float64 // of all the bridges, the coarsest first
	source  rand.PCG
	random  *rand.Rand
}

func newDrawer(motions ...[]float64) *drawer {
	d := &drawer{}
	d.random = rand.New(&d.source)
	longest := 0
	for _, steps := range motions {
		if len(steps) > 0 {
			d.bridges = append(d.bridges, newBridge(steps))
			longest = max(longest, len(steps))
		}
	}
	for rank := range longest {
		for _, b := range d.bridges {
			if rank < len(b.inputs) {
				d.inputs = append(d.inputs, &b.inputs[rank])
			}
		}
	}
	return d
}

// draw counts the pairs from 0.
func (d *drawer) draw(pair int) {
	const seed = 20080101
	var coarse [sobolDimensions]float64
	n := min(len(d.inputs), len(coarse))
	sobolNormals(coarse[:n], uint32(pair/scrambles), pair%scrambles)
	d.source.Seed(process.Mix(seed+uint64(pair)), process.Mix(^uint64(pair)))
	for i, input := range d.inputs {
		if i < n {
			*input = coarse[i]
		} else {
			*input = d.random.NormFloat64()
		}
	}
	for _, b := range d.bridges {
		b.build()
	}
}

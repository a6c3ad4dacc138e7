package process

import "math/rand/v2"

// A Simulator is a model with a path scheme, which owes nothing to its transform.
//
// Given its jumps, clocks and variance, every model here has normal log returns.
// A scheme draws the former and leaves the latter to the payoff, which can often
// integrate them out.
type Simulator interface {
	Scheme() Scheme
	// Simulate adds one path to p.Mean, p.Variance and p.Interest.
	Simulate(p *Path)
}

// A Scheme says what a path costs.
type Scheme struct {
	Factors int     // square-root factors, which need small steps; at most 2
	Speed   float64 // the fastest rate at which one of them changes, per year
	Jumps   float64 // per year, at most
}

// A Path is one draw, in steps. Over step i, X grows by a normal variable with
// Mean[i] and Variance[i].
type Path struct {
	Horizon
	Spot   float64      // for a model that is not relative to the forward
	Steps  []float64    // in years
	Shocks [2][]float64 // standard normals, for each factor and step

	Mean, Variance []float64
	Interest       float64 // ∫r dt − rT

	// Rand is for jumps and clocks. It starts alike on the paths of a bumped model.
	Rand   *rand.Rand
	seed   uint64
	source rand.PCG
}

// Reset clears the path, and makes seed the source of its jumps.
func (p *Path) Reset(seed uint64) {
	clear(p.Mean)
	clear(p.Variance)
	if p.Interest, p.seed = 0, seed; p.Rand == nil {
		p.Rand = rand.New(&p.source)
	}
	p.Restart(0)
}

// Restart moves Rand to a stream of its own for a step, so that a sampler that
// takes more draws on a bumped path does not upset the steps after it.
func (p *Path) Restart(stream int) { p.source.Seed(Mix(p.seed), Mix(p.seed^Mix(uint64(stream)))) }

// Mix spreads neighbouring seeds far apart (the finaliser of SplitMix64).
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// A Poisson process counts arrivals on a clock. The zero value is ready.
type Poisson struct {
	wait    float64
	started bool
}

// Advance moves the clock by the expected number of arrivals, and calls arrive for
// each. Paths that differ a little in their clocks have the same arrivals.
func (c *Poisson) Advance(r *rand.Rand, expected float64, arrive func()) {
	if !c.started {
		c.wait, c.started = r.ExpFloat64(), true
	}
	for c.wait -= expected; c.wait < 0; c.wait += r.ExpFloat64() {
		arrive()
	}
}

package montecarlo

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/process"
)

// A sampler values several claims, with the same dates, on the same random numbers.
type sampler struct {
	claims   []*Claim
	coarse   int   // the index of the claim that takes double steps, or −1
	substeps []int // in each interval between dates
	scheme   process.Scheme
	// mirrorFirst makes the paths of a pair differ only up to the first date. As that step t
	// shortens, a path moves by Z/(2√t) a year, which this cancels within each pair.
	mirrorFirst bool
	// backwards draws independent steps from the last to the first. A change in the first then
	// moves no jump in the others, nor across the expiry, where a floating strike feels it most.
	backwards bool
	// nearlyDone, if set, lets a run go on past its budget while it says so.
	nearlyDone func() bool
	halt       halt.Signal
	store      *Store
}

func (j *Job) sampler(refinement int, claims ...*Claim) *sampler {
	s := newSampler(refinement, claims...)
	s.halt, s.store = j.Halt, j.Store
	return s
}

func newSampler(refinement int, claims ...*Claim) *sampler {
	const fewest, most = 8, 256 // steps, before the dates and the refinement add theirs
	c := claims[0]
	s := &sampler{claims: claims, coarse: -1, scheme: c.Model.Scheme()}
	years := c.Times[len(c.Times)-1]
	perYear := min(max(16*years*max(0.5, s.scheme.Speed), fewest), most) / years
	last := 0.0
	for _, t := range c.Times {
		steps := 1
		if s.scheme.Factors > 0 {
			steps = 2 * refinement * max(int(math.Ceil((t-last)*perYear/2)), 1)
		}
		s.substeps = append(s.substeps, steps)
		last = t
	}
	return s
}

func (s *sampler) steps() (total int) {
	for _, n := range s.substeps {
		total += n
	}
	return total
}

// cost is the number of steps and jumps in one pair of paths of every claim.
func (s *sampler) cost() float64 {
	c := s.claims[0]
	perDate := 1.0
	if _, smooth := c.Payoff.(*smoothAverage); smooth {
		perDate = 2 // it has four or so exponentials and a normal distribution, if side by side
	}
	cost := 0.0
	for i := range s.claims {
		cost += perDate*float64(len(c.Times)) + 2
		if !s.reuses(i) {
			cost += float64(s.steps()*max(s.scheme.Factors, 1)) + s.scheme.Jumps*c.Times[len(c.Times)-1]
		}
	}
	return 2 * cost
}

// reuses reports whether claim i can take the path of the claim before it.
func (s *sampler) reuses(i int) bool {
	return i > 0 && i != s.coarse && i-1 != s.coarse && s.claims[i].sharesPaths(s.claims[i-1])
}

// A track is one claim's path, and that path seen at the claim's dates.
type track struct {
	process.Path
	observed  Observed
	stride    int
	backwards bool
	shelf     *shelf
}

func (s *sampler) newTrack(i int, shocks [2][]float64, noise []float64) *track {
	c := s.claims[i]
	t := &track{Path: process.Path{Horizon: c.Horizon, Spot: c.Spot, Shocks: shocks}, stride: 1, backwards: s.backwards}
	if i == s.coarse {
		t.stride = 2
		t.Shocks = [2][]float64{make([]float64, len(shocks[0])/2), make([]float64, len(shocks[1])/2)}
	}
	t.shelf = s.store.shelfFor(c, s.substeps, manner{stride: t.stride, mirrorFirst: s.mirrorFirst, backwards: s.backwards})
	last := 0.0
	for k, time := range c.Times {
		n := s.substeps[k] / t.stride
		t.Steps = append(t.Steps, slices.Repeat([]float64{(time - last) / float64(n)}, n)...)
		last = time
	}
	if t.backwards {
		slices.Reverse(t.Steps)
	}
	t.Mean, t.Variance = make([]float64, len(t.Steps)), make([]float64, len(t.Steps))
	t.observed = Observed{Mean: make([]float64, len(c.Times)), Variance: make([]float64, len(c.Times)), Noise: noise}
	return t
}

func (t *track) simulate(model process.Simulator, seed uint64, fine [2][]float64, substeps []int) {
	if t.stride == 2 { // the same Brownian motions, in double steps
		for f, shocks := range t.Shocks {
			for k := range shocks {
				shocks[k] = (fine[f][2*k] + fine[f][2*k+1]) / math.Sqrt2
			}
		}
	}
	t.Reset(seed)
	model.Simulate(&t.Path)
	if t.backwards {
		slices.Reverse(t.Mean)
		slices.Reverse(t.Variance)
	}
	var drift, variance float64
	step := 0
	for k, n := range substeps {
		for range n / t.stride {
			drift += t.Mean[step]
			variance += t.Variance[step]
			step++
		}
		t.observed.Mean[k], t.observed.Variance[k] = drift, variance
	}
}

// A sampling is one run of a sampler.
type sampling struct {
	*sampler
	shocks   [2][]float64
	drawer   *drawer
	mirrored [][]float64 // what changes sign between the paths of a pair
	tracks   []*track    // by claim; neighbours may have the same
	own      []int       // the first claim of each track
	values   []float64
}

func (s *sampler) begin() *sampling {
	r := &sampling{sampler: s, values: make([]float64, len(s.claims))}
	for f := range s.scheme.Factors {
		r.shocks[f] = make([]float64, s.steps())
	}
	noise := make([]float64, len(s.substeps))
	for i := range s.claims {
		if s.reuses(i) {
			r.tracks = append(r.tracks, r.tracks[i-1])
		} else {
			r.tracks, r.own = append(r.tracks, s.newTrack(i, r.shocks, noise)), append(r.own, i)
		}
	}
	r.mirrored = [][]float64{r.shocks[0], r.shocks[1], noise}
	r.drawer = newDrawer(r.mirrored...)
	if s.mirrorFirst {
		r.mirrored = [][]float64{noise[:1]}
		for f := range s.scheme.Factors {
			r.mirrored = append(r.mirrored, r.shocks[f][:s.substeps[0]])
		}
	}
	return r
}

// value sets the values to the claims' means over a pair of paths.
func (r *sampling) value(pair int) {
	isStored := !slices.ContainsFunc(r.own, func(i int) bool { return !r.tracks[i].shelf.has(2*pair + 1) })
	clear(r.values)
	for path := 2 * pair; path < 2*pair+2; path++ {
		if isStored {
			for _, i := range r.own {
				r.tracks[i].shelf.fetch(path, r.tracks[i])
			}
		} else {
			r.simulate(path)
		}
		for i, c := range r.claims {
			r.values[i] += c.value(&r.tracks[i].observed, r.tracks[i].Interest) / 2
		}
	}
}

// simulate must be given the first path of a pair before the second.
func (r *sampling) simulate(path int) {
	if path%2 == 0 {
		r.drawer.draw(path / 2)
	} else {
		for _, draws := range r.mirrored {
			floats.Scale(-1, draws)
		}
	}
	jumpSeed := path + 2
	if r.mirrorFirst {
		jumpSeed -= path % 2
	}
	for _, i := range r.own {
		t := r.tracks[i]
		t.simulate(r.claims[i].Model, uint64(jumpSeed), r.shocks, r.substeps)
		t.shelf.keep(path, t)
	}
}

// run passes the claims' values, averaged over a pair of paths, to record, until done says so, or
// the budget is spent. It asks at each power of two, where the points are most even, and halfway between.
func (s *sampler) run(record func(values []float64), done func() bool) {
	r, most, next := s.begin(), budget/s.cost(), s.firstBatch()
	for pairs := 1; ; pairs++ {
		s.halt.Check()
		r.value(pairs - 1)
		record(r.values)
		spent := float64(pairs) / most
		if pairs == next {
			next += 1 << (bits.Len(uint(pairs)) - 2)
		} else if pairs%batch != 0 || spent < 1 {
			continue
		}
		if done() || spent >= overtime || (spent >= 1 && (s.nearlyDone == nil || !s.nearlyDone())) {
			return
		}
	}
}

// firstBatch is small only where the few paths cannot have missed a jump or a kink.
func (s *sampler) firstBatch() int {
	if s.claims[0].isTame() {
		return batch / 4
	}
	return batch
}

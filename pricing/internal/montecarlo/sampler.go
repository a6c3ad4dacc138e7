package montecarlo

import (
	"math"
	"math/rand/v2"
	"slices"

	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/process"
)

// A Claim is a payoff on a model's paths.
type Claim struct {
	Model   process.Simulator
	Horizon process.Horizon
	Spot    float64 // for a model that is not relative to the forward; else 0

	Times       []float64 // rising; the last is the expiry
	LogForwards []float64 // at those times
	Discount    float64
	Payoff      Payoff
	Certain     float64 // is added to the value, as in put-call parity

	// Control is the control variate, and ControlValue its known present value.
	Control      Payoff
	ControlValue float64
	// HeavyTail says that the underlying has no fourth moment, so that it is useless
	// as a control, and Unbounded that the payoff grows with it.
	HeavyTail, Unbounded bool

	hedge float64 // units of the control that are sold against the payoff
}

// control is a claim that is worth nothing: the control less its known value.
func (c *Claim) control() *Claim {
	control := *c
	control.Payoff = c.Control
	control.Certain = -c.ControlValue
	control.hedge = 0
	return &control
}

func (c *Claim) value(o *Observed, interest float64) float64 {
	o.LogForwards = c.LogForwards
	discount := c.Discount * math.Exp(-interest)
	value := c.Certain + discount*c.Payoff.Value(o)
	if c.hedge != 0 {
		value -= c.hedge * (discount*c.Control.Value(o) - c.ControlValue)
	}
	return value
}

func (c *Claim) sharesPaths(other *Claim) bool {
	return c.Model == other.Model && c.Horizon == other.Horizon && c.Spot == other.Spot && slices.Equal(c.Times, other.Times)
}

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
}

func (j *Job) sampler(refinement int, claims ...*Claim) *sampler {
	s := newSampler(refinement, claims...)
	s.halt = j.Halt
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
		perDate = 3 // it has five or so exponentials and a normal distribution, for one exponential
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
}

func (s *sampler) newTrack(i int, shocks [2][]float64, noise []float64) *track {
	c := s.claims[i]
	t := &track{Path: process.Path{Horizon: c.Horizon, Spot: c.Spot, Shocks: shocks}, stride: 1, backwards: s.backwards}
	if i == s.coarse {
		t.stride = 2
		t.Shocks = [2][]float64{make([]float64, len(shocks[0])/2), make([]float64, len(shocks[1])/2)}
	}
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

// run passes the claims' values, averaged over a pair of paths, to record, until
// done says so after a batch, or the budget is spent.
func (s *sampler) run(record func(values []float64), done func() bool) {
	const seed = 20080101
	var shocks [2][]float64
	for f := range s.scheme.Factors {
		shocks[f] = make([]float64, s.steps())
	}
	noise := make([]float64, len(s.substeps))
	tracks, own := make([]*track, len(s.claims)), make([]bool, len(s.claims))
	for i := range tracks {
		own[i] = !s.reuses(i)
		if own[i] {
			tracks[i] = s.newTrack(i, shocks, noise)
		} else {
			tracks[i] = tracks[i-1]
		}
	}
	normals := [][]float64{shocks[0], shocks[1], noise}
	mirrored := normals
	if s.mirrorFirst {
		mirrored = [][]float64{noise[:1]}
		for f := range s.scheme.Factors {
			mirrored = append(mirrored, shocks[f][:s.substeps[0]])
		}
	}
	random := rand.New(rand.NewPCG(seed, process.Mix(seed)))
	values := make([]float64, len(s.claims))
	addPath := func(jumpSeed int) {
		for i, c := range s.claims {
			t := tracks[i]
			if own[i] {
				t.simulate(c.Model, uint64(jumpSeed), shocks, s.substeps)
			}
			values[i] += c.value(&t.observed, t.Interest) / 2
		}
	}
	most := budget / s.cost()
	for pair := 1; ; pair++ {
		s.halt.Check()
		clear(values)
		for _, draws := range normals {
			for k := range draws {
				draws[k] = random.NormFloat64()
			}
		}
		addPath(2 * pair)
		for _, draws := range mirrored {
			for k := range draws {
				draws[k] = -draws[k]
			}
		}
		if s.mirrorFirst {
			addPath(2 * pair)
		} else {
			addPath(2*pair + 1)
		}
		record(values)
		if pair%batch != 0 {
			continue
		}
		spent := float64(pair) / most
		if done() || spent >= overtime || (spent >= 1 && (s.nearlyDone == nil || !s.nearlyDone())) {
			return
		}
	}
}

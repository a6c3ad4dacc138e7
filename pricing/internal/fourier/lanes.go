package fourier

import (
	"math"
	"sync"

	"deskpricer/pricing/internal/process"
)

// Path-dependent methods carry four problems through the same arithmetic: the trade,
// and the trade with its volatility, its life and its rate moved a little. The lanes
// share every grid and every exercise boundary, so their differences are smooth,
// and cost one pass on a vector unit.
const (
	BaseLane = iota
	VolLane
	TimeLane
	RateLane
)

// Bumps are how far each lane's input is moved.
type Bumps [4]float64

// Measures returns the base value with its derivatives in x, and the differences of
// the other lanes. Here DTime and DRate include the forward and the discount.
func (b *Bumps) Measures(lanes *[4]float64, dx, dxx float64) Measures {
	slope := func(lane int) float64 { return (lanes[lane] - lanes[BaseLane]) / b[lane] }
	return Measures{lanes[BaseLane], dx, dxx, slope(VolLane), slope(TimeLane), slope(RateLane)}
}

var tapers sync.Map // by length

// Tapers returns n weights that fall smoothly from 1 to 0. A series that is weighted
// by them converges quickly wherever the function is smooth, even if it has a kink
// or a peak elsewhere. The caller must not change them.
func Tapers(n int) []float64 {
	if weights, ok := tapers.Load(n); ok {
		return weights.([]float64)
	}
	weights := make([]float64, n)
	for k := range weights {
		weights[k] = math.Erfc(12*(float64(k)/float64(n)-0.5)) / 2
	}
	tapers.Store(n, weights)
	return weights
}

// Reach returns how far a process can stray below and above zero at any time up to
// the horizon, but for a probability of miss on each side. It is Doob's maximal
// form of Chernoff's bound.
func (l *Law) Reach(miss float64) (low, high float64) {
	job := Job{Law: l, Payoff: Payoff{Cash: 1, Asset: -1, Power: 1}}
	sides := job.Sides(Target{miss, math.Inf(1)}, true)
	ends := [2]float64{math.Inf(1), math.Inf(1)}
	for i := range sides {
		for _, p := range sides[i].Probes {
			ends[i] = min(ends[i], (max(p.Log, 0)-math.Log(miss))/math.Abs(p.Z))
		}
	}
	return -ends[0], ends[1]
}

// Mirror makes the law that of −X under the share measure, in which a call is a put.
func (l *Law) Mirror() { l.process = Mirrored(l.process) }

// Mirrored returns the process that Mirror makes of another.
func Mirrored(p process.Process) process.Process { return mirror{p} }

// mirror has the log moments C(1 − z).
type mirror struct{ process.Process }

func (r mirror) AddLogMoments(m *process.Moments, h process.Horizon) {
	flip := func() {
		for k, z := range m.Z {
			m.Z[k] = 1 - z
		}
	}
	flip()
	r.Process.AddLogMoments(m, h)
	flip()
}

func (r mirror) HasMoment(p float64, h process.Horizon) bool { return r.Process.HasMoment(1-p, h) }

// Exponents returns, for each lane, the log moments of a Levy model over one year.
func Exponents(base, bumped process.Process, z []complex128) (lanes [4][]complex128) {
	at := func(p process.Process) []complex128 {
		var m process.Moments
		m.Resize(len(z))
		copy(m.Z, z)
		m.Evaluate(p, process.Horizon{Years: 1})
		return m.Log
	}
	same := at(base)
	return [4][]complex128{BaseLane: same, VolLane: at(bumped), TimeLane: same, RateLane: same}
}

// SameStep reports whether two steps differ by no more than the rounding of their dates.
func SameStep(a, b *[4]float64) bool {
	for lane := range a {
		if math.Abs(a[lane]-b[lane]) > 2e-14 {
			return false
		}
	}
	return true
}

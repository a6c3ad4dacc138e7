package pricing

import (
	"math"

	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// pathTolerance is the default of the methods that step from date to date.
const pathTolerance = 1e-5

// lanes are a trade and its three bumped copies; see fourier.Bumps.
type lanes struct {
	trades [4]Trade
	bumps  fourier.Bumps
	stake  stake // that is being valued, if the trade has a barrier
}

// newLanes moves the law of the log price by about size times its deviation. Time passes,
// which shortens only the first step; so at a point of a curve theta sees the forward rate
// before it.
func newLanes(t *Trade, deviation, size float64) *lanes {
	deviation = min(max(deviation, 1e-3), 1)
	l := &lanes{
		trades: [4]Trade{*t, *t, *t, *t},
		bumps: fourier.Bumps{
			fourier.VolLane:  size * deviation / math.Sqrt(t.Years),
			fourier.TimeLane: -size * t.shortestStep(),
			fourier.RateLane: size * deviation / t.Years,
		},
	}
	l.trades[fourier.VolLane].Model = model.ShiftVol(t.Model, l.bumps[fourier.VolLane])
	l.trades[fourier.TimeLane].lengthen(l.bumps[fourier.TimeLane])
	l.trades[fourier.RateLane].Rate += l.bumps[fourier.RateLane]
	return l
}

// shortestStep is the shortest of the steps that time passing shortens.
func (t *Trade) shortestStep() float64 {
	if t.product().exercise == anyTime {
		return shortestGap(t.americanStops())
	}
	return t.firstStep()
}

// processes returns the model, and the one with more volatility.
func (l *lanes) processes() (base, bumped process.Process) {
	return l.trades[fourier.BaseLane].Model.(process.Process), l.trades[fourier.VolLane].Model.(process.Process)
}

// stepYears returns the length of step j between times, in each lane. Taken from the time
// lane's own dates, the later steps would differ by a rounding that theta adds up.
func (l *lanes) stepYears(times []float64, j int) [4]float64 {
	years := times[j]
	if j > 0 {
		years -= times[j-1]
	}
	step := [4]float64{years, years, years, years}
	if j == 0 {
		step[fourier.TimeLane] += l.bumps[fourier.TimeLane]
	}
	return step
}

// lanes points the worker's law at the batch's model, and bumps its first trade.
func (b *batch) lanes() *lanes { return b.lanesOf(&b.trades[b.members[0]]) }

func (b *batch) lanesOf(t *Trade) *lanes {
	b.law.Set(t.Model.(process.Process), t.horizon())
	return newLanes(t, b.law.Spread(), 1e-5)
}

// pathTarget asks no more of a Greek than that its error be immaterial, until one is missing.
func (b *batch) pathTarget() fourier.Target {
	if b.greekAim < greekTolerance(b.tolerance) {
		return fourier.Target{Price: b.tolerance, Greek: b.greekAim}
	}
	return fourier.Target{Price: b.tolerance, Greek: max(b.greekAim, immaterial)}
}

// finish judges an answer for member i of the batch.
func (b *batch) finish(i int, a *answer) *Result {
	t, r := &b.trades[b.members[i]], &b.results[b.members[i]]
	if a.method == "" {
		a.method = b.engine.method
	}
	a.judge(t, model.HasVol(t.Model), b.tolerance, r)
	return r
}

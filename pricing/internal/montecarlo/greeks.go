package montecarlo

import "math"

// noiseShare is how much of what a Greek may be off by goes to its noise; the rest is for its bias.
const noiseShare = 0.7

// A differencer finds the Greeks of a job, with the steps and the hedge that its price settled on.
type differencer struct {
	*Job
	refinement int
	hedge      float64
}

// allowed is the most that a Greek may be off by, and still be shown.
func (d *differencer) allowed(m *mean, scale float64) float64 {
	return max(d.OwnShare*math.Abs(m.value), d.Immaterial*scale)
}

func (d *differencer) isSharp(m *mean, scale float64) bool {
	return m.error() <= min(d.GreekTarget/4*(math.Abs(m.value)+scale), noiseShare*d.allowed(m, scale))
}

// isInReach reports whether an error is too large, but by less than overtime could take off it.
func (d *differencer) isInReach(m *mean, err, scale float64) bool {
	excess := err / d.allowed(m, scale)
	return excess > 1 && excess < math.Sqrt(overtime)
}

func (d *differencer) smoothSampler(claims ...*Claim) *sampler {
	for i, c := range claims {
		claims[i] = c.smoothed(d.hedge)
	}
	return d.sampler(d.refinement, claims...)
}

func (d *differencer) findAll(e *Estimate) {
	d.spotGreeks(e)
	e.Value[Vega], e.Error[Vega] = d.slope(&d.Vol)
	e.Value[Theta], e.Error[Theta] = d.slope(&d.Time)
	e.Value[Rho], e.Error[Rho] = d.slope(&d.Rate)
}

// spotGreeks takes half of the change from doubling the bump as the bias of a difference. Where the
// value is smooth, the bias is a third of it.
func (d *differencer) spotGreeks(e *Estimate) {
	var near, far [2]mean
	h := d.SpotStep
	scales := [2]float64{d.Scale / d.SpotScale, d.Scale / (d.SpotScale * d.SpotScale)}
	err := func(i int) float64 { return near[i].error() + math.Abs(near[i].value-far[i].value)/2 }
	inReach := func(i int) bool { return d.isInReach(&near[i], err(i), scales[i]) }
	s := d.smoothSampler(d.Spots[0], d.Spots[1], d.Claim, d.Spots[2], d.Spots[3])
	s.nearlyDone = func() bool { return inReach(0) || inReach(1) }
	s.run(func(v []float64) {
		near[0].add((v[3] - v[1]) / (2 * h))
		far[0].add((v[4] - v[0]) / (4 * h))
		near[1].add((v[3] - 2*v[2] + v[1]) / (h * h))
		far[1].add((v[4] - 2*v[2] + v[0]) / (4 * h * h))
	}, func() bool {
		return d.isSharp(&near[0], scales[0]) && d.isSharp(&near[1], scales[1]) && !s.nearlyDone()
	})
	for i := range near {
		e.Value[Delta+i] = near[i].value
		e.Error[Delta+i] = err(i)
	}
}

// slope returns the difference across a bump, and its error.
func (d *differencer) slope(bump *Bump) (value, err float64) {
	if bump.Up == nil {
		return 0, 0
	}
	var slope mean
	s := d.smoothSampler(bump.Up, bump.Down)
	if len(bump.Up.Times) > 1 && bump.Up.Times[0] != bump.Down.Times[0] {
		s.mirrorFirst = true
		average, ok := bump.Up.Payoff.(*Average)
		s.backwards = ok && average.isFloating() && s.scheme.Factors == 0
	}
	s.nearlyDone = func() bool { return d.isInReach(&slope, slope.error(), d.Scale) }
	s.run(func(v []float64) { slope.add((v[0] - v[1]) / bump.Width) }, func() bool { return d.isSharp(&slope, d.Scale) })
	return slope.value, slope.error()
}

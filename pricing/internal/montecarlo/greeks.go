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

func (d *differencer) isSharp(m *mean, scale float64) bool {
	size := math.Abs(m.value)
	return m.error() <= min(d.GreekTarget/4*(size+scale), noiseShare*max(d.OwnShare*size, d.Immaterial*scale))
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

// spotGreeks takes the change from doubling the bump as the bias of a difference.
func (d *differencer) spotGreeks(e *Estimate) {
	var near, far [2]mean
	h := d.SpotStep
	d.smoothSampler(d.Spots[0], d.Spots[1], d.Claim, d.Spots[2], d.Spots[3]).run(func(v []float64) {
		near[0].add((v[3] - v[1]) / (2 * h))
		far[0].add((v[4] - v[0]) / (4 * h))
		near[1].add((v[3] - 2*v[2] + v[1]) / (h * h))
		far[1].add((v[4] - 2*v[2] + v[0]) / (4 * h * h))
	}, func() bool {
		return d.isSharp(&near[0], d.Scale/d.SpotScale) && d.isSharp(&near[1], d.Scale/(d.SpotScale*d.SpotScale))
	})
	for i := range near {
		e.Value[Delta+i] = near[i].value
		e.Error[Delta+i] = near[i].error() + math.Abs(near[i].value-far[i].value)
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
	s.run(func(v []float64) { slope.add((v[0] - v[1]) / bump.Width) }, func() bool { return d.isSharp(&slope, d.Scale) })
	return slope.value, slope.error()
}

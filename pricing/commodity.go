package pricing

import (
	"fmt"
	"math"
	"slices"

	"deskpricer/pricing/internal/affine"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/process"
)

// commodityEngine prices Europeans and arithmetic Asians under an Affine model. The model
// has its own drift, so a yield or a futures price is not used, and warned of.
func commodityEngine(method Method) *engine {
	return &engine{
		method:    method,
		tolerance: europeanTolerance,
		products:  []Product{European, Asian, AsianFloating},
		handles:   curves | futuresPrice | laterPayment,
		suits:     modelHas[process.Affine],
		share: func(t *Trade, key *batchKey) {
			path := newPathKey(t)
			path.market.Spot = t.Spot // the law is not relative to it
			key.own = path
		},
		price: (*batch).priceCommodity,
	}
}

// A linearPayoff writes a call as (today·S₀ + Σ weights[j]·S(times[j]) + past − K)⁺.
type linearPayoff struct {
	times, weights []float64
	today, past    float64
}

func (t *Trade) linearPayoff() linearPayoff {
	if !t.isAsian() {
		return linearPayoff{times: []float64{t.Years}, weights: []float64{1}}
	}
	f, _, _ := t.fixings()
	p := linearPayoff{times: f.times, weights: f.weights, today: f.today, past: f.past * f.pastAverage}
	if t.product().average != floating {
		return p
	}
	p = linearPayoff{times: t.toExpiry(f.times), today: -p.today, past: -p.past}
	p.weights = make([]float64, len(p.times))
	for j, w := range f.weights {
		p.weights[j] = -w
	}
	p.weights[len(p.weights)-1]++
	return p
}

// affineSpread is a rough deviation of the price at expiry, over its mean.
func affineSpread(t *Trade) float64 {
	m := t.Model.(process.Affine)
	mean, _, _ := m.Mean(t.Spot, t.Years)
	z, beta := []complex128{complex(0, 0.01/mean)}, []complex128{0}
	m.StepBack(z, beta, t.Years)
	return 100 * math.Sqrt(max(2*(real(z[0])*t.Spot+real(beta[0])), 0))
}

func (b *batch) priceCommodity() {
	first := &b.trades[b.members[0]]
	l := newLanes(first, affineSpread(first), 1e-6)
	payoff := first.linearPayoff()
	c := first.finalCarry()
	p := &affine.Problem{
		Bumps: l.bumps, Spot: first.Spot, Today: payoff.today, Coefficients: payoff.weights, Damped: b.engine.method == FFT,
		Target: fourier.Target{Price: b.tolerance, Greek: b.greekAim}.Scaled(min(1/c.discount(), 1)), Halt: b.halt,
	}
	for lane := range p.Models {
		p.Models[lane] = l.trades[lane].Model.(process.Affine)
	}
	for j := range payoff.times {
		p.Steps = append(p.Steps, l.stepYears(payoff.times, j))
	}
	strikes, estimates := make([]float64, len(b.members)), make([]fourier.Estimate, len(b.members))
	for i, member := range b.members {
		strikes[i] = b.trades[member].Strike - payoff.past
	}
	affine.Price(p, strikes, estimates)

	mean := p.Mean()
	isFloored := !slices.ContainsFunc(payoff.weights, func(w float64) bool { return w < 0 })
	for i, member := range b.members {
		t, e := &b.trades[member], &estimates[i]
		ceiling := math.Inf(1)
		if isFloored { // prices are positive, so the sum is at least today's part
			ceiling = c.discount() * max(strikes[i]-payoff.today*t.Spot, 0)
			if ceiling == 0 {
				*e = fourier.Estimate{}
			}
		}
		forward := fourier.Estimate{Value: mean}
		forward.Value[fourier.Value] -= strikes[i] / t.Spot
		size := 2 + math.Abs(mean[fourier.Value]) + math.Abs(strikes[i])/t.Spot
		forward.Error[fourier.Value] = 8 * fourier.Epsilon * float64(len(payoff.times)+2) * size
		a := withParity(t, c.discounted(t, e), new(c.discounted(t, &forward)), ceiling)
		b.finishCommodity(i, &a)
	}
}

// discounted converts an estimate of package affine.
func (c *carry) discounted(t *Trade, e *fourier.Estimate) answer {
	size := c.discount() * t.Spot
	convert := func(v *fourier.Measures, minus, rate float64) quote {
		return quote{
			price: size * v[fourier.Value],
			delta: c.discount() * v[fourier.DX],
			gamma: c.discount() * v[fourier.DXX] / t.Spot,
			vega:  size * v[fourier.DVol],
			theta: size * (rate*v[fourier.Value] + minus*v[fourier.DTime]),
			rho:   minus * size * c.years * v[fourier.Value],
		}
	}
	return answer{value: convert(&e.Value, -1, c.rate), err: convert(&e.Error, 1, math.Abs(c.rate))}
}

// finishCommodity refuses a formal value that has not settled or breaks its bounds.
func (b *batch) finishCommodity(i int, a *answer) {
	const settled = 1e-4 // of the spot
	t := &b.trades[b.members[i]]
	drift := t.Model.(process.Affine).DriftAtZero()
	slack := a.err.price + b.tolerance*t.Spot
	sound := a.err.price <= max(settled, b.tolerance)*t.Spot && within(a.value.price, a.low-slack, a.high+slack)
	if drift < 0 && !sound {
		b.results[b.members[i]] = unpriced(refused("negative_drift", "", negativeDrift(drift, "and here the transform gives no sound price")))
		return
	}
	r := b.finish(i, a)
	r.warnOfModel(t)
	b.implyVol(t, new(t.legs()), r)
	b.inverter.Flush()
}

func (r *Result) warnOfModel(t *Trade) {
	m, ok := t.Model.(process.Affine)
	if ok && (t.Dividend != 0 || t.DividendCurve != nil || t.Future) {
		r.warn("unused_value", "dividend", "%s has its own drift, so dividend and kind were not used; clear them", t.Model.Family().Name())
	}
	if ok && m.DriftAtZero() < 0 {
		const consequence = "and this price is formal; it is good only while few paths reach zero"
		r.warn("negative_drift", "", "%s", negativeDrift(m.DriftAtZero(), consequence))
	}
}

func negativeDrift(drift float64, consequence string) string {
	return fmt.Sprintf("the drift constant B is %.4g, which pushes the price through zero, %s; "+
		"make mean_reversion × long_price at least jump_mean × jump_intensity", drift, consequence)
}

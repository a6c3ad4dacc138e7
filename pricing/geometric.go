package pricing

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/halt"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/model"
)

// geometricEngine prices a geometric average under a Levy model as a European on that
// average, whose logarithm is a weighted sum of independent returns.
func geometricEngine(method Method, solve solver) *engine {
	return &engine{
		method:    method,
		tolerance: europeanTolerance,
		products:  []Product{AsianGeometric},
		handles:   anyGrowth,
		suits:     modelHas[process.Levy],
		share: func(t *Trade, key *batchKey) {
			sharePath(t, key)
			key.european.payoff, _ = t.unitPayoff()
			key.european.leverage = t.leverage(t.Strike)
		},
		price: func(b *batch) { b.priceGeometric(solve) },
	}
}

// A geometricLaw has C(z) = Σ Δt_j·ψ(tilt + c_j·z), where c_j is the weight of the fixings
// from j on. A tilt of 1 gives the law under the share measure.
type geometricLaw struct {
	levy           process.Process
	steps, weights []float64 // Δt_j and c_j
	tilt           float64
	scratch        process.Moments
	halt           halt.Signal
}

func (g *geometricLaw) AddLogMoments(m *process.Moments, _ process.Horizon) {
	s := &g.scratch
	s.Resize(len(m.Z))
	for j, dt := range g.steps {
		g.halt.Check()
		for k, z := range m.Z {
			s.Z[k] = g.exponent(j, z)
		}
		s.Evaluate(g.levy, process.Horizon{Years: dt})
		for k := range m.Z {
			m.Log[k] += s.Log[k]
			m.DVol[k] += s.DVol[k]
			m.Revival[k] += s.Revival[k]
			if j == 0 { // time passing shortens only the first step
				m.DTime[k] += s.DTime[k]
			}
		}
	}
}

func (g *geometricLaw) exponent(step int, z complex128) complex128 {
	return complex(g.tilt, 0) + cmath.Scale(g.weights[step], z)
}

// HasMoment tries the first and the last step, as the others lie between.
func (g *geometricLaw) HasMoment(p float64, h process.Horizon) bool {
	n := len(g.weights)
	return n == 0 || (g.levy.HasMoment(g.tilt+p*g.weights[0], h) && g.levy.HasMoment(g.tilt+p*g.weights[n-1], h))
}

// geometricLaw also returns the carry of the average, and its elasticity to the spot.
func (t *Trade) geometricLaw(f *fixings) (g *geometricLaw, c carry, elasticity float64) {
	n := len(f.times)
	g = &geometricLaw{levy: t.Model.(process.Process), steps: make([]float64, n), weights: make([]float64, n)}
	last := t.finalCarry()
	c = carry{logDiscount: last.logDiscount, rate: last.rate, years: last.years}
	for j := n - 1; j >= 0; j-- {
		at, w := t.carry(f.times[j]), f.weights[j]
		c.logGrowth += w * at.logGrowth
		c.drift += w * at.drift
		c.growthPerRate += w * at.growthPerRate
		elasticity += w
		g.weights[j] = elasticity
		g.steps[j] = f.times[j]
		if j > 0 {
			g.steps[j] -= f.times[j-1]
		}
	}
	return g, c, elasticity + f.today
}

func (b *batch) priceGeometric(solve solver) {
	const maxEvaluations = 1 << 22 // of one return's exponent
	first := &b.trades[b.members[0]]
	f, _, _ := first.fixings()
	law, c, elasticity := first.geometricLaw(&f)
	law.halt = b.halt
	job := b.job()
	b.law.Set(law, process.Horizon{})
	if len(f.times) > 64 {
		job.MaxTerms = max(maxEvaluations/len(f.times), 1024)
	}
	// Each trade becomes a European whose spot is the average if the underlying stood still.
	twins := make([]Trade, len(b.members))
	u := b.resizeUnits()
	for i, member := range b.members {
		t := &b.trades[member]
		twins[i] = *t
		twins[i].Product = European
		twins[i].Spot = math.Exp(f.knownLog(t.Spot) + (elasticity-f.today)*math.Log(t.Spot))
		u.strikes[i] = max(math.Log(t.Strike/twins[i].Spot), -700) - c.logGrowth
	}
	solve(b, job, u)
	bond := c.discount()
	parity := newParity(&b.law, job.Payoff)
	for i, member := range b.members {
		t, twin := &b.trades[member], &twins[i]
		l := legs{carry: c, spot: twin.Spot, bond: bond, notional: bond * t.Strike, forward: twin.Spot * math.Exp(c.logGrowth+c.logDiscount)}
		a := parity.answer(twin, &l, u.strikes[i], &u.estimates[i])
		a.err.price += 8 * fourier.Epsilon * (float64(len(f.times)) + math.Abs(math.Log(t.Spot))) * l.forward
		slope := elasticity * twin.Spot / t.Spot
		bend := slope * (elasticity - 1) / t.Spot
		a.value.gamma = slope*slope*a.value.gamma + bend*a.value.delta
		a.value.delta *= slope
		a.err.gamma = slope*slope*a.err.gamma + math.Abs(bend)*a.err.delta
		a.err.delta *= slope
		a.method = u.methods[i]
		a.judge(t, model.HasVol(t.Model), b.tolerance, &b.results[member])
	}
}

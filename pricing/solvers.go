package pricing

import (
	"math"
	"slices"

	"deskpricer/pricing/internal/black"
	"deskpricer/pricing/internal/carrmadan"
	"deskpricer/pricing/internal/contour"
	"deskpricer/pricing/internal/cos"
	"deskpricer/pricing/internal/fourier"
	"deskpricer/pricing/internal/gilpelaez"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/swift"
)

// units are the unit puts of a batch: one log-strike, estimate and method each.
type units struct {
	strikes   []float64
	estimates []fourier.Estimate
	methods   []Method
}

// resizeUnits returns the worker's units, with one for each member.
func (b *batch) resizeUnits() *units {
	u, n := &b.units, len(b.members)
	u.strikes, u.estimates, u.methods = slices.Grow(u.strikes[:0], n)[:n], slices.Grow(u.estimates[:0], n)[:n], slices.Grow(u.methods[:0], n)[:n]
	for i := range u.methods {
		u.methods[i] = b.engine.method
	}
	return u
}

// A solver fills in the estimates.
type solver func(b *batch, job fourier.Job, u *units)

func solveAnalytic(b *batch, job fourier.Job, u *units) {
	vol := b.model.(process.Lognormal).LognormalVol()
	for i, h := range u.strikes {
		u.estimates[i] = black.Put(job.Payoff, h, vol, b.european.horizon.Years)
	}
}

func solveContour(_ *batch, job fourier.Job, u *units) { contour.Price(job, u.strikes, u.estimates) }
func solveSWIFT(_ *batch, job fourier.Job, u *units)   { swift.Price(job, u.strikes, u.estimates) }
func solveFFT(_ *batch, job fourier.Job, u *units)     { carrmadan.Price(job, u.strikes, u.estimates) }
func solveGilPelaez(_ *batch, job fourier.Job, u *units) {
	gilpelaez.Price(job, u.strikes, u.estimates)
}

// cheapTerms is about where a cosine series starts to cost more than a contour.
const cheapTerms = 4096

// solveCOS, for Auto, tries the cheaper of COS and the contour, and then the other
// on the strikes that miss the target.
func solveCOS(b *batch, job fourier.Job, u *units) {
	plan := cos.NewPlan(job, b.fixed)
	if !b.auto || (plan.Terms > 0 && plan.Terms <= cheapTerms) {
		if plan.Price(u.strikes, u.estimates); b.auto {
			u.retry(job.Target, Contour, func(strikes []float64, out []fourier.Estimate) { contour.Price(job, strikes, out) })
		}
		return
	}
	contour.Price(job, u.strikes, u.estimates)
	for i := range u.methods {
		u.methods[i] = Contour
	}
	u.retry(job.Target, COS, plan.Price)
}

// retry prices the strikes that miss the target again, and keeps the better of two.
func (u *units) retry(target fourier.Target, method Method, price func([]float64, []fourier.Estimate)) {
	var missed []int
	var strikes []float64
	for i := range u.estimates {
		if !u.estimates[i].Meets(target) {
			missed, strikes = append(missed, i), append(strikes, u.strikes[i])
		}
	}
	if missed == nil {
		return
	}
	second := make([]fourier.Estimate, len(missed))
	price(strikes, second)
	for k, i := range missed {
		oldPrice, oldGreeks := shortfall(&u.estimates[i], target)
		if newPrice, newGreeks := shortfall(&second[k], target); newPrice < oldPrice || (newPrice == oldPrice && newGreeks < oldGreeks) {
			u.estimates[i], u.methods[i] = second[k], method
		}
	}
}

// shortfall returns the price's error, if over the target, and how many Greeks miss theirs.
func shortfall(e *fourier.Estimate, target fourier.Target) (price float64, greeks int) {
	if price = max(e.Error[fourier.Value], target.Price); math.IsNaN(price + e.Value[fourier.Value]) {
		price = math.Inf(1)
	}
	return price, e.MissedGreeks(target)
}

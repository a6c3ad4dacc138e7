package pricing

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A quote is a price and its Greeks, or the errors of those.
type quote struct{ price, delta, gamma, vega, theta, rho float64 }

func (q *quote) add(scale float64, other *quote) {
	q.price += scale * other.price
	q.delta += scale * other.delta
	q.gamma += scale * other.gamma
	q.vega += scale * other.vega
	q.theta += scale * other.theta
	q.rho += scale * other.rho
}

// An answer is what a method found, before it is judged.
type answer struct {
	value, err quote
	low, high  float64 // the no-arbitrage bounds of the price
	method     Method
}

// add adds scale times another answer, and its errors.
func (a *answer) add(scale float64, other *answer) {
	a.value.add(scale, &other.value)
	a.err.add(math.Abs(scale), &other.err)
}

// greekTolerance is the error that the methods first aim for in a Greek, relative to
// its size plus the trade's scale.
func greekTolerance(tolerance float64) float64 { return min(max(100*tolerance, 1e-9), 0.1) }

// A number means something if its error is at most ownShare of its own size, or is immaterial:
// a basis point of the trade's scale, over the spot for delta and its square for gamma.
const (
	ownShare   = 0.1
	immaterial = 1e-4
)

// Near an exercise boundary or a barrier, where Greeks jump, one that misses its aim is still
// reported up to this error, relative to its size plus the scale.
const roughGreekError = 0.05

// The codes of the problems that are about Greeks alone.
const (
	greekMissing = "greek_missing"
	roughGreek   = "rough_greek"
)

// judge keeps the price within its bounds, drops the Greeks that have not
// converged, and warns of both.
func (a *answer) judge(t *Trade, hasVol bool, tolerance float64, r *Result) {
	const largest = math.MaxFloat64
	unbounded := !(a.err.price <= largest) && a.high > largest
	if !(math.Abs(a.value.price) <= largest) || !(a.low <= min(a.high, largest)) || unbounded {
		*r = unpriced(refused("numerical_failure", "",
			fmt.Sprintf("%s found no finite price; check the sizes of the inputs, or try another method", a.method)))
		return
	}
	*r = Result{Method: a.method, ImpliedVol: math.NaN()}
	r.Price = min(max(a.value.price, a.low), a.high)
	r.PriceError = max(a.err.price, math.Abs(r.Price-a.value.price))
	if widest := max(r.Price-a.low, a.high-r.Price) + 0x1p-46*math.Abs(a.high); !(r.PriceError <= widest) {
		r.PriceError = widest
	}
	scale := t.Scale()
	switch wanted := tolerance * scale; {
	case r.PriceError > wanted:
		r.warn("tolerance_missed", "tolerance", "price_error is %.2g, which is %.3g times the %.2g that the tolerance allows",
			r.PriceError, r.PriceError/wanted, wanted)
	case r.PriceError > ownShare*math.Abs(r.Price) && r.PriceError > immaterial*scale:
		r.warn("rough_price", "tolerance", "price_error is %.2g, over a tenth of the price; enter a smaller tolerance, or another method",
			r.PriceError)
	}

	g := greekJudge{aim: max(greekTolerance(tolerance), immaterial), hasBoundary: t.hasBoundary()}
	unit := t.spotUnit()
	r.Delta = g.keep("delta", a.value.delta, a.err.delta, scale/unit)
	r.Gamma = g.keep("gamma", a.value.gamma, a.err.gamma, scale/(unit*unit))
	r.Vega = math.NaN()
	if hasVol {
		r.Vega = g.keep("vega", a.value.vega, a.err.vega, scale)
	}
	r.Theta = g.keep("theta", a.value.theta, a.err.theta, scale)
	r.Rho = g.keep("rho", a.value.rho, a.err.rho, scale)
	if g.rough != nil {
		r.note(roughGreek, "the spot is near a boundary, so some Greeks are rough: %s", strings.Join(g.rough, ", "))
	}
	if g.missing != nil {
		r.warn(greekMissing, "", "%s left empty: not defined at this strike, or not converged by %s", strings.Join(g.missing, ", "), a.method)
	}
}

// A greekJudge collects what there is to say of one trade's Greeks.
type greekJudge struct {
	aim            float64
	hasBoundary    bool
	missing, rough []string
}

// keep returns the value, or NaN if it is not to be shown.
func (g *greekJudge) keep(name string, value, err, scale float64) float64 {
	size := math.Abs(value) + scale
	meaningful := (err <= ownShare*math.Abs(value) || err <= immaterial*scale) && size <= math.MaxFloat64
	switch {
	case meaningful && err <= g.aim*size:
	case meaningful && err <= roughGreekError*size && g.hasBoundary:
		if err > 10*g.aim*size {
			g.rough = append(g.rough, fmt.Sprintf("%s to ± %.1g", name, err))
		}
	default:
		g.missing = append(g.missing, name)
		return math.NaN()
	}
	return value + 0 // not −0
}

func (p Problem) isAboutGreeks() bool { return p.Code == greekMissing || p.Code == roughGreek }

func (r *Result) greeks() [5]*float64 {
	return [...]*float64{&r.Delta, &r.Gamma, &r.Vega, &r.Theta, &r.Rho}
}

func (r *Result) missingGreeks() (missing int) {
	for _, greek := range r.greeks() {
		if math.IsNaN(*greek) {
			missing++
		}
	}
	return missing
}

// takeGreeks replaces the Greeks, and what is said of them, by those of another result.
func (r *Result) takeGreeks(other *Result) {
	from := other.greeks()
	for i, greek := range r.greeks() {
		*greek = *from[i]
	}
	r.forgetGreekProblems()
	for _, p := range other.Problems {
		if p.isAboutGreeks() {
			r.Problems = append(r.Problems, p)
		}
	}
}

func (r *Result) dropGreeks() {
	for _, greek := range r.greeks() {
		*greek = math.NaN()
	}
	r.ImpliedVol = math.NaN()
	r.forgetGreekProblems()
}

func (r *Result) forgetGreekProblems() {
	if r.Problems != nil {
		r.Problems = append([]Problem(nil), slices.DeleteFunc(r.Problems, Problem.isAboutGreeks)...)
	}
}

// sharpAim leaves the error of even a Greek of 0 immaterial, with room for the sum of
// measures that gamma or theta is.
const sharpAim = immaterial / 4

// sharpenGreeks prices again, with a tighter aim, the members that lack a Greek: a small one
// can meet the first aim and still be mostly error. The price stays that of the first pass.
func (b *batch) sharpenGreeks() {
	goesBySize := b.engine.method == MonteCarlo || b.engine.method == FiniteDifference // they refine each Greek by its own
	if b.greekAim <= sharpAim || goesBySize {
		return
	}
	var members []int32
	var firsts []Result
	for _, member := range b.members {
		if r := &b.results[member]; slices.ContainsFunc(r.Problems, func(p Problem) bool { return p.Code == greekMissing }) {
			members = append(members, member)
			firsts = append(firsts, *r)
		}
	}
	if members == nil {
		return
	}
	again := *b
	again.members = members
	again.greekAim = sharpAim
	again.engine.price(&again)
	for k, member := range members {
		if second := &b.results[member]; second.missingGreeks() < firsts[k].missingGreeks() {
			firsts[k].takeGreeks(second)
		}
		b.results[member] = firsts[k]
	}
}

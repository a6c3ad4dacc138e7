package black

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"

	"deskpricer/pricing/internal/fourier"
)

// A Barrier is one or two levels that are watched at every moment, round a lognormal spot.
type Barrier struct {
	Spot, Lower, Upper float64 // 0 and +Inf are no barrier
	Vol, Years         float64
	Rate, Drift        float64 // r, and r − q
	DriftPerRate       float64 // 1, or 0 for a future
}

// Numbers carry a first and a second derivative along one input.
type number = hyperdual.Number

var add, sub, mul, scale = hyperdual.Add, hyperdual.Sub, hyperdual.Mul, hyperdual.Scale

func plus(x number, constant float64) number { return add(x, number{Real: constant}) }

// A walk is the log spot, measured from today's, over the whole life.
type walk struct {
	start                                number // which is 0
	deviation, inverse, interest, growth number
	drift, tilt                          number // the mean of the walk, and that over its variance
	value, noise                         number
}

// measure sums the terms of a formula once for each derivative: in ln S, σ, T and r.
func (k *Barrier) measure(formula func(*walk)) (e fourier.Estimate) {
	for _, m := range []int{fourier.DX, fourier.DVol, fourier.DTime, fourier.DRate} {
		along := func(measure int, x, slope float64) number {
			if measure != m {
				slope = 0
			}
			return number{Real: x, E1mag: slope, E2mag: slope}
		}
		years := along(fourier.DTime, k.Years, 1)
		w := walk{
			start:     along(fourier.DX, 0, 1),
			deviation: mul(along(fourier.DVol, k.vol(), 1), hyperdual.Sqrt(years)),
			interest:  mul(along(fourier.DRate, k.Rate, 1), years),
			growth:    mul(along(fourier.DRate, k.Drift, k.DriftPerRate), years),
		}
		w.inverse = hyperdual.Inv(w.deviation)
		w.drift = sub(w.growth, scale(0.5, mul(w.deviation, w.deviation)))
		w.tilt = mul(w.drift, mul(w.inverse, w.inverse))
		formula(&w)
		e.Value[fourier.Value], e.Error[fourier.Value] = w.value.Real, w.noise.Real
		e.Value[m], e.Error[m] = w.value.E1mag, w.noise.E1mag
		if m == fourier.DX {
			e.Value[fourier.DXX], e.Error[fourier.DXX] = w.value.E1E2mag, w.noise.E1E2mag
		}
	}
	return e
}

func (k *Barrier) vol() float64 { return max(k.Vol, 1e-9) }

// addTerm adds amount·exp(weight)·N(d) as one exponential, since the two factors can overflow and
// underflow when the volatility is small.
func (w *walk) addTerm(amount float64, weight, d number) {
	if amount == 0 {
		return
	}
	term := scale(amount, hyperdual.Exp(add(weight, logCDF(d))))
	w.value = add(w.value, term)
	steepness := min(w.inverse.Real, 1e4*math.Abs(d.Real)+1) * PDF(max(d.Real, 0))
	rounding := 16 * fourier.Epsilon * (4 + math.Abs(weight.Real) + steepness)
	w.noise = add(w.noise, scale(rounding, number{Real: math.Abs(term.Real), E1mag: math.Abs(term.E1mag), E1E2mag: math.Abs(term.E1E2mag)}))
}

// walls returns the barriers, from today's log spot, and how many times each way a path is to be
// reflected between them. It is doomed if it has no chance to stay between the two.
func (k *Barrier) walls() (lower, upper float64, reflections int, doomed bool) {
	const deviations = 9 // beyond which an image adds nothing
	lower, upper = math.Log(k.Lower/k.Spot), math.Log(k.Upper/k.Spot)
	if math.IsInf(upper-lower, 1) {
		return lower, upper, 0, false
	}
	spread := k.vol() * math.Sqrt(k.Years) / (upper - lower)
	return lower, upper, 1 + int(deviations/2*min(spread, mostSpread)+0.5), spread > mostSpread
}

// At so many widths of the corridor in a deviation, the chance to stay in it is under exp(−120).
const mostSpread = 5

// KnockOut returns the value of cash + asset·S at expiry, paid if S is between from and to and the barrier
// was never hit. By the method of images (Merton 1973; Kunitomo and Ikeda 1992), each reflection of
// today's spot in the barriers adds or takes away the European value from there.
func (k *Barrier) KnockOut(from, to, cash, asset float64) fourier.Estimate {
	lower, upper, reflections, doomed := k.walls()
	low, high := max(lower, math.Log(from/k.Spot)), min(upper, math.Log(to/k.Spot))
	if doomed || !(low < high) {
		return fourier.Estimate{}
	}
	return k.measure(func(w *walk) {
		image := func(sign float64, start number) {
			w.addBand(sign*cash, sign*asset*k.Spot, start, low, high)
		}
		if reflections == 0 {
			wall := lower
			if math.IsInf(lower, -1) {
				wall = upper
			}
			image(1, w.start)
			image(-1, plus(scale(-1, w.start), 2*wall))
			return
		}
		for n := -reflections; n <= reflections; n++ {
			shift := 2 * float64(n) * (upper - lower)
			image(1, plus(w.start, shift))
			image(-1, plus(scale(-1, w.start), 2*lower+shift))
		}
	})
}

// addBand adds the European value of cash + asset·exp(x) between two ends, from an image's start. It takes the
// tails that look away from the image, which do not cancel.
func (w *walk) addBand(cash, asset float64, start number, low, high float64) {
	weight := sub(mul(w.tilt, sub(start, w.start)), w.interest)
	side := 1.0
	if math.IsInf(low, -1) || (!math.IsInf(high, 1) && start.Real+w.drift.Real > (low+high)/2) {
		side = -1
	}
	for end, bound := range [2]float64{low, high} {
		if math.IsInf(bound, 0) {
			continue
		}
		sign := side * float64(1-2*end)
		d := mul(plus(add(start, w.drift), -bound), w.inverse)
		w.addTerm(sign*cash, weight, scale(side, d))
		w.addTerm(sign*asset, add(weight, add(start, w.growth)), scale(side, add(d, w.deviation)))
	}
}

// HasHit reports whether Hit has its closed form, which a rate far enough below 0 takes away.
func (k *Barrier) HasHit() bool {
	variance := k.vol() * k.vol()
	drift := k.Drift - variance/2
	return drift*drift+2*k.Rate*variance > 1e-3*variance*variance && k.Vol > 1e-4
}

// Hit returns the value of 1 that is paid when the barrier is first hit (Reiner and Rubinstein 1991). Each
// image adds or takes away the discounted law of a first passage from there.
func (k *Barrier) Hit() fourier.Estimate {
	lower, upper, reflections, doomed := k.walls()
	if doomed { // it is hit within a shorter life too
		sooner := *k
		sooner.Years = math.Pow(0.99*mostSpread*(upper-lower)/k.vol(), 2)
		return sooner.Hit()
	}
	return k.measure(func(w *walk) {
		pull := hyperdual.Sqrt(add(mul(w.tilt, w.tilt), scale(2, mul(w.interest, mul(w.inverse, w.inverse)))))
		for i, wall := range [2]float64{lower, upper} {
			side := float64(2*i - 1)
			if math.IsInf(wall, 0) {
				continue
			}
			towards := plus(scale(-1, w.start), wall)
			for n := -reflections; n <= reflections; n++ {
				distance := scale(side, towards)
				if n != 0 {
					distance = plus(distance, 2*float64(n)*(upper-lower))
				}
				sign := math.Copysign(1, float64(n))
				w.addPassage(sign, mul(w.tilt, towards), scale(sign, distance), pull)
			}
		}
	})
}

func (w *walk) addPassage(sign float64, weight, distance, pull number) {
	for _, way := range []float64{-1, 1} {
		d := sub(scale(-way, mul(pull, w.deviation)), mul(distance, w.inverse))
		w.addTerm(sign, add(weight, scale(way, mul(pull, distance))), d)
	}
}

func logCDF(d hyperdual.Number) hyperdual.Number {
	x := d.Real
	log, slope := math.Log(CDF(x)), PDF(x)/CDF(x)
	if x <= -30 {
		ratio := weightedTail(0, x, 1)
		log, slope = math.Log(ratio/(math.Sqrt2*math.SqrtPi))-x*x/2, 1/ratio
	}
	return hyperdual.Number{Real: log, E1mag: slope * d.E1mag, E2mag: slope * d.E2mag, E1E2mag: slope * (d.E1E2mag - (x+slope)*d.E1mag*d.E2mag)}
}

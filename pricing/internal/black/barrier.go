package black

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"

	"deskpricer/pricing/internal/fourier"
)

// A KnockOut is a call or a put that dies when the spot touches a level.
type KnockOut struct {
	Call, Up              bool
	Spot, Strike, Level   float64
	Vol, Years            float64
	Rate, Drift           float64 // r, and r − q
	RateSlope, DriftSlope float64 // the forward rates at expiry, for theta
	DriftPerRate          float64 // 1, or 0 for a future
}

// Value returns the price, with its derivatives in ln S, σ, T and r, while the option
// is alive. By the method of images (Merton 1973) it is U(S) − (B/S)^(2μ/σ²)·U(B²/S),
// where U is the European value of the payoff on the living side and μ = r − q − σ²/2.
func (k *KnockOut) Value() (e fourier.Estimate) {
	for _, m := range []int{fourier.DX, fourier.DVol, fourier.DTime, fourier.DRate} {
		along := func(measure int, x, slope float64) hyperdual.Number {
			if measure != m {
				slope = 0
			}
			return hyperdual.Number{Real: x, E1mag: slope, E2mag: slope}
		}
		years := along(fourier.DTime, k.Years, 1)
		interest := hyperdual.Add(along(fourier.DTime, k.Rate*k.Years, k.RateSlope), along(fourier.DRate, 0, k.Years))
		growth := hyperdual.Add(along(fourier.DTime, k.Drift*k.Years, k.DriftSlope), along(fourier.DRate, 0, k.DriftPerRate*k.Years))
		deviation := hyperdual.Mul(along(fourier.DVol, max(k.Vol, 1e-9), 1), hyperdual.Sqrt(years))
		value, noise := k.images(along(fourier.DX, math.Log(k.Spot/k.Level), 1), deviation, interest, growth)
		e.Value[fourier.Value], e.Error[fourier.Value] = value.Real, noise.Real
		if e.Value[m], e.Error[m] = value.E1mag, noise.E1mag; m == fourier.DX {
			e.Value[fourier.DXX], e.Error[fourier.DXX] = value.E1E2mag, noise.E1E2mag
		}
	}
	return e
}

// images works in x = ln(S/B). Each term is exp(weight + ln N(d)), as the two factors
// can overflow and underflow when the volatility is small.
func (k *KnockOut) images(x, deviation, interest, growth hyperdual.Number) (value, noise hyperdual.Number) {
	add, sub, mul, scale := hyperdual.Add, hyperdual.Sub, hyperdual.Mul, hyperdual.Scale
	strike := math.Log(max(k.Strike, 1e-30*k.Spot) / k.Level)
	// The payoff is paid between near and far, measured away from the barrier.
	side, sign := 1.0, -1.0
	if k.Up {
		side = -1
	}
	if k.Call {
		sign = 1
	}
	near, far := 0.0, max(side*strike, 0)
	if sign == side {
		near, far = far, math.Inf(1)
	}
	variance, inverse := mul(deviation, deviation), hyperdual.Inv(deviation)
	drift := sub(growth, scale(0.5, variance))
	for _, mirror := range []float64{1, -1} {
		start, weight := scale(mirror, x), scale(-1, interest)
		if mirror < 0 {
			weight = sub(weight, scale(2, mul(mul(drift, x), mul(inverse, inverse))))
		}
		for end, bound := range [2]float64{near, far} {
			if math.IsInf(bound, 1) {
				continue
			}
			d := mul(sub(add(start, drift), hyperdual.Number{Real: side * bound}), inverse)
			for _, leg := range []struct {
				amount    float64
				weight, d hyperdual.Number
			}{{k.Level, add(weight, add(start, growth)), add(d, deviation)}, {-k.Strike, weight, d}} {
				term := scale(sign*mirror*float64(1-2*end)*leg.amount, hyperdual.Exp(add(leg.weight, logCDF(scale(side, leg.d)))))
				value = add(value, term)
				rounding := 16 * fourier.Epsilon * (2 + math.Abs(leg.weight.Real) + math.Abs(x.Real) + min(inverse.Real, 1e4*math.Abs(leg.d.Real)+1)*PDF(max(side*leg.d.Real, 0)))
				noise = add(noise, scale(rounding, hyperdual.Number{Real: math.Abs(term.Real), E1mag: math.Abs(term.E1mag), E1E2mag: math.Abs(term.E1E2mag)}))
			}
		}
	}
	return value, noise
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

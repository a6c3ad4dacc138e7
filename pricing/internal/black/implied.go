package black

import "math"

// ImpliedDeviation returns the s = σ√T at which an out-of-the-money option is
// worth timeValue, or NaN if there is none. Forward, strike and time value are
// all undiscounted, or all discounted.
//
// In the normal form of Jäckel (2015), with x = −|ln(F/K)|, it solves
//
//	b(s) = e^(x/2)·N(x/s + s/2) − e^(−x/2)·N(x/s − s/2) = timeValue/√(FK)
//
// by Householder's third-order step on ln b, or, in the upper half, on the
// logarithm of the distance to the ceiling e^(x/2). Both are close to quadratic.
func ImpliedDeviation(forward, strike, timeValue float64) float64 {
	low, high := min(forward, strike), max(forward, strike)
	if !(timeValue > 0 && timeValue < low) {
		return math.NaN()
	}
	ceiling := math.Sqrt(low / high)
	x, beta := -math.Log1p((high-low)/low), timeValue/low*ceiling
	upper := timeValue > low/2
	goal, s := beta, firstGuess(x, beta)
	if upper {
		goal = (low - timeValue) / low * ceiling
		s = max(s, math.Sqrt(-2*x), 2*math.Sqrt2*math.Erfcinv(2*goal/(ceiling+1/ceiling)))
	}
	below, above := 0.0, math.Inf(1)
	for range 100 {
		value, vega := normalised(x, s, ceiling, upper)
		if (value < goal) != upper {
			below = s
		} else {
			above = s
		}
		step := householder(x, s, math.Log(value/goal), vega/value)
		if math.Abs(step) <= 1e-4*s { // the next error is about the fourth power of this one
			return s + step
		}
		if s += step; !(s > below && s < above) {
			s = min((below+above)/2, 2*below+1)
		}
	}
	return math.NaN()
}

// normalised returns b(s), or the ceiling less b(s), and its slope in s.
func normalised(x, s, ceiling float64, upper bool) (value, slope float64) {
	ratio := x / s
	d1, d2 := ratio+s/2, ratio-s/2
	vega := ceiling * PDF(d1)
	switch {
	case upper:
		return ceiling*CDF(-d1) + CDF(d2)/ceiling, -vega
	case s < 0.4 && x > -2 && ratio > -35: // the two tails would cancel
		return vega * millsDifference(ratio, s/2), vega
	}
	return ceiling*CDF(d1) - CDF(d2)/ceiling, vega
}

// millsDifference is Y(h+t) − Y(h−t) for Y = N/n and t < 0.2, by Taylor's series.
// The derivatives follow from Y′ = 1 + hY.
func millsDifference(h, t float64) float64 {
	even := CDF(h) / PDF(h)
	odd := 1 + h*even
	sum, power := odd, 1.0
	for i, factorial := range inverseOddFactorials {
		n := float64(2*i + 1)
		even = h*odd + n*even
		odd = h*even + (n+1)*odd
		power *= t * t
		sum += odd * power * factorial
	}
	return 2 * t * sum
}

var inverseOddFactorials = [...]float64{1.0 / 6, 1.0 / 120, 1.0 / 5040, 1.0 / 362880, 1.0 / 39916800, 1.0 / 6227020800, 1.0 / 1307674368000}

// householder returns the step for f = ln(value/goal), whose slope is rate.
func householder(x, s, f, rate float64) float64 {
	inverse := 1 / s
	q := x * x * inverse * inverse * inverse
	second := q - s/4                           // b″/b′
	third := second*second - 3*q*inverse - 0.25 // b‴/b′
	h2, h3 := second-rate, third-3*second*rate+2*rate*rate
	newton := -f / rate
	if math.Abs(newton*h2) > 1 {
		return newton
	}
	return newton * (1 + h2*newton/2) / (1 + newton*(h2+h3*newton/6))
}

// firstGuess inverts the limit of small s, b = s·(n(z) − z·N(−z)) with z = −x/s.
func firstGuess(x, beta float64) float64 {
	const root2Pi = math.Sqrt2 * math.SqrtPi
	if middle := beta - x/2; middle*middle > 1.1*x*x/math.Pi { // Corrado and Miller (1996)
		return root2Pi / 2 * (middle + math.Sqrt(middle*middle-x*x/math.Pi))
	}
	// In the wing n(z) − z·N(−z) is about n(z)/(1 + z + z²).
	level := math.Log(-x / (root2Pi * beta))
	z := math.Sqrt(1 + 1.4*max(level-1.6, 0))
	z -= (z*z/2 + math.Log(z*(1+z+z*z)) - level) / (z + 1/z + (1+2*z)/(1+z+z*z))
	return -x / z
}

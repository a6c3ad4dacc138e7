package black

import "math"

// NormalMeasures are a value, and its first two derivatives in the forward.
type NormalMeasures struct{ Value, Slope, Bend float64 }

// Normal returns the mean of cash + asset·X over sign·X > 0, for a normal X with that mean and deviation.
func Normal(sign, mean, deviation, cash, asset float64) NormalMeasures {
	if deviation < 1e-150 {
		paid := CDF(sign * mean * 1e200)
		return NormalMeasures{Value: paid * (cash + asset*mean), Slope: paid * asset}
	}
	d := mean / deviation
	paid, density := CDF(sign*d), sign*PDF(d)/deviation
	return NormalMeasures{
		Value: paid*(cash+asset*mean) + asset*deviation*deviation*density,
		Slope: paid*asset + cash*density,
		Bend:  (asset - cash*d/deviation) * density,
	}
}

// ImpliedNormalDeviation returns the deviation at which an option that is so far from the money has a time
// value above 0. That value is convex in the deviation, and its logarithm concave; so Newton's method on the
// logarithm rises to the root from below.
func ImpliedNormalDeviation(moneyness, timeValue float64) float64 {
	gap := math.Abs(moneyness)
	deviation := max(timeValue*math.Sqrt2*math.SqrtPi, gap/37)
	for range 200 {
		value := Normal(1, -gap, deviation, 0, 1).Value
		step := math.Log(timeValue/value) * value / PDF(gap/deviation)
		if !(step > 1e-15*deviation) {
			break
		}
		deviation += step
	}
	return deviation
}

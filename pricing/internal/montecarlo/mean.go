package montecarlo

import "math"

// A mean is a running average over the pairs of paths, in their order, by Welford's update.
type mean struct {
	count, value, squares float64
	byScramble            [scrambles]float64 // sums
}

func (m *mean) add(x float64) {
	m.byScramble[int(m.count)%scrambles] += x
	m.count++
	gap := x - m.value
	m.value += gap / m.count
	m.squares += gap * (x - m.value)
}

// plainError is four standard errors, if the pairs were independent. Sobol's points do better, or at least as well.
func (m *mean) plainError() float64 {
	if m.count < 2 {
		return 0
	}
	return 4 * math.Sqrt(m.squares/(m.count-1)/m.count)
}

// error is the smaller of plainError and what the scatter of the scrambles shows.
func (m *mean) error() float64 {
	const student = 5.5 // with 15 degrees of freedom, it is passed as seldom as 4 by a normal
	var squares float64
	for _, sum := range m.byScramble {
		gap := sum*scrambles/m.count - m.value
		squares += gap * gap
	}
	return min(m.plainError(), student*math.Sqrt(squares/(scrambles*(scrambles-1))))
}

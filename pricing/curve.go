package pricing

import (
	"errors"
	"sort"
)

// A Curve is zero rates by time. Between its points discount factors are log-linear, so
// forward rates are flat; before the first and after the last, the zero rate is flat.
type Curve struct{ years, integrals []float64 } // t and r(t)·t

// NewCurve returns the curve through continuously compounded rates at rising times.
func NewCurve(years, rates []float64) (*Curve, error) {
	if len(years) == 0 || len(years) != len(rates) {
		return nil, errors.New("a curve needs at least one time, and a rate for each")
	}
	c := &Curve{years: []float64{0}, integrals: []float64{0}}
	for i, t := range years {
		if !isCurvePoint(c.years[i], t, rates[i]) {
			return nil, errors.New("a curve needs rising times above 0, and rates as decimals")
		}
		c.years = append(c.years, t)
		c.integrals = append(c.integrals, t*rates[i])
	}
	return c, nil
}

func isCurvePoint(before, t, rate float64) bool {
	isSane := within(rate, -5, 5) || (t < 1.0/52 && within(rate*t, -0.1, 0.1)) // a yield that a forward implies over hours
	return t > before && t <= 10*maxYears && isSane
}

// isBuilt is false for a zero Curve, which has no points.
func (c *Curve) isBuilt() bool { return c == nil || len(c.years) > 0 }

// at returns r(t)·t, and the forward rate just before t. A nil curve is zero.
func (c *Curve) at(t float64) (integral, forward float64) {
	if c == nil {
		return 0, 0
	}
	i, last := max(sort.SearchFloat64s(c.years, t), 1), len(c.years)-1
	if i > last {
		forward = c.integrals[last] / c.years[last]
		return forward * t, forward
	}
	forward = (c.integrals[i] - c.integrals[i-1]) / (c.years[i] - c.years[i-1])
	return c.integrals[i] - forward*(c.years[i]-t), forward
}

// ZeroRate is the interest rate from today to a time above 0.
func (m *Market) ZeroRate(years float64) float64 { return -m.carry(years).logDiscount / years }

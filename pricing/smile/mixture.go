package smile

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"deskpricer/pricing/internal/black"
)

// A mixture is a distribution of the underlying over its forward: lognormals with fixed centres.
type mixture struct {
	unit       float64   // the total deviation at the money
	from, step float64   // the logarithm of centre i is unit·sinh(from + i·step)
	logCentres []float64 // of the means
	deviations []float64
	weights    []float64
}

const centres = 60

// newMixture spreads its centres between two log strikes, closest at the money. It has no weights yet.
func newMixture(unit, low, high float64) *mixture {
	m := &mixture{unit: unit, from: math.Asinh(low / unit)}
	m.step = (math.Asinh(high/unit) - m.from) / (centres - 1)
	for i := range centres {
		m.logCentres = append(m.logCentres, m.place(float64(i)))
		m.deviations = append(m.deviations, max(unit/4, unit*m.step*math.Cosh(m.from+float64(i)*m.step)))
	}
	return m
}

// place is the logarithm of the centre with an index, which need not be whole.
func (m *mixture) place(index float64) float64 { return m.unit * math.Sinh(m.from+index*m.step) }

// outward is 1 where the call is out of the money, and −1 where the put is.
func outward(x float64) float64 { return math.Copysign(1, x) }

// Price is Black's price of the option that is out of the money at a log strike, undiscounted and in units
// of the forward.
func Price(x, variance float64) float64 { return priceOn(x, 0, math.Sqrt(variance)) }

// Variance is the inverse of Price, or NaN if there is none.
func Variance(x, price float64) float64 {
	deviation := black.ImpliedDeviation(1, math.Exp(x), price)
	return deviation * deviation
}

// priceOn is Price on another forward.
func priceOn(x, logForward, deviation float64) float64 {
	side, d := outward(x), (logForward-x)/deviation-deviation/2
	if side*(d+deviation/2) < -12-deviation {
		return 0
	}
	return side * (math.Exp(logForward)*black.CDF(side*(d+deviation)) - math.Exp(x)*black.CDF(side*d))
}

// prices returns the Price under each lognormal.
func (m *mixture) prices(x float64) []float64 {
	prices := make([]float64, centres)
	for i := range prices {
		prices[i] = priceOn(x, m.logCentres[i], m.deviations[i])
	}
	return prices
}

// normalise makes the mass and the mean exactly 1.
func (m *mixture) normalise() {
	floats.Scale(1/floats.Sum(m.weights), m.weights)
	var mean float64
	for i, weight := range m.weights {
		mean += weight * math.Exp(m.logCentres[i])
	}
	floats.AddConst(-math.Log(mean), m.logCentres)
}

// implied returns the total variance and two derivatives. With s its root and d = x/s + s/2, the chance
// of ending below the strike is N(d) + n(d)·s′, and the density of x is the slope of that.
func (m *mixture) implied(x float64) (p Point, ok bool) {
	const leastPrice = 1e-15
	side := outward(x)
	var tail, density float64
	for i, weight := range m.weights {
		d := (x-m.logCentres[i])/m.deviations[i] + m.deviations[i]/2
		tail += weight * black.CDF(-side*d)
		density += weight * black.PDF(d) / m.deviations[i]
	}
	price := floats.Dot(m.weights, m.prices(x))
	s := math.Sqrt(Variance(x, price))
	d := x/s + s/2
	slope := side * (black.CDF(-side*d) - tail) / black.PDF(d)
	bend := density/black.PDF(d) - (1+slope*(s-d))/s*(1-d*slope)
	return Point{s * s, 2 * s * slope, 2 * (slope*slope + s*bend)}, price > leastPrice*min(math.Exp(x), 1) && !math.IsNaN(bend)
}

// smile tabulates the mixture as quintics, so that a lookup needs no sum and no inversion.
func (m *mixture) smile(low, high float64) *Smile {
	const beyond, mostHalvings = 3, 6
	s := &Smile{low: low, high: high}
	for i := -beyond; i < centres+beyond; i++ {
		x := m.place(float64(i))
		if p, ok := m.implied(x); ok {
			m.extend(s, x, p, mostHalvings)
		}
	}
	return s
}

// extend adds a knot. It halves the piece before it until that has the mixture's variance and density, also
// where the density is next to nothing.
func (m *mixture) extend(s *Smile, x float64, p Point, halvings int) {
	if n := len(s.knots); n > 0 {
		c, middle := &s.pieces[n-1], (s.knots[n-1]+x)/2
		*c = quintic(Point{c[0], c[1], 2 * c[2]}, p, x-s.knots[n-1])
		got := polynomial(c, middle-s.knots[n-1])
		want, ok := m.implied(middle)
		isClose := math.Abs(got[0]/want[0]-1) < 1e-7 && math.Abs(got.densityRatio(middle)/want.densityRatio(middle)-1) < 1e-3
		if ok && halvings > 0 && !isClose {
			m.extend(s, middle, want, halvings-1)
			m.extend(s, x, p, halvings-1)
			return
		}
	}
	s.knots = append(s.knots, x)
	s.pieces = append(s.pieces, [6]float64{p[0], p[1], p[2] / 2})
}

// densityRatio is the density over that of a lognormal with the same variance (Gatheral and Jacquier 2014).
func (p Point) densityRatio(x float64) float64 {
	tilt := 1 - x*p[1]/(2*p[0])
	return tilt*tilt - p[1]*p[1]/4*(1/p[0]+0.25) + p[2]/2
}

// Density is that of x, if x is the logarithm of the strike over the forward.
func (p Point) Density(x float64) float64 {
	s := math.Sqrt(p[0])
	return p.densityRatio(x) * black.PDF(x/s+s/2) / s
}

// quintic matches a value and two derivatives at each end of a piece of width h.
func quintic(a, b Point, h float64) [6]float64 {
	rise := (b[0] - a[0] - h*(a[1]+h*a[2]/2)) / (h * h * h)
	turn := (b[1] - a[1] - h*a[2]) / (h * h)
	twist := (b[2] - a[2]) / h
	return [6]float64{a[0], a[1], a[2] / 2, 10*rise - 4*turn + twist/2, (7*turn - 15*rise - twist) / h, (6*rise - 3*turn + twist/2) / (h * h)}
}

package black

import (
	"math"

	"gonum.org/v1/gonum/num/hyperdual"

	"deskpricer/pricing/internal/fourier"
)

// Skew is what a smile adds to a unit put that jumps by 1 at its strike: n(d)·√T·slope, where the slope is
// that of the vol in the log strike. It is the vanilla's vega times the slope in the strike.
func Skew(h, vol, slope, years float64) fourier.Measures {
	root := math.Sqrt(years)
	s := vol * root
	d := h/s + s/2
	value := PDF(d) * root * slope
	if value == 0 {
		return fourier.Measures{}
	}
	perDeviation := value * d * (d - s) / s
	return fourier.Measures{
		fourier.Value: value, fourier.DX: value * d / s, fourier.DXX: value * (d*d - 1) / (s * s),
		fourier.DVol: perDeviation * root, fourier.DTime: (value + perDeviation*s) / (2 * years),
	}
}

// PutOnSmile is the value of Put, for a power of 1, and of its Skew. The log strike h, the deviation s and
// its slope in the log strike carry two derivatives, in whatever the caller moves.
func PutOnSmile(g fourier.Payoff, h, s, slope hyperdual.Number) hyperdual.Number {
	d := hyperdual.Add(hyperdual.Mul(h, hyperdual.Inv(s)), hyperdual.Scale(0.5, s))
	cdf := func(x hyperdual.Number) hyperdual.Number {
		return chain(x, CDF(x.Real), PDF(x.Real), -x.Real*PDF(x.Real))
	}
	density := chain(d, PDF(d.Real), -d.Real*PDF(d.Real), (d.Real*d.Real-1)*PDF(d.Real))
	asset := hyperdual.Mul(hyperdual.Exp(hyperdual.Scale(-1, h)), cdf(hyperdual.Sub(d, s)))
	put := hyperdual.Add(hyperdual.Scale(g.Cash, cdf(d)), hyperdual.Scale(g.Asset, asset))
	return hyperdual.Add(put, hyperdual.Scale(g.Cash+g.Asset, hyperdual.Mul(density, slope)))
}

// chain returns f(x), given f and two of its derivatives there.
func chain(x hyperdual.Number, value, slope, bend float64) hyperdual.Number {
	return hyperdual.Number{Real: value, E1mag: slope * x.E1mag, E2mag: slope * x.E2mag, E1E2mag: slope*x.E1E2mag + bend*x.E1mag*x.E2mag}
}

// Package black has the closed forms of a lognormal price, and their inverse.
package black

import (
	"math"

	"deskpricer/pricing/internal/fourier"
)

// CDF is the standard normal distribution function.
func CDF(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// PDF is the standard normal density.
func PDF(x float64) float64 { return math.Exp(-x*x/2) / (math.Sqrt2 * math.SqrtPi) }

// Put solves the unit problem of package fourier at log-strike h. With s = σ√T
// and d = h/s + s/2,
//
//	put = Cash·N(d) + Asset·exp(p(p−1)s²/2 − ph)·N(d − ps)
//
// An in-the-money put comes back as its poles less the other tail, so that the
// call keeps its relative accuracy.
func Put(g fourier.Payoff, h, vol, years float64) fourier.Estimate {
	s, p := vol*math.Sqrt(years), g.Power
	if s < 1e-100 {
		return Certain(g, h)
	}
	var e fourier.Estimate
	d, side := h/s+s/2, 1.0
	if d-p*s > 0 {
		side, e.CashPole, e.AssetPole = -1, 1, 1
	}
	density := PDF(d)
	cash := side * g.Cash * CDF(side*d)
	asset := side * g.Asset * weightedTail(p*(p-1)*s*s/2-p*h, side*(d-p*s), density)
	jump := (g.Cash + g.Asset) * density / s
	bend := g.Asset * p * density / s

	v := &e.Value
	v[fourier.Value] = cash + asset
	v[fourier.DX] = p*asset - jump
	v[fourier.DXX] = p*p*asset - bend - jump*d/s
	convexity := v[fourier.DXX] - v[fourier.DX]
	v[fourier.DVol], v[fourier.DTime] = vol*years*convexity, vol*vol/2*convexity

	noise := 8 * fourier.Epsilon * (1 + min(d*d, 1500) + p*p*s*s + math.Abs(p*h))
	for m, x := range v {
		e.Error[m] = noise * math.Abs(x)
	}
	e.Error[fourier.Value] = noise * (math.Abs(cash) + math.Abs(asset))
	return e
}

// weightedTail returns exp(logWeight)·N(x), given density = exp(logWeight)·n(x).
// Far out, where the two factors overflow and underflow, it uses Mills' ratio.
func weightedTail(logWeight, x, density float64) float64 {
	if x > -30 {
		return math.Exp(logWeight) * CDF(x)
	}
	fraction := -x
	for k := 8.0; k > 0; k-- {
		fraction = -x + k/fraction
	}
	return density / fraction
}

// Certain solves the unit problem when X is 0 for sure. At the strike itself the
// derivatives do not exist, and a payoff that jumps has no single value.
func Certain(g fourier.Payoff, h float64) fourier.Estimate {
	const rounding = 1e-15 // of h
	switch {
	case h > rounding:
		return fourier.Estimate{CashPole: 1, AssetPole: 1}
	case h < -rounding:
		return fourier.Estimate{}
	}
	e := fourier.Unknown()
	e.Value[fourier.Value] = (g.Cash + g.Asset) / 2
	e.Error[fourier.Value] = e.Value[fourier.Value] + math.Abs(h)
	return e
}

// Below returns E[1] and E[exp(p(Y − level))], each over Y < level only, for a normal
// Y with mean 0 and that deviation.
func Below(level, deviation, p float64) (cash, asset float64) {
	d := level / max(deviation, 1e-150)
	return CDF(d), weightedTail(p*p*deviation*deviation/2-p*level, d-p*deviation, PDF(d))
}

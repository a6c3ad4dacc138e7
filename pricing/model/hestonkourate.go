package model

import (
	"slices"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// HestonKouRate is Heston with Kou's jumps and an independent square-root short
// rate, which starts from the market's rate.
type HestonKouRate struct {
	Heston        Heston
	Jumps         KouJumps
	RateReversion float64
	LongRate      float64
	RateVol       float64
}

var hestonKouRateFamily = &Family{
	name:    "heston_kou_rate",
	summary: "Heston with Kou's jumps and a CIR short rate that starts from rate",
	params: slices.Concat(hestonParams, kouJumpParams, []Param{
		{
			Name: "rate_reversion", Meaning: "speed of mean reversion of the short rate", Symbols: []string{"kappa_r"}, Typical: 0.5,
			domain: nonNegative,
		},
		{Name: "long_rate", Meaning: "long-run short rate", Symbols: []string{"theta_r"}, Typical: 0.04, Plausible: 1, domain: anyNumber},
		{
			Name: "rate_vol", Meaning: "volatility of the short rate", Symbols: []string{"sigma_r"}, Typical: 0.1, Plausible: 5,
			domain: nonNegative,
		},
	}),
	build: func(v []float64) Model {
		return HestonKouRate{
			Heston: hestonOf(v), Jumps: kouJumpsOf(v[5:]), RateReversion: v[9], LongRate: v[10], RateVol: v[11],
		}
	},
}

// Family implements Model.
func (HestonKouRate) Family() *Family { return hestonKouRateFamily }

// Values implements Model.
func (r HestonKouRate) Values() []float64 {
	return slices.Concat(r.Heston.Values(), r.Jumps.values(), []float64{r.RateReversion, r.LongRate, r.RateVol})
}

func (r HestonKouRate) constraints() []Fault {
	if r.AllowsRate(r.LongRate) {
		return nil
	}
	return []Fault{{"long_rate", "enter a number of 0 or more, or set rate_vol to 0: a square-root rate cannot be negative"}}
}

// AllowsRate refuses a negative rate under the square root.
func (r HestonKouRate) AllowsRate(rate float64) bool { return rate >= 0 || r.RateVol == 0 }

func (r HestonKouRate) shortRate(h process.Horizon) squareRoot {
	return squareRoot{start: h.Rate, reversion: r.RateReversion, level: r.LongRate, vol: r.RateVol}
}

// rateExposure is the multiple of ∫r dt in the exponent: z from the drift, which
// a futures price lacks, and −1 from the discount.
func rateExposure(z complex128, h process.Horizon) complex128 {
	if h.Future {
		return -1
	}
	return z - 1
}

func rateEquation(rate squareRoot, h process.Horizon) equation {
	return func(z complex128) (s, beta, d2 complex128) { return rate.plain(rateExposure(z, h)) }
}

// AddLogMoments adds the variance, the jumps, and the short rate less what a
// constant rate would give, which the forward and the discount already hold.
func (r HestonKouRate) AddLogMoments(m *Moments, h Horizon) {
	r.Heston.AddLogMoments(m, h)
	r.Jumps.add(m, h.Years)
	rate := r.shortRate(h)
	rate.add(m, h.Years, each(rateEquation(rate, h)), func(first int, _, solutions []complex128) {
		for i, b := range solutions {
			k := first + i
			s := rateExposure(m.Z[k], h)
			m.Log[k] -= cmath.Scale(h.Rate*h.Years, s)
			m.DTime[k] -= cmath.Scale(h.Rate, s)
			m.DRate[k] += b - cmath.Scale(h.Years, s)
		}
	})
}

// HasMoment needs the moment of each of the three parts.
func (r HestonKouRate) HasMoment(p float64, h Horizon) bool {
	rate := r.shortRate(h)
	return r.Heston.HasMoment(p, h) && (r.Jumps.Intensity == 0 || r.Jumps.hasMoment(p)) &&
		rate.finite(rateEquation(rate, h), p, h.Years)
}

// Scheme has the variance and the rate as its factors.
func (r HestonKouRate) Scheme() Scheme {
	return process.Scheme{
		Factors: 2, Speed: max(r.Heston.variance().speed(), r.shortRate(process.Horizon{}).speed()), Jumps: r.Jumps.Intensity,
	}
}

// Simulate adds the variance, the jumps, and the rate's excess over its start.
func (r HestonKouRate) Simulate(p *Path) {
	r.Heston.Simulate(p)
	r.Jumps.simulate(p)
	// A rate without volatility may be negative, which the scheme cannot be; lifting
	// it and its level alike changes no excess.
	factor := r.shortRate(p.Horizon)
	lift := max(0, -factor.start, -factor.level)
	factor.start, factor.level = factor.start+lift, factor.level+lift
	rate := factor.path()
	for i, dt := range p.Steps {
		excess := rate.step(dt, p.Shocks[1][i]).integral - factor.start*dt
		p.Interest += excess
		if !p.Future {
			p.Mean[i] += excess
		}
	}
}

package model

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// MeanRevertingJump is a commodity price that reverts to a level, with upward spikes
// (Huang 2018, chapter 3):
//
//	dS = (κθ − λμ − κS)dt + σ√S dW + J dN
//
// The market's rate only discounts, and its dividend is not used.
type MeanRevertingJump struct {
	Vol           float64 // σ, in units of √price
	MeanReversion float64 // κ
	LongPrice     float64 // θ
	JumpIntensity float64 // λ
	JumpMean      float64 // μ, the mean of the exponential jump J, in units of price
}

var meanRevertingJumpFamily = &Family{
	name:    "mean_reverting_jump",
	summary: "Square-root price that reverts to a level, with upward spikes; rate only discounts",
	params: []Param{
		{
			Name: "vol", Meaning: "volatility, in units of the square root of the price", Symbols: []string{"sigma"}, Typical: 2.5,
			domain: nonNegative, vega: isVol, priceUnit: 0.5,
		},
		meanReversionParam,
		{Name: "long_price", Meaning: "long-run price", Symbols: []string{"theta"}, Typical: 100, domain: nonNegative, priceUnit: 1},
		intensityParam,
		{
			Name: "jump_mean", Meaning: "mean size of a jump, in units of price", Symbols: []string{"mu"}, Typical: 4, domain: nonNegative,
			priceUnit: 1,
		},
	},
	build: func(v []float64) Model {
		return MeanRevertingJump{
			Vol: v[0], MeanReversion: v[1], LongPrice: v[2], JumpIntensity: v[3], JumpMean: v[4],
		}
	},
}

// Family implements Model.
func (MeanRevertingJump) Family() *Family { return meanRevertingJumpFamily }

// Values implements Model.
func (m MeanRevertingJump) Values() []float64 {
	return []float64{m.Vol, m.MeanReversion, m.LongPrice, m.JumpIntensity, m.JumpMean}
}

// DriftAtZero is B = κθ − λμ.
func (m MeanRevertingJump) DriftAtZero() float64 {
	return m.MeanReversion*m.LongPrice - m.JumpIntensity*m.JumpMean
}

// Mean is θ + (S − θ)·exp(−κt).
func (m MeanRevertingJump) Mean(spot, t float64) (mean, perSpot, perYear float64) {
	decay := math.Exp(-m.MeanReversion * t)
	return spot*decay + m.MeanReversion*m.LongPrice*decaySpan(m.MeanReversion, t), decay, m.MeanReversion * (m.LongPrice - spot) * decay
}

// StepBack has, with h = (1 − exp(−κ·dt))/κ, L(x) = ln(1+x)/x, x = zhσ²/2 and y = zh/(1+μz),
//
//	α = z·exp(−κ·dt)/(1+x)      β = B·zh·L(x) + λμ·y·L((σ²/2 − μκ)·y)
func (m MeanRevertingJump) StepBack(z, beta []complex128, dt float64) {
	h, decay, half := decaySpan(m.MeanReversion, dt), math.Exp(-m.MeanReversion*dt), m.Vol*m.Vol/2
	drift, spikes := m.DriftAtZero(), m.JumpIntensity*m.JumpMean
	for k := range z {
		zh := cmath.Scale(h, z[k])
		x := cmath.Scale(half, zh)
		beta[k] += cmath.Scale(drift, zh*cmath.Log1pRatio(x))
		if spikes > 0 {
			y := zh * cmath.Inv(1+cmath.Scale(m.JumpMean, z[k]))
			beta[k] += cmath.Scale(spikes, y*cmath.Log1pRatio(cmath.Scale(half-m.JumpMean*m.MeanReversion, y)))
		}
		z[k] = cmath.Scale(decay, z[k]*cmath.Inv(1+x))
	}
}

// CanStepBack needs 1 + x > 0, and the jump's moment at both ends of the step.
func (m MeanRevertingJump) CanStepBack(z, dt float64) bool {
	x := z * decaySpan(m.MeanReversion, dt) * m.Vol * m.Vol / 2
	return 1+x > 0 && (m.JumpIntensity == 0 || (1+m.JumpMean*z > 0 && 1+x+m.JumpMean*z*math.Exp(-m.MeanReversion*dt) > 0))
}

// Scheme has the price itself as its factor.
func (m MeanRevertingJump) Scheme() Scheme {
	return process.Scheme{Factors: 1, Speed: max(m.MeanReversion, 1), Jumps: m.JumpIntensity}
}

// Simulate draws the whole return. A price that a negative B pushes to zero stays
// there until it jumps.
func (m MeanRevertingJump) Simulate(p *Path) {
	kappa := max(m.MeanReversion, 1e-9)
	price := squareRoot{start: p.Spot, reversion: kappa, level: m.DriftAtZero() / kappa, vol: m.Vol}.path()
	var arrivals process.Poisson
	last := math.Log(p.Spot)
	for i, dt := range p.Steps {
		price.step(dt, p.Shocks[0][i])
		arrivals.Advance(p.Rand, m.JumpIntensity*dt, func() { price.x += m.JumpMean * p.Rand.ExpFloat64() * price.span / dt })
		log := math.Log(max(price.x, 1e-30*p.Spot))
		p.Mean[i], last = log-last, log
	}
}

package model

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
)

// A squareRoot is the factor dx = κ(θ − x)dt + σ√x dW (Cox, Ingersoll and Ross
// 1985): a variance, a short rate or a jump intensity.
//
// Its share of a log moment is κθ·A + x₀·B, where A′ = B, both start at 0, and
//
//	B′ = s − βB + σ²B²/2
type squareRoot struct {
	start, reversion, level, vol float64 // x₀, κ, θ, σ
}

// A riccati is one such equation, and then its solution.
type riccati struct {
	s, beta complex128
	d2      complex128 // β² − 2σ²s, which the caller can form without cancellation

	a, b, slope complex128 // A, B and B′
}

// riccatiBlock is how many equations are solved at a time, on the stack.
const riccatiBlock = 32

// plain returns the equation for E[exp(s·∫x dt)].
func (f squareRoot) plain(s complex128) riccati {
	return riccati{s: s, beta: complex(f.reversion, 0), d2: complex(f.reversion*f.reversion, 0) - cmath.Scale(2*f.vol*f.vol, s)}
}

// add solves equation(z) at every point of m and adds the factor's share to C
// and ∂C/∂T. It passes each solution to solved, if given, for other derivatives.
func (f squareRoot) add(m *process.Moments, years float64, equation func(z complex128) riccati, solved func(k int, a, b complex128)) {
	drift := f.reversion * f.level
	var buffer [riccatiBlock]riccati
	for first := 0; first < len(m.Z); first += riccatiBlock {
		block := buffer[:min(riccatiBlock, len(m.Z)-first)]
		for i := range block {
			block[i] = equation(m.Z[first+i])
			block[i].solve(f.vol*f.vol, years)
		}
		for i := range block {
			r, k := &block[i], first+i
			m.Log[k] += cmath.Scale(drift, r.a) + cmath.Scale(f.start, r.b)
			m.DTime[k] += cmath.Scale(drift, r.b) + cmath.Scale(f.start, r.slope)
			if solved != nil {
				solved(k, r.a, r.b)
			}
		}
	}
}

// solve uses a form that holds at σ = 0 and κ = 0, where the familiar one
// divides by zero. Only exp(−dT) appears, so principal branches are right at
// every maturity (Albrecher, Mayer, Schoutens and Tistaert 2007).
//
//	E = (1 − exp(−dT))/d    g = 2s/(β+d) = (β−d)/σ²    w = σ²gE/2
//	B = sE/(1+w)            A = g·(T − E·ln(1+w)/w)    B′ = s·exp(−dT)/(1+w)²
func (r *riccati) solve(variance, years float64) {
	if r.s == 0 {
		r.a, r.b, r.slope = 0, 0, 0
		return
	}
	t := complex(years, 0)
	d := cmath.Sqrt(r.d2)
	decay, decayM1 := cmath.ExpAndExpm1(cmath.Scale(-years, d))
	e := t
	if cmath.Norm(d)*years*years >= cmath.Tiny {
		e = -decayM1 * cmath.Inv(d)
	}
	sum, diff := r.beta+d, r.beta-d
	viaDiff := cmath.Norm(sum) < cmath.Norm(diff)
	var g complex128
	switch {
	case viaDiff:
		g = cmath.Scale(1/variance, diff)
	case cmath.Norm(sum) > 1e-200:
		g = 2 * r.s * cmath.Inv(sum)
	}
	w := cmath.Scale(variance/2, g*e)
	onePlusW := 1 + w
	var logRatio complex128
	if viaDiff && cmath.Norm(onePlusW) < 0.25 && cmath.Norm(d)*years*years > 1e-4 { // 1 + w cancels near s = 0
		onePlusW = (cmath.Scale(2*variance, r.s)*cmath.Inv(diff) - diff*decay) * cmath.Inv(2*d)
		logRatio = cmath.Log(onePlusW) * cmath.Inv(w)
	} else {
		logRatio = cmath.Log1pRatio(w)
	}
	inverse := cmath.Inv(onePlusW)
	r.a = g * (t - e*logRatio)
	r.b = r.s * e * inverse
	r.slope = r.s * decay * inverse * inverse
}

// finite reports whether the solution for real s and β has not exploded by
// time T (Andersen and Piterbarg 2007).
func (f squareRoot) finite(r riccati, years float64) bool {
	s, beta, d2 := real(r.s), real(r.beta), real(r.d2)
	switch {
	case s <= 0 || f.vol == 0 || (d2 >= 0 && beta > 0):
		return true
	case d2 < 0:
		d := math.Sqrt(-d2)
		return years*d < 2*math.Atan2(d, -beta)
	case d2 == 0:
		return -beta*years < 2
	}
	d := math.Sqrt(d2)
	return years*d < math.Log1p(d*(d-beta)/(f.vol*f.vol*s)) // ln((β−d)/(β+d))
}

// dormant reports whether the factor is zero for ever.
func (f squareRoot) dormant() bool { return f.start == 0 && f.reversion*f.level == 0 }

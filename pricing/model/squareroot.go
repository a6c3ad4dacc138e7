package model

import (
	"math"

	"deskpricer/pricing/internal/cmath"
	"deskpricer/pricing/internal/process"
	"deskpricer/pricing/internal/simd"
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

// An equation returns s, β and the discriminant β² − 2σ²s, which it can form without
// cancellation.
type equation func(z complex128) (s, beta, d2 complex128)

// plain returns the equation for E[exp(s·∫x dt)].
func (f squareRoot) plain(s complex128) (_, beta, d2 complex128) {
	return s, complex(f.reversion, 0), complex(f.reversion*f.reversion, 0) - cmath.Scale(2*f.vol*f.vol, s)
}

// add solves the equation of each point of m, and adds the factor's share to C and
// ∂C/∂T. pose fills in a block of equations; solved, if given, takes each block's
// solutions for other derivatives.
func (f squareRoot) add(m *process.Moments, years float64, pose func(r *simd.Riccati, z []complex128), solved func(first int, a, b []complex128)) {
	drift, r := f.reversion*f.level, m.Riccati()
	for first := 0; first < len(m.Z); first += simd.RiccatiBlock {
		n := min(simd.RiccatiBlock, len(m.Z)-first)
		pose(r, m.Z[first:first+n])
		r.Solve(n, f.vol*f.vol, years)
		simd.AddBoth(m.Log[first:first+n], drift, r.A[:], f.start, r.B[:])
		simd.AddBoth(m.DTime[first:first+n], drift, r.B[:], f.start, r.Slope[:])
		if solved != nil {
			solved(first, r.A[:n], r.B[:n])
		}
	}
}

// each poses one equation at a time.
func each(e equation) func(*simd.Riccati, []complex128) {
	return func(r *simd.Riccati, points []complex128) {
		for k, z := range points {
			r.S[k], r.Beta[k], r.D2[k] = e(z)
		}
	}
}

// finite reports whether the solution at a real p has not exploded by
// time T (Andersen and Piterbarg 2007).
func (f squareRoot) finite(e equation, p, years float64) bool {
	cs, cBeta, cD2 := e(complex(p, 0))
	return f.staysFinite(real(cs), real(cBeta), real(cD2), years)
}

func (f squareRoot) staysFinite(s, beta, d2, years float64) bool {
	switch {
	case s <= 0 || f.vol == 0 || (d2 >= 0 && beta > 0):
		return true
	case d2 < 0:
		d := math.Sqrt(-d2)
		return (beta >= 0 && years*d < math.Pi) || (years*d < 2*math.Pi && years*d < 2*math.Atan2(d, -beta))
	case d2 == 0:
		return -beta*years < 2
	}
	d := math.Sqrt(d2)
	return years*d < math.Log1p(d*(d-beta)/(f.vol*f.vol*s)) // ln((β−d)/(β+d))
}

// dormant reports whether the factor is zero for ever.
func (f squareRoot) dormant() bool { return f.start == 0 && f.reversion*f.level == 0 }

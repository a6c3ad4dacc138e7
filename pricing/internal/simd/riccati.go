package simd

import (
	"math"
	"unsafe"

	"deskpricer/pricing/internal/cmath"
)

// RiccatiBlock is how many equations are solved at a time.
const RiccatiBlock = 32

// A Riccati is a block of the equations of a square-root factor with volatility σ,
//
//	B′ = s − βB + σ²B²/2      A′ = B      A(0) = B(0) = 0
type Riccati struct {
	S, Beta     [RiccatiBlock]complex128
	D2          [RiccatiBlock]complex128 // β² − 2σ²s, which the caller can form without cancellation
	A, B, Slope [RiccatiBlock]complex128 // A, B and B′

	_ [6][RiccatiBlock]complex128 // the kernel's working space
}

func (r *Riccati) arrays() *[12][RiccatiBlock]complex128 {
	return (*[12][RiccatiBlock]complex128)(unsafe.Pointer(r))
}

// Pose sets S, Beta and D2 to three quadratics in each of up to a block of points, from their coefficients in rising powers.
func (r *Riccati) Pose(points []complex128, coefficients *[3][3]float64) {
	if !vector {
		for k, z := range points {
			r.S[k], r.Beta[k], r.D2[k] = quadratic(&coefficients[0], z), quadratic(&coefficients[1], z), quadratic(&coefficients[2], z)
		}
		return
	}
	if n := copy(r.A[:], points); wide && n > Lanes {
		poseAVX512(r.arrays(), (n+wideLanes-1)/wideLanes, coefficients)
	} else {
		poseAVX2(r.arrays(), (n+Lanes-1)/Lanes, coefficients)
	}
}

// quadratic returns c₀ + z·(c₁ + c₂·z).
func quadratic(c *[3]float64, z complex128) complex128 {
	return complex(c[0], 0) + z*complex(c[1]+c[2]*real(z), c[2]*imag(z))
}

// Solve solves the first n ≥ 1 equations. The kernel leaves NaN for the rare cases.
func (r *Riccati) Solve(n int, variance, years float64) {
	switch {
	case n == 1 && r.S[0] == 0: // as for the bond and the forward, of every batch
		r.A[0], r.B[0], r.Slope[0] = 0, 0, 0
		return
	case vector && wide && n > Lanes:
		riccatiAVX512(r.arrays(), (n+wideLanes-1)/wideLanes, variance, years)
	case vector:
		riccatiAVX2(r.arrays(), (n+Lanes-1)/Lanes, variance, years)
	}
	for k := range n {
		if !vector || math.IsNaN(real(r.A[k])+imag(r.A[k])) {
			r.A[k], r.B[k], r.Slope[k] = solveRiccati(r.S[k], r.Beta[k], r.D2[k], variance, years)
		}
	}
}

// solveRiccati uses a form that holds at σ = 0 and β = 0, where the familiar one
// divides by zero. Only exp(−dT) appears, so principal branches are right at
// every maturity (Albrecher, Mayer, Schoutens and Tistaert 2007).
//
//	E = (1 − exp(−dT))/d    g = 2s/(β+d) = (β−d)/σ²    w = σ²gE/2
//	B = sE/(1+w)            A = g·(T − E·ln(1+w)/w)    B′ = s·exp(−dT)/(1+w)²
func solveRiccati(s, beta, d2 complex128, variance, years float64) (a, b, slope complex128) {
	if s == 0 {
		return 0, 0, 0
	}
	t := complex(years, 0)
	d := cmath.Sqrt(d2)
	decay, decayM1 := cmath.ExpAndExpm1(cmath.Scale(-years, d))
	e := t
	if cmath.Norm(d)*years*years >= cmath.Tiny {
		e = -decayM1 * cmath.Inv(d)
	}
	sum, diff := beta+d, beta-d
	viaDiff := cmath.Norm(sum) < cmath.Norm(diff)
	var g complex128
	switch {
	case viaDiff:
		g = cmath.Scale(1/variance, diff)
	case cmath.Norm(sum) > 1e-200:
		g = 2 * s * cmath.Inv(sum)
	}
	w := cmath.Scale(variance/2, g*e)
	onePlusW := 1 + w
	var logRatio complex128
	if viaDiff && cmath.Norm(onePlusW) < 0.25 && cmath.Norm(d)*years*years > 1e-4 { // 1 + w cancels near s = 0
		onePlusW = (cmath.Scale(2*variance, s)*cmath.Inv(diff) - diff*decay) * cmath.Inv(2*d)
		logRatio = cmath.Log(onePlusW) * cmath.Inv(w)
	} else {
		logRatio = cmath.Log1pRatio(w)
	}
	inverse := cmath.Inv(onePlusW)
	return g * (t - e*logRatio), s * e * inverse, s * decay * inverse * inverse
}
